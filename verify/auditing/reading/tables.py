"""The steps from a source to its tables of limits, which `verify.auditing.reading` lists."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from verify.auditing.reading import (
    across,
    columns,
    completeness,
    counts,
    down,
    grid,
    header,
    leftovers,
    levels,
    limits,
    roles,
)
from verify.auditing.reading.block import Block
from verify.auditing.reading.headings import Chosen, parse_columns
from verify.auditing.reading.sheets import Reading, Source, name_of, readings
from verify.auditing.table import Table, tidied
from verify.errors import InputError
from verify.parsing import runs_of


@dataclass(frozen=True)
class Found:
    """One method at one n and α in a source: its table, or why that cannot be read."""

    method: str | None
    n: int | None
    alpha: Fraction
    table: Table | InputError


def read_tables(
    source: Source, alphas: Sequence[Fraction], ns: Sequence[int] | None = None, columns: str | Chosen | None = None
) -> list[Found]:
    """The tables in the source that the one-tail levels and `ns` name. Raises InputError if none can be read.

    Whatever else could be a table of limits comes last, as one that cannot be read.
    """
    name, ways = name_of(source), readings(source)
    sheets = _sheets(name, ways, parse_columns(columns))
    parted = {reading: _blocks(sheet) for reading, sheet in sheets.items()}
    blocks = [block for own in parted.values() for block in own]
    if len(sheets) > 1:
        _require_told_apart(name, blocks, len(sheets))
    picked = levels.picked(name, blocks, _with_n_among(name, blocks, ns), alphas)
    notes, doubts = [], []
    for reading in (each for each in ways if each.sheet or each in sheets):  # text is read at one delimiter
        own = [_up_to_n(block, ns) for block in parted.get(reading, ())]
        left = leftovers.of_sheet(name, reading, sheets.get(reading), own)
        notes += left.notes
        doubts += left.doubts
    found = [_found(block.noting(*notes), alpha, ns) for block, alpha in picked]
    errors = [each.table for each in found if isinstance(each.table, InputError)]
    if len(errors) == len(found):
        raise errors[0]
    return found + [Found(None, None, found[0].alpha, doubt) for doubt in doubts]


def _sheets(name: str, ways: list[Reading], chosen: Chosen) -> dict[Reading, Block]:
    """Steps 1 to 3: a block for each sheet that holds limits. Text is one sheet."""
    headers = header.find_headers(name, ways, chosen)
    if len(headers) == 1:
        return {each: grid.block_of(name, each, place, chosen) for each, place in headers.items()}
    blocks = [grid.block_of(f"{name}, sheet {each.sheet!r}", each, place, chosen) for each, place in headers.items()]
    return dict(zip(headers, across.labelled(blocks, [(each.sheet,) for each in headers]), strict=True))


def _blocks(sheet: Block) -> list[Block]:
    """Steps 4 to 6: a block for each table in the sheet."""
    across.require_x_down(sheet)
    found = []
    for block in across.side_by_side(across.with_limits_apart(sheet)):
        block = roles.with_roles(block)
        block = down.without_totals(block)
        block = columns.with_percentages(block)
        block = columns.with_failures_as_x(block)
        block = columns.with_counts_apart(block)
        block = columns.with_level_column(block)
        found += down.one_below_another(block)
    return found


def _require_told_apart(name: str, blocks: list[Block], sheets: int) -> None:
    """Sheets may differ in a level that they do not state, so each must state its level, or else have its own n."""
    has_level = [levels.stated_level(block) is not None for block in blocks]
    sizes = {(block.source, block.n) for block in blocks}
    differ_in_n = len({n for _, n in sizes} - {None}) == len(sizes)
    if not all(has_level) and (any(has_level) or not differ_in_n):
        fix = "name each for its level, as in 'exact 95%', or save the one to audit by itself"
        raise InputError(f"{name}: {sheets} sheets hold a table of limits; {fix}")


def _not_among(name: str, sizes: set[int], ns: Sequence[int]) -> InputError:
    has, asked = runs_of(sorted(sizes))[:60], runs_of(sorted(ns))[:60]
    return InputError(f"{name}: its n is {has}, not {asked}; give one of those, or leave --n out")


def _with_n_among(name: str, blocks: list[Block], ns: Sequence[int] | None) -> list[Block]:
    wanted = [block for block in blocks if not ns or block.n is None or block.n in ns]
    if ns and not wanted:
        raise _not_among(name, {block.n for block in blocks if block.n is not None}, ns)
    if others := sorted({block.n for block in blocks if ns and block.n is not None and block.n not in ns}):
        return [block.noting(f"Left the tables for other n: {runs_of(others)[:60]}.") for block in wanted]
    return wanted


def _stated_n(block: Block, ns: Sequence[int] | None) -> int | None:
    return ns[0] if block.n is None and ns and len(ns) == 1 else block.n


def _up_to_n(block: Block, ns: Sequence[int] | None) -> Block:
    n = _stated_n(block, ns)
    return block if n is None else counts.without_rows_past(block, n)


def _found(block: Block, alpha: Fraction, ns: Sequence[int] | None) -> Found:
    n = _stated_n(block, ns)
    try:
        table = _table(_up_to_n(block, ns), n, alpha)
        if ns and table.n not in ns:
            raise _not_among(block.source, {table.n}, ns)
    except InputError as error:
        return Found(block.method, n, alpha, error)
    return Found(block.method, n, alpha, table)


def _table(block: Block, n: int | None, alpha: Fraction) -> Table:
    """Steps 8 to 10."""
    counted = counts.counts_of(block, n)
    columns.require_one_scale(block, alpha)
    table = tidied(limits.table_of(block, counted, n, alpha), alpha)
    if n is None:
        completeness.require_whole(block, counted, table, alpha)
    return table
