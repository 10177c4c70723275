"""The checks at one n on slices of α: the limits, the margins, the halving, and the paper's identities."""
