"""The source papers' printed numbers, and their comparison with recomputed values."""
