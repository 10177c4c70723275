"""Whether numbers with no known heading could be limits. This can withhold "proved", but never gives a verdict."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import pairwise, permutations

Series = dict[int, Decimal]  # the numbers of one column, by row
Intervals = list[tuple[Decimal, Decimal]]

LONG = 5  # rows, which seldom rise or fall throughout by chance
AT_AN_END = Decimal("0.001")  # Jeffreys' limits come this near to 0 and 1 without reaching them
NEAR_AN_END = Decimal("0.1")
WIDEST = 40  # columns that are compared with each other


def last_place(values: Iterable[Decimal]) -> Decimal:
    """Of the longest, since trailing zeros may be lost. It is at most 0.01, and no finer than a float's noise."""
    exponent = min(int(value.as_tuple().exponent) for value in values)
    return Decimal(10) ** min(max(exponent, -6), -2)


def _are_whole(series: Series) -> bool:
    return all(value == value.to_integral_value() for value in series.values())


def _as_shares(series: Series, allows_whole: bool) -> Series:
    """On the scale of [0, 1], or empty if they are neither shares nor percentages. Limits may be unclipped."""
    top = max(series.values(), default=0)
    spans_percentages = top > 10 or (top > 2 and 0 in series.values())
    if spans_percentages and (allows_whole or not _are_whole(series)):
        series = {row: value.scaleb(-2) for row, value in series.items()}
    inside = sum(0 <= value <= 1 for value in series.values())
    is_near = all(-1 <= value <= 2 for value in series.values())
    return series if is_near and 3 * inside >= len(series) else {}


def is_count(series: Series) -> bool:
    """As x is. A long column of only 0 and 1 holds outcomes."""
    values = set(series.values())
    return (
        _are_whole(series) and min(values, default=1) == 0 and 1 in values and (len(values) > 2 or len(series) < LONG)
    )


def _is_evenly_spaced(series: Series) -> bool:
    """As estimates are, or a grid of p. A few limits may be so by chance, but not about 1/2."""
    values = sorted(set(series.values()))
    step, slack = (values[-1] - values[0]) / (len(values) - 1), last_place(values)
    is_centred = len(values) > 2 and abs(values[0] + values[-1] - 1) <= slack
    is_telling = is_centred or len(values) > LONG
    return is_telling and all(abs(value - values[0] - j * step) <= slack for j, value in enumerate(values))


def _varying_shares(columns: Sequence[Series]) -> dict[int, Series]:
    """By place, without those that only say yes or no. Wald's limits, too, are all 0 or 1 for the least n.

    Whole numbers are taken for percentages only where some column rises to 100.
    """
    has_100 = any(max(column.values(), default=0) == 100 != min(column.values()) for column in columns)
    found = {k: _as_shares(column, allows_whole=has_100) for k, column in enumerate(columns)}
    varying = {k: shares for k, shares in found.items() if len(set(shares.values())) > 1}
    return {k: shares for k, shares in varying.items() if len(shares) <= 3 or not _are_whole(shares)}


def _trend(values: Iterable[Decimal]) -> float:
    """The share of the steps that go the commoner way."""
    rises = [b > a for a, b in pairwise(values) if a != b]
    return max(sum(rises), len(rises) - sum(rises)) / max(len(rises), 1)


def _best_trend(shares: Series, counts: Sequence[Series]) -> float:
    """Down the rows, or in the order of some count."""
    orders = [sorted(shares, key=count.__getitem__) for count in counts if count.keys() >= shares.keys()]
    return max(_trend(shares[row] for row in order) for order in [list(shares), *orders])


def _reaches_an_end(shares: Series) -> bool:
    """Unclipped limits may pass through it exactly, or stop a little beyond it."""
    gaps = (min(shares.values()), 1 - max(shares.values()))
    return any(-NEAR_AN_END <= gap <= AT_AN_END for gap in gaps) or not {0, 1}.isdisjoint(shares.values())


def _intervals(columns: dict[int, Series]) -> Iterator[tuple[tuple[int, int], Intervals]]:
    """The places of each two columns of which one is never above the other, and which span nearly all of [0, 1]."""
    for (j, lower), (k, upper) in permutations(list(columns.items())[:WIDEST], 2):
        ends = [(lower[row], upper[row]) for row in lower.keys() & upper.keys()]
        if len(ends) > 1 and all(low <= high for low, high in ends):
            lows, highs = zip(*ends, strict=True)
            if min(lows) <= NEAR_AN_END and max(highs) >= 1 - NEAR_AN_END:
                yield (j, k), ends


def _rise_together(ends: Intervals) -> bool:
    steps = [b - a for (_, a), (_, b) in pairwise(sorted(ends)) if a != b]
    return bool(steps) and 4 * sum(step > 0 for step in steps) >= 3 * len(steps)


def _enclose_the_estimates(ends: Intervals) -> bool:
    """Whether most lie about x/n, if x is their rank."""
    n = len(ends) - 1
    inner = [low * n <= x <= high * n for x, (low, high) in enumerate(sorted(ends)) if 0 < x < n]
    return 4 * sum(inner) >= 3 * len(inner)


def _keeps_to_one_side(shares: Series) -> bool:
    """Of x/n, as a limit does and another estimate does not."""
    n = len(shares) - 1
    offsets = [value * n - x for x, value in enumerate(sorted(shares.values()))]
    return min(offsets) >= -n * AT_AN_END or max(offsets) <= n * AT_AN_END


def _could_be_one_side(shares: Series, counts: Sequence[Series], is_list: bool) -> bool:
    """Several tables, one below another, turn back where each starts. A list must show more."""
    trend = _best_trend(shares, counts)
    is_telling = (len(shares) >= LONG or bool(counts)) and trend == 1 if is_list else trend >= 2 / 3
    return _reaches_an_end(shares) and is_telling


def could_be_limits(columns: Sequence[Series], is_list: bool) -> bool:
    """For rows that stand apart from every table. In a list, each row has its own name, as settings do.

    Beside a count, any fractions could be limits, however wrong they look. Without one, they must look like limits.
    """
    counts = list(filter(is_count, columns))
    others = [column for column in columns if not counts or column is not counts[0]]
    varying = list(_varying_shares(others).values())
    fractions = [column for column in others if _as_shares(column, allows_whole=False) and not _are_whole(column)]
    if counts and max(len(varying), len(fractions)) >= (2 if is_list else 1):  # a list may have an index
        return True
    if any(_rise_together(ends) for _, ends in _intervals(dict(enumerate(varying)))):
        return True
    return any(_could_be_one_side(shares, counts, is_list) for shares in varying if not _is_evenly_spaced(shares))


def plain_limits(columns: Sequence[Series], counts: Sequence[Series]) -> list[int]:
    """The places of those that plainly could be limits. Beside a table, much else rises or falls with x."""
    uneven = {k: shares for k, shares in _varying_shares(columns).items() if not _is_evenly_spaced(shares)}
    pairs = [pair for pair, ends in _intervals(uneven) if _rise_together(ends) and _enclose_the_estimates(ends)]
    places = {k for pair in pairs for k in pair}
    for k, shares in uneven.items():
        is_one_side = _reaches_an_end(shares) and _keeps_to_one_side(shares) and not _are_whole(shares)
        if is_one_side and _best_trend(shares, counts) == 1:
            places.add(k)
    return sorted(places)
