"""Which of the columns beside the limits that were read could hold other limits."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from verify.auditing.reading.block import Block, Column
from verify.auditing.reading.cells import values_in
from verify.auditing.reading.headings import SIDES, names_something_else, role_of
from verify.auditing.reading.limits import other_sides
from verify.auditing.reading.resemblance import Series, is_count, last_place, plain_limits


def _judged(tables: Sequence[Block]) -> dict[int, list[Decimal]]:
    """For each row, its limits and what merely restates them: their complements, and a pivot table's margins."""
    found: dict[int, list[Decimal]] = defaultdict(list)
    for side in SIDES:
        by_row: dict[int, list[Decimal]] = defaultdict(list)
        for table in tables:
            for row, cell in zip(table.rows, table.cells(side), strict=True):
                by_row[row] += values_in(cell)
        for row, limits in by_row.items():
            margins = [sum(limits, Decimal()), sum(limits, Decimal()) / len(limits)] if len(limits) > 1 else []
            found[row] += [*limits, *(1 - limit for limit in limits), *margins]
    return found


def _restates(series: Series, judged: dict[int, list[Decimal]], rounding: Decimal) -> bool:
    """Whether it holds the limits that were read, perhaps rounded or as percentages."""
    for scale in (0, -2):
        shown = {row: value.scaleb(scale) for row, value in series.items()}
        slack = max(last_place(shown.values()), rounding)
        if all(any(abs(value - limit) <= slack for limit in judged[row]) for row, value in shown.items()):
            return True
    return False


def _series(sheet: Block, column: Column, rows: set[int]) -> list[Series]:
    """Its numbers in these rows: one series, or two where its cells hold both limits."""
    found: dict[int, Series] = defaultdict(dict)
    for row, cell in zip(sheet.rows, column.cells, strict=True):
        for j, value in enumerate(values_in(cell) if row in rows else ()):
            found[j][row] = value
    return list(found.values())


def spare_series(sheet: Block, tables: Sequence[Block]) -> list[tuple[int, Series]]:
    """The numbers beside the limits that were read, each with the place of its column."""
    rows, judged = {row for table in tables for row in table.rows}, _judged(tables)
    limits = [value for table in tables for column in table.limits.values() for value in column.numbers()]
    rounding = last_place(limits or [Decimal()])
    found = [(k, series) for k, column in enumerate(sheet.columns) for series in _series(sheet, column, rows)]
    return [(k, series) for k, series in found if not _restates(series, judged, rounding)]


def doubtful_columns(sheet: Block, tables: Sequence[Block], spare: list[tuple[int, Series]]) -> list[int]:
    """The other side of a one-sided table is no second table, and has a note of its own."""
    known = {name for table in tables for name in other_sides(table)} | set(sheet.chosen.values())
    counts = [series for _, series in spare if is_count(series)]

    def is_unknown(column: Column) -> bool:
        return not (column.name in known or role_of(column.name) in ("x", "n") or names_something_else(column.name))

    unknown = [(k, series) for k, series in spare if is_unknown(sheet.columns[k])]
    found = set()
    for rows in {tuple(sheet.rows), *(tuple(table.rows) for table in tables if len(table.rows) > 3)}:
        parts = [{row: series[row] for row in rows if row in series} for _, series in unknown]
        found |= {unknown[j][0] for j in plain_limits(parts, counts)}
    return sorted(found)
