"""Which of the lines that are in no table could make a table of limits."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from verify.auditing.reading.cells import numbers, values_in
from verify.auditing.reading.headings import names_something_else
from verify.auditing.reading.labels import is_summary
from verify.auditing.reading.opening import UNSAVED
from verify.auditing.reading.resemblance import could_be_limits, is_count
from verify.auditing.reading.sheets import Line, cells_of


class Stray(NamedTuple):
    """A line that is in no table."""

    line: Line
    cells: list[str]
    values: dict[tuple[int, int], Decimal]  # by cell and place within it; none from under a heading such as width

    @property
    def words(self) -> tuple[str, ...]:
        return tuple(cell for cell in self.cells if cell and not values_in(cell))


def _strays(lines: Iterable[Line]) -> Iterator[Stray]:
    """A row of words heads the rows that follow it without a break."""
    skipped: set[int] = set()
    last = 0
    for line in lines:
        cells = cells_of(line)
        if line.number > last + 1:
            skipped = set()
        if not numbers(cells):
            skipped = {k for k, cell in enumerate(cells) if len(cells) > 1 and names_something_else(cell)}
        values = {(k, j): v for k, cell in enumerate(cells) if k not in skipped for j, v in enumerate(values_in(cell))}
        last = line.number
        yield Stray(line, cells, values)


def _is_list(strays: list[Stray], headings: set[int]) -> bool:
    """Whether each row has its own name, as settings do; or all are totals, or tiers of headings."""
    names = [stray.words for stray in strays]
    are_totals = all(any(map(is_summary, name)) for name in names)
    return len(set(names)) == len(names) or are_totals or all(stray.line.number in headings for stray in strays)


def _are_settings(strays: list[Stray]) -> bool:
    """Each row has its own name and one value, perhaps after an index, and some name is like level or version."""
    names = {stray.words for stray in strays}
    is_known = any(names_something_else(word) for name in names for word in name)
    return is_known and len(names) == len(strays) and len(strays[0].values) <= 2


def _runs_down(strays: list[Stray], headings: set[int]) -> bool:
    """Whether rows with their numbers in the same places could be a table. Formulas without values could be any."""
    columns = [{j: stray.values[place] for j, stray in enumerate(strays)} for place in strays[0].values]
    if all(UNSAVED in stray.cells for stray in strays) and any(map(is_count, columns)):
        return True
    return could_be_limits(columns, _is_list(strays, headings))


def _runs_across(strays: list[Stray], headings: set[int]) -> bool:
    """Whether they could be a table with a column for each x: under a row of counts, or with both limits in a cell."""
    rows = [dict(enumerate(stray.values.values())) for stray in strays if stray.line.number not in headings]
    if rows and list(rows[0].values()) == list(range(len(rows[0]))):
        return could_be_limits(rows, is_list=True)
    lowers, uppers = ({k: value for (k, j), value in strays[0].values.items() if j == side} for side in (0, 1))
    return len(uppers) > 1 and could_be_limits([{k: lowers[k] for k in uppers}, uppers], is_list=True)


def doubtful_lines(lines: list[Line], headings: set[int]) -> list[Line]:
    """Rows that are alike are taken together, whatever stands between them. So is each unbroken run of them."""
    strays = list(_strays(lines))
    alike: dict[object, list[Stray]] = defaultdict(list)
    runs: list[list[Stray]] = []
    for before, stray in zip([None, *strays], strays, strict=False):
        alike[tuple(stray.values)].append(stray)
        if before is None or before.values.keys() != stray.values.keys():
            runs.append([])
        runs[-1].append(stray)
    groups = [*alike.values(), *(run for run in runs if 1 < len(run) < len(alike[tuple(run[0].values)]))]
    groups = [group for group in groups if not _are_settings(group)]
    doubtful = [group for group in groups if _runs_down(group, headings) or _runs_across(group, headings)]
    return [stray.line for group in doubtful for stray in group]
