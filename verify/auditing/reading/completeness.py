"""Evidence that rows are missing from a table whose n is only inferred, as its last x."""

import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from math import asin, log10, sqrt
from statistics import NormalDist, mean, median

from verify.auditing.reading.cells import number_in
from verify.auditing.reading.counts import is_share_of
from verify.auditing.reading.doubts import unused
from verify.auditing.reading.layout import Layout
from verify.auditing.reading.lookalikes import Printed, lookalike
from verify.auditing.reading.sheets import Rows

# One-tail levels: of 95, 99 and 90%; of 80, 98 and 99.9%; and of the rest from 50% in steps of 5%, with 68%.
COMMON = [Fraction(1, 40), Fraction(1, 200), Fraction(1, 20)]
USUAL = [*COMMON, Fraction(1, 10), Fraction(1, 100), Fraction(1, 2000)]
RARE = [*(Fraction(k, 40) for k in (3, 5, 6, 7, 8, 9, 10)), Fraction(4, 25)]
JUMP = 1.6  # a missing row doubles a step
NARROW = 0.78  # doubling n multiplies a width by 0.71, and 90% intervals have 0.84 of the width of 95% ones
MOST_LOST = 30  # rows, as far as a mirror image is looked for
FEWEST_DIGITS = 4  # second to fourth decimals, in all; with fewer, some part of some method fits by chance
COMPARED_UP_TO = 250  # n; comparing takes longer as it grows

_SIZE = re.compile(r"size|denom|patients|subjects|tested|attempts|^num|^n[\W_]|[\W_]n$", re.IGNORECASE)
_FAILURES = re.compile(r"fail|^non|^neg|miss|^n\W+[xk]$", re.IGNORECASE)
_N_IN_TITLE = re.compile(r"\b(?:n|sample size)(?: ?[=:] ?| of | )(\d{1,6})\b(?![.,]\d)|\b(\d{1,6}) trials", re.I)


def in_other_cells(layout: Layout, rows: Rows, xs: list[int]) -> str | None:
    n = max(xs)
    sizes = {int("".join(parts)) for text in layout.captions for parts in _N_IN_TITLE.findall(text)}
    if sizes and min(sizes) > n:
        return f"the text with the table says n = {min(sizes)}"
    for name, values in unused(layout, rows).items():
        totals = {value + x for value, x in zip(values, xs, strict=True)} if _FAILURES.search(name) else set(values)
        if (_FAILURES.search(name) or _SIZE.search(name)) and len(totals) == 1 and (total := min(totals)) >= n + 1:
            return f"column {name!r} suggests n = {total}"
    shares = [number_in(layout.cell(cells, "estimate")) or Decimal(0) for _, cells in rows]
    size = round(n / shares[xs.index(n)]) if shares[xs.index(n)] > Decimal("1e-6") else n
    if size > n and all(is_share_of(share, x, size) for share, x in zip(shares, xs, strict=True)):
        return f"the estimates are counts over {size}"
    return None


def _steps(side: list[tuple[float, float]]) -> list[float]:
    """The least that each step can be, as a multiple of the larger one beside it."""
    steps = [(b - a, max(u, v)) for (a, u), (b, v) in pairwise(side)]
    found = []
    for k, (step, unit) in enumerate(steps):
        beside = [abs(size) + place for size, place in (*steps[max(k - 1, 0) : k], *steps[k + 1 : k + 2])]
        found.append((step - unit) / max(beside) if len(beside) == 2 and max(beside) else 0)
    return found


def _jumps(table: Printed) -> list[float]:
    """Methods jump in one limit where their rule changes; a missing row shows in both."""
    return [min(steps) for steps in zip(*(_steps(side) for side in (table.lower, table.upper) if side), strict=True)]


