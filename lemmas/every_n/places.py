"""Section 3, and Lemma 2 of section 5. A tail at t = (m − 1)/(n − 1 + γ) that is at least α gives H(γ).

(L0)  T_0 = F_{m+1},  γ = 0          (L2)  T_2 = (F_m + F_{m+1})/2,  γ = 1.5
(L1)  T_1 = F_{m+1},  γ = 1.5        (L3)  T_3 = (F_m + F_{m+1})/2,  γ = 2.5
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import numpy as np

from lemmas.arithmetic.interface import Indices, Vector, formula
from lemmas.arithmetic.jets import Jet
from lemmas.arithmetic.scalar import Real, given, minimum
from lemmas.boxes import Boxes, Case
from lemmas.every_n import FIRST_GAPS, LAST_WINDOWS, MIDP_PLAIN, MIDP_TOP, OLC_PLAIN, OLC_TOP
from lemmas.limits.roots import one
from lemmas.slices import Slices, Step

L0, L1, L2, L3 = (0, 0), (3, 0), (3, 1), (5, 1)  # 2γ, and the halves of P_m that count
MIDDLE = 50  # from m and k − 2 this large, section 5 argues by hand
FIRST, LAST = range(2, MIDDLE), range(1, MIDDLE + 2)
TERMS = 40


@formula
def _mixed(halves: int, mass: Real, beyond: Real) -> Real:
    return beyond + mass * halves / 2


def _tail(n: int, m: Indices, halves: int, t: Vector) -> Vector:
    return _mixed(halves, *t.arithmetic.binomial(n, m, t))


@formula
def _clears(R: Real, first: Real, second: Real) -> Real:
    return minimum(first, second) - R


@formula
def _place(n: int, twice_gamma: int, m: int, unit: Real) -> Real:
    return (2 * m - 2) * unit / (2 * n - 2 + twice_gamma)


def _at_n(check: str, bounds: dict[str, tuple[int, int]], m: Indices, slices: Slices, n: int) -> Iterator[Step]:
    unit, tails = one(slices.R), {}
    for name, (gamma, halves) in bounds.items():
        tails[name] = unit.arithmetic.increasing(partial(_tail, n, m, halves), _place(n, gamma, m, unit))
    found = list(tails.values())
    yield Step(check, m, _clears(slices.R, found[0], found[-1]), values=tails)


def located(slices: Slices, n: int) -> Iterator[Step]:
    """(L1) and (L3) at one n, for 2 ≤ m < n."""
    return _at_n("located", {"(L1)": L1, "(L3)": L3}, np.arange(2, n), slices, n)


def located_midp(slices: Slices, n: int) -> Iterator[Step]:
    """(L2) at one n, for 2 ≤ m ≤ n."""
    return _at_n("located-midp", {"(L2)": L2}, np.arange(2, n + 1), slices, n)


@formula
def _geometric(ratio: Real) -> Real:
    """Unknown unless 0 < ratio < 1, which also keeps εz inside (0, 1)."""
    return given(ratio, given(1 - ratio, ratio / (1 - ratio)))


def masses(j: Indices, z: Jet, epsilon: Jet) -> tuple[Jet, Jet, Jet]:
    """P(Z < j), P(Z = j) and P(Z > j), for Z binomial(1/ε, εz), or Poisson(z) at ε = 0. It needs j + TERMS < 1/ε.

    Each sum is taken relative to P(Z = j). The ratios of terms fall, so a geometric series bounds those left out.
    """
    drift = epsilon / (1 - epsilon * z)

    def ratio(i: Indices) -> Jet:
        """(i + 1)·P(Z = i + 1)/P(Z = i)."""
        return z * (1 + (z - z.constant(i)) * drift)

    below = z.constant(0)
    for back in range(j.max(), 0, -1):
        below = (below + 1) * z.constant(np.maximum(j - back + 1, 0)) / ratio(np.maximum(j - back, 0))
    above = z.constant(0).widened(_geometric((ratio(j + TERMS) / z.constant(j + TERMS + 1)).range))
    for ahead in reversed(range(TERMS)):
        above = (above + 1) * ratio(j + ahead) / z.constant(j + ahead + 1)
    total = below + 1 + above
    return below / total, z.constant(1) / total, above / total


def _families(boxes: Boxes, xs: range, last: bool) -> Iterator[tuple[int, dict[tuple[int, int], Vector]]]:
    """Each bound for each m, or with `last` for each k. There X = n − Y is counted, and Y > m is X < k − 1."""
    size = len(boxes.paths)
    epsilon, x = boxes.jets()[0][np.tile(np.arange(size), len(xs))], np.repeat(xs, size)
    tails: dict[tuple[int, int], Vector] = {}
    for gamma in (0, 3, 5) if last else (3, 5):
        z = epsilon.constant(2 * x - 2 + gamma * last) / (2 + (gamma - 2) * epsilon)
        below, at, above = masses(x - last, z, epsilon)
        tails |= {(gamma, halves): ((below if last else above) + at * halves / 2).range for halves in (0, 1)}
    for place, each in enumerate(xs):
        yield each, {bound: tail[place * size : (place + 1) * size] for bound, tail in tails.items()}


@formula
def _above(numerator: int, denominator: int, tail: Real) -> Real:
    return (tail * denominator - numerator) / denominator


def _case(x: int, name: str, tail: Vector, alpha: Fraction) -> Case:
    return Case(x, name, [_above(alpha.numerator, alpha.denominator, tail)], {name: tail})


def first(boxes: Boxes) -> Iterator[Case]:
    """For each small m, and every n beyond SMALL_N."""
    for m, tails in _families(boxes, FIRST, last=False):
        alpha = OLC_TOP if m >= FIRST_GAPS else OLC_PLAIN
        yield from (_case(m, "(L1)", tails[L1], alpha), _case(m, "(L3)", tails[L3], alpha))
        yield _case(m, "(L2)", tails[L2], MIDP_TOP)


def last(boxes: Boxes) -> Iterator[Case]:
    """For each small k, and every n beyond SMALL_N."""
    for k, tails in _families(boxes, LAST, last=True):
        alpha = max([OLC_PLAIN, *(high for entry, (_, high) in LAST_WINDOWS.items() if k > entry)])
        if k >= 2:
            yield from (_case(k, "(L1)", tails[L1], alpha), _case(k, "(L3)", tails[L3], alpha))
            yield _case(k, "(L0)", tails[L0], OLC_TOP)
        yield _case(k, "(L2)", tails[L2], MIDP_TOP if k >= 2 else MIDP_PLAIN)
