"""Open a CSV, TSV or xlsx file, or a DataFrame, as rows of text, however it was saved."""

import codecs
import csv
import io
import os
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from verify.auditing.reading.cells import count_in, numbers, pair_in
from verify.errors import InputError, raise_if_shortage

MAX_BYTES = 20 * 10**6
MAX_ROWS, MAX_CELLS, MAX_LINE = 60_000, 600_000, 20_000  # blank rows and trailing blank cells do not count
BLANK_CELLS = 4  # kept at the end of a line, where they may be the headings of unnamed columns
DELIMITERS = ",;\t| "
UNSAVED = "=?"  # stands for a formula whose value the workbook does not store

Source: TypeAlias = Any  # a path, or a DataFrame
Row = tuple[int, list[str]]  # its number as its owner's editor shows it, and its cells
Rows = list[Row]
Formula = tuple[list[object], int, str]  # the values of its row, its place among them, and its text

_FILLED = re.compile(r"[^\s,;|]")
_OTHER_FORMATS = {
    "JSON": (r'\A\s*(?:\{\s*"|\[\s*[\[{"])', "as with pandas.read_json(FILE).to_csv('limits.csv')"),
    "HTML": (r"(?i)<(?:table|html)[\s>]", "as by pasting the table into a spreadsheet"),
    "LaTeX": (r"\\begin\{(?:tabular|longtable|array)|&[^&\n]*\\\\[ \t\r]*\n", "with commas for & and no commands"),
}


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


_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _clean(cell: object) -> str:
    """Without padding, invisible characters, or the marks that make a spreadsheet keep a number as text."""
    text = "" if cell is None else str(cell).replace("−", "-").replace("\x1a", "")
    if not text.isascii():  # normalising would turn a footnote's superscript into a digit
        text = "".join(c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in text)
        text = "".join(c for c in text if unicodedata.category(c) != "Cf")
    text = text.strip()
    return (text[1:] if text.startswith('="') else text).strip("'\"“”‘’ ")


def _unmarked_encoding(data: bytes) -> str | None:
    if b"\0" not in data:
        return None
    return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"


def _decode(data: bytes, name: str) -> str:
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    encoding = marked or _unmarked_encoding(data)
    try:
        return data.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        if marked:
            raise InputError(f"{name} is not whole {marked} text; save it again as CSV or xlsx") from None
        if encoding:
            raise InputError(f"{name} is not text or a workbook; unpack it, or export it as CSV or xlsx") from None
        return data.decode("cp1252", "replace")  # digits are the same in every legacy code page


def _too_large(name: str) -> InputError:
    return InputError(
        f"{name} has over {MAX_ROWS:,} rows, {MAX_CELLS:,} cells or {MAX_BYTES // 10**6} MB, or a very long line; "
        "give just the limits, with one row for each x"
    )


def _filled(name: str, rows: Iterable[tuple[int, Sequence[object]]]) -> Iterator[Row]:
    """Without blank rows, ruled lines and trailing blank cells."""
    count = size = 0
    for number, row in rows:
        if any(cell is not None and cell != "" for cell in row):
            cells = Cells(map(_clean, row))
            cells.width = len(cells)
            while cells and not cells[-1]:
                cells.pop()
            count, size = count + 1, size + len(cells)
            if count > MAX_ROWS or size > MAX_CELLS:
                raise _too_large(name)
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
            raise _too_large(name)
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


def _records(lines: list[tuple[int, str]], delimiter: str) -> Iterator[tuple[list[tuple[int, str]], list[str]]]:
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
    rows = ((own[0][0], [cell.replace("\n", "") for cell in cells]) for own, cells in _records(lines, delimiter))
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
    for own, cells in _records(lines, delimiter):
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
    ways = [_rejoined(list(map(_clean, cut)), delimiter) for cut, delimiter in zip(cuts, DELIMITERS, strict=True)]
    return max(ways, key=numbers) if any(map(numbers, ways)) else max(ways[:-1], key=len)


