"""Certified doubles: balls with a double for midpoint and radius, compiled and vectorised."""

from collections.abc import Callable, Sequence
from functools import cache
from math import inf, nan
from typing import Any

import numpy as np

from lemmas.arithmetic import binomial_sums, rounding
from lemmas.arithmetic.interface import Arithmetic, Floats, Indices, Vector
from lemmas.arithmetic.kernel import compiled


@cache
def _fused(function: Callable[..., Any]) -> Callable[..., bool]:
    from lemmas.arithmetic.fusing import fused  # late: it imports numba

    return fused(function)


# Kernels fill arrays that they are given. Returning one would call back into Python, where Ctrl-C can strike.


def _points(values: Floats, least: float, most: float, out: Floats) -> None:
    """Exact copies, but with 0 for a value below `least` and `most` for one above it."""
    mid, rad = out[0], out[1]
    for j in range(len(values)):
        mid[j] = 0.0 if values[j] < least else (most if values[j] > most else values[j])
        rad[j] = 0.0 if abs(mid[j]) < inf else nan


def _gather(mid: Floats, rad: Floats, which: Indices, out: Floats) -> bool:
    places, out_mid, out_rad, largest = which.view(np.uint64), out[0], out[1], np.uint64(0)
    for j in range(len(places)):
        largest = max(largest, places[j])
    if len(places) and largest >= len(mid):
        return False
    for j in range(len(places)):
        out_mid[j], out_rad[j] = mid[places[j]], rad[places[j]]
    return True


def _bounds(mid: Floats, rad: Floats, out: Floats) -> None:
    lower, upper = out[0], out[1]
    for j in range(len(mid)):
        lower[j], upper[j] = rounding.bounds((mid[j], rad[j]))


def _clamped_ends(mid: Floats, rad: Floats, ends: Floats) -> None:
    """All lower ends, then all upper ends, clamped to [0, 1] and moved outward to where sums are defined."""
    lowers, uppers = ends[: len(mid)], ends[len(mid) :]
    for j in range(len(mid)):
        lower, upper = rounding.bounds((mid[j], rad[j]))
        lowers[j] = min(lower, 1.0) if lower >= binomial_sums.SMALLEST else 0.0
        uppers[j] = min(max(upper, binomial_sums.SMALLEST), 1.0) if upper < inf else nan


def _hull_of_halves(mid: Floats, rad: Floats, out: Floats) -> None:
    size = len(mid) // 2
    out_mid, out_rad, second_mid, second_rad = out[0], out[1], mid[size:], rad[size:]
    for j in range(size):
        out_mid[j], out_rad[j] = rounding.hull((mid[j], rad[j]), (second_mid[j], second_rad[j]))


class Doubles(Arithmetic):
    bits = 53

    def fractions(self, numerators: Sequence[int], denominator: int) -> Vector:
        mid = np.array(numerators, dtype=np.float64) / float(denominator)  # three roundings
        return DoubleVector(mid, 4 * rounding.U * np.abs(mid) + rounding.TINY)

    def points(self, values: Floats) -> Vector:
        out = np.empty((2, len(values)))
        compiled(_points)(values, -inf, inf, out)
        return DoubleVector(out[0], out[1])

    def near(self, q: Any) -> Vector:
        out = np.empty((2, len(q.mid)))
        compiled(_points)(q.mid, binomial_sums.SMALLEST, 1.0, out)
        return DoubleVector(out[0], out[1])

    def apply(self, function: Callable[..., Any], outputs: int, args: Sequence[Any]) -> list[Vector]:
        out = np.empty((2 * outputs, len(args[-1].mid)))
        if not _fused(function)(tuple([arg if type(arg) is int else arg.arrays for arg in args]), out):
            raise ValueError("a formula's vectors must have one length")
        if outputs == 1:
            return [DoubleVector(out[0], out[1])]
        return [DoubleVector(out[row], out[row + 1]) for row in range(0, 2 * outputs, 2)]

    def binomial(self, n: int, m: int, q: Any) -> tuple[Vector, Vector]:
        fixed, out = binomial_sums.constants(n, m), np.empty((4, len(q.mid)))
        compiled(binomial_sums.enclose)(n, m, fixed, q.mid, q.rad, binomial_sums.CUTOFF, out)
        return DoubleVector(out[0], out[1]), DoubleVector(out[2], out[3])

    def increasing(self, function: Callable[[Vector], Any], q: Any) -> Vector:
        ends, out = np.empty(2 * len(q.mid)), np.empty((2, len(q.mid)))
        compiled(_clamped_ends)(q.mid, q.rad, ends)
        values = function(DoubleVector(ends, np.zeros(len(ends))))
        compiled(_hull_of_halves)(values.mid, values.rad, out)
        return DoubleVector(out[0], out[1])


class DoubleVector(Vector):
    __slots__ = ("arrays", "mid", "rad")
    arithmetic = Doubles()

    def __init__(self, mid: Floats, rad: Floats) -> None:
        self.mid, self.rad = self.arrays = mid, rad

    def __len__(self) -> int:
        return len(self.mid)

    def __getitem__(self, which: slice | Indices) -> Vector:
        if isinstance(which, slice):
            return DoubleVector(self.mid[which], self.rad[which])
        out = np.empty((2, len(which)))
        if which.dtype != np.int64 or not compiled(_gather)(self.mid, self.rad, which, out):
            raise IndexError("a vector has no such entry")
        return DoubleVector(out[0], out[1])

    def bounds(self) -> tuple[Floats, Floats]:
        out = np.empty((2, len(self.mid)))
        compiled(_bounds)(self.mid, self.rad, out)
        return out[0], out[1]

    def estimate(self) -> Floats:
        return self.mid.copy()


def _probe(one: float, u: float, smallest_normal: float) -> tuple[bool, ...]:
    """The assumptions of `rounding`. The operands are arguments so that nothing is folded at compile time."""
    return (
        one + u == one and one + 3 * u == one + 4 * u,  # ties go to even, at 53 bits
        one + 1.5 * u == one + 2 * u and -one - 1.5 * u == -one - 2 * u,  # not toward zero or an infinity
        (one + u) - one == 0,  # no wider registers and no reordering
        (one + 2 * u) * (one - 2 * u) - one == 0,  # no fused multiply-add
        one / (3 * one) == 0.3333333333333333 and one / (10 * one) == 0.1,  # division rounds to nearest
        (smallest_normal / 4) * (4 * one) == smallest_normal,  # no flush to zero
        not (u - u) / (u - u) > -one,  # a NaN compares false
    )


class FloatingPointAssumptionError(ArithmeticError):
    """This process's floating point is not the one that the error bounds assume."""


def doubles() -> Arithmetic:
    """The arithmetic, after a self-test: any library loaded since the last one may have changed the mode."""
    if not all(compiled(_probe)(1.0, rounding.U, 2.0**-1022)):
        raise FloatingPointAssumptionError(
            "this process does not round doubles to nearest with gradual underflow; use --engine arb"
        )
    return DoubleVector.arithmetic
