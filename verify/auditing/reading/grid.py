"""Cut the rows around a header into titles, columns and footnotes. Headings may take several rows, called tiers."""

import re
from itertools import takewhile

from verify.auditing.reading.block import Block, Column
from verify.auditing.reading.cells import MISSING, filled, number_in, numbers
from verify.auditing.reading.header import TIERS, uncommented
from verify.auditing.reading.headings import Chosen, kind_of_level, role_of
from verify.auditing.reading.labels import is_summary
from verify.auditing.reading.opening import UNSAVED
from verify.auditing.reading.sheets import Cells, Reading, Rows
from verify.auditing.table import SIDES
from verify.errors import InputError

Tiers = list[list[str]]


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#")


def _tiers_above(header: list[str], above: Rows) -> Tiers:
    """The last rows before the header, if they are part of it. A title starts at the left and completes nothing."""
    has_room = not all(header) or len(set(header)) < len(header)
    first = min((k for k, cell in enumerate(header) if role_of(cell) in SIDES), default=1)

    def is_tier(cells: list[str]) -> bool:
        return not _is_comment(cells) and (not cells[0] or (has_room and len(cells) > max(first, 1)))

    return list(takewhile(is_tier, [cells for _, cells in reversed(above[-TIERS:])]))[::-1]


def _repeats_a_limit(header: list[str], width: int) -> bool:
    """In so many words, or by a merged cell."""
    limits = [heading for heading in filled(header + [""] * (width - len(header))) if role_of(heading) in SIDES]
    return len(set(limits)) < len(limits)


def _tiers_below(header: list[str], below: Rows) -> Tiers:
    """Rows of words; or of numbers, such as n, that tell a pivot table's limits apart and have no x before them."""
    has_row_numbers = any(numbers(cells[:1]) for _, cells in below[: TIERS + 2])

    def is_tier(cells: list[str]) -> bool:
        if _is_comment(cells) or any(cell == UNSAVED or cell.casefold() in MISSING - {""} for cell in cells):
            return False
        is_pivoted = has_row_numbers and not numbers(cells[:1]) and _repeats_a_limit(header, len(cells))
        return is_pivoted or not numbers(cells)

    return list(takewhile(is_tier, [cells for _, cells in below[: TIERS + 1]]))


def _is_footnote(cells: list[str]) -> bool:
    return not numbers(cells) and UNSAVED not in cells and (len(cells) < 2 or len(cells[0].split()) > 2)


def _body(below: Rows, tiers: Tiers) -> tuple[Rows, Rows]:
    """The rows of the table, without any repeat of its headings; and the comments and footnotes."""
    rows = [(k, cells) for k, cells in below if cells not in tiers and not cells[0].startswith(("#", "```"))]
    footnotes = [(k, cells) for k, cells in below if _is_comment(cells)]
    while rows and _is_footnote(rows[-1][1]):
        footnotes.append(rows.pop())
    return rows, footnotes


def _has_row_names(width: int, rows: Rows) -> bool:
    """R's write.table leaves the row names without a heading. A decimal comma in each row can look the same."""
    if not all(len(cells) > width for _, cells in rows):
        return False
    names, seconds = ({cells[k] for _, cells in rows} for k in (0, 1))
    return names == {""} or (len(names) == len(rows) and ("0" not in names or len(seconds) == len(rows)))


def _room(tiers: Tiers, rows: Rows, delimiter: str | None) -> int:
    """How many columns the header has as written, with the unnamed ones at its end."""
    widest = max(len(cells) for _, cells in rows)
    return widest if delimiter is None else min(widest, max(tier.width for tier in tiers if isinstance(tier, Cells)))


def _squared(tiers: Tiers, rows: Rows) -> Tiers:
    """All as wide as each other, with a place for row names, and without pandas' names for blanks."""
    width = max(map(len, tiers))
    start = [""] if _has_row_names(width, rows) else []
    padded = [start + tier + [""] * (width - len(tier)) for tier in tiers]
    return [[re.sub(r"^Unnamed: \d+_level_\d$", "", cell) for cell in tier] for tier in padded]


