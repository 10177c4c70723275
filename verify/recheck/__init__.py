"""A second opinion on a run, written from the paper, and docs/records.md, every-n.md and extension.md alone.

It imports nothing of the project but `verify.errors`, so that one mistake cannot sit on both sides.
"""
