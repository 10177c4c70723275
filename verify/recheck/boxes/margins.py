"""The points of a box at which it is recomputed, and each check's margin there."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import product
from random import Random

from verify.recheck.binomial import Real, mp
from verify.recheck.boxes.domains import DOMAINS, EPSILON, Side, sides
from verify.recheck.boxes.gap import gap_e, gap_n_high, gap_n_low, gap_p
from verify.recheck.boxes.places import place_first, place_last
from verify.recheck.boxes.windows import first_gaps, last_gaps, midp_last

Point = tuple[Fraction, ...]

FORMULAS: dict[str, Callable[..., dict[int, Real]]] = {
    "gap-e": gap_e,
    "gap-p": gap_p,
    "gap-n-high": gap_n_high,
    "gap-n-low": gap_n_low,
    "place-first": place_first,
    "place-last": place_last,
    "first-gaps": first_gaps,
    "last-gaps-6": partial(last_gaps, 6),
    "last-gaps-13": partial(last_gaps, 13),
    "midp-last": midp_last,
}


def _real_epsilon(epsilon: Fraction, side: Side) -> Fraction | None:
    """A nearby ε within the side that is 0 or 1/n, or None if the side has none."""
    if not epsilon:
        return epsilon
    nearby = (Fraction(1, rounded(1 / epsilon)) for rounded in (math.ceil, math.floor))
    return next((value for value in nearby if side[0] <= value <= side[1]), None)


def points(check: str, path: str, seed: int) -> list[Point]:
    """The corners, the centre and a random point. A bound says nothing of a box that has no real ε."""
    box, random = sides(check, path), Random(f"{seed} {check} {path}")
    found = [
        *product(*box),
        tuple((lo + hi) / 2 for lo, hi in box),
        tuple(lo + (hi - lo) * Fraction(random.random()) for lo, hi in box),
    ]
    if DOMAINS[check][0] == EPSILON:
        found = [(real, *rest) for epsilon, *rest in found if (real := _real_epsilon(epsilon, box[0])) is not None]
    return list(dict.fromkeys(found))


def margins_at(check: str, point: Point) -> dict[int, Real]:
    """The margin of each case."""
    return FORMULAS[check](*(mp.mpf(value.numerator) / value.denominator for value in point))
