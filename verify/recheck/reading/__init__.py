"""Read a run's manifest, record files and summary, and check what needs no recomputing."""
