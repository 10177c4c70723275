"""Find the table in a file: its header, its rows, and the role of each column."""

import re
from dataclasses import dataclass
from itertools import islice, pairwise, takewhile

from verify.auditing.reading.cells import MISSING, numbers, pair_in
from verify.auditing.reading.columns import (
    CellError,
    Column,
    headings_of,
    in_percent,
    side_by_side,
    stacked,
    with_limits_apart,
)
from verify.auditing.reading.headings import Chosen, likeness, listed, role_of, roles_of, spans_both_limits
from verify.auditing.reading.sheets import UNSAVED, Cells, Reading, Rows, Source, name_of, readings
from verify.errors import InputError

HEADER_WITHIN = 500  # rows that are not blank
TIERS = 2  # rows of headings above the main one, and below it
_INDEX = re.compile(r"|unnamed: ?0(_level_\d)?|index|\.\.\.1", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    name: str  # of the source, for messages
    header: list[str]
    rows: Rows  # each as wide as the header
    roles: dict[str, int]
    notes: list[str]
    labels: list[str]  # each heading with those above and below it
    captions: list[str]  # titles and footnotes
    method: str | None  # where several stand side by side

    def error(self, row: int, text: str) -> InputError:
        return InputError(f"{self.name}, row {row}: {text}")

    def cell(self, cells: list[str], role: str) -> str:
        return cells[self.roles[role]] if role in self.roles else ""


def _uncommented(cells: list[str], delimiter: str | None) -> list[str]:
    """NumPy writes its header behind a #."""
    if delimiter == " " and cells[0] == "#":
        return cells[1].split(",") if len(cells) == 2 else cells[1:]
    return [cells[0].removeprefix("#").strip() or cells[0], *cells[1:]]


def _over_both_limits(head: Rows, j: int) -> int:
    """How much row j looks like the header of a table that has one heading for both limits."""
    cells = head[j][1]
    data = [row for _, row in head[j + 1 : j + 3 + TIERS] if numbers(row)]
    if not data or numbers(cells) or len(data[0]) > len(cells) + 1 + (cells[0] == ""):
        return 0
    if len(cells) == 1 and re.search(r"[,;\t|]", cells[0]):  # cut at the wrong delimiter
        return 0
    spans = any(spans_both_limits(a) and not b for a, b in pairwise([*cells, ""][: len(data[0])]))
    return (spans or any(pair_in(cell) for row in data if numbers(row) > 1 for cell in row)) * (
        1 + sum(map(bool, map(role_of, cells)))
    )


def _header_place(head: Rows, reading: Reading, chosen: Chosen) -> tuple[int, int] | None:
    """How many numbers follow the header, and its place. A title may name the columns too, but less well or earlier."""
    texts = [_uncommented(cells, reading.delimiter) for _, cells in head]
    scores = [likeness(cells, chosen) for cells in texts]
    if not any(scores) and "upper" in chosen:  # it may be chosen by its label, which no one row holds
        scores = [likeness(cells, {}) for cells in texts]
    if not any(scores):
        scores = [_over_both_limits(head, j) for j in range(len(head))]
    if not any(scores):
        return None
    first = next(j for j, score in enumerate(scores) if score)
    data = next((j for j in range(first, len(head)) if not scores[j] and numbers(head[j][1]) > 1), len(head))
    place = max(range(first, data), key=lambda j: (scores[j], j))
    rows = [cells for _, cells in head[place + 1 :] if numbers(cells[:3]) and not cells[0].startswith("#")]
    # With spaces between cells, a heading of two words or an empty cell would shift the columns unseen.
    if reading.delimiter == " " and any(len(cells) < len(_uncommented(head[place][1], " ")) for cells in rows):
        return None
    return sum(map(numbers, rows)), place


def _no_header(name: str, heads: list[tuple[Reading, Rows]], chosen: Chosen) -> InputError:
    above_numbers = [
        _uncommented(cells, reading.delimiter)
        for reading, head in heads
        for (_, cells), (_, below) in pairwise(head)
        if numbers(below) > 1 > numbers(cells) and len(cells) > 1 and reading.delimiter != " "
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


def _is_heading_row(cells: list[str]) -> bool:
    return not numbers(cells) and not any(cell == UNSAVED or cell.casefold() in MISSING - {""} for cell in cells)


def _tiers_above(header: list[str], above: Rows) -> Rows:
    """The last rows before the header, if they are part of it. A title starts at the left and completes nothing."""
    has_room = not all(header) or len(set(header)) < len(header)
    first = min((k for k, cell in enumerate(header) if role_of(cell) in ("lower", "upper")), default=1)

    def is_tier(cells: list[str]) -> bool:
        return not cells[0].startswith("#") and (not cells[0] or (has_room and len(cells) > max(first, 1)))

    return list(takewhile(lambda row: is_tier(row[1]), above[: -TIERS - 1 : -1]))[::-1]


def _the_table(source: Source, chosen: Chosen) -> tuple[Reading, int]:
    name = name_of(source)
    heads = [(reading, list(islice(reading.rows(), HEADER_WITHIN))) for reading in readings(source)]
    found = [(place, reading) for reading, head in heads if (place := _header_place(head, reading, chosen))]
    if not found:
        _require_values(name, [row for _, head in heads for row in head])
        raise _no_header(name, heads, chosen)
    tables = [reading for (count, _), reading in found if count and reading.delimiter is None]
    if len(tables) > 1:
        raise InputError(f"{name}: {len(tables)} sheets hold a table of limits; save the one to audit by itself")
    (_, start), reading = max(found, key=lambda pair: pair[0][0])
    return reading, start


def _require_values(name: str, rows: Rows) -> None:
    if row := next((row for row, cells in rows if UNSAVED in cells), None):
        raise InputError(
            f"{name}, row {row}: the workbook's formulas have no stored values; "
            "open it in Excel or LibreOffice, recalculate and save it, or write the values in place of the formulas"
        )


def _is_footnote(cells: list[str]) -> bool:
    return not numbers(cells) and UNSAVED not in cells and (len(cells) < 2 or len(cells[0].split()) > 2)


def _columns(name: str, reading: Reading, start: int) -> tuple[list[Column], list[int], list[str]]:
    """The columns, the numbers of the header and of each row, and the text around them."""
    everything, delimiter = list(reading.rows()), reading.delimiter
    above, (number, written), below = everything[:start], everything[start], everything[start + 1 :]
    header = _uncommented(written, delimiter)
    aligned = delimiter != " "
    over = _tiers_above(header, above) if aligned else []
    under = list(takewhile(lambda row: aligned and row[1][0][:1] != "#" and _is_heading_row(row[1]), below[:TIERS]))
    tiers = [cells for _, cells in (*over, (number, written), *under)]
    around = above + [row for row in below if row[1][0].startswith("#")]
    rows = [(k, cells) for k, cells in below if cells not in tiers and not cells[0].startswith(("#", "```"))]
    while rows and _is_footnote(rows[-1][1]):
        around.append(rows.pop())
    if not rows:
        raise InputError(f"{name}, row {number}: nothing follows the header; add a row for each x from 0 to n")

    widest = max(len(cells) for _, cells in rows)
    room = widest if delimiter is None else min(widest, max(tier.width for tier in tiers if isinstance(tier, Cells)))
    header += [""] * (room - len(written))
    tiers[len(over)] = header
    width = max(map(len, tiers))
    tiers = [tier + [""] * (width - len(tier)) for tier in tiers]
    tiers = [["", *tier] for tier in tiers] if _has_row_names(tiers[0], rows) else tiers
    for row, cells in rows:
        if len(cells) > len(tiers[0]):
            fix = "with decimal commas, separate by semicolons"
            raise InputError(f"{name}, row {row}: there are more cells than headings; {fix}")
        if len(cells) < len(tiers[0]) and not aligned:
            fix = "fill each, or put commas or tabs between columns"
            raise InputError(f"{name}, row {row}: there are fewer cells than headings; {fix}")
    tiers = [[re.sub(r"^Unnamed: \d+_level_\d$", "", cell) for cell in tier] for tier in tiers]  # pandas' blanks
    columns = stacked(tiers, len(over), [cells for _, cells in rows])
    return columns, [number, *(row for row, _ in rows)], [" ".join(cells) for _, cells in around]


def layouts_of(source: Source, chosen: Chosen) -> list[Layout]:
    """One layout, or one for each method where they stand side by side and none is chosen."""
    name = name_of(source)
    columns, (number, *places), captions = _columns(name, *_the_table(source, chosen))
    try:
        columns, chosen = with_limits_apart(columns, chosen)
    except CellError as error:
        raise InputError(f"{name}, row {places[error.place]}: {error}") from None
    whole = headings_of(columns, chosen)
    counted_from_1 = set(columns[0].cells) == set(map(str, range(1, len(places) + 1)))
    if _INDEX.fullmatch(whole[0]) or (whole[0] == "X" and counted_from_1 and "x" in whole):  # R's read.csv adds X
        whole[0] = whole[0] if whole[0] in chosen.values() else ""
    several = {} if chosen.keys() & {"lower", "upper"} else side_by_side(columns, whole)
    layouts = []
    for method, header in (several or {"": whole}).items():
        try:
            roles, notes = roles_of(header, chosen)
        except ValueError as error:
            raise InputError(f"{name}, row {number}: {error}") from None
        if "lower" in roles and not any(columns[roles["lower"]].cells):
            del roles["lower"]
            notes.append("The column of lower limits is empty.")
        plain = in_percent(columns, roles, captions)
        rows = [(row, [column.cells[j] for column in plain]) for j, row in enumerate(places)]
        needed = [k for role, k in roles.items() if role != "estimate"]
        _require_values(name, [(row, [cells[k] for k in needed]) for row, cells in rows])
        roles |= {} if whole[0] else {"index": 0}
        labels = [column.label for column in columns]
        layouts.append(Layout(name, header, rows, roles, notes, labels, captions, method or None))
    return layouts
