"""Find the row of headings in a file of counts, and which of its columns hold them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from verify.auditing.reading.cells import as_count, count_in, number_in
from verify.auditing.reading.header import uncommented
from verify.auditing.reading.headings import Chosen, listed, matching, named, option, parse_columns
from verify.auditing.reading.sheets import Rows
from verify.counts.layouts import Layout
from verify.errors import InputError

ROLES = {"x": "the successes", "n": "the trials", "failures": "the failures"}
USUAL_CHOICE = "x=NAME,n=NAME"
HOW_TO_CHOOSE = f"choose with --columns {USUAL_CHOICE}, or x=NAME,failures=NAME"
_FAILURES = re.compile(r"(?:n[\W_]?)?fail(?:ure)?s?", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    """The row of a layout that is most like the headings of counts."""

    layout: Layout
    place: int  # in the layout's head
    headings: list[str]
    candidates: dict[str, list[int]]  # for each role, the columns that could have it

    @property
    def row(self) -> int:
        return self.layout.head[self.place][0]

    @property
    def below(self) -> Rows:
        return self.layout.head[self.place + 1 :]

    def cells_under(self, column: int) -> list[str]:
        return [cells[column] for _, cells in self.below if column < len(cells)]

    def error(self, text: str) -> InputError:
        return InputError(f"{self.layout.name}, row {self.row}: {text}")


def parse_choice(columns: str | None) -> Chosen:
    chosen = parse_columns(columns, list(ROLES), USUAL_CHOICE)
    if len(chosen) == len(ROLES):
        raise InputError("--columns takes at most two of x, n and failures, as the third follows; leave one out")
    return chosen


def is_numeric(cell: str) -> bool:
    return cell.isdecimal() or number_in(cell) is not None or count_in(cell) is not None


def _numbers(cells: list[str]) -> int:
    return sum(map(is_numeric, cells))


def _role_of(heading: str) -> str | None:
    if "%" in heading:  # Success (%) may hold whole numbers, but they are no counts
        return None
    if _FAILURES.fullmatch(heading):
        return "failures"
    return next((role for role in ("x", "n") if matching([heading], role)), None)


def _candidates(cells: list[str], chosen: Chosen) -> dict[str, list[int]]:
    found = {role: named(cells, name) for role, name in chosen.items()}
    taken = {k for columns in found.values() for k in columns}
    for k, cell in enumerate(cells):
        role = None if k in taken or number_in(cell) is not None else _role_of(cell)
        if role and role not in chosen:
            found.setdefault(role, []).append(k)
    return {role: columns for role, columns in found.items() if columns}


def _header_of(layout: Layout, chosen: Chosen) -> Header | None:
    """A title may name the counts too, but fewer of them, or earlier. A label among the rows comes after numbers."""
    headers: list[Header] = []
    for place, (_, cells) in enumerate(layout.head):
        headings = uncommented(cells, layout.delimiter)
        header = Header(layout, place, headings, _candidates(headings, chosen))
        best = len(headers[-1].candidates) if headers else 1
        if len(header.candidates) > best or (len(header.candidates) == best and not (headers and _numbers(cells))):
            headers.append(header)
        elif best > 1 and _numbers(cells):
            break
    return headers[-1] if headers else None


def _is_over_counts(header: Header) -> bool:
    """Whether it names enough columns, with numbers under it. A column of cells like 3/10 is enough."""
    has_numbers = any(_numbers(cells) for _, cells in header.below)
    xs = (cell for k in header.candidates.get("x", ()) for cell in header.cells_under(k))
    has_pairs = any(as_count(cell).n for cell in xs)
    return has_numbers and (len(header.candidates) > 1 or has_pairs)


def _unknown_headings(layout: Layout) -> Iterator[list[str]]:
    """Words above numbers; or a first row with an empty corner, as in a cross-table."""
    for place, ((_, cells), (_, below)) in enumerate(pairwise(layout.head)):
        if _numbers(below) and (not _numbers(cells) or not (place or cells[0])):
            yield cells


def _no_header(layouts: list[Layout], chosen: Chosen) -> InputError:
    start = f"{layouts[0].name}: no row has the headings {' and '.join(map(repr, chosen.values())) or 'x and n'}"
    found = [cells for layout in layouts if layout.delimiter != " " for cells in _unknown_headings(layout)]
    if not found:
        return InputError(f"{start}; head the successes x and the trials n, with commas or tabs between columns")
    return InputError(f"{start}. The columns are {listed(max(found, key=len))}; {HOW_TO_CHOOSE}")


def find_header(layouts: list[Layout], chosen: Chosen) -> Header:
    """Under the delimiter that suits it best, or in the one sheet that holds counts."""
    headers = [header for layout in layouts if (header := _header_of(layout, chosen))]
    if not headers:
        raise _no_header(layouts, chosen)
    sheets = [header.layout.sheet for header in headers if header.layout.sheet and _is_over_counts(header)]
    if len(sheets) > 1:
        fix = "save the one that you want by itself, or put them all under one row of headings"
        raise InputError(f"{layouts[0].name}: {len(sheets)} sheets hold counts ({listed(sheets)}); {fix}")

    def merit(header: Header) -> tuple[bool, int, int]:
        numbers = sum(_numbers(cells) for _, cells in header.below[:20])
        return _is_over_counts(header), len(header.candidates), numbers

    return max(headers, key=merit)


def _may_number_the_rows(header: Header, column: int) -> bool:
    """R's read.csv calls its row numbers X, and write.csv then saves them."""
    cells = header.cells_under(column)
    return header.headings[column] in ("X", "k") and cells == [str(j + 1) for j in range(len(cells))]


