"""The contract that both arithmetics meet: every output encloses the true value.

An inequality is written once, as a `@formula` on single real numbers, and called on vectors. A vector has a column
for each slice or box, and either one row or a row for each x. Certified doubles compile a formula into a SIMD loop;
Arb calls it entry by entry. An entry about which nothing is known (a NaN) stays unknown through every formula.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any, NoReturn, Self, get_args

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
EXACT = 2**53


def _as_slice(rows: Indices) -> slice:
    """Rows are taken in runs, up or down, so that they need no copying."""
    first, last = int(rows[0]), int(rows[-1])
    step = 1 if first <= last else -1
    if min(first, last) < 0 or rows.tobytes() != np.arange(first, last + step, step, dtype=np.int64).tobytes():
        raise IndexError("rows must be consecutive")
    return slice(first, None if last + step < 0 else last + step, step)


def _columns(data: NDArray[Any], columns: Indices) -> NDArray[Any]:
    if columns.dtype != np.int64 or (len(columns) and not 0 <= columns.min() <= columns.max() < data.shape[-1]):
        raise IndexError("a vector has no such column")
    return data.take(columns, -1, mode="clip")  # the fastest mode


class Vector(ABC):
    """Enclosures of real numbers. It has no operators: arithmetic goes through a formula."""

    __slots__ = ("arithmetic", "data", "shape")

    def __init__(self, arithmetic: "Arithmetic", data: NDArray[Any]) -> None:
        self.arithmetic, self.data, self.shape = arithmetic, data, data.shape[-2:]

    def __len__(self) -> int:
        return self.shape[1]

    def __getitem__(self, which: slice | Indices | tuple[Indices, slice | Indices]) -> Self:
        """`vector[columns]`, or `vector[rows, columns]`."""
        data, columns = self.data, which[1] if isinstance(which, tuple) else which
        if isinstance(which, tuple):
            data = data[..., _as_slice(which[0]), :]
            if data.shape[-2] != len(which[0]):
                raise IndexError("a vector has no such row")
        return type(self)(
            self.arithmetic, data[..., columns] if isinstance(columns, slice) else _columns(data, columns)
        )

    @abstractmethod
    def bounds(self) -> tuple[Floats, Floats]:
        """Lower and upper bounds, rounded outward; −∞ and +∞ where the value is unknown. One row comes flat."""

    @abstractmethod
    def estimate(self) -> Floats:
        """A copy of the midpoints, for proposing only. One row comes flat."""

    def _flat(self, values: Floats) -> Floats:
        return values[0] if self.shape[0] == 1 else values

    def __bool__(self) -> NoReturn:
        raise TypeError("an enclosure has no truth value; compare its bounds()")


Argument = Vector | Indices | int  # an array holds an integer for each row


class Arithmetic(ABC):
    """A way to make vectors and to compute with them."""

    bits: int

    @abstractmethod
    def fractions(self, numerators: Sequence[int], denominator: int) -> Vector:
        """Enclose exact fractions, in one row."""

    @abstractmethod
    def points(self, values: NDArray[Any]) -> Vector:
        """A copy of the given doubles, as exact numbers."""

    @abstractmethod
    def empty(self, shape: tuple[int, ...]) -> Vector:
        """Room for `apply` to fill."""

    @abstractmethod
    def apply(self, function: Callable[..., Any], args: Sequence[Argument], results: Sequence[Vector]) -> None:
        """Fill `results` with a formula's values, one row after another. A single row of an argument serves for all."""

    @abstractmethod
    def binomial(self, n: int, m: Indices, q: Vector) -> tuple[Vector, Vector]:
        """P(Y = m) and P(Y > m) for Y binomial(n, q), with an m from 0 to n for each row.

        q holds points, or comes from `increasing`.
        """

    @abstractmethod
    def increasing(self, function: Callable[[Vector], Vector], q: Vector) -> Vector:
        """Enclose a function that does not decrease on [0, 1], at q clamped to [0, 1]."""

    @abstractmethod
    def near(self, q: Vector) -> Vector:
        """Points of [0, 1] near q. How near affects only the widths of results, so they need not enclose q."""

    def sharpen(self, centre: Vector, step: Callable[[Vector], Vector]) -> Vector:
        """Improve points proposed in doubles by Newton's `step`, if the precision calls for it."""
        return centre


def proposed(values: Floats, like: Vector, rows: int = 1) -> Vector:
    """A copy of proposed points, or unknowns unless there is one for each row and each column of `like`."""
    points, shape = np.atleast_2d(np.asarray(values, np.float64)), (rows, len(like))
    return like.arithmetic.points(points if points.shape == shape else np.full(shape, np.nan))


def _shape(args: Sequence[Any]) -> tuple[int, int]:
    rows, width = 1, len(args[-1])
    for arg in args:
        if type(arg) is int:
            height, columns, largest = 1, width, abs(arg)
        elif type(arg) is np.ndarray:
            height, columns, largest = len(arg), width, abs(arg).max()
        else:
            (height, columns), largest = arg.shape, 0
        if largest > EXACT:
            raise ValueError("a formula's integers must be exact as doubles")
        if columns != width or not height or (height != 1 and rows not in (1, height)):
            raise ValueError("a formula's vectors must have one length, and one row or the same rows")
        rows = max(rows, height)
    return rows, width


def formula(function: Callable[..., Any]) -> Callable[..., Any]:
    """Lift a function of integers and then real numbers to vectors.

    The body may use + − × ÷, abs, integers and the functions of `scalar`, and may not branch. Compiling it
    rejects a float, a comparison or a truth test. Its return annotation counts its results.
    """
    outputs = range(len(get_args(function.__annotations__["return"])) or 1)

    @wraps(function)
    def lifted(*args: Any) -> Any:
        arithmetic, shape = args[-1].arithmetic, _shape(args)
        results = [arithmetic.empty(shape) for _ in outputs]
        arithmetic.apply(function, args, results)
        return results if len(results) > 1 else results[0]

    return lifted


def chain(step: Any, args: Sequence[Any], start: Sequence[Vector], carried: int = 2) -> list[Vector]:
    """Apply a formula down the rows, handing its last `carried` results on to the next row as its last arguments.

    Row 0 of the results is `start`, and row j + 1 comes from row j of `args`.
    """
    arithmetic, (rows, width) = start[0].arithmetic, _shape([*args, *start])
    tables, before, every = [arithmetic.empty((rows + 1, width)) for _ in start], np.arange(rows), slice(None)
    for table, first in zip(tables, start, strict=True):
        table.data[..., :1, :] = first.data
    handed = [table[before, every] for table in tables[-carried:]]
    arithmetic.apply(step.__wrapped__, [*args, *handed], [table[before + 1, every] for table in tables])
    return tables
