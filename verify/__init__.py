"""Everything that runs, stores and shows the checks of `lemmas`."""
