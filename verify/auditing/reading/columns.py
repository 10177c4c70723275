"""What a column's cells add to its heading: percentages, counts such as 3/10, counts of failures, and levels."""

import re
from dataclasses import replace
from fractions import Fraction
from math import gcd

from verify.auditing.reading.block import Block, Column
from verify.auditing.reading.cells import Count, as_count, as_percentage, count_in, filled, number_in
from verify.auditing.reading.headings import FAILURES, kind_of_level, listed, option
from verify.auditing.reading.labels import are_levels, usual

_PERCENT = re.compile(r"(?<![\d\s-])[\s-]*(?:%|per ?cent(?!ile)|pct)", re.IGNORECASE)  # after no number


def _in_percent(column: Column) -> Column:
    return replace(column, cells=list(map(as_percentage, column.cells)))


def _exceeds(column: Column, bound: int) -> bool:
    return max(column.numbers(), default=0) > bound


def _says_percent(block: Block) -> bool:
    headings = [column.label for column in block.limits.values()]
    return any(map(_PERCENT.search, [*block.titles, *block.footnotes, *headings]))


def require_one_scale(block: Block, alpha: Fraction) -> None:
    """Upper limits reach 1 or 100, which shows their scale. Lower limits reach only about α^(1/n).

    So for a small n and α, percentages can be as small as fractions are. Ask if that is the nearer reading.
    """
    if list(block.limits) != ["lower"] or not _says_percent(block):
        return
    bare = [cell for cell in block.cells("lower") if "%" not in cell]
    top = max(Column("", bare).numbers(), default=0)
    if top > min(10 * float(alpha) ** (1 / max(len(block.rows) - 1, 1)), 1.001):
        fix = "if it is a percentage, write % after each limit, and if not, take the % out of the heading or title"
        raise block.error(
            None, f"the limits are said to be percentages, but none is above {top}. Is that {top}%? {fix.capitalize()}"
        )


def with_percentages(block: Block) -> Block:
    """Mark the percentages that a heading or title announces; a level such as 95% announces none.

    A spreadsheet stores 30% as 0.3 under the same heading, so numbers that stay near [0, 1] are left alone.
    """
    limits, estimate = block.limits, block.roles.get("estimate")
    is_said = _says_percent(block)
    if is_said and any(_exceeds(column, 2) for column in limits.values()):
        block = block.with_roles(**{side: _in_percent(column) for side, column in limits.items()})
    if estimate and _exceeds(estimate, 2) and (is_said or _PERCENT.search(estimate.label)):
        block = block.with_roles(estimate=_in_percent(estimate))
    return block


def _holds_fractions(column: Column) -> bool:
    """Whether at least half its cells are like 3/10. In lowest terms they are estimates, as 1/5 is for 2 of 10."""
    counts = [count for count in map(count_in, column.cells) if count and count.n]
    are_reduced = len({count.n for count in counts}) > 1 and all(gcd(int(x), int(n)) == 1 for x, n, _ in counts)
    return 2 * len(counts) >= len(column.cells) and not are_reduced


def _counts(column: Column) -> list[Count]:
    return list(map(as_count, column.cells))


def _column_of_counts(block: Block) -> Column | None:
    """The column x, unless it is plain and another repeats it over n."""
    free = [block.roles[role] for role in ("x", "n", "estimate", "index") if role in block.roles]
    found = list(filter(_holds_fractions, free + block.columns))
    if x := block.roles.get("x"):
        return next((each for each in found if each is x or [count.x for count in _counts(each)] == x.cells), x)
    if len(found) > 1:
        names = [column.name for column in found]
        raise block.error(0, f"two columns could be x ({listed(names)}); choose with {option(x=names[0])}")
    return next(iter(found), None)


def _sizes(block: Block, column: Column) -> list[str]:
    """The n of each row, from a cell such as 3/10 or from the column n."""
    sizes = []
    for j, (count, stated) in enumerate(zip(_counts(column), block.cells("n"), strict=True)):
        if count.n and stated and number_in(stated) != int(count.n):
            raise block.error(
                j, f"{column.cells[j]!r} is out of {count.n}, but n is {stated[:30]}; correct one of them"
            )
        sizes.append(count.n or stated)
    return sizes


def with_counts_apart(block: Block) -> Block:
    """Give x, n and the estimate plain columns, where cells are like 3/10 or 3 (30%)."""
    column = _column_of_counts(block)
    if column is None or not any(map(count_in, column.cells)):
        return block
    block = block.with_roles(x=column)
    kept = {role: each for role, each in block.roles.items() if each is not column or role == "failures"}
    block = replace(block, roles=kept)
    xs, _, shares = map(list, zip(*_counts(column), strict=True))
    estimate = Column("", shares)
    if "estimate" not in block.roles:
        block = block.with_roles(estimate=_in_percent(estimate) if _exceeds(estimate, 1) else estimate)
    return block.with_roles(x=replace(column, cells=xs), n=Column("", _sizes(block, column)))


def _could_count(block: Block, column: Column) -> bool:
    """Whether it holds whole numbers, none of them twice for one method, n and level."""
    values = [number_in(count.x) for count in _counts(column) if count.x]
    levels = [each.cells for each in block.columns if kind_of_level(each.name)]
    keys = zip(*map(filled, [column.cells, block.cells("method"), block.cells("n"), *levels]), strict=True)
    are_whole = all(value is not None and value == int(value) for value in values)
    return are_whole and len(set(values)) > 1 and len(set(keys)) == len(block.rows)


def with_failures_as_x(block: Block) -> Block:
    """Where nothing else counts the rows. Whether the limits rise or fall with the failures is settled later."""
    if "failures" in block.roles and "x" not in block.chosen:
        return block.with_roles(x=block.roles["failures"])
    for column in block.columns:
        if "x" not in block.roles and FAILURES.search(column.name) and _could_count(block, column):
            return block.with_roles(x=column)
    return block


def _holds_levels(column: Column, kind: str | None) -> bool:
    """One that varies may be the level attained, unless a usual one is among them. A bare Level must be all usual."""
    cells = {cell for cell in column.cells if number_in(cell) is not None}
    if 2 * len(column.numbers()) <= sum(map(bool, column.cells)):
        return False
    if kind in ("confidence", "alpha"):
        return are_levels(cells, kind) and (len(cells) == 1 or any(usual(cells, kind)))
    return all(usual(cells, "confidence"))


def _with_levels(block: Block, column: Column) -> Block:
    """Among several levels, a row whose own is unreadable could belong to any."""
    for j, cell in enumerate(column.cells):
        if cell and number_in(cell) is None and len(set(column.numbers())) > 1:
            raise block.error(j, f"the level is {cell[:30]!r}; write it as in 0.95 or 95%")
    return block.with_roles(level=column)


def with_level_column(block: Block) -> Block:
    """The column of methods will do, if what tells the tables apart is in fact their level."""
    if chosen := block.roles.get("alpha") or block.roles.get("level"):
        return _with_levels(block, chosen)
    candidates = [column for column in block.columns if kind_of_level(column.name)]
    candidates.sort(key=lambda column: kind_of_level(column.name) == "alpha")  # it has two meanings, so comes last
    for column in filter(None, [*candidates, block.roles.get("method")]):
        if _holds_levels(column, kind_of_level(column.name)):
            return _with_levels(block, column)
    return block
