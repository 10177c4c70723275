"""Find the row of headings: in text, under the delimiter that suits it best; in a workbook, in each sheet."""

import re
from itertools import islice, pairwise

from verify.auditing.reading.cells import numbers, pair_in
from verify.auditing.reading.headings import NAMES, Chosen, listed, matching, names_a_limit, role_of, spans_both_limits
from verify.auditing.reading.sheets import Reading, Rows, require_values
from verify.errors import InputError

HEADER_WITHIN = 500  # rows that are not blank
TIERS = 2  # rows of headings above the main one, and below it


def uncommented(cells: list[str], delimiter: str | None) -> list[str]:
    """NumPy writes its header behind a #."""
    if delimiter == " " and cells[0] == "#":
        return cells[1].split(",") if len(cells) == 2 else cells[1:]
    return [cells[0].removeprefix("#").strip() or cells[0], *cells[1:]]


def _is_over_both_limits(cells: list[str], below: Rows) -> bool:
    """Whether the row could be the header of a table that has one heading for both limits."""
    data = [row for _, row in below if numbers(row)]
    if not data or numbers(cells) or len(data[0]) > len(cells) + 1 + (cells[0] == ""):
        return False
    if len(cells) == 1 and re.search(r"[,;\t|]", cells[0]):  # cut at the wrong delimiter
        return False
    return _spans_two_columns([*cells, ""][: len(data[0])]) or any(map(_holds_both_limits, data))


def _spans_two_columns(header: list[str]) -> bool:
    return any(spans_both_limits(heading) and not after for heading, after in pairwise(header))


def _holds_both_limits(cells: list[str]) -> bool:
    return numbers(cells) > 1 and any(map(pair_in, cells))


def _naming_a_limit(texts: list[list[str]], chosen: Chosen) -> dict[int, int]:
    """The places of such rows, and how many roles each names."""
    places = [j for j, cells in enumerate(texts) if names_a_limit(cells, chosen)]
    return {j: sum(bool(matching(texts[j], role)) for role in NAMES) for j in places}


def _over_both_limits(head: Rows) -> dict[int, int]:
    places = [j for j, (_, cells) in enumerate(head) if _is_over_both_limits(cells, head[j + 1 : j + 3 + TIERS])]
    return {j: sum(bool(role_of(cell)) for cell in head[j][1]) for j in places}


def _header_place(head: Rows, delimiter: str | None, chosen: Chosen) -> int | None:
    """A title may name the columns too, but less well or earlier. A chosen label may be in no one row."""
    texts = [uncommented(cells, delimiter) for _, cells in head]
    scores = _naming_a_limit(texts, chosen) or _naming_a_limit(texts, {}) or _over_both_limits(head)
    if not scores:
        return None
    data = (j for j in range(min(scores), len(head)) if j not in scores and numbers(head[j][1]) > 1)
    end = next(data, len(head))
    return max((score, j) for j, score in scores.items() if j < end)[1]


def _numbers_under(head: Rows, place: int, delimiter: str | None) -> int | None:
    """None if spaces divide the cells, and a heading of two words or an empty cell would shift the columns unseen."""
    rows = [cells for _, cells in head[place + 1 :] if numbers(cells[:3]) and not cells[0].startswith("#")]
    if delimiter == " " and any(len(cells) < len(uncommented(head[place][1], " ")) for cells in rows):
        return None
    return sum(map(numbers, rows))


def _is_glossary(below: Rows) -> bool:
    """A sheet of notes may explain the headings, and go on to a list of settings, each with its own name."""
    names = {cells[0] for _, cells in below if cells[0] and not numbers(cells[:1]) and numbers(cells) < 2}
    return len(names) == len(below)


def _no_header(name: str, heads: dict[Reading, Rows], chosen: Chosen) -> InputError:
    require_values(name, [row for head in heads.values() for row in head])
    above_numbers = [
        uncommented(cells, reading.delimiter)
        for reading, head in heads.items()
        for (_, cells), (_, below) in pairwise(head)
        if numbers(below) > 1 > numbers(cells) and len(cells) > 1 and reading.delimiter != " "
    ]
    if not above_numbers:
        return InputError(
            f"{name}: no row has the headings x, lower and upper; add them, with commas or tabs between columns"
        )
    missing = repr(chosen["upper"][:30]) if "upper" in chosen else "of the limits"
    return InputError(
        f"{name}: no row has the headings {missing}. The columns are {listed(max(above_numbers, key=len))}; "
        "choose with --columns x=NAME,lower=NAME,upper=NAME"
    )


def find_headers(name: str, readings: list[Reading], chosen: Chosen) -> dict[Reading, int]:
    """The readings that hold tables, each with the place of its header."""
    heads = {reading: list(islice(reading.rows(), HEADER_WITHIN)) for reading in readings}
    places, counts = {}, {}
    for reading, head in heads.items():
        place = _header_place(head, reading.delimiter, chosen)
        if place is not None and (count := _numbers_under(head, place, reading.delimiter)) is not None:
            places[reading], counts[reading] = place, count
    if not places:
        raise _no_header(name, heads, chosen)
    sheets = {reading: place for reading, place in places.items() if reading.sheet and counts[reading]}
    tables = {reading: place for reading, place in sheets.items() if not _is_glossary(heads[reading][place + 1 :])}
    best = max(counts, key=counts.__getitem__)
    return tables or sheets or {best: places[best]}
