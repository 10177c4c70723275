"""Turn a header of several rows, and cells that hold both limits, into plain columns."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from verify.auditing.reading.cells import MISSING, Pair, as_percentage, levels_in, number_in, pair_in
from verify.auditing.reading.headings import Chosen, likeness, role_of, spans_both_limits

_PERCENT = re.compile(r"(?<![\d\s-])[\s-]*(?:%|per ?cent(?!ile)|pct)", re.IGNORECASE)  # after no number


@dataclass(frozen=True)
class Column:
    name: str
    group: tuple[str, ...]  # the headings above and below its name, such as a method or "95% CI"
    cells: list[str]

    @property
    def label(self) -> str:
        return " ".join((*self.group, self.name)).strip()


class CellError(ValueError):
    def __init__(self, place: int, text: str) -> None:
        super().__init__(text)
        self.place = place  # among the rows


def _spread(tiers: list[list[str]]) -> list[list[str]]:
    """A merged heading is stored in its first cell. It covers the headings under it, until a higher one changes."""
    tiers = [list(tier) for tier in tiers]
    for j, tier in enumerate(tiers):
        for k in range(1, len(tier)):
            covers = all(any(below[side] for below in tiers[j + 1 :]) for side in (k - 1, k))
            if not tier[k] and covers and all(above[k] == above[k - 1] for above in tiers[:j]):
                tier[k] = tier[k - 1]
    return tiers


def stacked(tiers: list[list[str]], main: int, body: list[list[str]]) -> list[Column]:
    """The columns under rows of headings, of which `main` names the limits. pandas names its index in a lower row."""
    columns = []
    for k, parts in enumerate(zip(*_spread(tiers), strict=True)):
        above = [part for part in reversed(parts[:main]) if k or role_of(part)]  # over the row names may be a title
        name = next(filter(None, (*parts[main:], *above)), "")
        name = next(filter(role_of, parts[main:]), name)
        group = tuple(part for part in dict.fromkeys(parts) if part and part != name)
        columns.append(Column(name, group, ["".join(cells[k : k + 1]) for cells in body]))
    return columns


def _split(column: Column) -> list[Column]:
    pairs = list(map(pair_in, column.cells))
    others = [j for j, cell in enumerate(column.cells) if not pairs[j] and cell.casefold() not in MISSING]
    if sum(map(bool, pairs)) < max(len(others), 1):
        return [column]
    if others:
        text = column.cells[others[0]][:30]
        raise CellError(others[0], f"cannot tell the two limits in {text!r}; write them as in (0.1; 0.4)")
    parts = [pair or Pair(cell, cell, "") for pair, cell in zip(pairs, column.cells, strict=True)]
    if all(max(number_in(part[side]) or 0 for part in parts) == 100 for side in (1, 2)):  # so x/n = 1 is written 100
        parts = [Pair(*map(as_percentage, part)) for part in parts]
    sides = zip(Pair._fields, zip(*parts, strict=True), strict=True)
    return [Column(name, (*column.group, column.name), list(cells)) for name, cells in sides if any(cells)]


def with_limits_apart(columns: list[Column], chosen: Chosen) -> tuple[list[Column], Chosen]:
    """Give each limit a column and a name, if none has yet. To choose a column of both limits is to choose each."""
    wanted = {chosen[role].casefold() for role in chosen.keys() & {"lower", "upper"}}
    has_limits = likeness([column.name for column in columns], {})
    found: list[Column] = []
    for column in columns:
        is_chosen = bool(wanted & {column.name.casefold(), column.label.casefold()})
        parts = _split(column) if is_chosen or not has_limits else [column]
        if len(parts) > 1 and is_chosen:
            parts[:2] = [replace(part, name=part.label, group=()) for part in parts[:2]]
            chosen = {**chosen, "lower": parts[0].name, "upper": parts[1].name}
        elif found and not (has_limits or wanted or column.name) and spans_both_limits(found[-1].name):
            group = (*found[-1].group, found[-1].name)
            parts = [Column("lower", group, found.pop().cells), Column("upper", group, column.cells)]
        found += parts
    return found, chosen


def _shared_names(columns: list[Column]) -> set[str]:
    """If one limit's name is shared, the other's counts too, lest one method borrow a limit from another."""
    shared = {name for name, uses in Counter(column.name for column in columns).items() if uses > 1}
    limits = {column.name for column in columns if role_of(column.name) in ("lower", "upper")}
    return shared | limits if shared & limits else shared


def headings_of(columns: list[Column], chosen: Chosen) -> list[str]:
    """Each column's name, or its whole label where the name is shared."""
    shared = _shared_names(columns) - {""}
    return [each.label if each.name in shared or each.label in chosen.values() else each.name for each in columns]


def side_by_side(columns: list[Column], header: list[str]) -> dict[str, list[str]]:
    """For each method that has its own columns of limits, the header without the other methods' columns."""
    uppers = [column for column in columns if role_of(column.name) == "upper"]
    groups = [column.group for column in uppers]
    if not 1 < len(set(groups)) == len(groups) or len({column.name for column in uppers}) > 1:
        return {}
    if len({level for column in uppers for level in levels_in(column.label)}) > 1:  # α is for one of them
        return {}
    common, shared = set(groups[0]).intersection(*groups), _shared_names(columns)
    rest = [
        "" if column.group in groups and column.name in shared else heading
        for column, heading in zip(columns, header, strict=True)
    ]
    return {
        " ".join(part for part in group if part not in common) or " ".join(group): [
            column.name if column.group == group else heading for column, heading in zip(columns, rest, strict=True)
        ]
        for group in groups
    }


def in_percent(columns: list[Column], roles: dict[str, int], captions: list[str]) -> list[Column]:
    """Mark the percentages that a heading or title announces; a level such as 95% announces none.

    A spreadsheet stores 30% as 0.3 under the same heading, so numbers that stay near [0, 1] are left alone.
    """
    limits = [roles[role] for role in ("lower", "upper") if role in roles]
    said = any(map(_PERCENT.search, [*captions, *(columns[k].label for k in limits)]))
    scaled: list[int] = []
    for places in (limits, [k for role, k in roles.items() if role == "estimate"]):
        if any((number_in(cell) or 0) > 2 for k in places for cell in columns[k].cells):
            scaled += places if said or _PERCENT.search(columns[places[0]].label) else []
    return [
        replace(column, cells=list(map(as_percentage, column.cells))) if k in scaled else column
        for k, column in enumerate(columns)
    ]
