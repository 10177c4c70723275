"""Certified tails, integrals and limits. Floats propose a root; enclosures certify it.

Everything is in terms of q = 1 − p and Y = n − X, which is binomial(n, q). With m = n − i + 1,
F_i = P(Y ≥ m) rises with q, and H_i is its integral from 0 to q.
"""