def _parts(table: Printed, has_x: bool) -> Iterator[tuple[int, range | list[int]]]:
    """Larger tables, and which of their rows these may be: every kth, the first, the last, or all but a few."""
    n = len(table.upper) - 1
    for k in (2, 3, 4, 5, 10):
        yield k * n, range(0, k * n + 1, k)
    for lost in range(1, 13):
        yield n + lost, range(n + 1)
    if not has_x:
        for first, last in ((1, 0), (2, 0), (3, 0), (1, 1), (2, 2)):
            yield n + first + last, range(first, first + n + 1)
        widest = sorted(range(n), key=_jumps(table).__getitem__, reverse=True)[:3]
        for holes in dict.fromkeys([*((k,) for k in (*widest, 0, n - 1)), tuple(widest[:2]), tuple(widest)]):
            yield n + len(holes), [x + sum(k < x for k in holes) for x in range(n + 1)]


def _part_of_a_method(table: Printed, has_x: bool, alphas: list[Fraction]) -> str | None:
    if sum(min(round(-log10(unit)), 4) - 1 for value, unit in table.upper if 0 < value < 1 and unit) < FEWEST_DIGITS:
        return None
    for size, xs in _parts(table, has_x):
        if size <= COMPARED_UP_TO and (method := lookalike(table, size, xs, alphas)):
            return f"the limits look like those of n = {size} ({method})"
    return None


def _lopsided(table: Printed) -> str | None:
    """In most tables the row for n − x mirrors that for x. Here most rows have a mirror image, but not all there."""
    if not table.lower:
        return None
    lower, upper, n = table.lower, table.upper, len(table.upper) - 1

    def mirrors(x: int, y: int) -> bool:
        pairs = ((lower[x], upper[y]), (lower[y], upper[x]))
        return all(abs(a + b - 1) <= max(u, v) + 1e-9 for (a, u), (b, v) in pairs)

    astray = [x for x in range(n + 1) if not mirrors(x, n - x)]
    near = (range(max(n - x - MOST_LOST, 0), min(n - x + MOST_LOST, n) + 1) for x in astray)
    moved = sum(any(mirrors(x, y) for y in ys) for x, ys in zip(astray, near, strict=True))
    return "the limits are symmetric as if rows were left out" if moved > max(2, len(astray) / 2) else None


def _uneven(table: Printed) -> str | None:
    """In a whole table, Blaker's and Sterne's limits jump as far: one at a time, or both at the very middle."""
    jumps = _jumps(table) if table.lower else []
    jump = next((k for k, ratio in enumerate(jumps) if ratio > JUMP and 2 * k + 1 != len(jumps)), None)
    return (
        None if jump is None else f"the limits jump after upper = {table.upper[jump][0]:g}, as if a row were left out"
    )


def _narrow(table: Printed, alpha: Fraction) -> str | None:
    """A limit's distance from x/n, in standard errors on the arcsine scale, is about z for any sound method."""
    n = len(table.upper) - 1
    sides = [(sign, side) for sign, side in ((1, table.upper), (-1, table.lower)) if side]

    def distance(x: int, sign: int, value: float, unit: float) -> float:
        limit = min(max(value + sign * unit / 2, 0), 1)
        return 2 * sqrt(n + 1) * sign * (asin(sqrt(limit)) - asin(sqrt((x + 0.5) / (n + 1))))

    rows = [mean(distance(x, sign, *side[x]) for sign, side in sides) for x in range(1, n)]
    if n > 5 and median(rows) < NARROW * -NormalDist().inv_cdf(float(alpha)):
        return f"the intervals are too narrow for n = {n} at this level"
    return None


def in_the_limits(table: Printed, has_x: bool, alpha: Fraction, stated: Fraction | None) -> str | None:
    """A width depends on the level as well as on n, so a built-in method's whole table at another level is let be.

    Only a rare level yields to a part of a table at the level meant.
    """
    n, meant = len(table.upper) - 1, [alpha, stated or alpha]
    if lookalike(table, n, range(n + 1), meant) or lookalike(table, n, range(n + 1), [*USUAL, 2 * alpha]):
        return None
    if cause := _part_of_a_method(table, has_x, meant):
        return cause
    cause = _part_of_a_method(table, has_x, [each for each in COMMON if each not in meant]) or _lopsided(table)
    if not has_x:
        cause = cause or _uneven(table) or _narrow(table, stated or max(alpha, COMMON[0]))
    return None if not cause or lookalike(table, n, range(n + 1), RARE) else cause
