"""Read a user's tables of limits exactly, or say which row is wrong and why."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from verify.auditing.reading import completeness, doubts
from verify.auditing.reading.cells import MISSING, number_in
from verify.auditing.reading.counts import infer_xs, with_counts_apart
from verify.auditing.reading.headings import Chosen, parse_columns
from verify.auditing.reading.layout import Layout, layouts_of
from verify.auditing.reading.levels import stated_level
from verify.auditing.reading.lookalikes import Printed
from verify.auditing.reading.sheets import Row, Rows, Source
from verify.auditing.table import MAX_N, NOISE, Table, is_far_outside, tidied
from verify.errors import InputError
from verify.parsing import decimal_text, runs_of

_ADD_OR_STATE = "add the missing rows, or if there are none give --n"


def _printed(table: Table) -> Printed:
    lower, upper = (
        [(float(value), float(unit)) for value, unit in zip(side, table.units(side), strict=True)]
        for side in (table.lower or [], table.upper or [Decimal(1)] * (table.n + 1))
    )
    return Printed(lower or None, upper)


@dataclass(frozen=True)
class Found:
    """One method at one n and α in a source: its table, or why that cannot be read."""

    method: str | None
    n: int | None
    alpha: Fraction
    table: Table | InputError


def _number(layout: Layout, row: int, cells: list[str], role: str, fix: str) -> Decimal:
    text = layout.cell(cells, role)
    if (value := number_in(text)) is None:
        raise layout.error(row, f"{role} is {repr(text[:30]) if text else 'empty'}; {fix}")
    return value


def _count(layout: Layout, row: int, cells: list[str], role: str) -> int:
    value = _number(layout, row, cells, role, "give a whole number, or delete the row if it is not part of the table")
    if not 0 <= value <= MAX_N or value != int(value):
        raise layout.error(row, f"{role} is {layout.cell(cells, role)}; give a whole number from 0 to {MAX_N:,}")
    return int(value)


def _limit(layout: Layout, row: int, cells: list[str], role: str) -> Decimal:
    if role not in layout.roles:
        return Decimal(0)
    value = _number(layout, row, cells, role, "write the limit as a plain number")
    if is_far_outside(value, role):
        fix = "if the limits are percentages, put (%) in their headings"
        raise layout.error(row, f"{role} is {value}, far outside [0, 1]; {fix}, and otherwise clip them")
    return value


def _require_limits(layout: Layout, rows: Rows, xs: list[int], n: int | None, alpha: Fraction) -> None:
    roles = [role for role in ("lower", "upper") if role in layout.roles]
    gaps = [
        (x, row, role, layout.cell(cells, role)) for x, (row, cells) in zip(xs, rows, strict=True) for role in roles
    ]
    if gaps := [gap for gap in gaps if gap[3].casefold() in MISSING]:
        x, row, role, text = gaps[0]
        where = runs_of(sorted({gap[0] for gap in gaps}))[:60].replace(",", " and ")
        raise layout.error(
            row,
            f"{role} is {repr(text) if text else 'empty'}, so the method gives no interval at x = {where}. "
            f"An audit needs one for every x; fill these in, for example with "
            f"`lcc-verify interval {x} {n or max(xs)} --method exact --level {decimal_text(1 - 2 * alpha)}`",
        )


def _table(layout: Layout, rows: Rows, n: int | None, alpha: Fraction) -> Table:
    """Rows may come in any order. Without n, the largest x is taken to be n."""
    notes, has_x = list(layout.notes), "x" in layout.roles
    xs, origin = ([_count(layout, *row, "x") for row in rows], "") if has_x else infer_xs(layout, rows)
    if not has_x:
        notes.append(f"There is no column x, so took x from {origin}.")
        if len(rows) > MAX_N + 1 or n not in (None, len(rows) - 1):
            fix = f"give one row for each x from 0 to {n}" if n else f"n may be at most {MAX_N:,}"
            raise layout.error(rows[0][0], f"there are {len(rows)} rows and no column x; {fix}")
    _require_limits(layout, rows, xs, n, alpha)
    found: dict[int, tuple[int, Decimal, Decimal]] = {}
    for x, (row, cells) in zip(xs, rows, strict=True):
        upper, lower = _limit(layout, row, cells, "upper"), _limit(layout, row, cells, "lower")
        if x in found:
            fix = "keep one row for each x, or name the column that tells the tables apart with --columns method=NAME"
            raise layout.error(row, f"x = {x} is also in row {found[x][0]}; {fix}")
        if lower > upper + NOISE:
            raise layout.error(row, f"lower ({lower}) is above upper ({upper}); are the columns swapped?")
        found[x] = row, min(lower, upper), upper

    last = max(found)
    row, _, upper = found[last]
    if n is None and upper < 1 - NOISE:
        raise layout.error(
            row,
            f"the largest x, {last}, has upper {upper} and not 1; {_ADD_OR_STATE} {last}",
        )
    if n is None and not has_x and found[0][1] > NOISE:
        raise layout.error(
            found[0][0],
            f"lower is {found[0][1]} and not 0, so this may not be x = 0; add any missing rows, or a column x",
        )
    guessed, n = n is None, last if n is None else n
    if last > n or n == 0:
        raise layout.error(row, f"x runs to {last} and n is {n}; give a row for each x from 0 to n, with n at least 1")
    if missing := [x for x in range(n + 1) if x not in found]:
        raise InputError(
            f"{layout.name}: there is no row for x = {runs_of(missing)[:60]}; give one for each x from 0 to {n}"
        )
    limits = {"lower": [found[x][1] for x in range(n + 1)], "upper": [found[x][2] for x in range(n + 1)]}
    falls = [x for x in range(n) if found[x + 1][2] < found[x][2] and found[x + 1][1] <= found[x][1]]
    if falls and not has_x and "estimate" not in origin:
        fix = "if the rows are out of order or hold several tables, add columns x and method"
        raise layout.error(found[falls[0] + 1][0], f"there is no column x, and the limits fall down the rows; {fix}")
    if "lower" not in layout.roles:
        notes += doubts.other_lower(layout, rows, [found[x][2] for x in xs])
    level, stated = stated_level(layout, rows) or (0, None)
    if stated not in (None, alpha):
        notes.append(f"The table states a level of {float(100 * level):g}%, which is --alpha {float(stated or 0):g}.")
    used = {k for role, k in layout.roles.items() if role != "estimate" or not has_x}
    ignored = [heading for k, heading in enumerate(layout.header) if heading and k not in used]
    notes += [f"Ignored the columns {', '.join(map(repr, ignored))}."] if ignored else []
    table = tidied(Table(limits["lower"] if "lower" in layout.roles else None, limits["upper"], notes, guessed), alpha)
    if guessed and (
        cause := completeness.in_other_cells(layout, rows, xs)
        or completeness.in_the_limits(_printed(table), has_x, alpha, stated)
    ):
        raise InputError(f"{layout.name}: n is not stated, and the rows make it {n}, but {cause}; {_ADD_OR_STATE} {n}")
    return table


def _groups(layout: Layout) -> dict[tuple[str | None, int | None], Rows]:
    """By method and n. A blank cell repeats the one above, and a method that differs only between xs splits nothing."""
    first = next((row for row in layout.rows if layout.cell(row[1], "n")), None)
    keyed: list[tuple[str | None, int | None, Row]] = []
    method, n = None, _count(layout, *first, "n") if first else None
    for row, cells in layout.rows:
        method = layout.cell(cells, "method") or method
        n = _count(layout, row, cells, "n") if layout.cell(cells, "n") else n
        if keyed and layout.cell(cells, "method") and "x" in layout.roles and not layout.cell(cells, "x"):
            cells[layout.roles["x"]] = layout.cell(keyed[-1][2][1], "x")  # merged down the methods
        keyed.append((method, n, (row, cells)))
    repeats = len({(n, layout.cell(cells, "x")) for _, n, (_, cells) in keyed}) < len(keyed)
    repeats &= "x" in layout.roles or min(Counter(method for method, _, _ in keyed).values()) > 1
    groups: dict[tuple[str | None, int | None], Rows] = {}
    for method, n, each in keyed:
        groups.setdefault((method if repeats else None, n), []).append(each)
    return groups


def read_tables(
    source: Source, alphas: Sequence[Fraction], ns: Sequence[int] | None = None, columns: str | Chosen | None = None
) -> list[Found]:
    """Every table in the source, or with `n`, those for that n. Raises InputError if none can be read."""
    alpha, n = alphas[0], ns[0] if ns else None
    layouts = list(map(with_counts_apart, layouts_of(source, parse_columns(columns))))
    groups, found = [(layout, *group) for layout in layouts for group in _groups(layout).items()], []
    for layout, (label, size), rows in groups:
        method = " ".join(filter(None, (layout.method, label))) or None
        if n is None or size in (None, n):
            try:
                found.append(Found(method, size or n, alpha, _table(layout, rows, size if n is None else n, alpha)))
            except InputError as error:
                found.append(Found(method, size or n, alpha, error))
    if not found:
        sizes = runs_of(sorted({size for _, (_, size), _ in groups if size is not None}))[:60]
        raise InputError(f"{layouts[0].name}: its n is {sizes}, not {n}; give one of those, or leave --n out")
    if isinstance(found[0].table, InputError) and all(isinstance(each.table, InputError) for each in found):
        raise found[0].table
    return found
