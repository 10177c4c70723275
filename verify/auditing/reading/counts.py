"""The count of each row: from a column of successes or failures, or else as the table implies it."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from verify.auditing.reading.block import Block
from verify.auditing.reading.cells import MISSING, number_in
from verify.auditing.reading.headings import FAILURES, option
from verify.auditing.table import MAX_N


@dataclass(frozen=True)
class Counts:
    values: list[int]  # by row
    of: str | None  # "x", or "failures" if they are n − x. None if they were only assumed, and then they are x.
    note: str | None = None
    by_order: bool = False  # whether nothing but the order of the rows gives them

    def xs(self, n: int) -> list[int]:
        return [n - value for value in self.values] if self.of == "failures" else self.values


def without_rows_past(block: Block, n: int) -> Block:
    """Beside a longer table, a short one has rows with no limits."""
    blank = [
        all(cell.casefold() in MISSING for cell in cells)
        for cells in zip(*(column.cells for column in block.limits.values()), strict=True)
    ]
    counts = map(number_in, block.cells("x")) if "x" in block.roles else range(len(blank))
    kept = [j for j, count in enumerate(counts) if not blank[j] or (count is not None and count <= n)]
    return block.take(kept) if kept else block


def _falls(block: Block, first: int, second: int) -> bool:
    """Whether, from one row to another, a limit falls and none rises."""
    pairs = [(number_in(each.cells[first]), number_in(each.cells[second])) for each in block.limits.values()]
    steps = [b - a for a, b in pairs if a is not None and b is not None]
    return bool(steps) and min(steps) < 0 and max(steps) <= 0


def _fall_with(block: Block, values: list[int] | list[Decimal]) -> bool:
    """Whether the limits fall more often than they rise, as the values rise."""
    steps = list(pairwise(sorted(range(len(values)), key=lambda j: values[j])))
    return sum(_falls(block, a, b) for a, b in steps) > sum(_falls(block, b, a) for a, b in steps)


def _by_failures(block: Block, values: list[int], n: int | None) -> Counts:
    """Limits that rise with the failures are for the chance of failure, so then the failures are x."""
    name = block.roles["x"].name
    if _fall_with(block, values):
        return Counts(values, "failures", f"The limits fall as {name!r} rises, so took x to be n minus it.")
    if n is None and all(len(set(column.numbers())) == 1 for column in block.limits.values()):
        raise block.error(0, f"the limits neither rise nor fall with {name!r}; add any missing rows, or a column n")
    return Counts(values, "x", f"The limits rise with {name!r}, so took it to be x.")


def _stated(block: Block, n: int | None) -> Counts:
    name, values = block.roles["x"].name, [block.count(j, "x") for j in range(len(block.rows))]
    are_failures = "failures" in block.roles and "x" not in block.chosen
    if are_failures or FAILURES.search(name):
        return _by_failures(block, values, n)
    if "x" not in block.chosen and len(set(values)) == len(values) and _fall_with(block, values):
        fix = f"if it counts the failures add {option(failures=name)}, and if not {option(x=name)}"
        raise block.error(0, f"the limits fall as {name!r} rises; {fix if name else 'head it failures, or x'}")
    return Counts(values, "x")


def is_share_of(share: Decimal, x: int, n: int) -> bool:
    """Whether x/n rounds to it."""
    place = Decimal(10) ** min(int(share.as_tuple().exponent), -2)
    return abs(share - Decimal(x) / n) <= max(place * Decimal("0.51"), Decimal("1e-6"))


def _from_estimates(block: Block) -> list[int] | None:
    """None unless the estimates run from 0 to 1, as x/n does and a shrunken centre does not."""
    shares = block.roles["estimate"].numbers() if "estimate" in block.roles else []
    if len(shares) < len(block.rows) or (min(shares) != 0 and max(shares) != 1):
        return None
    n = len(shares) - 1
    xs = [round(share * n) for share in shares]
    for j, (x, share) in enumerate(zip(xs, shares, strict=True)):
        if n and not is_share_of(share, x, n):
            raise block.error(j, f"the estimate {share} is not a count over {n}; add any missing rows, or a column x")
    return xs if sorted(xs) == list(range(n + 1)) else None


def _from_order(block: Block) -> tuple[list[int], str]:
    index, places = block.cells("index"), list(range(len(block.rows)))
    if all(map(str.isdecimal, index)):
        names = sorted(map(int, index))
        if names[-1] - names[0] != places[-1] and not block.roles.keys() & {"method", "n", "level"}:
            raise block.error(0, "there is no column x, and the row names skip some numbers; add a column x")
        if len(set(names)) == len(places):
            origin = "the index" if names == places else "the order of the row names"
            return [names.index(int(name)) for name in index], origin
    return places, "the order of the rows"


def _require_no_other_counts(block: Block, xs: list[int]) -> None:
    """An ignored column that could count the rows must agree with the assumed x or n − x, and with the limits."""
    agreeing = [] if _fall_with(block, xs) else [xs, [len(xs) - 1 - x for x in xs]]
    for name, values in block.spare_numbers().items():
        could_count = min(values) == 0 and len(set(values)) == len(xs) and all(value == int(value) for value in values)
        if could_count and values not in agreeing:
            role, what = ("failures", "failures") if _fall_with(block, values) else ("x", "successes")
            raise block.error(0, f"there is no column x; if {name!r} counts the {what}, add {option(**{role: name})}")


def require_rising(block: Block, xs: list[int]) -> None:
    for first, second in pairwise(sorted(range(len(xs)), key=xs.__getitem__)):
        if _falls(block, first, second):
            fix = "if the rows are out of order or hold several tables, add columns x and method"
            raise block.error(second, f"there is no column x, and the limits fall down the rows; {fix}")


def _assumed(block: Block, n: int | None) -> Counts:
    estimated = _from_estimates(block)
    xs, origin = (estimated, f"the estimates in {block.roles['estimate'].name!r}") if estimated else _from_order(block)
    _require_no_other_counts(block, xs)
    if len(xs) > MAX_N + 1 or n not in (None, len(xs) - 1):
        fix = f"give one row for each x from 0 to {n}" if n else f"n may be at most {MAX_N:,}"
        raise block.error(0, f"there are {len(xs)} rows and no column x; {fix}")
    if _fall_with(block, xs):
        require_rising(block, xs)
    return Counts(xs, None, f"There is no column x, so took x from {origin}.", by_order=not estimated)


def counts_of(block: Block, n: int | None) -> Counts:
    return _stated(block, n) if "x" in block.roles else _assumed(block, n)
