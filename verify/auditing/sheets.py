"""Open a CSV, TSV or xlsx file as rows of text, however it was saved."""

import codecs
import csv
import io
import re
import unicodedata
import warnings
from collections.abc import Iterator
from pathlib import Path

from verify.errors import InputError

MAX_BYTES = 20 * 10**6
MAX_ROWS, MAX_COLUMNS = 50_000, 200
DELIMITERS = ",;\t| "

Rows = list[tuple[int, list[str]]]  # each row's number as its owner's editor shows it, and its cells

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _clean(cell: object) -> str:
    """Without padding, invisible characters, or the marks that make a spreadsheet keep a number as text."""
    text = "" if cell is None else str(cell).replace("−", "-")
    # Normalising would turn a footnote's superscript into a digit.
    text = "".join(c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in text)
    text = "".join(c for c in text if unicodedata.category(c) != "Cf" and c != "\x1a")
    return re.sub(r'^="(.*)"$', r"\1", text.strip()).strip("'\"“”‘’ ")


def _decode(data: bytes, path: Path) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"{path} is not whole {encoding} text; save it again as CSV or xlsx") from None
        return data.decode("cp1252", "replace")  # digits are the same in every legacy code page


def _is_aligned(rows: Rows) -> bool:
    headers = [len(cells) for _, cells in rows if "x" in map(str.casefold, cells)]
    widths = {len(cells) for _, cells in rows if cells and cells[0].isdigit()}
    return bool(headers) and all(width >= headers[-1] for width in widths)


def _text_readings(text: str) -> Iterator[Rows]:
    lines = re.split(r"\r\n|\r|\n", text)
    for delimiter in DELIMITERS:
        source = [re.sub(r"\s+", " ", line.strip()) for line in lines] if delimiter == " " else lines
        reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [(reader.line_num, [_clean(cell) for cell in row]) for row in reader]
        except csv.Error:
            continue
        # With spaces between cells, a heading of two words or an empty cell would shift the columns unseen.
        if delimiter != " " or _is_aligned(rows):
            yield rows


def _workbook_readings(data: bytes, path: Path) -> list[Rows]:
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            sheets = load_workbook(io.BytesIO(data), data_only=True).worksheets
    except Exception:  # openpyxl raises many kinds for a damaged archive
        raise InputError(f"{path} is not a readable xlsx workbook; save it again as xlsx or CSV") from None
    readings = []
    for sheet in sheets:
        cells = sheet.iter_rows(
            1, min(sheet.max_row, MAX_ROWS), 1, min(sheet.max_column, MAX_COLUMNS), values_only=True
        )
        readings.append([(number, [_clean(cell) for cell in row]) for number, row in enumerate(cells, start=1)])
    return readings


def readings(path: Path) -> tuple[list[Rows], bool]:
    """Each way to read the file (its sheets, or its text split at each delimiter), and whether it is a workbook."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path} ({error.strerror}); give a CSV, TSV or xlsx file") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{path} is over {MAX_BYTES // 10**6} MB; give just the table of limits")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old or encrypted Excel file; save it as plain xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        return _workbook_readings(data, path), True
    return list(_text_readings(_decode(data, path))), False