def _require_no_row_numbers(header: Header, columns: dict[str, int]) -> None:
    """Unless nothing else could be the successes."""
    others = [k for k, heading in enumerate(header.headings) if heading and k not in columns.values()]
    if _may_number_the_rows(header, columns["x"]) and any(_numbers(header.cells_under(k)) for k in others):
        name = header.headings[columns["x"]]
        raise header.error(
            f"{name!r} may only number the rows. If it counts the successes add {option(x=name)}, "
            f"and if not, choose among {listed([header.headings[k] for k in others])} with --columns x=NAME"
        )


def _only_column(header: Header, role: str, columns: list[int]) -> int:
    """Even a column x is not taken over one of events, as it may be a dose."""
    columns = [k for k in columns if header.headings[k] != "X" or not _may_number_the_rows(header, k)] or columns
    if len(columns) > 1:
        names = [header.headings[k] for k in columns]
        choices = " or ".join(option(**{role: name}) for name in names[:4])
        fix = f"choose with {choices}" if len(set(names)) == len(names) else "rename all but one"
        raise header.error(f"{len(names)} columns could be {ROLES[role]} ({listed(names)}); {fix}")
    return columns[0]


def columns_of(header: Header, chosen: Chosen) -> dict[str, int]:
    """Two roles with their columns, or x alone if its cells are like 3/10."""
    candidates, headings = header.candidates, listed(header.headings)
    for role, name in chosen.items():
        if role not in candidates:
            raise header.error(f"no column is headed {name[:30]!r}; the headings are {headings}")
    roles = [*chosen, *(role for role in ROLES if role in candidates and role not in chosen)][:2]
    if "x" not in roles and "failures" in roles and "failures" not in chosen:
        name = header.headings[candidates["failures"][0]]
        raise header.error(
            f"no column is headed x. For the chance of failure add {option(x=name)}, "
            f"and for the chance of success {option(failures=name)}"
        )
    if len(roles) < 2 and not _is_over_counts(header):
        lacking = "n" if roles == ["x"] else "x"
        raise header.error(
            f"no column is headed {lacking}, for {ROLES[lacking]}. The columns are {headings}; "
            f"add one, or {HOW_TO_CHOOSE}"
        )
    columns = {role: _only_column(header, role, candidates[role]) for role in ROLES if role in roles}
    if "x" in columns and "x" not in chosen:
        _require_no_row_numbers(header, columns)
    return columns
