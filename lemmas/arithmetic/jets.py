"""Enclosures that remember how a value moves across a box, so that their overestimate is of second order.

A `Jet` u has balls c and s_1..s_d. At each point of the box, with offsets o_1..o_d from its centre, u equals
c + Σ s_i·o_i for some numbers in those balls. The rules are those of slope arithmetic (Krawczyk and Neumaier,
1985): if u = c + s·o and v = c' + s'·o, then uv = cc' + (s·v + c·s')·o, and u/v = q + (s − q·s')·o/v with q = c/c'.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lemmas.arithmetic.interface import Floats, Indices, Vector, formula, proposed
from lemmas.arithmetic.scalar import Real, given, plus_minus


@formula
def _sum(a: Real, sign: int, b: Real) -> Real:
    return a + sign * b


@formula
def _linear(shift: int, factor: int, divisor: int, a: Real) -> Real:
    return shift + a * factor / divisor


@formula
def _add_product(a: Real, b: Real, c: Real) -> Real:
    return a + b * c


@formula
def _products(a: Real, b: Real, c: Real, d: Real) -> Real:
    return a * b + c * d


@formula
def _quotient(a: Real, b: Real, c: Real, divisor: Real) -> Real:
    return (a - b * c) / divisor


@formula
def _widened(a: Real, error: Real) -> Real:
    return a + plus_minus(error)


@formula
def _within(reach: Real, offset: Real, a: Real) -> Real:
    return given(reach - abs(offset), a)


@dataclass(frozen=True, eq=False)
class Jet:
    centre: Vector
    slopes: Sequence[Vector]
    offsets: Sequence[Vector]  # each holds every offset of the box along its axis

    def constant(self, values: Indices | int) -> "Jet":
        points, size = self.centre.arithmetic.points, len(self.centre)
        return Jet(points(np.zeros(size) + values), [points(np.zeros(size))] * len(self.slopes), self.offsets)

    @cached_property
    def range(self) -> Vector:
        total = self.centre
        for slope, offset in zip(self.slopes, self.offsets, strict=True):
            total = _add_product(total, slope, offset)
        return total

    def __getitem__(self, which: Indices) -> "Jet":
        return Jet(self.centre[which], [s[which] for s in self.slopes], [o[which] for o in self.offsets])

    def widened(self, error: Vector) -> "Jet":
        return Jet(_widened(self.centre, error), self.slopes, self.offsets)

    def _pairs(self, other: "Jet") -> list[tuple[Vector, Vector]]:
        if self.offsets is not other.offsets:
            raise ValueError("jets on different boxes do not mix")
        return list(zip(self.slopes, other.slopes, strict=True))

    def _plus(self, sign: int, other: "Jet | int") -> "Jet":
        if isinstance(other, int):
            return Jet(_linear(sign * other, 1, 1, self.centre), self.slopes, self.offsets)
        slopes = [_sum(s, sign, t) for s, t in self._pairs(other)]
        return Jet(_sum(self.centre, sign, other.centre), slopes, self.offsets)

    def _times(self, factor: int, divisor: int) -> "Jet":
        centre, *slopes = (_linear(0, factor, divisor, part) for part in (self.centre, *self.slopes))
        return Jet(centre, slopes, self.offsets)

    def __add__(self, other: "Jet | int") -> "Jet":
        return self._plus(1, other)

    def __sub__(self, other: "Jet | int") -> "Jet":
        return self._plus(-1, other)

    def __rsub__(self, other: int) -> "Jet":
        return self * -1 + other

    def __mul__(self, other: "Jet | int") -> "Jet":
        if isinstance(other, int):
            return self._times(other, 1)
        slopes = [_products(s, other.range, self.centre, t) for s, t in self._pairs(other)]
        return Jet(_add_product(self.constant(0).centre, self.centre, other.centre), slopes, self.offsets)

    def __truediv__(self, other: "Jet | int") -> "Jet":
        if isinstance(other, int):
            return self._times(1, other)
        zero = self.constant(0).centre
        q = _quotient(self.centre, zero, zero, other.centre)
        return Jet(q, [_quotient(s, q, t, other.range) for s, t in self._pairs(other)], self.offsets)

    __radd__, __rmul__ = __add__, __mul__


def variables(centres: Sequence[Vector], offsets: Sequence[Vector]) -> list[Jet]:
    """The coordinates of a box."""
    zero, one = (centres[0].arithmetic.points(np.full(len(centres[0]), value)) for value in (0.0, 1.0))
    return [Jet(c, [one if i == k else zero for i in range(len(offsets))], offsets) for k, c in enumerate(centres)]


def estimates(*inputs: Jet) -> list[tuple[Floats, Floats, Floats]]:
    """Copies of each centre and of the ends of each range, to show to a proposer."""
    return [(each.centre.estimate(), *each.range.bounds()) for each in inputs]


def at_root(function: Callable[..., Sequence[Jet]], guess: tuple[Floats, Floats], *inputs: Jet) -> list[Jet]:
    """function(w, *inputs) gives a residual, continuous in w, and some results. Enclose those at a root in w.

    `guess` proposes a centre for w and a reach. On that range the residual is rest + s·o, for w's offset o. If
    |rest/s| is below the reach, the residual changes sign, and at a root o = −rest/s. The function is given axes
    of its own, and the chain rule leads back: so errors in the inputs grow only as the true derivatives make them.
    """
    zero = inputs[0].constant(0)

    def flat(value: Vector) -> Jet:
        return Jet(value, zero.slopes, zero.offsets)

    start, reach, *centres = (proposed(at, zero.centre) for at in (*guess, *(u.centre.estimate() for u in inputs)))
    moves = [each - flat(centre) for each, centre in zip(inputs, centres, strict=True)]
    offsets = [_widened(zero.centre, reach), *(move.range for move in moves)]
    residual, *results = function(*variables([start, *centres], offsets))

    def at_start(jet: Jet) -> Jet:
        return sum((move * flat(slope) for move, slope in zip(moves, jet.slopes[1:], strict=True)), flat(jet.centre))

    back = at_start(residual) / flat(residual.slopes[0])  # −o
    back = Jet(_within(reach, back.range, back.centre), back.slopes, back.offsets)
    return [at_start(result) - back * flat(result.slopes[0]) for result in results]
