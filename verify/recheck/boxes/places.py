"""Where the limits lie: the tails (L0) to (L3) of docs/every-n.md, and their floors in Lemma 2."""

from collections.abc import Callable

from verify.recheck.binomial import Real, below_and_mass, mp, tail_and_mass

# Each tail is F_{m+1} + share·P_m at t = (m − 1)/(n + shift).
Tail = tuple[float, float]  # the share and the shift
L0, L1, L2, L3 = (0.0, -1.0), (0.0, 0.5), (0.5, 0.5), (0.5, 1.5)
LARGE = 150  # past n = 200, m is at least this in the last 51 gaps, and k in the first 49


def tail_at(n: int, m: int, tail: Tail) -> Real:
    share, shift = tail
    below, mass = tail_and_mass(n, m, mp.mpf(m - 1) / (n + shift))
    return 1 - below - (1 - share) * mass


def _floors(m: int, k: int) -> dict[Tail, str]:
    if k == 1:
        return {L2: "0.11"}
    floor = "0.079" if m < 9 or k < 7 else "0.2" if k < 14 else "0.27"
    return {L1: floor, L2: "0.132", L3: floor}


def _least(value: Callable[[Real, int, Tail], Real], epsilon: Real, index: int, floors: dict[Tail, str]) -> Real:
    return min(value(epsilon, index, tail) - mp.mpf(floor) for tail, floor in floors.items())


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
    return {m: _least(_early_tail, epsilon, m, _floors(m, LARGE)) for m in range(2, 50)}


def place_last(epsilon: Real) -> dict[int, Real]:
    floors = {k: _floors(LARGE, k) | ({L0: "0.27"} if k > 1 else {}) for k in range(1, 52)}
    return {k: _least(_late_tail, epsilon, k, floors[k]) for k in floors}
