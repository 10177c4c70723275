"""Where the limits lie: the tails T_0 to T_3 of docs/every-n.md, and their floors in docs/extension.md."""

from collections.abc import Callable
from fractions import Fraction

from verify.recheck.binomial import Real, below_and_mass, mp, tail_and_mass
from verify.recheck.boxes.domains import (
    FIRST_GAPS,
    HIGH_FLOOR,
    LAST_GAPS,
    LOW_FLOOR,
    MID_P_FLOOR,
    MID_P_LAST_FLOOR,
    SCOPES,
)

# Each tail is F_{m+1} + share·P_m at t = (m − 1)/(n + shift).
Tail = tuple[float, float]  # the share and the shift
L0, L1, L2, L3 = (0.0, -1.0), (0.0, 0.5), (0.5, 0.5), (0.5, 1.5)
LARGE = 150  # past n = 200, m is at least this in the last 51 gaps, and k in the first 49


def tail_at(n: int, m: int, tail: Tail) -> Real:
    share, shift = tail
    below, mass = tail_and_mass(n, m, mp.mpf(m - 1) / (n + shift))
    return 1 - below - (1 - share) * mass


def _floors(m: int, k: int) -> dict[Tail, Fraction]:
    if k == 1:
        return {L2: MID_P_LAST_FLOOR}
    # Outside the gaps that are followed up to some α, the floor is that α.
    floor = max([LOW_FLOOR, *(alpha for count, alpha in LAST_GAPS.items() if m >= FIRST_GAPS and k > count)])
    return {L1: floor, L2: MID_P_FLOOR, L3: floor}


def _least(value: Callable[[Real, int, Tail], Real], epsilon: Real, index: int, floors: dict[Tail, Fraction]) -> Real:
    return min(
        value(epsilon, index, tail) - mp.mpf(floor.numerator) / floor.denominator for tail, floor in floors.items()
    )


def _early_tail(epsilon: Real, m: int, tail: Tail) -> Real:
    share, shift = tail
    below, mass = below_and_mass(epsilon, m, (m - 1) / (1 + shift * epsilon))
    return 1 - below - (1 - share) * mass


def _late_tail(epsilon: Real, k: int, tail: Tail) -> Real:
    # Count successes: Y > m is X < k − 1, and 1 − t = (k + shift)/(n + shift).
    share, shift = tail
    below, mass = below_and_mass(epsilon, k - 1, (k + shift) / (1 + shift * epsilon))
    return below + share * mass


def place_first(epsilon: Real) -> dict[int, Real]:
    return {m: _least(_early_tail, epsilon, m, _floors(m, LARGE)) for m in SCOPES["place-first"].cases}


def place_last(epsilon: Real) -> dict[int, Real]:
    floors = {k: _floors(LARGE, k) | ({L0: HIGH_FLOOR} if k > 1 else {}) for k in SCOPES["place-last"].cases}
    return {k: _least(_late_tail, epsilon, k, floors[k]) for k in floors}
