"""From margins to verdicts: `evaluator` makes rows, `coverage` reduces them, and `verdicts` judges the result.

Code outside lemmas/ chooses what to evaluate, and stores whole rows. It decides nothing.
"""
