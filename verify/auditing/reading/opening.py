"""Open a file or stdin, however it was saved, as text or as the sheets of a workbook."""

import codecs
import io
import os
import re
import sys
import warnings
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from verify.errors import InputError, raise_if_shortage

UNSAVED = "=?"  # stands for a formula whose value the workbook does not store

Sheet = list[tuple[int, list[object]]]  # the rows that are not blank: the number of each, and its values
Formula = tuple[list[object], int, str]  # the values of its row, its place among them, and its text

_OTHER_FORMATS = {
    "JSON": (r'\A\s*(?:\{\s*"|\[\s*[\[{"])', "as with pandas.read_json(FILE).to_csv('table.csv')"),
    "HTML": (r"(?i)<(?:table|html)[\s>]", "as by pasting the table into a spreadsheet"),
    "LaTeX": (r"\\begin\{(?:tabular|longtable|array)|&[^&\n]*\\\\[ \t\r]*\n", "with commas for & and no commands"),
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class Capacity:
    """The most that a reader takes."""

    rows: int  # of one sheet
    bytes: int  # of a workbook, once it is unpacked
    refusal: str  # what to say after the name of a larger file

    def exceeded(self, name: str) -> InputError:
        return InputError(f"{name} {self.refusal}")


def bytes_of_file(path: str | os.PathLike[str], capacity: Capacity) -> bytes:
    """One more than the capacity, at most."""
    try:
        with Path(path).open("rb") as file:
            return file.read(capacity.bytes + 1)
    except OSError as error:
        fix = "check its permissions" if isinstance(error, PermissionError) else "give a CSV, TSV or xlsx file"
        raise InputError(f"cannot read {path} ({error.strerror}); {fix}") from None


def bytes_of_stdin(capacity: Capacity) -> bytes:
    if sys.stdin is None or sys.stdin.isatty():
        raise InputError("nothing is sent to stdin; pipe a table in, or give a file's name in place of -")
    return sys.stdin.buffer.read(capacity.bytes + 1)


def _unmarked_encoding(data: bytes) -> str | None:
    if b"\0" not in data:
        return None
    return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"


def _decode(name: str, data: bytes) -> str:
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


def _mark_unsaved(formulas: list[Formula]) -> None:
    """Libraries store no value for a formula, or else 0 for all."""
    all_zero = len({text for _, _, text in formulas}) > 1 and not any(values[k] for values, k, _ in formulas)
    for values, k, _ in formulas:
        if all_zero or values[k] is None:
            values[k] = UNSAVED


def _sheet(name: str, stored: Any, written: Any | None, capacity: Capacity) -> Sheet:
    """`stored` has the values of formulas, and `written` their text, if there are any."""
    stored.reset_dimensions()
    if written is not None:
        written.reset_dimensions()
    sources = None if written is None else written.iter_rows()
    rows: Sheet = []
    formulas: list[Formula] = []
    for number, cells in enumerate(stored.iter_rows(), start=1):
        values = [cell.value for cell in cells]
        texts = {k: str(each.value) for k, each in enumerate(next(sources) if sources else ()) if each.data_type == "f"}
        # A stored "" differs from no value in having the type of text.
        formulas += [(values, k, text) for k, text in texts.items() if cells[k].data_type == "n"]
        if texts or values.count(None) < len(values):
            rows.append((number, values))
        if len(rows) > capacity.rows:
            raise capacity.exceeded(name)
    _mark_unsaved(formulas)
    return rows


def _unpacked(name: str, data: bytes, capacity: Capacity) -> list[bytes]:
    """The parts of a workbook. Parsing them is slow, so what is plainly too large is refused first."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > capacity.bytes:
        raise capacity.exceeded(name)
    parts = [archive.read(part) for part in archive.infolist()]
    if any(part.count(b"</v></c></row>") + part.count(b"</is></c></row>") > capacity.rows for part in parts):
        raise capacity.exceeded(name)
    return parts


def _workbook(name: str, data: bytes, capacity: Capacity) -> dict[str, Sheet]:
    """Streamed, and without trusting the stated size: one formatted empty cell can make a sheet seem vast."""
    from openpyxl import load_workbook

    try:
        has_formulas = any(re.search(rb"[<:]f[\s/>]", part) for part in _unpacked(name, data, capacity))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            stored = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            written = load_workbook(io.BytesIO(data), read_only=True) if has_formulas else None
            return {
                each.title: _sheet(name, each, written[each.title] if written else None, capacity)
                for each in stored.worksheets
            }
    except (ImportError, InputError):
        raise
    except Exception as error:  # openpyxl raises many kinds for a damaged archive
        raise_if_shortage(error)
        raise InputError(f"{name} is not a readable xlsx workbook; save it again as xlsx or CSV") from None


def opened(name: str, data: bytes, capacity: Capacity) -> str | dict[str, Sheet]:
    """Text, or a workbook's sheets by name."""
    if len(data) > capacity.bytes:
        raise capacity.exceeded(name)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name} is an old or encrypted Excel file; save it as plain xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        return _workbook(name, data, capacity)
    text = _decode(name, data)
    for kind, (mark, how) in _OTHER_FORMATS.items():
        if re.search(mark, text):
            raise InputError(f"{name} is {kind}; save the table as CSV, TSV or xlsx, {how}")
    return text
