"""A CSV, TSV or xlsx file of limits, or a DataFrame, as rows of text."""

import csv
import os
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from verify.auditing.reading.cells import count_in, numbers, pair_in
from verify.auditing.reading.opening import UNSAVED, Capacity, Sheet, bytes_of_file, opened
from verify.errors import InputError

MAX_BYTES = 20 * 10**6
MAX_ROWS, MAX_CELLS, MAX_LINE = 60_000, 600_000, 20_000  # blank rows and trailing blank cells do not count
BLANK_CELLS = 4  # kept at the end of a line, where they may be the headings of unnamed columns
DELIMITERS = ",;\t| "

Source: TypeAlias = Any  # a path, or a DataFrame
Row = tuple[int, list[str]]  # its number as its owner's editor shows it, and its cells
Rows = list[Row]

_FILLED = re.compile(r"[^\s,;|]")
_CAPACITY = Capacity(
    MAX_ROWS,
    MAX_BYTES,
    f"has over {MAX_ROWS:,} rows, {MAX_CELLS:,} cells or {MAX_BYTES // 10**6} MB, or a very long line; "
    "give just the limits, with one row for each x",
)


class Cells(list[str]):
    width: int  # with the trailing blank cells


class Line(NamedTuple):
    """What a source holds, whether or not it ends in a row. A line of text is one cell."""

    number: int
    cells: list[str]
    is_enclosed: bool = False  # in a cell of several lines, as after a stray quotation mark


@dataclass(frozen=True)
class Reading:
    """One way to read a source: a sheet of a workbook, or text split at one delimiter."""

    delimiter: str | None
    rows: Callable[[], Iterator[Row]]
    lines: Callable[[], Iterator[Line]]
    sheet: str = ""  # its name


def cleaned(cell: object) -> str:
    """Without padding, invisible characters, or the marks that make a spreadsheet keep a number as text."""
    text = "" if cell is None else str(cell).replace("−", "-").replace("\x1a", "")
    if not text.isascii():  # normalising would turn a footnote's superscript into a digit
        text = "".join(c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in text)
        text = "".join(c for c in text if unicodedata.category(c) != "Cf")
    text = text.strip()
    return (text[1:] if text.startswith('="') else text).strip("'\"“”‘’ ")


def _filled(name: str, rows: Iterable[tuple[int, Sequence[object]]]) -> Iterator[Row]:
    """Without blank rows, ruled lines and trailing blank cells."""
    count = size = 0
    for number, row in rows:
        if any(cell is not None and cell != "" for cell in row):
            cells = Cells(map(cleaned, row))
            cells.width = len(cells)
            while cells and not cells[-1]:
                cells.pop()
            count, size = count + 1, size + len(cells)
            if count > MAX_ROWS or size > MAX_CELLS:
                raise _CAPACITY.exceeded(name)
            if "".join(cells).strip("-:+|"):
                yield number, cells


def _lines(name: str, text: str) -> list[tuple[int, str]]:
    """Those that hold more than delimiters, with their numbers."""
    text, lines, number, last = text.replace("\r\n", "\n").replace("\r", "\n"), [], 1, 0
    while found := _FILLED.search(text, last):
        start = text.rfind("\n", last, found.start()) + 1 or last
        end = text.find("\n", start) % (len(text) + 1)
        number, last = number + text.count("\n", last, start), end
        lines.append((number, text[start : min(end, start + len(text[start:end].rstrip(",;|\t ")) + BLANK_CELLS)]))
        if len(lines) > MAX_ROWS or len(lines[-1][1]) > MAX_LINE:
            raise _CAPACITY.exceeded(name)
    return lines


def _rejoined(row: list[str], delimiter: str) -> list[str]:
    """A typed cell such as (0.1, 0.4) has no quotation marks to hold it together."""
    cells: list[str] = []
    for cell in row:
        cells.append(cell)
        if cell.rstrip().endswith((")", "]")) and not re.search(r"[(\[]", cell):
            for size in (2, 3) if delimiter == " " else (2,):
                joined = f"{delimiter.strip()} ".join(cells[-size:]).strip()
                if re.search(r"[(\[]", "".join(cells[-size:][:1])) and (pair_in(joined) or count_in(joined)):
                    cells[-size:] = [joined]
                    break
    return cells


