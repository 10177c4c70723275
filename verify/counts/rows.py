"""The rows below the header of a file of counts. None is dropped for being blank, or for what its other cells say."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from verify.auditing.reading.cells import MISSING
from verify.auditing.reading.sheets import cleaned, require_values
from verify.counts.header import Header, is_numeric
from verify.counts.layouts import CAPACITY, MAX_ROWS, Written
from verify.errors import InputError

_MISSING = (MISSING - {"inf", "-inf"}) | {"-", "–", "—", "#null!"}  # the last is SPSS's, in a workbook
_CODED_MISSING = re.compile(r"\.[a-z_]")  # Stata's and SAS's
_SENTENCE = re.compile(r"# |.*[^\W\d]{2}(?:: | \S+ \S)")  # a comment, words after a colon, or three words


class Row(NamedTuple):
    number: int
    cells: list[str]  # one for each column of counts
    label: str  # its first cell


@dataclass(frozen=True)
class Body:
    rows: list[Row]
    left_out: list[int]  # the numbers of the titles, comments and footnotes
    has_row_names: bool  # in a first column that has no heading


def is_missing(cell: str) -> bool:
    word = cell.casefold()
    return word in _MISSING or bool(_CODED_MISSING.fullmatch(word))


def _picked(cells: list[str], columns: list[int]) -> list[str]:
    return [cleaned(cells[k]) if k < len(cells) else "" for k in columns]


def _are_plain(counts: list[str]) -> bool:
    digits = "".join(counts)
    return all(counts) and digits.isascii() and digits.isdecimal()


def _is_ruled(cells: list[str], counts: list[str]) -> bool:
    text = " ".join(cells)
    return ("---" in text or "===" in text) and not text.strip("-=:+ ") and (all(counts) or len(cells) == 1)


def _is_remark(cells: list[str], counts: list[str], columns: list[int], delimiter: str | None) -> bool:
    """Whether it cannot be a row: it has no count, and it stops short of the counts or is one sentence in their place.

    A row such as `B,not done,` is no remark, so it is refused and not lost.
    """
    if delimiter == " " and cells[0] == "#":
        return True
    if any(map(is_numeric, counts)) or not any(cells):
        return False
    stops_short = delimiter is not None and len(cells) <= max(columns)
    is_sentence = 0 in columns and not any(cells[1:]) and bool(_SENTENCE.match(cells[0]))
    return stops_short or is_sentence or _is_ruled(cells, counts)


def _has_row_names(header: Header) -> bool:
    """R's write.table gives them no heading. They are quoted, or run from 1; a stray delimiter gives neither."""
    rows = list(islice(header.layout.rows(), header.place + 1, len(header.layout.head)))
    if not header.layout.delimiter or not rows or any(len(row.cells) != len(header.headings) + 1 for row in rows):
        return False
    are_quoted = all(row.lines[0][1].startswith('"') for row in rows)
    are_numbered = all(row.cells[0] == str(j) for j, row in enumerate(rows, start=1))
    if (are_quoted or are_numbered) and not any(row.cells[-1].strip() for row in rows):
        fix = "head the first column if it holds row names, and if not, end the headings with a delimiter too"
        raise header.error(f"each row has one more cell than there are headings; {fix}")
    return are_quoted or are_numbered


def _names_the_index(header: Header) -> bool:
    """Under two rows of headings, pandas gives the names of its index a third. In a workbook, that may be blank."""
    if not header.place or not header.below or header.headings[0]:
        return False
    (_, above), (_, below) = header.layout.head[header.place - 1], header.below[0]
    is_tier = not above[0] and any(above)
    return is_tier and not any(map(all, zip(below, header.headings, strict=False)))


def _is_like_a_row(line: str, columns: list[int], header: Header) -> bool:
    """If its quotation marks are ignored."""
    cells = line.split(None if header.layout.delimiter == " " else header.layout.delimiter)
    has_counts = all(is_numeric(cell) or is_missing(cell) for cell in _picked(cells, columns))
    return has_counts and len(cells) >= len(header.headings)


