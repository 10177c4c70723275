"""Read a user's table of limits exactly, or say which row is wrong and why."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

from verify.auditing.sheets import Rows, readings
from verify.errors import InputError
from verify.parsing import runs_of

MAX_N = 5000
NOISE = Decimal("1e-12")  # software that works in doubles may overshoot 0 or 1 by this much

_HEADINGS = {
    "x": "x|successes",
    "n": "n|trials",
    "lower": r"\d*(ci|conf)?(lower|lwr|low|lo|lcl)\d*(limit|bound|ci|cl)?\d*",
    "upper": r"\d*(ci|conf)?(upper|upr|upp|high|hi|ucl)\d*(limit|bound|ci|cl)?\d*",
}
_MAY_BE_LOWER = re.compile(r"^l(?!e[vn]|abel)|low|min|left", re.IGNORECASE)
_NUMBER = re.compile(r"([+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,3})?)\s*(%?)")


@dataclass(frozen=True)
class Table:
    lower: list[Decimal] | None  # by x
    upper: list[Decimal]
    assumptions: list[str] = field(default_factory=list, compare=False)  # for the user to confirm

    def units(self, limits: list[Decimal]) -> list[Fraction]:
        """The last place of each limit. Trailing zeros may be lost, so the longest number sets the style of all."""
        shapes = [value.as_tuple() for value in (*self.upper, *(self.lower or ())) if 0 < value < 1]
        places = max((-int(shape.exponent) for shape in shapes), default=0)
        digits = max((len(shape.digits) for shape in shapes), default=0)
        return [Fraction(10) ** max(-places, v.adjusted() + 1 - digits if 0 < v < 1 else -places) for v in limits]


def _role(cell: str) -> str | None:
    key = re.sub(r"[\W_]", "", cell.casefold())
    return next((role for role, pattern in _HEADINGS.items() if re.fullmatch(pattern, key)), None)


def _from_header(rows: Rows) -> Rows | None:
    """The header and the rows under it, without blank rows, comments and trailing empty cells."""
    kept = [
        (k, cells[: max(j for j, c in enumerate(cells) if c) + 1]) for k, cells in rows if "".join(cells).strip("-:")
    ]
    headers = [j for j, (_, cells) in enumerate(kept) if {"x", "upper"} <= set(map(_role, cells))]
    if not headers:
        return None
    # A title may name the columns too, so the header is the last such row before the first row of numbers.
    data = next(
        (j for j in range(headers[0], len(kept)) if j not in headers and sum(map(_is_number, kept[j][1])) > 1),
        len(kept),
    )
    start = max(j for j in headers if j < data)
    header = kept[start]
    return [
        header,
        *(row for row in kept[start + 1 :] if row[1] != header[1] and not row[1][0].startswith(("#", "```"))),
    ]


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def _find_table(path: Path) -> Rows:
    candidates, is_workbook = readings(path)
    found = [rows for rows in map(_from_header, candidates) if rows]
    if not found:
        raise InputError(f"{path}: no row has the headings x and upper; add them, with commas or tabs between columns")
    if is_workbook and len(found) > 1:
        raise InputError(f"{path}: {len(found)} sheets hold a table of limits; save the one to audit by itself")
    rows = max(found, key=lambda rows: sum(_is_number(cell) for _, cells in rows for cell in cells))
    if len(rows) == 1:
        raise InputError(f"{path}, row {rows[0][0]}: nothing follows the header; add a row for each x from 0 to n")
    return rows


class _Reader:
    def __init__(self, path: Path) -> None:
        self.path = path
        (number, header), *self.rows = _find_table(path)
        names = [cells[0] for _, cells in self.rows]
        if all(len(cells) > len(header) for _, cells in self.rows) and len({c[1] for _, c in self.rows}) == len(names):
            header = ["", *header]  # R's write.table leaves the row names without a heading
        roles = list(map(_role, header))
        if roles[0] == "x" and roles.count("x") == 2 and sorted(names) == sorted(map(str, range(1, len(names) + 1))):
            roles[0] = None  # R's read.csv heads the row names X
        if twice := [role for role in _HEADINGS if roles.count(role) > 1]:
            raise self.error(number, f"two columns are headed {twice[0]}; keep one")
        self.width, self.columns = len(header), {role: k for k, role in enumerate(roles) if role}
        if "lower" in self.columns and not any(self.cell(cells, "lower") for _, cells in self.rows):
            del self.columns["lower"]
        self.ignored = [heading for heading, role in zip(header, roles, strict=True) if heading and not role]
        doubts = [heading for heading in self.ignored if _MAY_BE_LOWER.search(heading)]
        if doubts and "lower" not in self.columns:
            raise self.error(number, f"is {doubts[0][:30]!r} the lower limit? Head it lower, or delete it")

    def error(self, row: int, text: str) -> InputError:
        return InputError(f"{self.path}, row {row}: {text}")

    def cell(self, cells: list[str], role: str) -> str:
        return cells[self.columns[role]] if self.columns[role] < len(cells) else ""

    def number(self, row: int, cells: list[str], role: str) -> Decimal:
        text = self.cell(cells, role)
        if not (match := _NUMBER.fullmatch(text)) or len(text) > 400:
            raise self.error(row, f"{role} is {repr(text[:30]) if text else 'empty'}; give a number, or delete the row")
        sign, digits, exponent = Decimal(match[1].replace(",", ".")).as_tuple()
        return Decimal((sign, digits, int(exponent) - 2 * len(match[2])))

    def count(self, row: int, cells: list[str], role: str) -> int:
        value = self.number(row, cells, role)
        if not 0 <= value <= MAX_N or value != int(value):
            raise self.error(row, f"{role} is {self.cell(cells, role)}; give a whole number from 0 to {MAX_N:,}")
        return int(value)

    def limit(self, row: int, cells: list[str], role: str) -> Decimal:
        value = self.number(row, cells, role)
        if not -NOISE <= value <= 1 + NOISE:
            raise self.error(row, f"{role} is {value}; limits lie in [0, 1], so clip it or mark a percentage with %")
        return min(max(value, Decimal(0)), Decimal(1))


def read_table(path: Path, n: int | None = None) -> Table:
    """Rows may come in any order. Without `n` or a column of it, the largest x is taken to be n."""
    reader = _Reader(path)
    found: dict[int, tuple[int, Decimal, Decimal]] = {}
    for row, cells in reader.rows:
        if len(cells) > reader.width:
            raise reader.error(row, "there are more cells than headings; with decimal commas, separate by semicolons")
        x, upper = reader.count(row, cells, "x"), reader.limit(row, cells, "upper")
        lower = reader.limit(row, cells, "lower") if "lower" in reader.columns else Decimal(0)
        if x in found:
            raise reader.error(row, f"x = {x} is also in row {found[x][0]}; keep one row for each x")
        if lower > upper:
            raise reader.error(row, f"lower ({lower}) is above upper ({upper}); are the columns swapped?")
        if "n" in reader.columns and reader.cell(cells, "n"):
            stated = reader.count(row, cells, "n")
            if n not in (None, stated):
                raise reader.error(row, f"n is {stated}, but {n} elsewhere; audit one n at a time")
            n = stated
        found[x] = row, lower, upper

    last = max(found)
    row, _, upper = found[last]
    if n is None and upper != 1:
        raise reader.error(
            row, f"the largest x, {last}, has upper {upper} and not 1; add any missing rows, or give --n"
        )
    assumptions = [f"Ignored the columns {', '.join(map(repr, reader.ignored))}."] if reader.ignored else []
    if n is None and last - 1 in found and found[last - 1][2] == 1:
        assumptions.append(f"Took n to be the largest x, {last}; give --n to guard against missing rows.")
    n = last if n is None else n
    if last > n or n == 0:
        raise reader.error(row, f"x runs to {last} and n is {n}; give a row for each x from 0 to n, with n at least 1")
    if missing := [x for x in range(n + 1) if x not in found]:
        raise InputError(f"{path}: there is no row for x = {runs_of(missing)[:60]}; give one for each x from 0 to {n}")
    _, lowers, uppers = map(list, zip(*(found[x] for x in range(n + 1)), strict=True))
    return Table(lowers if "lower" in reader.columns else None, uppers, assumptions)