def records(lines: list[tuple[int, str]], delimiter: str) -> Iterator[tuple[list[tuple[int, str]], list[str]]]:
    """The lines that make each row, and its cells. Quotation marks let a cell run over several lines."""
    texts = (" ".join(word for word in line.split() if word != "|") if delimiter == " " else line for _, line in lines)
    reader = csv.reader((text + "\n" for text in texts), delimiter=delimiter, skipinitialspace=True)
    start = 0
    try:
        for cells in reader:
            yield lines[start : reader.line_num], cells
            start = reader.line_num
    except csv.Error:  # a quotation mark is still open after very many lines
        yield lines[start:], []


def _split(name: str, lines: list[tuple[int, str]], delimiter: str) -> Iterator[Row]:
    rows = ((own[0][0], [cell.replace("\n", "") for cell in cells]) for own, cells in records(lines, delimiter))
    return _filled(name, ((number, _rejoined(cells, delimiter)) for number, cells in rows))


def _with_enclosed(places: Sequence[int], cells: list[str]) -> Iterator[Line]:
    """A row, and the lines within its cells. The places are the numbers of the lines that it takes up."""
    yield Line(places[0], cells)
    breaks = 0
    for cell in cells:
        if "\n" in cell and not numbers([cell.replace("\n", " ").strip(), ""]):
            for k, text in enumerate(cell.split("\n"), start=breaks):
                yield Line(places[min(k, len(places) - 1)], [text], is_enclosed=True)
        breaks += cell.count("\n")


def _text_lines(lines: list[tuple[int, str]], delimiter: str) -> Iterator[Line]:
    for own, cells in records(lines, delimiter):
        if len(own) > 1 and cells:
            yield from _with_enclosed([number for number, _ in own], cells)
        else:
            yield from (Line(number, [text], is_enclosed=len(own) > 1) for number, text in own)


def _sheet_lines(rows: Rows) -> Iterator[Line]:
    for number, cells in rows:
        yield from _with_enclosed([number], cells)


def cells_of(line: Line) -> list[str]:
    """A line that stands outside the tables may have a delimiter of its own, or be a comment."""
    texts = list(filter(None, line.cells))
    if len(texts) != 1:
        return line.cells
    text = texts[0].lstrip("#`").replace('"', "")
    cuts = (text.split(None if delimiter == " " else delimiter) for delimiter in DELIMITERS)
    ways = [_rejoined(list(map(cleaned, cut)), delimiter) for cut, delimiter in zip(cuts, DELIMITERS, strict=True)]
    return max(ways, key=numbers) if any(map(numbers, ways)) else max(ways[:-1], key=len)


def _text_readings(name: str, text: str, delimiters: str = DELIMITERS) -> list[Reading]:
    lines = _lines(name, text)
    return [Reading(each, partial(_split, name, lines, each), partial(_text_lines, lines, each)) for each in delimiters]


def require_values(name: str, rows: Iterable[tuple[int, Sequence[str]]]) -> None:
    if row := next((row for row, cells in rows if UNSAVED in cells), None):
        raise InputError(
            f"{name}, row {row}: the workbook's formulas have no stored values; "
            "open it in Excel or LibreOffice, recalculate and save it, or write the values in place of the formulas"
        )


def _sheet_reading(name: str, title: str, sheet: Sheet) -> Reading:
    rows = list(_filled(name, sheet))
    return Reading(None, rows.__iter__, partial(_sheet_lines, rows), title)


def is_frame(source: Source) -> bool:
    return hasattr(source, "to_csv") and hasattr(source, "columns")


def name_of(source: Source) -> str:
    return "the DataFrame" if is_frame(source) else str(source)


def readings(source: Source) -> list[Reading]:
    name = name_of(source)
    if is_frame(source):
        if len(source) > MAX_ROWS or source.size > MAX_CELLS:
            raise _CAPACITY.exceeded(name)
        return _text_readings(name, source.to_csv(na_rep="NA"), ",")
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a table of limits is a file's path or a pandas DataFrame, not a {type(source).__name__}")
    contents = opened(name, bytes_of_file(source, _CAPACITY), _CAPACITY)
    if isinstance(contents, str):
        return _text_readings(name, contents)
    return [_sheet_reading(name, title, sheet) for title, sheet in contents.items()]
