"""`first-gaps`, `last-gaps-*` and `midp-last`, by solving equation (6) on the real tails.

A position is τ = nt near t = 0 and τ = −n(1 − t) near t = 1, so that it rises with t and has a Poisson limit.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from verify.recheck.binomial import Real, area_and_below, below_and_mass, mp
from verify.recheck.boxes.domains import FIRST_GAPS

LEAST_LAMBDA = mp.mpf("1e-20")  # stands for λ = 0, where the gap closes and the margins are smooth
LAST_STEP = mp.mpf("1e-24")  # relative; Newton's method squares it
MOST_STEPS = 200
FAR = 100  # every root has |τ| below this, and n is above it


@dataclass(frozen=True)
class Tail:
    """F_m. It is P(Y ≥ m) for index m, or, if `late`, P(X < k) for index k."""

    epsilon: Real
    index: int
    late: bool

    def area_and_value(self, tau: Real) -> tuple[Real, Real]:
        """An antiderivative of F_m, and F_m."""
        area, below = area_and_below(self.epsilon, self.index, abs(tau))
        return (area, below) if self.late else (tau + area, 1 - below)

    def value(self, tau: Real) -> Real:
        return self.area_and_value(tau)[1]

    def mass(self, tau: Real, back: int = 0) -> Real:
        """P_{m − back}."""
        count = self.index - 1 + back if self.late else self.index - back
        return below_and_mass(self.epsilon, count, abs(tau))[1]

    def slope(self, tau: Real) -> Real:
        return self.index * below_and_mass(self.epsilon, self.index, abs(tau))[1] / abs(tau)


def _root(curve: Callable[[Real], tuple[Real, Real]], guess: Real, high: Real) -> Real:
    """The zero, between 0 and `high`, of a rising function that comes with its slope."""
    low, at = mp.zero, guess
    for _ in range(MOST_STEPS):
        if not low < at < high:
            at = (low + high) / 2
        value, slope = curve(at)
        if abs(step := value / slope) < LAST_STEP * at:
            return at - step
        low, high = (at, high) if value < 0 else (low, at)
        at -= step
    raise ArithmeticError("a gap has no end")


@dataclass(frozen=True)
class Solved:
    """The gap from a on which the tail has mean α, with θ and λ as (2.1) defines them."""

    tail: Tail
    a: Real
    b: Real
    theta: Real
    lam: Real

    @property
    def width(self) -> Real:
        return self.b - self.a

    def existence(self) -> Real:
        """The smaller of nΔ/λ and n·b(1 − b)."""
        return min(self.width / self.lam, abs(self.b) * (1 - self.tail.epsilon * abs(self.b)))

    def next_e(self, e: Real) -> Real:
        """n·e at b from n·e at a, by (4.1)."""
        return (self.width - self.lam * e) / self.theta


def _solve(tail: Tail, a: Real, alpha: Real) -> Solved:
    start, value = tail.area_and_value(a)
    lam = (alpha - value) / tail.mass(a, back=1)

    def excess(width: Real) -> tuple[Real, Real]:
        area, end = tail.area_and_value(a + width)
        mean = (area - start) / width
        return mean - alpha, (end - mean) / width

    b = a + _root(excess, 2 * lam, -a if tail.late else FAR - a)
    return Solved(tail, a, b, (tail.value(b) - alpha) / tail.mass(b), lam)


def _chain(tails: list[Tail], a: Real, alpha: Real) -> Iterator[Solved]:
    for tail in tails:
        yield (gap := _solve(tail, a, alpha))
        a = gap.b


def _entry(tail: Tail, alpha: Real, lam: Real) -> Real:
    """The a of a late gap at which F_m(a) = α − λ·P_{m−1}(a). That is where (1 − λ)F_m + λF_{m−1} = α."""
    before = Tail(tail.epsilon, tail.index + 1, late=True)

    def shortfall(z: Real) -> tuple[Real, Real]:
        slope = (1 - lam) * tail.slope(-z) + lam * before.slope(-z)
        return alpha - tail.value(-z) - lam * tail.mass(-z, back=1), slope

    return -_root(shortfall, mp.mpf(tail.index + 1), mp.mpf(FAR))


def first_gaps(epsilon: Real, alpha: Real) -> dict[int, Real]:
    found, e = {}, mp.zero
    for gap in _chain([Tail(epsilon, m, late=False) for m in range(1, FIRST_GAPS + 1)], mp.zero, alpha):
        tail, m, e = gap.tail, gap.tail.index, gap.next_e(e)
        cases = [gap.existence(), 1 - gap.theta]
        if m > 1:
            cases.append(e * gap.theta / gap.width)
        if 2 <= m < FIRST_GAPS:  # (A.19), over Δ·f_m(b), is ∫(1 − 2s)φ
            cases.append((tail.value(gap.a) + tail.value(gap.b) - 2 * alpha) / (gap.width * tail.slope(gap.b)))
        found[m] = min(cases)
    return found


def last_gaps(count: int, epsilon: Real, alpha: Real, lam: Real) -> dict[int, Real]:
    tails = [Tail(epsilon, k, late=True) for k in range(count, 0, -1)]
    first, *rest = _chain(tails, _entry(tails[0], alpha, max(lam, LEAST_LAMBDA)), alpha)
    found = {count: min(first.existence(), 1 - first.theta)}
    ends = [mp.zero, first.width / first.theta]
    for gap in rest:
        ends = [gap.next_e(e) for e in ends]
        found[gap.tail.index] = min(gap.existence(), 1 - gap.theta, *(e * gap.theta / gap.width for e in ends))
    return found


def midp_last(epsilon: Real, alpha: Real) -> dict[int, Real]:
    tail, half = Tail(epsilon, 1, late=True), mp.one / 2
    gap = _solve(tail, _entry(tail, alpha, half), alpha)
    return {1: min(gap.existence(), gap.theta - half)}
