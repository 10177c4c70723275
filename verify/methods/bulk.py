"""Many intervals at once, as doubles. Certified doubles find the exact methods' limits, and Arb takes the rest."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from lemmas.arithmetic.doubles import FloatingPointAssumptionError, doubles
from lemmas.arithmetic.interface import Floats, Vector
from lemmas.limits.roots import midp_limit, olc_limits, quantile
from verify.errors import InputError
from verify.methods.interval import Recipe
from verify.methods.values import Value, digits_of, is_rational
from verify.parsing import Number, whole

RELATIVE_WIDTH = 1e-11  # of an enclosure, so that its midpoint has ten correct digits
IN_DOUBLES_UP_TO = 20_000  # n
WORTH_THE_COMPILER = 100  # rows


def _column(values: Any, name: str) -> Any:
    if isinstance(values, Iterable) and not hasattr(values, "__len__"):
        values = list(values)
    if isinstance(values, pd.DataFrame):
        raise InputError(f"{name} is a DataFrame; give one of its columns, such as table['{name}']")
    array = np.asarray(values.tolist() if np.ma.is_masked(values) else values, object)  # a masked entry becomes None
    if any(isinstance(item, list | tuple | np.ndarray) for item in array.flat):
        raise InputError(f"the rows of {name} differ in length; give a list, an array or a Series of counts")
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


def _counts(recipe: Recipe, x: Any, n: Any) -> tuple[int, int]:
    if not (type(x) is type(n) is int and 0 <= x <= n and 0 < n <= recipe.method.max_n):
        n = recipe.trials(n)
        x = whole(x, "x", 0, n)
    return n, x


def _lower_limits(method: str, n: int, xs: set[int], alpha: Vector) -> Iterator[tuple[int, Any]]:
    """The lower limit for x successes is one minus the upper limit for n − x, which is what `lemmas` carries."""
    x = np.array(sorted(xs))
    if method == "olc":
        found = olc_limits(n, alpha).U.data[:, n - x, 0]
    else:
        found = (midp_limit(n, n - x, alpha) if method == "mid-p" else quantile(n, n - x + 1, alpha)).data[..., 0]
    return zip(x.tolist(), found.T, strict=True)


def _in_doubles(recipe: Recipe, pairs: list[tuple[int, int]]) -> Floats:
    """Each pair's limits, or NaN where certified doubles do not give them sharply enough."""
    unknown = np.full((len(pairs), 2), np.nan)
    if recipe.method.name not in ("olc", "mid-p", "clopper-pearson") or len(pairs) < WORTH_THE_COMPILER:
        return unknown
    try:  # two entries, as the proposer leaves a single one to the interpreter
        alpha = doubles().fractions([recipe.alpha.numerator] * 2, recipe.alpha.denominator)
    except FloatingPointAssumptionError:
        return unknown
    wanted = [((n, x * (recipe.side != "upper")), (n, (n - x) * (recipe.side != "lower"))) for n, x in pairs]
    by_n: dict[int, set[int]] = {}
    for n, x in {key for keys in wanted for key in keys if key[0] <= IN_DOUBLES_UP_TO}:
        by_n.setdefault(n, set()).add(x)
    balls = {(n, 0): (0.0, 0.0) for n in by_n}
    for n, xs in by_n.items():
        found: Iterator[tuple[int, Any]] = _lower_limits(recipe.method.name, n, xs, alpha)
        balls |= {(n, x): limit for x, limit in found}
    mid, rad = np.array([[balls.get(key, (np.nan, np.nan)) for key in keys] for keys in wanted]).transpose(2, 0, 1)
    mid[:, 1] = 1 - mid[:, 1]  # rounding this costs far less than the width allowed
    sharp = (2 * rad <= RELATIVE_WIDTH * mid).all(axis=1) & (mid[:, 0] + rad.sum(axis=1) < mid[:, 1])
    return np.where(sharp[:, None], mid, np.nan)


def _midpoints(limits: Sequence[Value], digits: int) -> list[Decimal | None]:
    """Every digit that a double can hold, of enclosures that are sharp to at least `digits`."""
    return [Decimal(float(v)) if is_rational(v) or v.rad() * 10**digits < v else None for v in limits]


def intervals(x: Any, n: Any, method: str = "olc", level: Number = "0.95", side: str = "two-sided") -> Any:
    """A DataFrame of x, n, lower and upper, with a row for each pair that x and n broadcast to.

    The limits are doubles, certified to at least ten significant digits. Bad input raises InputError, naming the row.
    """
    recipe, (xs, ns, index) = Recipe.parse(method, level, side), _rows(x, n)
    first: dict[tuple[int, int], int] = {}  # the first row of each distinct pair
    row, counts = 0, []
    try:
        for row, pair in enumerate(zip(xs, ns, strict=True)):
            counts.append(_counts(recipe, *pair))
            first.setdefault(counts[-1], row)
        pairs = sorted(first)  # by n, so that an OLC chain serves all its rows
        limits = _in_doubles(recipe, pairs)
        for k in np.flatnonzero(np.isnan(limits[:, 0])):
            row = first[pairs[k]]
            limits[k] = digits_of(partial(recipe.limits, *pairs[k]), 12, "the interval", _midpoints)
    except InputError as error:
        raise InputError(f"row {index[row : row + 1].tolist()[0]!r}: {error}") from None
    place = {pair: k for k, pair in enumerate(pairs)}
    sizes, successes = np.array(counts, np.int64).reshape(-1, 2).T
    lower, upper = limits[[place[pair] for pair in counts]].T
    return pd.DataFrame({"x": successes, "n": sizes, "lower": lower, "upper": upper}, index)
