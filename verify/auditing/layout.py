"""Find the table in a file: its header, its rows, and the role of each column."""

import re
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice, pairwise

from verify.auditing.headings import Chosen, likeness, listed, roles_of
from verify.auditing.sheets import Reading, Rows, Source, name_of, readings
from verify.errors import InputError

NUMBER = re.compile(r"([+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,3})?)\s*(%?)")
HEADER_WITHIN = 500  # rows that are not blank
_INDEX = re.compile(r"|unnamed: ?0|index|\.\.\.1", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    name: str  # of the source, for messages
    header: list[str]
    rows: Rows
    roles: dict[str, int]
    notes: list[str]

    def error(self, row: int, text: str) -> InputError:
        return InputError(f"{self.name}, row {row}: {text}")

    def cell(self, cells: list[str], role: str) -> str:
        return cells[self.roles[role]] if self.roles.get(role, len(cells)) < len(cells) else ""


def number_in(cell: str) -> Decimal | None:
    if len(cell) > 400 or not (match := NUMBER.fullmatch(cell)):
        return None
    sign, digits, exponent = Decimal(match[1].replace(",", ".")).as_tuple()
    return Decimal((sign, digits, int(exponent) - 2 * len(match[2])))


def _numbers(cells: list[str]) -> int:
    return sum(bool(NUMBER.fullmatch(cell)) for cell in cells)


def _uncommented(cells: list[str], delimiter: str | None) -> list[str]:
    """NumPy writes its header behind a #."""
    if delimiter == " " and cells[0] == "#":
        return cells[1].split(",") if len(cells) == 2 else cells[1:]
    return [cells[0].removeprefix("#").strip() or cells[0], *cells[1:]]


def _header_place(head: Rows, reading: Reading, chosen: Chosen) -> tuple[int, int] | None:
    """How many numbers follow the header, and its place. A title may name the columns too, but less well or earlier."""
    scores = [likeness(_uncommented(cells, reading.delimiter), chosen) for _, cells in head]
    if not any(scores):
        return None
    first = next(j for j, score in enumerate(scores) if score)
    data = next((j for j in range(first, len(head)) if not scores[j] and _numbers(head[j][1]) > 1), len(head))
    place = max(range(first, data), key=lambda j: (scores[j], j))
    rows = [cells for _, cells in head[place + 1 :] if _numbers(cells[:3]) and not cells[0].startswith("#")]
    # With spaces between cells, a heading of two words or an empty cell would shift the columns unseen.
    if reading.delimiter == " " and any(len(cells) < len(_uncommented(head[place][1], " ")) for cells in rows):
        return None
    return sum(map(_numbers, rows)), place


def _no_header(name: str, heads: list[tuple[Reading, Rows]], chosen: Chosen) -> InputError:
    above_numbers = [
        _uncommented(cells, reading.delimiter)
        for reading, head in heads
        for (_, cells), (_, below) in pairwise(head)
        if _numbers(below) > 1 > _numbers(cells) and len(cells) > 1 and reading.delimiter != " "
    ]
    if not above_numbers:
        return InputError(
            f"{name}: no row has the headings x, lower and upper; add them, with commas or tabs between columns"
        )
    missing = f"{chosen['upper'][:30]!r}" if "upper" in chosen else "of the limits, of which the upper is required"
    return InputError(
        f"{name}: no row has the headings {missing}. The columns are {listed(max(above_numbers, key=len))}; "
        "choose with --columns x=NAME,lower=NAME,upper=NAME"
    )


def _has_row_names(header: list[str], rows: Rows) -> bool:
    """R's write.table leaves the row names without a heading. A decimal comma in each row can look the same."""
    if not all(len(cells) > len(header) for _, cells in rows):
        return False
    names, seconds = ({cells[k] for _, cells in rows} for k in (0, 1))
    return names == {""} or (len(names) == len(rows) and ("0" not in names or len(seconds) == len(rows)))


def layout_of(source: Source, chosen: Chosen) -> Layout:
    name = name_of(source)
    heads = [(reading, list(islice(reading.rows(), HEADER_WITHIN))) for reading in readings(source)]
    found = [(place, reading) for reading, head in heads if (place := _header_place(head, reading, chosen))]
    if not found:
        raise _no_header(name, heads, chosen)
    tables = [reading for (numbers, _), reading in found if numbers and reading.delimiter is None]
    if len(tables) > 1:
        raise InputError(f"{name}: {len(tables)} sheets hold a table of limits; save the one to audit by itself")
    (_, start), reading = max(found, key=lambda pair: pair[0][0])
    (number, written), *below = islice(reading.rows(), start, None)
    rows = [(k, cells) for k, cells in below if cells != written and not cells[0].startswith(("#", "```"))]
    while rows and not _numbers(rows[-1][1]) and len(rows[-1][1]) < 2:  # a footnote
        rows.pop()
    if not rows:
        raise InputError(f"{name}, row {number}: nothing follows the header; add a row for each x from 0 to n")

    header = _uncommented(written, reading.delimiter)
    widest = max(len(cells) for _, cells in rows)
    header += [""] * ((widest if reading.delimiter is None else min(widest, written.width)) - len(written))
    header = ["", *header] if _has_row_names(header, rows) else header
    counted_from_1 = {cells[0] for _, cells in rows} == set(map(str, range(1, len(rows) + 1)))
    if _INDEX.fullmatch(header[0]) or (header[0] == "X" and counted_from_1 and "x" in header):  # R's read.csv adds X
        header[0] = header[0] if header[0] in chosen.values() else ""
    try:
        roles, notes = roles_of(header, chosen)
    except ValueError as error:
        raise InputError(f"{name}, row {number}: {error}") from None
    layout = Layout(name, header, rows, roles | ({} if header[0] else {"index": 0}), notes)
    for row, cells in rows:
        if len(cells) > len(header):
            raise layout.error(row, "there are more cells than headings; with decimal commas, separate by semicolons")
        if len(cells) < len(header) and reading.delimiter == " ":
            raise layout.error(
                row, "there are fewer cells than headings; fill each, or put commas or tabs between columns"
            )
    if "lower" in roles and not any(layout.cell(cells, "lower") for _, cells in rows):
        del layout.roles["lower"]
        notes.append("The column of lower limits is empty. If it holds formulas, open and save the workbook first.")
    return layout
