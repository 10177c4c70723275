"""The mean coverage on many gaps at once. Certified doubles enclose them all, and Arb sharpens the few that matter."""

from collections.abc import Sequence

import numpy as np
from flint import arb

from lemmas.arithmetic.doubles import UNTESTED
from lemmas.arithmetic.interface import Floats, Vector
from lemmas.limits.tails import mean_miss
from verify.methods.measures import mean_coverages
from verify.methods.pieces import Piece
from verify.methods.values import Value

NEAR = 1e-6  # as a share of α or of the worst mean: so near to either, doubles might give the wrong sign or digits


def _complements(ps: Sequence[Value]) -> Vector:
    """A column of q = 1 − p. Rounding p to a double, and subtracting, each lose less than 2^−52."""
    balls = list(map(arb, ps))
    mid, rad = np.array([[float(p)] for p in balls]), np.array([[float(p.rad())] for p in balls])
    return UNTESTED.balls(1 - mid, 2 * rad + 2.0**-51)


def _mean_misses(pieces: Sequence[Piece]) -> tuple[Floats, Floats]:
    """Bounds on the mean of P(X < i), where the x from i to n cover. They are infinite on any other piece."""
    low, high = np.full(len(pieces), -np.inf), np.full(len(pieces), np.inf)
    if places := [k for k, piece in enumerate(pieces) if piece.is_upper_tail and piece.runs[0][0] > 0]:
        tails = [pieces[k] for k in places]
        i = np.array([piece.runs[0][0] for piece in tails])
        starts, ends = _complements([piece.start for piece in tails]), _complements([piece.end for piece in tails])
        low[places], high[places] = map(np.ravel, mean_miss(tails[0].n, i, ends, starts).bounds())
    return low, high


def screened_means(pieces: Sequence[Piece], alpha: float) -> list[Value]:
    """Enclosures of them all. One that may be the least, or is near 1 − α, has the full working precision.

    The caller must have found that doubles are sound.
    """
    low, high = _mean_misses(pieces)
    worst = max(low.max(initial=0), alpha)
    has_sign = (high < alpha * (1 - NEAR)) | (low > alpha * (1 + NEAR))
    matters = ~(has_sign & (high < low.max(initial=0) - NEAR * worst))
    sharp = mean_coverages(piece for piece, does in zip(pieces, matters, strict=True) if does)
    bounds = zip(low.tolist(), high.tolist(), matters, strict=True)
    return [next(sharp) if does else 1 - arb(least).union(most) for least, most, does in bounds]
