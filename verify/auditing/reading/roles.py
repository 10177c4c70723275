"""Which column holds what, from its heading or from the user's own choice."""

import re
from dataclasses import replace

from verify.auditing.reading.across import shared_names
from verify.auditing.reading.block import Block, Column
from verify.auditing.reading.headings import NAMES, OPPOSITE, listed, matching, named, option, pairs
from verify.auditing.reading.sheets import require_values
from verify.auditing.table import SIDES

Places = dict[str, int]  # role: column

_INDEX = re.compile(r"|unnamed: ?0(_level_\d)?|index|\.\.\.1", re.IGNORECASE)
_MAY_BE = {
    "lower": re.compile(r"^l(?!e[vn]|abel)|low|min|left", re.IGNORECASE),
    "upper": re.compile(r"^u(?!n|se)|upp|high|max|right", re.IGNORECASE),
}


def _with_distinct_names(block: Block) -> Block:
    """A column goes by its whole label where its name is shared, or where the user has called it so."""
    shared = shared_names(block.columns) - {""}
    columns = [
        Column(column.label, column.cells) if column.name in shared or column.label in block.chosen.values() else column
        for column in block.columns
    ]
    return replace(block, columns=columns)


def _with_index(block: Block) -> Block:
    first, *rest = block.columns
    is_counted_from_1 = set(first.cells) == set(map(str, range(1, len(block.rows) + 1)))
    is_from_read_csv = first.name == "X" and is_counted_from_1 and any(column.name == "x" for column in rest)  # in R
    if (_INDEX.fullmatch(first.name) or is_from_read_csv) and first.name not in block.chosen.values():
        return replace(block, columns=rest, roles={"index": Column("", first.cells)})
    return block


def _chosen(block: Block, header: list[str]) -> Places:
    """A limit that is chosen alone brings its partner."""
    places = {}
    for role, name in block.chosen.items():
        if len(found := named(header, name)) != 1:
            cause = f"{len(found) or 'no'} columns are headed {name[:30]!r}"
            raise block.error(None, f"{cause}; the headings are {listed(header)}")
        places[role] = found[0]
    partners = _pairs_with(header, places) if places.keys() & SIDES else []
    return places | partners[-1] if partners else places


def _pairs_with(header: list[str], places: Places) -> list[Places]:
    """The pairs of limits that agree with the roles so far."""
    return [pair for pair in pairs(header) if all(places.get(side, k) == k for side, k in pair.items())]


def _how_to_choose(role: str, names: list[str], has_x: bool) -> str:
    if names[0] == names[1]:
        return "rename one"
    if role == "n" and not has_x:  # n successes in N trials
        successes, trials = sorted(names[:2], key=str.isupper)
        return f"if one counts the successes, say so as in {option(x=successes, n=trials)}"
    return f"choose with {option(**{role: names[0]})}"


def _by_heading(block: Block, header: list[str], chosen: Places) -> Places:
    places = dict(chosen)
    free = ["" if k in chosen.values() else heading for k, heading in enumerate(header)]
    for role in NAMES:
        found = [] if role in chosen else matching(free, role)
        if len(found) == 1:
            places[role] = found[0]
        elif found and role != "estimate":
            names = [header[k] for k in found]
            fix = _how_to_choose(role, names, "x" in places)
            raise block.error(None, f"two columns could be {role} ({listed(names)}); {fix}")
    return places


def _by_pairing(block: Block, header: list[str], places: Places) -> Places:
    """The limits, if their headings are known only by how they differ."""
    found = [] if places.keys() >= SIDES.keys() else _pairs_with(header, places)
    if len(found) > 1:
        options = " or ".join(option(lower=header[pair["lower"]], upper=header[pair["upper"]]) for pair in found[:8])
        raise block.error(None, f"there are {len(found)} pairs of limits; choose with {options}")
    if not found and not places.keys() & SIDES:
        fix = "choose with --columns x=NAME,lower=NAME,upper=NAME"
        raise block.error(None, f"no column is headed as a limit. The columns are {listed(header)}; {fix}")
    return found[0] if found else {}


def _require_no_other_side(block: Block) -> None:
    """A table is not one-sided just because a heading is unknown."""
    for side, column in block.limits.items():
        other = OPPOSITE[side]
        doubts = [each.name for each in block.columns if _MAY_BE[other].search(each.name)]
        if doubts and other not in block.roles and side not in block.chosen:
            both, alone = option(**{other: doubts[0]}), option(**{side: column.name})
            raise block.error(None, f"is {doubts[0][:30]!r} the {other} limit? If so add {both}, and if not {alone}")


def _without_an_empty_side(block: Block) -> Block:
    for side, column in block.limits.items():
        if not any(column.cells) and any(block.cells(OPPOSITE[side])):
            roles = {role: each for role, each in block.roles.items() if role != side}
            return replace(block, roles=roles).noting(f"The column of {side} limits is empty.")
    return block


def with_roles(block: Block) -> Block:
    block = _with_index(_with_distinct_names(block))
    header = [column.name for column in block.columns]
    places = _by_heading(block, header, _chosen(block, header))
    if pair := _by_pairing(block, header, places):
        block = block.noting(f"Took {listed([header[k] for k in pair.values()])} to be the lower and upper limits.")
    block = block.with_roles(**{role: block.columns[k] for role, k in (places | pair).items()})
    _require_no_other_side(block)
    needed = [column.cells for role, column in block.roles.items() if role not in ("estimate", "index")]
    require_values(block.source, zip(block.rows, zip(*needed, strict=True), strict=True))
    return _without_an_empty_side(block)
