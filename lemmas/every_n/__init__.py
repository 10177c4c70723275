"""Propositions 1, 2 and 4 for every n. This proof is the project's own. It is in docs/every-n.md and docs/extension.md.

    section 2   gap.py        three inequalities about a single gap
    section 3   places.py     where the limits lie
    section 5   windows.py    the first and the last gaps, for the larger α
    section 6   routes.py     which checks each proposition needs
    throughout  algebra.py    the algebra of the steps by hand, checked exactly

Y = n − X is binomial(n, t), F_m = P(Y ≥ m), P_m = P(Y = m), k = n + 1 − m, and U_m = 1 − u_{n−m}.
"""

from fractions import Fraction

SMALL_N = 200  # up to it, each n is checked on its own. Beyond it, ε = 1/n is a variable.
EPSILON = (0, Fraction(1, SMALL_N + 1))

OLC_TOP, MIDP_TOP = Fraction("0.27"), Fraction("0.132")  # the theorem's range of α
OLC_PLAIN, MIDP_PLAIN = Fraction("0.079"), Fraction("0.11")  # up to these α, every gap lies where section 2 applies

# Beyond OLC_PLAIN, so do the gaps from m = FIRST_GAPS on, but for the last k on each of these ranges of α.
FIRST_GAPS = 9
LAST_WINDOWS = {6: (OLC_PLAIN, Fraction("0.2")), 13: (Fraction("0.2"), OLC_TOP)}
