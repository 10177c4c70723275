"""What an audit decides of limits: the properties in Section 3 of the paper, and the usual guarantee of coverage.

criteria   names them, and holds the user's choice of those that decide the verdict.
finding    is the verdict on one, with its witness.
gaps       decides `locally-correct`.
coverage   decides `coverage`.
shape      decides `equivariant` and `monotone-x`.
between    decides `monotone-n` and `nested`, which compare the limits of several audits.

A comparison of balls is true only if it is certain, so each verdict is tested for by itself, and what is left is
inconclusive. With a slack, a property is proved if some limits within the slack have it, and refuted if none have.
"""
