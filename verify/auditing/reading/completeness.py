"""Evidence that rows are missing from a table whose n is only inferred, as its largest count."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from math import asin, log10, sqrt
from statistics import NormalDist, mean, median

from verify.auditing.reading.block import Block
from verify.auditing.reading.cells import number_in
from verify.auditing.reading.counts import Counts, is_share_of
from verify.auditing.reading.headings import FAILURES
from verify.auditing.reading.levels import stated_level
from verify.auditing.reading.lookalikes import SLACK, Printed, Side, lookalike, printed
from verify.auditing.table import Table
from verify.errors import InputError

ADD_OR_STATE = "add the missing rows, or if there are none give --n"

# One-tail levels: of 95, 99 and 90%; of 80, 98 and 99.9%; and of the rest from 50% in steps of 5%, with 68%.
COMMON = [Fraction(1, 40), Fraction(1, 200), Fraction(1, 20)]
USUAL = [*COMMON, Fraction(1, 10), Fraction(1, 100), Fraction(1, 2000)]
RARE = [*(Fraction(k, 40) for k in (3, 5, 6, 7, 8, 9, 10)), Fraction(4, 25)]
JUMP = 1.6  # a missing row doubles a step
NARROW = 0.78  # doubling n multiplies a width by 0.71, and 90% intervals have 0.84 of the width of 95% ones
WIDTHS_FROM = 6  # n; below it, methods differ too much in width
MOST_LOST = 30  # rows, as far as a mirror image is looked for
FEWEST_DIGITS = 4  # second to fourth decimals, in all; with fewer, some part of some method fits by chance
ESTIMATES_UP_TO = 50  # n; above it, rounded estimates may hide a lost row
COMPARED_UP_TO = 250  # n; comparing takes longer as it grows

_SIZE = re.compile(r"size|denom|patients|subjects|tested|attempts|^num|^n[\W_]|[\W_]n$", re.IGNORECASE)
_N_IN_TEXT = re.compile(
    r"\b(?:(?:n|sample size)(?: ?[=:] ?| of | )|sample of )(\d{1,6})\b(?![.,]\d)|\b(\d{1,6}) trials", re.IGNORECASE
)
_OF_SOMETHING_ELSE = re.compile(r"(?:lot|batch|population)(?: size)?(?: of)?\W+n\W+\d+|\d+ (?:simul|replic)", re.I)


def _sizes_in_text(block: Block) -> dict[int, str]:
    """The sample sizes that the text with the table seems to give, each with its words."""
    texts = [_OF_SOMETHING_ELSE.sub("", text) for text in (*block.titles, *block.footnotes, *block.labels)]
    return {int(match[1] or match[2]): match[0] for text in texts for match in _N_IN_TEXT.finditer(text)}


def _sizes_in_columns(block: Block, xs: list[int]) -> Iterator[tuple[int, str]]:
    for name, values in block.spare_numbers().items():
        if FAILURES.search(name):
            totals = {value + x for value, x in zip(values, xs, strict=True)}
        else:
            totals = set(values) if _SIZE.search(name) else set()
        if len(totals) == 1:
            yield int(min(totals)), f"column {name!r} suggests n = {min(totals)}"


def _size_in_estimates(block: Block, counts: Counts) -> Iterator[tuple[int, str]]:
    shares = [number_in(cell) or Decimal(0) for cell in block.cells("estimate")]
    if counts.of == "failures":
        shares = [1 - share for share in shares]
    n = max(counts.values)
    last = shares[counts.values.index(n)]
    size = round(n / last) if last > Decimal("1e-6") else 0
    is_telling = size > n or 0 < size <= ESTIMATES_UP_TO
    if is_telling and all(is_share_of(share, x, size) for share, x in zip(shares, counts.values, strict=True)):
        yield size, f"the estimates are counts over {size}"


def _steps(side: Side) -> list[float]:
    """The least that each step can be, as a multiple of the larger one beside it."""
    steps = [(b - a, max(u, v)) for (a, u), (b, v) in pairwise(side)]
    found = []
    for k, (step, unit) in enumerate(steps):
        beside = [abs(size) + place for size, place in (*steps[max(k - 1, 0) : k], *steps[k + 1 : k + 2])]
        found.append((step - unit) / max(beside) if len(beside) == 2 and max(beside) else 0)
    return found


def _jumps(table: Printed) -> list[float]:
    """Methods jump in one limit where their rule changes; a missing row shows in both."""
    return [min(steps) for steps in zip(*map(_steps, table.sides.values()), strict=True)]


def _parts(table: Printed) -> Iterator[tuple[int, Sequence[int]]]:
    """Larger tables, and which of their rows these may be: every kth, the first, the last, or all but a few."""
    n = table.n
    for k in (2, 3, 4, 5, 10):
        yield k * n, range(0, k * n + 1, k)
    if table.is_confirmed:
        return
    for lost in range(1, 13):
        if table.counted != "failures":
            yield n + lost, range(n + 1)
        if table.counted != "x":
            yield n + lost, range(lost, lost + n + 1)
    if not table.counted:
        yield from _with_holes(table)


def _with_holes(table: Printed) -> Iterator[tuple[int, Sequence[int]]]:
    n = table.n
    for lost in (1, 2):
        yield n + 2 * lost, range(lost, lost + n + 1)
    widest = sorted(range(n), key=_jumps(table).__getitem__, reverse=True)[:3]
    for holes in dict.fromkeys([*((k,) for k in (*widest, 0, n - 1)), tuple(widest[:2]), tuple(widest)]):
        yield n + len(holes), [x + sum(k < x for k in holes) for x in range(n + 1)]


def _has_digits(table: Printed) -> bool:
    return sum(min(round(-log10(unit)), 4) - 1 for value, unit in table.tail if 0 < value < 1 and unit) >= FEWEST_DIGITS


def _is_whole(table: Printed, alphas: list[Fraction]) -> bool:
    return bool(lookalike(table, table.n, range(table.n + 1), alphas))


def _part_of_a_method(table: Printed, alphas: list[Fraction]) -> str | None:
    for size, xs in _parts(table) if _has_digits(table) else ():
        if size <= COMPARED_UP_TO and (method := lookalike(table, size, xs, alphas)):
            return f"the limits look like those of n = {size} ({method})"
    return None


def _lopsided(table: Printed) -> str | None:
    """In most tables the row for n − x mirrors that for x. Here most rows have a mirror image, but not all there."""
    if len(table.sides) < 2:
        return None
    lower, upper, n = table.sides[-1], table.sides[1], table.n

    def mirrors(x: int, y: int) -> bool:
        pairs = ((lower[x], upper[y]), (lower[y], upper[x]))
        return all(abs(a + b - 1) <= max(u, v) + 1e-9 for (a, u), (b, v) in pairs)

    astray = [x for x in range(n + 1) if not mirrors(x, n - x)]
    near = (range(max(n - x - MOST_LOST, 0), min(n - x + MOST_LOST, n) + 1) for x in astray)
    moved = sum(any(mirrors(x, y) for y in ys) for x, ys in zip(astray, near, strict=True))
    return "the limits are symmetric as if rows were left out" if moved > max(2, len(astray) / 2) else None


def _uneven(table: Printed) -> str | None:
    """In a whole table, Blaker's and Sterne's limits jump as far: one at a time, or both at the very middle."""
    jumps = _jumps(table) if len(table.sides) == 2 else []
    for k, ratio in enumerate(jumps):
        if ratio > JUMP and 2 * k + 1 != len(jumps):
            return f"the limits jump after upper = {table.tail[k][0]:g}, as if a row were left out"
    return None


def _is_narrow(table: Printed, alpha: Fraction) -> bool:
    """A limit's distance from x/n, in standard errors on the arcsine scale, is about z for any sound method."""
    n = table.n

    def distance(x: int, sign: int, value: float, unit: float) -> float:
        limit = min(max(value + sign * unit / 2, 0), 1)
        return 2 * sqrt(n + 1) * sign * (asin(sqrt(limit)) - asin(sqrt((x + 0.5) / (n + 1))))

    rows = [mean(distance(x, sign, *side[x]) for sign, side in table.sides.items()) for x in range(1, n)]
    return not rows or median(rows) < NARROW * -NormalDist().inv_cdf(float(alpha))


