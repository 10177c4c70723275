"""Where to enter the OLC chain, for `windows` to reach a limit with so many digits. Nothing relies on these plans.

The chain forgets where it was entered: a fold, which is a factor e, in about 3σ/z gaps. Here z is the normal quantile
of α, and σ² = nt(1 − t).
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import asin, log, sin, sqrt
from statistics import NormalDist

from lemmas.every_n import OLC_TOP
from verify.methods.values import ZERO, Value, rational

Place = tuple[int, int]  # n and m, for the limit U_m

DOUBLES_REACH = 15  # digits, at most places


@dataclass
class Window:
    n: int
    first: int  # the j at which it is entered
    wanted: list[int]  # ascending
    start: Value | None = None  # an enclosure of U_first, if there is one
    slack: float = 0.0  # the error in λ at the entry that doubles can afford

    @property
    def length(self) -> int:
        return self.wanted[-1] - self.first


def merged(singles: Iterable[Window]) -> list[Window]:
    """Join those that overlap, from windows of one limit each. Doubles lose digits on a long window, so not all."""
    found: list[Window] = []
    for window in sorted(singles, key=lambda window: (window.n, window.wanted)):
        last = found[-1] if found else None
        if last and last.n == window.n and window.first <= last.wanted[-1]:
            earlier = window if window.first < last.first else last
            if window.wanted[-1] - earlier.first <= 4 * window.length:
                last.wanted += window.wanted
                last.first, last.start, last.slack = earlier.first, earlier.start, earlier.slack
                continue
        found.append(replace(window, wanted=list(window.wanted)))
    return found


def _first(n: int, m: int, z: float, folds: float) -> int:
    """The j from which the chain forgets so many folds by m. The integral of dj/σ is 2√n·arcsin √(j/n)."""
    angle = asin(sqrt(m / n)) - 1.5 * folds / (z * sqrt(n))
    return max(int(n * sin(max(angle, 0)) ** 2) - 2, 0)


def _z(alpha: Value) -> float:
    return max(-NormalDist().inv_cdf(float(alpha)), 1e-9)  # α may round to 1/2


def windows(places: Sequence[Place], alpha: Value, digits: float) -> list[Window]:
    """Windows that should give U_m and 1 − U_m at each place to so many digits."""
    z, has_theorem = _z(alpha), alpha <= rational(OLC_TOP)

    def single(n: int, m: int) -> Window:
        folds = max(digits * log(10) - log(min(m, n + 1 - m) / 4), 0)  # from one gap to the width wanted
        first = _first(n, m, z, folds + 1) if has_theorem else 0
        if first == 0:
            return Window(n, 0, [m], start=ZERO)
        sigma = sqrt(m * (1 - m / n))
        return Window(n, first, [m], slack=2.7**-folds / (4 + 8 * sigma / z))

    return merged(single(n, m) for n, m in places)


def steps_beyond_doubles(places: Sequence[Place], alpha: Value, digits: float) -> int:
    """About how many gaps Arb must follow."""
    z, folds = _z(alpha), max(digits - DOUBLES_REACH, 0) * log(10)
    return sum(window.length for window in merged(Window(n, _first(n, m, z, folds), [m]) for n, m in places))