def _require_width(name: str, rows: Rows, width: int, delimiter: str | None) -> None:
    for row, cells in rows:
        if len(cells) > width:
            fix = "with decimal commas, separate by semicolons"
            raise InputError(f"{name}, row {row}: there are more cells than headings; {fix}")
        if len(cells) < width and delimiter == " ":
            fix = "fill each, or put commas or tabs between columns"
            raise InputError(f"{name}, row {row}: there are fewer cells than headings; {fix}")


def _name_of_tier(tier: list[str]) -> str | None:
    """A pivot table names a tier of numbers in its corner, as in n,5,5,10,10."""
    corner, *values = list(filter(None, tier)) or [""]
    if not values or not all(number_in(value) is not None or is_summary(value) for value in values):
        return None
    return "n" if role_of(corner) == "n" else kind_of_level(corner)


def _without_tier_names(tiers: Tiers) -> tuple[Tiers, dict[str, str]]:
    """Such a name heads no column."""
    kept = [list(tier) for tier in tiers]
    names: dict[str, str] = {}
    for tier in kept:
        if name := _name_of_tier(tier):
            tier[tier.index(next(filter(None, tier)))] = ""
            names |= dict.fromkeys(filter(None, tier), name)
    return kept, names


def _spread(tiers: Tiers) -> Tiers:
    """A merged heading is stored in its first cell. It covers the headings under it, until a higher one changes."""
    tiers = [list(tier) for tier in tiers]
    for j, tier in enumerate(tiers):
        for k in range(1, len(tier)):
            covers = all(any(below[side] for below in tiers[j + 1 :]) for side in (k - 1, k))
            if not tier[k] and covers and all(above[k] == above[k - 1] for above in tiers[:j]):
                tier[k] = tier[k - 1]
    return tiers


def _stacked(tiers: Tiers, main: int, rows: Rows) -> list[Column]:
    """The columns under the tiers, of which `main` names the limits. pandas names its index in a lower one."""
    columns = []
    for k, parts in enumerate(zip(*_spread(tiers), strict=True)):
        above = [part for part in reversed(parts[:main]) if k or role_of(part)]  # over the row names may be a title
        name = next(filter(None, (*parts[main:], *above)), "")
        name = next(filter(role_of, parts[main:]), name)
        group = tuple(part for part in dict.fromkeys(parts) if part and part != name)
        columns.append(Column(name, [cells[k] if k < len(cells) else "" for _, cells in rows], group))
    return columns


def block_of(name: str, reading: Reading, place: int, chosen: Chosen) -> Block:
    everything, delimiter = list(reading.rows()), reading.delimiter
    above, (number, written), below = everything[:place], everything[place], everything[place + 1 :]
    header = uncommented(written, delimiter)
    over, under = ([], []) if delimiter == " " else (_tiers_above(header, above), _tiers_below(header, below))
    rows, footnotes = _body(below, [*over, written, *under])
    if not rows:
        raise InputError(f"{name}, row {number}: nothing follows the header; add a row for each x from 0 to n")
    unnamed = [""] * (_room([*over, written, *under], rows, delimiter) - len(written))
    tiers, tier_names = _without_tier_names(_squared([*over, header + unnamed, *under], rows))
    _require_width(name, rows, len(tiers[0]), delimiter)
    return Block(
        source=name,
        chosen=chosen,
        header_row=number,
        heading_rows={row for row, cells in everything if cells in (*over, written, *under)},
        rows=[row for row, _ in rows],
        columns=_stacked(tiers, len(over), rows),
        titles=[" ".join(cells) for _, cells in above],
        footnotes=[" ".join(cells) for _, cells in footnotes],
        tier_names=tier_names,
    )
