"""Intervals for columns of counts, as a DataFrame of doubles."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from verify.errors import InputError
from verify.methods.certify import Pair, certify
from verify.methods.recipe import Recipe
from verify.methods.values import Value, is_rational
from verify.parsing import denoised, whole

DIGITS = 10


def _column(values: Any, name: str) -> Any:
    if isinstance(values, Iterable) and not hasattr(values, "__len__"):
        values = list(values)
    if isinstance(values, pd.DataFrame):
        raise InputError(f"{name} is a DataFrame; give one of its columns, such as table['{name}']")
    array = np.array(values.tolist() if np.ma.is_masked(values) else values, object)  # a masked entry becomes None
    if any(isinstance(item, list | tuple | np.ndarray) for item in array.flat):
        raise InputError(f"the rows of {name} differ in length; give a list, an array or a Series of counts")
    if str(getattr(values, "dtype", "")).lower() == "float32":  # they have become doubles, with all their noise
        array.flat[:] = [np.float32(item) if isinstance(item, float) else item for item in array.flat]
    return array


def _rows(x: Any, n: Any) -> tuple[Any, Any, Any]:
    """The two columns, and the index of a Series among them."""
    try:
        xs, ns = np.broadcast_arrays(_column(x, "x"), _column(n, "n"))
    except InputError:
        raise
    except ValueError:
        raise InputError(
            f"x has shape {np.shape(x)} and n has shape {np.shape(n)}; give one n, or one for each x"
        ) from None
    indexes = [each.index for each in (x, n) if isinstance(each, pd.Series) and each.shape == xs.shape]
    if len(indexes) == 2 and not indexes[0].equals(indexes[1]):
        raise InputError("x and n are Series with different indexes; align them, or pass their values")
    return xs.ravel(), ns.ravel(), indexes[0] if indexes else pd.RangeIndex(xs.size)


def _midpoints(error: float, limits: Sequence[Value], digits: int) -> list[float | None]:
    """As doubles, from enclosures whose radius is at most `error` of a unit in the last digit."""
    return [float(v) if is_rational(v) or v.rad() * 10**digits < error * v else None for v in limits]


def _as_given(values: Any) -> Any:
    """Whole numbers, with a missing value for anything else."""

    def read(value: Any) -> int | None:
        try:
            return value if type(value) is int and abs(value) < 2**63 else whole(denoised(value), "", -(2**62), 2**62)
        except InputError:
            return None

    counts = pd.array(list(map(read, values)), "Int64")
    return counts if counts.isna().any() else counts.to_numpy(np.int64)


def limits_in_doubles(recipe: Recipe, pairs: Iterable[Pair]) -> Iterator[tuple[Pair, list[float] | InputError]]:
    """Each of some distinct pairs, in any order, with its two limits to DIGITS, or with why it has none."""
    error = 0.1 if recipe.alpha < Fraction(1, 10) else 0.5  # at low confidence, one pass in doubles gives no more
    return certify(recipe, sorted(pairs), DIGITS, partial(_midpoints, error))


def intervals(x: Any, n: Any, recipe: Recipe, errors: str) -> Any:
    """A row for each pair that x and n broadcast to. A row with no interval raises InputError, or has NaN limits."""
    if errors not in ("raise", "coerce"):
        raise InputError(f"errors must be 'raise' or 'coerce', not {str(errors)[:40]!r}")
    xs, ns, index = _rows(x, n)
    limits, rows = np.full((len(xs), 2), np.nan), dict[Pair, list[int]]()

    def refuse(row: int, error: InputError) -> None:
        if errors == "raise":
            name = index[row : row + 1].tolist()[0]
            raise InputError(f'row {name!r}: {error}. To give such rows NaN limits, pass errors="coerce"') from None

    for row, pair in enumerate(zip(xs, ns, strict=True)):
        try:
            rows.setdefault(recipe.counts(*pair), []).append(row)
        except InputError as cause:
            refuse(row, cause)
    for pair, found in limits_in_doubles(recipe, rows):
        if isinstance(found, InputError):
            refuse(rows[pair][0], found)
        else:
            limits[rows[pair]] = found
    return pd.DataFrame({"x": _as_given(xs), "n": _as_given(ns), "lower": limits[:, 0], "upper": limits[:, 1]}, index)