def _is_blank(table: Printed) -> bool:
    """Whether it counts its rows, and every interval is [0, 1], as the first few often are once rounded."""
    return bool(table.counted) and all(value == 1 for value, _ in table.tail)


def _stops_short(table: Printed, alpha: Fraction) -> str | None:
    """At u_0 = 1 − α^(1/n), x = 0 already has a chance of only α. A higher limit is more like that of a later row."""
    value, unit = table.tail[0]
    is_high = value - unit > 1 - float(alpha) ** (1 / table.n) + SLACK
    if table.is_open_ended and (is_high or _is_blank(table)):
        return f"the limits stop short of those for x = {0 if 1 in table.sides else 'n'}"
    return None


def _in_text(block: Block, table: Printed, alpha: Fraction) -> str | None:
    """A title's N may be that of a lot or a study. One far above n counts only if the widths bear it out."""
    size = min(_sizes_in_text(block), default=0)
    if size > table.n and (size <= 2 * table.n or (not table.counted and _is_narrow(table, alpha))):
        return f"the text with the table says n = {size}"
    return None


def _is_flatly_contradicted(block: Block, n: int) -> bool:
    """By a small n, which unlike N is hardly ever anything but the sample size."""
    size, words = min(_sizes_in_text(block).items(), default=(0, ""))
    return n < size <= 2 * n and words.startswith(("n", "s", "S"))


