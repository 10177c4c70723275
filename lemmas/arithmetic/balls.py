"""Arb balls at any precision. Doubles appear only as proposed points and as outward-rounded results."""

from collections.abc import Callable, Sequence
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

    def fractions(self, numerators: Sequence[int], denominator: int) -> "BallVector":
        with ctx.workprec(self.bits):
            return BallVector(self, [arb(int(numerator)) / denominator for numerator in numerators])

    def points(self, values: Floats) -> Vector:
        return BallVector(self, list(map(arb, values.tolist())))

    def apply(self, function: Callable[..., Any], outputs: int, args: Sequence[Any]) -> list[Vector]:
        (size,) = {len(arg) for arg in args if type(arg) is not int}
        columns = [repeat(arg, size) if type(arg) is int else arg.entries for arg in args]
        with ctx.workprec(self.bits):
            results = list(map(function, *columns))
        return [BallVector(self, column) for column in (zip(*results, strict=True) if outputs > 1 else [results])]

    def binomial(self, n: int, m: int, q: Any) -> tuple[Vector, Vector]:
        """P(Y > m) is q^m·p^(n−m) times a polynomial in q/p with positive coefficients, summed in full."""
        masses, tails = [], []
        with ctx.workprec(self.bits):
            whole = _coefficients(n, self.bits)
            choose, beyond = whole[m], whole.right_shift(m + 1).left_shift(1)
            for x in q.entries:
                p = _ONE - x
                common = _power(x, m) * _power(p, n - m)
                masses.append(choose * common)
                tails.append(beyond(x / p) * common if m < n else _ZERO)
        return BallVector(self, masses), BallVector(self, tails)

    def increasing(self, function: Callable[[Vector], Vector], q: Any) -> Vector:
        """Arb takes the whole ball at once: it has precision to spare for the overestimate."""
        with ctx.workprec(self.bits):
            return function(BallVector(self, list(map(clamped, q.entries))))

    def near(self, q: Any) -> Vector:
        with ctx.workprec(self.bits):
            return BallVector(self, [clamped(clamped(x).mid()) for x in q.entries])

    def sharpen(self, centre: Vector, step: Callable[[Vector], Any]) -> Vector:
        """Certifying a root doubles the 45 or so correct bits of a proposal, and so does each step here."""
        for _ in range(((self.bits - 1) // 128).bit_length()):
            centre = BallVector(self, [x.mid() for x in step(centre).entries])
        return centre


@dataclass(frozen=True, eq=False)
class BallVector(Vector):
    arithmetic: Balls
    entries: Sequence[Any]

    def __len__(self) -> int:
        return len(self.entries)

    def __getitem__(self, which: slice | Indices) -> Vector:
        if isinstance(which, slice):
            return BallVector(self.arithmetic, self.entries[which])
        return BallVector(self.arithmetic, [self.entries[j] for j in which.tolist()])

    def bounds(self) -> tuple[Floats, Floats]:
        """`lower` and `upper` round outward but `float` need not, so step once more to the next double."""
        with ctx.workprec(self.arithmetic.bits):
            lower = np.fromiter(map(float, map(arb.lower, self.entries)), np.float64, len(self))
            upper = np.fromiter(map(float, map(arb.upper, self.entries)), np.float64, len(self))
        known = np.isfinite(lower) & np.isfinite(upper)
        lower, upper = np.where(known, lower, -np.inf), np.where(known, upper, np.inf)
        with np.errstate(over="ignore"):
            return np.nextafter(lower, -np.inf), np.nextafter(upper, np.inf)

    def estimate(self) -> Floats:
        return np.fromiter(map(float, self.entries), np.float64, len(self))