def _require_one_row(row: Written, columns: list[int], header: Header) -> None:
    """A quoted cell may run over several lines, but a stray quotation mark swallows the rows that follow it."""
    delimiter, texts = header.layout.delimiter or ",", [text for _, text in row.lines]
    like_rows = sum(_is_like_a_row(text, columns, header) for text in texts)
    own_rows = 1 if row.number > header.row else 0
    try:
        next(csv.reader(texts, delimiter=delimiter, skipinitialspace=True, strict=True))
        is_closed = True
    except csv.Error:
        is_closed = False
    if like_rows > own_rows or not is_closed:
        cause = "a quotation mark is not closed on this line, and would hide the rows below"
        raise InputError(f"{header.layout.name}, row {row.number}: {cause}; close it or delete it")


def _checked_rows(header: Header, columns: list[int]) -> Iterator[Written]:
    for row in header.layout.rows():
        if len(row.lines) > 1:
            _require_one_row(row, columns, header)
        yield row


def _require_width(row: Written, width: int, header: Header) -> None:
    """Otherwise the cells may stand under the wrong headings."""
    name, delimiter = header.layout.name, header.layout.delimiter
    if delimiter and any(map(cleaned, row.cells[width:])):
        fix = "head every column, and quote any cell that holds the delimiter. From R, use write.csv"
        raise InputError(f"{name}, row {row.number}: there are more cells than headings; {fix}")
    if delimiter == " " and len(row.cells) < width:
        fix = "fill each, or put commas or tabs between columns"
        raise InputError(f"{name}, row {row.number}: there are fewer cells than headings; {fix}")


def _titles(header: Header, columns: list[int]) -> Iterator[int]:
    for number, cells in header.layout.head[: header.place]:
        if len(columns) > 1 and all(map(is_numeric, _picked(cells, columns))) and not cells[0].startswith("#"):
            fix = "put the headings first, or delete the row"
            raise InputError(f"{header.layout.name}, row {number}: there are counts above the headings; {fix}")
        if any(cells):
            yield number


def _ends_of_headings(header: Header, columns: list[int]) -> list[int]:
    """The number of the row below the headings, if it is part of them."""
    return [
        number
        for number, cells in header.below[:1]
        if _is_ruled(cells, _picked(cells, columns)) or _names_the_index(header)
    ]


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#") and not is_missing(cells[0])


def body_of(header: Header, columns: list[int]) -> Body:
    """A remark is left out only at the end, where that moves no row, or if it is a comment behind a #."""
    layout, has_row_names = header.layout, _has_row_names(header)
    if layout.size - header.place - 1 > MAX_ROWS:
        raise CAPACITY.exceeded(layout.name)
    ends = _ends_of_headings(header, columns)
    left_out = [*_titles(header, columns), *ends]
    columns, width = [k + has_row_names for k in columns], len(header.headings) + has_row_names
    rows: list[Row] = []
    footnotes: list[Written] = []  # the remarks since the last row that was neither a remark nor blank
    before_footnotes = 0  # how many rows there were up to that one
    for row in islice(_checked_rows(header, columns), header.place + 1 + len(ends), None):
        counts = [row.cells[k] for k in columns] if len(row.cells) == width else []
        if footnotes or not _are_plain(counts):  # the usual row needs none of this
            counts = _picked(row.cells, columns)
            if _is_remark(row.cells, counts, columns, layout.delimiter):
                if _is_comment(row.cells):
                    left_out.append(row.number)
                    continue
                footnotes.append(row)
            elif any(row.cells):
                for each in (*footnotes, row):
                    _require_width(each, width, header)
                footnotes = []
        rows.append(Row(row.number, counts, row.cells[0]))
        if not footnotes and any(row.cells):
            before_footnotes = len(rows)
    require_values(layout.name, ((row.number, row.cells) for row in rows))
    left_out += [row.number for row in footnotes]
    return Body(rows[:before_footnotes] if footnotes else rows, sorted(left_out), has_row_names)