def _in_shape(table: Printed, alpha: Fraction) -> str | None:
    if table.counted:
        return _lopsided(table)
    if cause := _lopsided(table) or _uneven(table):
        return cause
    if table.n >= WIDTHS_FROM and _is_narrow(table, alpha):
        return f"the intervals are too narrow for n = {table.n} at this level"
    return None


def _in_the_limits(table: Printed, alpha: Fraction, stated: Fraction | None) -> str | None:
    """A width depends on the level as well as on n, so a built-in method's whole table at another level is let be.

    Only a rare level yields to a part of a table at the level meant.
    """
    meant = [alpha, stated or alpha]
    if _is_whole(table, meant) or _is_whole(table, [*USUAL, 2 * alpha]):
        return None
    if cause := _part_of_a_method(table, meant):
        return cause
    cause = _part_of_a_method(table, [each for each in COMMON if each not in meant])
    cause = cause or _in_shape(table, stated or max(alpha, COMMON[0]))
    return None if not cause or _is_whole(table, RARE) else cause


def _is_surely_whole(table: Printed, meant: list[Fraction]) -> bool:
    """With few digits a method may fit by chance, so fewer levels are tried. With none, any method fits."""
    if _has_digits(table):
        return _is_whole(table, [*meant, *USUAL, *RARE])
    return not _is_blank(table) and _is_whole(table, [*meant, *COMMON])


def _beyond_the_rows(block: Block, table: Printed, alpha: Fraction, stated: Fraction | None) -> str | None:
    """Signs that the table goes on. A built-in method's whole table outweighs them."""
    least = stated or (alpha if table.counted else min(alpha, *COMMON))
    cause = _in_text(block, table, stated or alpha) or _stops_short(table, least)
    if not cause or _is_flatly_contradicted(block, table.n):
        return cause
    return None if _is_surely_whole(table, [alpha, least]) else cause


def _doubt(block: Block, counts: Counts, table: Table, alpha: Fraction) -> str | None:
    sizes = dict([*_size_in_estimates(block, counts), *_sizes_in_columns(block, counts.xs(table.n))])
    if max(sizes, default=0) > table.n:
        return sizes[max(sizes)]
    limits = printed(table, counts.of, is_confirmed=table.n in sizes or _sizes_in_text(block).keys() == {table.n})
    level = stated_level(block)
    stated = level.alpha if level else None
    return _beyond_the_rows(block, limits, alpha, stated) or _in_the_limits(limits, alpha, stated)


def require_whole(block: Block, counts: Counts, table: Table, alpha: Fraction) -> None:
    if cause := _doubt(block, counts, table, alpha):
        n = table.n
        raise InputError(f"{block.source}: n is not stated, and the rows make it {n}, but {cause}; {ADD_OR_STATE} {n}")
