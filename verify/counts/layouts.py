"""The ways to cut a file of counts into rows: text at each delimiter, or a workbook by its sheets."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from verify.auditing.reading.header import HEADER_WITHIN
from verify.auditing.reading.opening import Capacity, Sheet, bytes_of_file, bytes_of_stdin, opened
from verify.auditing.reading.sheets import DELIMITERS, Rows, cleaned, records

MAX_ROWS, MAX_BYTES = 500_000, 100 * 10**6
CAPACITY = Capacity(
    MAX_ROWS + HEADER_WITHIN,
    MAX_BYTES,
    f"has over {MAX_ROWS:,} rows or {MAX_BYTES // 10**6} MB; give it in parts, with just the columns x and n",
)

Lines = list[tuple[int, str]]


class Written(NamedTuple):
    """A row, with its cells not yet cleaned."""

    number: int  # as its owner's editor shows it
    cells: list[str]
    lines: Lines  # of text: several if a quoted cell runs on, and none in a workbook


@dataclass(frozen=True, eq=False)
class Layout:
    name: str  # of the file, for messages
    rows: Callable[[], Iterator[Written]]
    size: int  # how many rows a sheet has, or how many lines of text are not empty
    delimiter: str | None = None
    sheet: str = ""
    empty_lines: Sequence[int] = ()  # their numbers

    @cached_property
    def head(self) -> Rows:
        """The rows among which the header must be, cleaned."""
        return [(row.number, list(map(cleaned, row.cells))) for row in islice(self.rows(), HEADER_WITHIN)]


def _text_layouts(name: str, text: str) -> list[Layout]:
    """An empty line is no row, to R and to pandas. A line of delimiters is one."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\n\x1a")
    parts = text.split("\n", 3 * CAPACITY.rows)  # enough for a file that is spaced out with empty lines
    if "\n" in parts[-1]:
        raise CAPACITY.exceeded(name)
    lines = [(number, line) for number, line in enumerate(parts, start=1) if line.strip(" ")]
    if len(lines) > CAPACITY.rows:
        raise CAPACITY.exceeded(name)
    empty = [number for number, line in enumerate(parts, start=1) if not line.strip(" ")]
    return [Layout(name, partial(_text_rows, lines, each), len(lines), each, empty_lines=empty) for each in DELIMITERS]


def _text_rows(lines: Lines, delimiter: str) -> Iterator[Written]:
    return (Written(own[0][0], cells or [""], own) for own, cells in records(lines, delimiter))


def _span(sheet: Sheet) -> range:
    """The numbers of its rows, from the first that is not blank to the last."""
    return range(sheet[0][0], sheet[-1][0] + 1) if sheet else range(0)


def _sheet_rows(sheet: Sheet) -> Iterator[Written]:
    filled = dict(sheet)
    for number in _span(sheet):
        yield Written(number, ["" if value is None else str(value) for value in filled.get(number, [""])], [])


def layouts_of(file: Path) -> list[Layout]:
    """The file - is stdin."""
    is_stdin = str(file) == "-"
    name = "stdin" if is_stdin else str(file)
    contents = opened(name, bytes_of_stdin(CAPACITY) if is_stdin else bytes_of_file(file, CAPACITY), CAPACITY)
    if isinstance(contents, str):
        return _text_layouts(name, contents)
    return [
        Layout(name, partial(_sheet_rows, sheet), len(_span(sheet)), sheet=title) for title, sheet in contents.items()
    ]