def _text_readings(name: str, text: str, delimiters: str = DELIMITERS) -> list[Reading]:
    lines = _lines(name, text)
    return [Reading(each, partial(_split, name, lines, each), partial(_text_lines, lines, each)) for each in delimiters]


def _mark_unsaved(formulas: list[Formula]) -> None:
    """Libraries store no value for a formula, or else 0 for all."""
    all_zero = len({text for _, _, text in formulas}) > 1 and not any(values[k] for values, k, _ in formulas)
    for values, k, _ in formulas:
        if all_zero or values[k] is None:
            values[k] = UNSAVED


def _sheet_rows(name: str, stored: Any, written: Any) -> Rows:
    stored.reset_dimensions()
    written.reset_dimensions()
    rows: list[tuple[int, list[object]]] = []
    formulas: list[Formula] = []
    for number, (cells, sources) in enumerate(zip(stored.iter_rows(), written.iter_rows(), strict=True), start=1):
        values = [cell.value for cell in cells]
        places = [k for k, each in enumerate(sources) if each.data_type == "f"]
        # A stored "" differs from no value in having the type of text.
        formulas += [(values, k, str(sources[k].value)) for k in places if cells[k].data_type == "n"]
        if places or values.count(None) < len(values):
            rows.append((number, values))
        if len(rows) > MAX_ROWS:
            raise _too_large(name)
    _mark_unsaved(formulas)
    return list(_filled(name, rows))


def require_values(name: str, rows: Iterable[tuple[int, Sequence[str]]]) -> None:
    if row := next((row for row, cells in rows if UNSAVED in cells), None):
        raise InputError(
            f"{name}, row {row}: the workbook's formulas have no stored values; "
            "open it in Excel or LibreOffice, recalculate and save it, or write the values in place of the formulas"
        )


def _workbook_readings(name: str, data: bytes) -> list[Reading]:
    """Streamed, and without trusting the stated size: one formatted empty cell can make a sheet seem vast."""
    from openpyxl import load_workbook

    try:
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MAX_BYTES:
            raise _too_large(name)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            books = [load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)]
            sheets = [_sheet_rows(name, *pair) for pair in zip(*(book.worksheets for book in books), strict=True)]
    except (ImportError, InputError):
        raise
    except Exception as error:  # openpyxl raises many kinds for a damaged archive
        raise_if_shortage(error)
        raise InputError(f"{name} is not a readable xlsx workbook; save it again as xlsx or CSV") from None
    titled = zip(sheets, (sheet.title for sheet in books[0].worksheets), strict=True)
    return [Reading(None, rows.__iter__, partial(_sheet_lines, rows), title) for rows, title in titled]


def is_frame(source: Source) -> bool:
    return hasattr(source, "to_csv") and hasattr(source, "columns")


def name_of(source: Source) -> str:
    return "the DataFrame" if is_frame(source) else str(source)


def _bytes(source: Source, name: str) -> bytes:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a table of limits is a file's path or a pandas DataFrame, not a {type(source).__name__}")
    try:
        with Path(source).open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {name} ({error.strerror}); give a CSV, TSV or xlsx file") from None
    if len(data) > MAX_BYTES:
        raise _too_large(name)
    return data


def readings(source: Source) -> list[Reading]:
    name = name_of(source)
    if is_frame(source):
        if len(source) > MAX_ROWS or source.size > MAX_CELLS:
            raise _too_large(name)
        return _text_readings(name, source.to_csv(na_rep="NA"), ",")
    data = _bytes(source, name)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name} is an old or encrypted Excel file; save it as plain xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        return _workbook_readings(name, data)
    text = _decode(data, name)
    for kind, (mark, how) in _OTHER_FORMATS.items():
        if re.search(mark, text):
            raise InputError(f"{name} is {kind}; save the table as CSV, TSV or xlsx, {how}")
    return _text_readings(name, text)
