"""Give each limit a column, and part the tables that stand side by side: methods, levels or values of n."""

import re
from collections import Counter
from dataclasses import replace

from verify.auditing.reading.block import Block, Column
from verify.auditing.reading.cells import MISSING, Pair, as_percentage, number_in, pair_in
from verify.auditing.reading.headings import kind_of_level, names_a_limit, role_of, spans_both_limits
from verify.auditing.reading.labels import FACT, Label, facts_in, is_summary
from verify.auditing.table import SIDES


def require_x_down(block: Block) -> None:
    """Refuse a table with a row for each n and a column for each x, where every x would seem to be a table."""
    headings = {part for column in block.columns for part in (*column.group, column.name)}
    counts = {match[1] for heading in headings if (match := re.fullmatch(r"(?i)(?:[xk]\W*)?([01])", heading))}
    sizes = next((column.numbers() for column in block.columns if role_of(column.name) == "n"), [])
    if len(counts) == 2 and len(set(sizes)) == len(block.rows):
        fix = "transpose the table, so that each x has a row and each n a heading such as n = 5"
        raise block.error(None, f"x runs across the columns and n down the rows; {fix}")


def _pairs(block: Block, column: Column) -> list[Pair]:
    """Its cells as pairs of limits, if most are."""
    pairs = list(map(pair_in, column.cells))
    others = [j for j, cell in enumerate(column.cells) if not pairs[j] and cell.casefold() not in MISSING]
    if sum(map(bool, pairs)) < max(len(others), 1):
        return []
    if others:
        text = column.cells[others[0]][:30]
        raise block.error(others[0], f"cannot tell the two limits in {text!r}; write them as in (0.1; 0.4)")
    return [pair or Pair(cell, cell, "") for pair, cell in zip(pairs, column.cells, strict=True)]


def _split(block: Block, column: Column) -> list[Column]:
    if not (pairs := _pairs(block, column)):
        return [column]
    if all(max(number_in(pair[part]) or 0 for pair in pairs) == 100 for part in (1, 2)):  # so x/n = 1 is written 100
        pairs = [Pair(*map(as_percentage, pair)) for pair in pairs]
    parts = zip(Pair._fields, zip(*pairs, strict=True), strict=True)
    return [Column(name, list(cells), (*column.group, column.name)) for name, cells in parts if any(cells)]


def _with_chosen_limits_apart(block: Block) -> Block:
    """To choose a column of both limits is to choose each."""
    wanted = {name.casefold() for role, name in block.chosen.items() if role in SIDES}
    columns, chosen = [], dict(block.chosen)
    for column in block.columns:
        parts = _split(block, column) if wanted & {column.name.casefold(), column.label.casefold()} else [column]
        if len(parts) > 1:
            parts[:2] = [Column(part.label, part.cells) for part in parts[:2]]
            chosen |= {"lower": parts[0].name, "upper": parts[1].name}
        columns += parts
    return replace(block, columns=columns, chosen=chosen)


def with_limits_apart(block: Block) -> Block:
    """Give each limit a column and a name, if none has yet."""
    if block.chosen.keys() & SIDES:
        return _with_chosen_limits_apart(block)
    if names_a_limit([column.name for column in block.columns], {}):
        return block
    columns: list[Column] = []
    for column in block.columns:
        if columns and not column.name and spans_both_limits(columns[-1].name):
            first = columns.pop()
            group = (*first.group, first.name)
            columns += [Column("lower", first.cells, group), Column("upper", column.cells, group)]
        else:
            columns += _split(block, column)
    return replace(block, columns=columns)


def shared_names(columns: list[Column]) -> set[str]:
    """If one limit's name is shared, the other's counts too, lest one method borrow a limit from another."""
    shared = {name for name, uses in Counter(column.name for column in columns).items() if uses > 1}
    limits = {column.name for column in columns if role_of(column.name) in SIDES}
    return shared | limits if shared & limits else shared


def _size(block: Block, columns: list[Column]) -> int:
    """The n that the rows with a limit would make, without any row of totals."""
    places = [j for j, name in enumerate(block.columns[0].cells) if not is_summary(name)]
    return max((len(each.take(places).numbers()) for each in columns if role_of(each.name) in SIDES), default=0) - 1


def _unflattened(column: Column) -> Column:
    """lower_95 is lower under the heading 95."""
    match, side = FACT.search(column.name), role_of(FACT.sub("", column.name))
    return Column(side, column.cells, (*column.group, match[0])) if match and side and side in SIDES else column


def _groups(columns: list[Column]) -> dict[Label, list[Column]]:
    """The columns of each table, if there are several, and their headings tell them apart."""
    limits = [column for column in columns if role_of(column.name) in SIDES]
    for side in reversed(SIDES):
        own = [column for column in limits if role_of(column.name) == side]
        if 1 < len({column.group for column in own}) == len(own) and len({column.name for column in own}) == 1:
            return _by_group(columns, limits)
    return {}


def _by_group(columns: list[Column], limits: list[Column]) -> dict[Label, list[Column]]:
    return {limit.group: [column for column in columns if column.group == limit.group] for limit in limits}


def _with_numbers_as_tiers(block: Block) -> Block:
    """Only where each number is an n or a level, and heads the same sides as the others do."""
    columns = list(map(_unflattened, block.columns))
    groups = _groups(columns)
    sides = {frozenset(column.name for column in own) & frozenset(SIDES) for own in groups.values()}
    found = facts_in(list(groups), [_size(block, own) for own in groups.values()])
    return replace(block, columns=columns) if len(sides) == 1 and all(facts for facts, _ in found) else block


def labelled(blocks: list[Block], labels: list[Label]) -> list[Block]:
    """An n or a level in a table's label becomes a column, as if the tables stood one below another."""
    found = []
    sizes = [_size(block, block.columns) for block in blocks]
    for block, (facts, rest) in zip(blocks, facts_in(labels, sizes), strict=True):
        stated = {role_of(column.name) or kind_of_level(column.name) for column in block.columns}
        added = [Column(name, [cell] * len(block.rows)) for name, cell in facts.items() if name not in stated]
        found.append(replace(block, columns=block.columns + added, labels=block.labels + rest))
    return found


def _labels(block: Block, groups: list[Label]) -> list[Label]:
    """Without the parts that all share, and with the name of a tier before each of its numbers."""
    common = set(groups[0]).intersection(*groups)
    parts = [[part for part in group if part not in common] or group for group in groups]
    names = block.tier_names
    return [tuple(f"{names[part]} = {part}" if part in names else part for part in each) for each in parts]


def _alone(block: Block, group: Label, groups: list[Label]) -> Block:
    """Without the other tables' columns."""
    shared = shared_names(block.columns)
    theirs = [column for column in block.columns if column.group != group and column.group in groups]
    kept = [column for column in block.columns if column not in theirs or column.name not in shared]
    return replace(block, columns=kept)


def side_by_side(block: Block) -> list[Block]:
    """A block for each table that has its own columns of limits, unless the user has chosen one."""
    if block.chosen.keys() & SIDES:
        return [block]
    if not _groups(block.columns):
        block = _with_numbers_as_tiers(block)
    groups = list(_groups(block.columns))
    margins = set(filter(is_summary, block.tier_names))
    tables = [group for group in groups if margins.isdisjoint(group)]
    if not tables:
        return [block]
    return labelled([_alone(block, group, groups) for group in tables], _labels(block, tables))
