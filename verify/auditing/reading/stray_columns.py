"""Which of the columns beside the limits that were read could hold other limits."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from verify.auditing.reading.block import Block, Column
from verify.auditing.reading.cells import number_in, values_in
from verify.auditing.reading.headings import names_something_else, role_of
from verify.auditing.reading.labels import is_summary
from verify.auditing.reading.limits import other_sides
from verify.auditing.reading.resemblance import Series, is_count, last_place, plain_limits
from verify.auditing.table import SIDES

ByRow = dict[int, list[Decimal]]


def _restatements(tables: Sequence[Block]) -> Iterator[ByRow]:
    """For each side, the limits that were read, their complements, and the sums and means in a pivot table's margin."""
    for side in SIDES:
        limits: ByRow = defaultdict(list)
        for table in tables:
            for row, cell in zip(table.rows, table.cells(side), strict=True):
                limits[row] += values_in(cell)
        yield limits
        yield {row: [1 - limit for limit in own] for row, own in limits.items()}
        sums = {row: sum(own, Decimal()) for row, own in limits.items() if own}
        yield {row: [total, total / len(limits[row])] for row, total in sums.items()}


def _restates(series: Series, limits: ByRow, rounding: Decimal) -> bool:
    """Whether it holds one of these in each row, perhaps rounded or as a percentage."""
    for scale in (0, -2):
        shown = {row: value.scaleb(scale) for row, value in series.items()}
        slack = max(last_place(shown.values()), rounding)
        if all(any(abs(value - limit) <= slack for limit in limits.get(row, ())) for row, value in shown.items()):
            return True
    return False


def _rows_without_totals(sheet: Block, tables: Sequence[Block]) -> set[int]:
    """What stands beside a table may be longer than it."""
    used = {row for table in tables for row in table.rows}
    others = ((j, row) for j, row in enumerate(sheet.rows) if row not in used)
    return used | {row for j, row in others if not any(is_summary(column.cells[j]) for column in sheet.columns)}


def _series(sheet: Block, column: Column, rows: set[int]) -> list[Series]:
    """Its numbers in these rows: one series, or two where its cells hold both limits."""
    found: dict[int, Series] = defaultdict(dict)
    for row, cell in zip(sheet.rows, column.cells, strict=True):
        for j, value in enumerate(values_in(cell) if row in rows else ()):
            found[j][row] = value
    return list(found.values())


def spare_series(sheet: Block, tables: Sequence[Block]) -> list[tuple[int, Series]]:
    """The numbers beside the limits that were read, each with the place of its column."""
    rows, restatements = _rows_without_totals(sheet, tables), list(_restatements(tables))
    limits = [value for table in tables for column in table.limits.values() for value in column.numbers()]
    rounding = last_place(limits or [Decimal()])
    found = [(k, series) for k, column in enumerate(sheet.columns) for series in _series(sheet, column, rows)]
    return [(k, series) for k, series in found if not any(_restates(series, each, rounding) for each in restatements)]


def _with_heading(sheet: Block, column: Column, series: Series) -> Series:
    """A table without headings may start in the row of its neighbour's."""
    value = number_in(column.name)
    return series if value is None else {sheet.header_row: value} | series


def doubtful_columns(sheet: Block, tables: Sequence[Block], spare: list[tuple[int, Series]]) -> list[int]:
    """The other side of a one-sided table is no second table, and has a note of its own."""
    known = {name for table in tables for name in other_sides(table)} | set(sheet.chosen.values())
    counts = [series for _, series in spare if is_count(series)]

    def is_unknown(column: Column) -> bool:
        return not (column.name in known or role_of(column.name) in ("x", "n") or names_something_else(column.name))

    without_index = [(k, series) for k, series in spare if k or not is_count(series)]
    unknown = [(k, series) for k, series in without_index if is_unknown(sheet.columns[k])]
    unknown = [(k, _with_heading(sheet, sheet.columns[k], series)) for k, series in unknown]
    found = set()
    for rows in {
        tuple(sheet.rows),
        (sheet.header_row, *sheet.rows),
        *(tuple(table.rows) for table in tables if len(table.rows) > 3),
    }:
        parts = [{row: series[row] for row in rows if row in series} for _, series in unknown]
        found |= {unknown[j][0] for j in plain_limits(parts, counts)}
    return sorted(found)
