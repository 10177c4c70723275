"""A second opinion on a run, written from the paper, docs/records.md and docs/every-n.md alone.

It imports nothing of the project but `verify.errors`, so that one mistake cannot sit on both sides.
"""
