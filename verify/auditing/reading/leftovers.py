"""Account for every number in a sheet: it is in some table, or it is named as left out.

This looks only at what the source holds and at the tables that came of it, so it does not matter which step dropped
a row. Tables that --n or --alpha passes over count as tables here; the steps that pick them name them.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from verify.auditing.reading.block import Block
from verify.auditing.reading.labels import is_summary
from verify.auditing.reading.sheets import Line, Reading
from verify.auditing.reading.stray_columns import doubtful_columns, spare_series
from verify.auditing.reading.stray_rows import doubtful_lines
from verify.auditing.table import SIDES
from verify.errors import InputError
from verify.parsing import runs_of


@dataclass
class Leftovers:
    notes: list[str] = field(default_factory=list)  # on what could not be a table of limits
    doubts: list[InputError] = field(default_factory=list)  # on what could


def _rows(lines: Iterable[Line]) -> str:
    found = sorted({line.number for line in lines})
    text = runs_of(found)
    return f"row{'s' * (len(found) > 1)} {text if len(text) <= 60 else text[:60].rpartition(',')[0] + ',…'}"


def _cause_and_fix(lines: list[Line], has_table: bool) -> str:
    if any(line.is_enclosed for line in lines):
        return "they lie within one cell, as after a stray quotation mark; remove the mark, or give each line a row"
    if not has_table:
        fix = "head its columns as in the table that was read, near the top, or delete the sheet"
        return f"no headings of limits were found over them; {fix}"
    if all("".join(line.cells).startswith("#") for line in lines):
        return "a row that starts with # is a comment; remove the #, or delete the rows"
    return (
        "they are outside the table that was read, or are named as totals; audit them in their own file, or delete them"
    )


def _columns(sheet: Block, places: Iterable[int]) -> str:
    names = [repr(label[:30]) if (label := sheet.columns[k].label) else f"{k + 1} (no heading)" for k in places]
    return f"column{'s' * (len(names) > 1)} {', '.join(names[:20])}"


def _beside(where: str, sheet: Block, tables: Sequence[Block], left: Leftovers) -> None:
    """A table's own notes list its ignored columns, but not those without a name, nor a pivot table's margins."""
    spare = spare_series(sheet, tables)
    doubtful = [] if sheet.chosen.keys() & SIDES else doubtful_columns(sheet, tables, spare)
    if doubtful:
        fix = "choose the limits to audit with --columns lower=NAME,upper=NAME, under headings that differ"
        left.doubts.append(
            InputError(f"{where}: {_columns(sheet, doubtful)} could hold limits too, but went unjudged; {fix}")
        )
    nameless = {k for k, _ in spare if k and not sheet.columns[k].name}
    totals = set(filter(is_summary, sheet.tier_names))
    margins = {k for k, column in enumerate(sheet.columns) if totals & {*column.group, column.name}}
    if others := sorted((nameless | margins) - set(doubtful)):
        left.notes.append(f"Ignored the {_columns(sheet, others)}.")


def of_sheet(name: str, reading: Reading, sheet: Block | None, tables: Sequence[Block]) -> Leftovers:
    """What the tables leave of a sheet. `sheet` is the block that they came from, if it had a row of headings."""
    used = {row for table in tables for row in table.rows}
    headings = sheet.heading_rows if sheet else set()
    lines = [line for line in reading.lines() if line.is_enclosed or line.number not in used]
    doubtful = doubtful_lines(lines, headings)
    named = headings | {line.number for line in doubtful}
    harmless = [line for line in lines if line.number not in named and re.search(r"\d", "".join(line.cells))]
    where, left = f"{name}, sheet {reading.sheet!r}" if reading.sheet else name, Leftovers()
    if doubtful:
        cause = _cause_and_fix(doubtful, has_table=sheet is not None)
        left.doubts.append(
            InputError(f"{where}, {_rows(doubtful)}: these could be limits, but were not judged, as {cause}")
        )
    if harmless:
        of = f" of sheet {reading.sheet!r}" if reading.sheet else ""
        left.notes.append(f"Left out {_rows(harmless)}{of}, with numbers but no table of limits.")
    if sheet:
        _beside(where, sheet, tables, left)
    return left
