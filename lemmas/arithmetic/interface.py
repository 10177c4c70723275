"""The contract that both arithmetics meet: every output encloses the true value.

An inequality is written once, as a `@formula` on single real numbers, and called on vectors with
one entry per slice. Certified doubles compile it into a SIMD loop; Arb calls it entry by entry.
An entry about which nothing is known (a NaN) stays unknown through every operation.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any, NoReturn, get_args

import numpy as np
from numpy.typing import NDArray

from lemmas.arithmetic.kernel import inlined

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]


class Vector(ABC):
    """Enclosures of real numbers. It has no operators: arithmetic goes through a formula."""

    __slots__ = ()
    arithmetic: "Arithmetic"

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def __getitem__(self, which: slice | Indices) -> "Vector": ...

    @abstractmethod
    def bounds(self) -> tuple[Floats, Floats]:
        """Lower and upper bounds, rounded outward; −∞ and +∞ where the value is unknown."""

    @abstractmethod
    def estimate(self) -> Floats:
        """A copy of the midpoints, for proposing only."""

    def __bool__(self) -> NoReturn:
        raise TypeError("an enclosure has no truth value; compare its bounds()")


class Arithmetic(ABC):
    """A way to make vectors and to compute with them."""

    bits: int

    @abstractmethod
    def fractions(self, numerators: Sequence[int], denominator: int) -> Vector:
        """Enclose exact fractions."""

    @abstractmethod
    def points(self, values: Floats) -> Vector:
        """A copy of the given doubles, as exact numbers."""

    @abstractmethod
    def apply(self, function: Callable[..., Any], outputs: int, args: Sequence[Vector | int]) -> list[Vector]:
        """Evaluate a formula at each entry."""

    @abstractmethod
    def binomial(self, n: int, m: int, q: Vector) -> tuple[Vector, Vector]:
        """P(Y = m) and P(Y > m) for Y binomial(n, q), where q holds points or comes from `increasing`."""

    @abstractmethod
    def increasing(self, function: Callable[[Vector], Vector], q: Vector) -> Vector:
        """Enclose a function that does not decrease on [0, 1], at q clamped to [0, 1]."""

    @abstractmethod
    def near(self, q: Vector) -> Vector:
        """Points of [0, 1] near q. How near affects only the widths of results."""

    def sharpen(self, centre: Vector, step: Callable[[Vector], Vector]) -> Vector:
        """Improve points proposed in doubles by Newton's `step`, if the precision calls for it."""
        return centre


def proposed(values: Floats, like: Vector) -> Vector:
    """A copy of proposed points, or unknowns unless there is one for each entry."""
    points = np.asarray(values, np.float64)
    return like.arithmetic.points(points if points.shape == (len(like),) else np.full(len(like), np.nan))


def formula(function: Callable[..., Any]) -> Callable[..., Any]:
    """Lift a function of integers and then real numbers to vectors of equal length.

    The body may use + − × ÷, abs, integers and the functions of `scalar`. Compiling it rejects a
    float, a comparison or a truth test on an enclosure. Its return annotation counts its results.
    """
    outputs = len(get_args(function.__annotations__["return"])) or 1
    inlined(function)

    @wraps(function)
    def lifted(*args: Any) -> Any:
        results = args[-1].arithmetic.apply(function, outputs, args)
        return results if outputs > 1 else results[0]

    return lifted
