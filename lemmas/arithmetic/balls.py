"""Arb balls at any precision. Doubles appear only as proposed points and as outward-rounded results."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import repeat
from typing import Any

import numpy as np
from flint import arb, arb_poly, ctx

from lemmas.arithmetic.interface import Arithmetic, Floats, Indices, Vector
from lemmas.arithmetic.scalar import clamped

_ZERO, _ONE = arb(0), arb(1)


@lru_cache(maxsize=4)
def _coefficients(n: int, bits: int) -> Any:
    """The polynomial (1 + w)^n, at the working precision `bits`."""
    row = [_ONE]
    for k in range(n):
        row.append(row[k] * (n - k) / (k + 1))
    return arb_poly(row)


def _power(x: Any, k: int) -> Any:
    """x^k. Arb's power is unknown for some balls that hold zero, where |x|^k still bounds it."""
    power = x**k
    return power if power.is_finite() else arb(0, x.abs_upper() ** k)


@dataclass(frozen=True)
class Balls(Arithmetic):
    bits: int

    def _vector(self, entries: Iterable[Any], shape: tuple[int, ...]) -> Vector:
        with ctx.workprec(self.bits):
            return BallVector(self, np.fromiter(entries, object).reshape(shape))

    def fractions(self, numerators: Sequence[int], denominator: int) -> Vector:
        return self._vector((arb(int(numerator)) / denominator for numerator in numerators), (1, -1))

    def points(self, values: Floats) -> Vector:
        return self._vector(map(arb, values.ravel().tolist()), (1, *values.shape)[-2:])

    def empty(self, shape: tuple[int, ...]) -> Vector:
        return BallVector(self, np.empty(shape, object))

    def apply(self, function: Callable[..., Any], args: Sequence[Any], results: Sequence[Vector]) -> None:
        rows, width = results[0].shape

        def entries(arg: Any, row: int) -> Iterable[Any]:
            if isinstance(arg, Vector):
                return arg.data[row if arg.shape[0] > 1 else 0].tolist()
            return repeat(arb(arg if type(arg) is int else arg[row if len(arg) > 1 else 0].item()), width)

        with ctx.workprec(self.bits):
            for row in range(rows):
                values = map(function, *(entries(arg, row) for arg in args))
                for result, column in zip(results, zip(*values, strict=True) if results[1:] else [values], strict=True):
                    result.data[row] = np.fromiter(column, object, width)

    def binomial(self, n: int, m: Indices, q: Vector) -> tuple[Vector, Vector]:
        """P(Y > m) is q^m·p^(n−m) times a polynomial in q/p with positive coefficients, summed in full."""
        if not 0 <= m.min() <= m.max() <= n:
            raise ValueError("m must lie from 0 to n")
        masses, tails = [], []
        with ctx.workprec(self.bits):
            whole = _coefficients(n, self.bits)
            for k, row in zip(m.tolist(), q.data.tolist(), strict=True):
                choose, beyond = whole[k], whole.right_shift(k + 1).left_shift(1)
                for x in row:
                    p = _ONE - x
                    common = _power(x, k) * _power(p, n - k)
                    masses.append(choose * common)
                    tails.append(beyond(x / p) * common if k < n else _ZERO)
        return self._vector(masses, q.shape), self._vector(tails, q.shape)

    def increasing(self, function: Callable[[Vector], Vector], q: Vector) -> Vector:
        """Arb takes the whole ball at once: it has precision to spare for the overestimate."""
        return function(self._vector(map(clamped, q.data.flat), q.shape))

    def near(self, q: Vector) -> Vector:
        return self._vector((clamped(clamped(x).mid()) for x in q.data.flat), q.shape)

    def sharpen(self, centre: Vector, step: Callable[[Vector], Vector]) -> Vector:
        """Certifying a root doubles the 40 or so correct bits of a proposal, and so does each step here."""
        for _ in range(((self.bits - 1) // 128).bit_length()):
            centre = self._vector(map(arb.mid, step(centre).data.flat), centre.shape)
        return centre


class BallVector(Vector):
    __slots__ = ()

    def _floats(self, entries: Iterable[Any]) -> Floats:
        with ctx.workprec(self.arithmetic.bits):
            return self._flat(np.fromiter(map(float, entries), np.float64, self.data.size).reshape(self.shape))

    def bounds(self) -> tuple[Floats, Floats]:
        """`lower` and `upper` round outward but `float` need not, so step once more to the next double."""
        lower, upper = self._floats(map(arb.lower, self.data.flat)), self._floats(map(arb.upper, self.data.flat))
        known = np.isfinite(lower) & np.isfinite(upper)
        lower, upper = np.where(known, lower, -np.inf), np.where(known, upper, np.inf)
        with np.errstate(over="ignore"):
            return np.nextafter(lower, -np.inf), np.nextafter(upper, np.inf)

    def estimate(self) -> Floats:
        return self._floats(self.data.flat)
