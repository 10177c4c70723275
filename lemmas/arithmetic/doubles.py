"""Certified doubles: balls with a double for midpoint and radius, compiled and vectorised."""

from collections.abc import Callable, Sequence
from functools import cache
from math import nan
from typing import Any

import numpy as np

from lemmas.arithmetic import binomial_sums, rounding
from lemmas.arithmetic.interface import Arithmetic, Floats, Indices, Vector, formula
from lemmas.arithmetic.kernel import compiled
from lemmas.arithmetic.scalar import Real


@cache
def _fused(function: Callable[..., Any], classes: tuple[type, ...], outputs: int) -> Callable[..., None]:
    from lemmas.arithmetic import fusing  # late: it imports numba

    kinds = {int: fusing.INTEGER, np.ndarray: fusing.INTEGERS, DoubleVector: fusing.BALLS}
    return fusing.fused(function, [kinds[each] for each in classes], outputs)


@formula
def _bounds(a: Real) -> Real:
    return a.by("bounds", a)


@formula
def _near(a: Real) -> Real:
    return a.by("near", a)


class Doubles(Arithmetic):
    bits = 53

    def balls(self, mid: Floats, rad: Floats) -> Vector:
        return DoubleVector(self, np.array([np.atleast_2d(mid), np.atleast_2d(rad)], np.float64, order="C"))

    def fractions(self, numerators: Sequence[int], denominator: int) -> Vector:
        mid = np.array(numerators, dtype=np.float64) / float(denominator)  # three roundings
        return self.balls(mid, 4 * rounding.U * np.abs(mid) + rounding.TINY)

    def points(self, values: Floats) -> Vector:
        vector = self.empty((1, *values.shape)[-2:])
        vector.data[0], vector.data[1] = values, 0.0
        if not np.isfinite(vector.data[0]).all():
            vector.data[1, ~np.isfinite(vector.data[0])] = nan
        return vector

    def empty(self, shape: tuple[int, ...]) -> Vector:
        return DoubleVector(self, np.empty((2, *shape)))

    def near(self, q: Vector) -> Vector:
        return _near(q)

    def apply(self, function: Callable[..., Any], args: Sequence[Any], results: Sequence[Vector]) -> None:
        # A kernel fills arrays that it is given. Returning one would call back into Python, where Ctrl-C can strike.
        arrays = [each.data if type(each) is DoubleVector else each for each in (*args, *results)]
        _fused(function, tuple(map(type, args)), len(results))(tuple(arrays))

    def binomial(self, n: int, m: Indices, q: Vector) -> tuple[Vector, Vector]:
        m, out = np.asarray(m, np.int64).reshape(q.shape[0]), np.empty((4, *q.shape))
        entries = (
            m.repeat(len(q)),
            binomial_sums.peaks(n, m).repeat(len(q)),
            np.ascontiguousarray(q.data).reshape(2, -1),
        )
        compiled(binomial_sums.enclose)(n, *entries, n * binomial_sums.CUTOFF, out.reshape(4, -1))
        return DoubleVector(self, out[:2]), DoubleVector(self, out[2:])

    def increasing(self, function: Callable[[Vector], Vector], q: Vector) -> Vector:
        """At both ends, clamped to [0, 1] and moved outward to where the sums are defined."""
        lower, upper = q.bounds()
        lower = np.where(lower < rounding.SMALLEST, 0.0, np.minimum(lower, 1.0))
        upper = np.where(upper < np.inf, np.clip(upper, rounding.SMALLEST, 1.0), nan)
        with np.errstate(all="ignore"):
            return self.balls(*rounding.hull(*(function(self.points(end)).data for end in (lower, upper))))


class DoubleVector(Vector):
    """`data` is the midpoints and then the radii. Compiled code takes the entries of a row to be adjacent."""

    __slots__ = ()

    def __init__(self, arithmetic: Arithmetic, data: Floats) -> None:
        if data.strides[2] != 8 and data.shape[2] > 1:
            raise IndexError("a slice of columns takes no step")
        self.arithmetic, self.data, self.shape = arithmetic, data, data.shape[1:]

    def bounds(self) -> tuple[Floats, Floats]:
        ends = _bounds(self).data
        return self._flat(ends[0]), self._flat(ends[1])

    def estimate(self) -> Floats:
        return self._flat(self.data[0]).copy()


UNTESTED = Doubles()  # for proposing; `doubles` gives it for certifying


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
    return UNTESTED
