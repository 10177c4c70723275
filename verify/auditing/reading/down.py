"""Leave out totals, and part the tables that stand one below another: methods, levels or values of n."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from verify.auditing.reading.block import Block
from verify.auditing.reading.cells import as_count, filled, number_in
from verify.auditing.reading.labels import is_summary, share_in


def _places_of(keys: Sequence[Hashable]) -> list[list[int]]:
    found: dict[Hashable, list[int]] = {}
    for j, key in enumerate(keys):
        found.setdefault(key, []).append(j)
    return list(found.values())


def _are_a_table(block: Block, places: list[int]) -> bool:
    """A method, too, may be called Mean or Overall."""
    if "x" in block.roles:
        return {0, 1} <= {number_in(as_count(cell).x) for cell in block.take(places).cells("x")}
    return any(j + 1 in places for j in places)


def _is_row_n(block: Block, place: int) -> bool:
    """All may also mean that all succeeded. Then its limits are the highest."""
    return all(number_in(each.cells[place]) == max(each.numbers(), default=0) <= 1 for each in block.limits.values())


def _summaries(block: Block, cells: list[str], may_name_a_table: bool) -> Iterator[int]:
    for places in _places_of(cells):
        word = cells[places[0]]
        if is_summary(word) and not (may_name_a_table and _are_a_table(block, places)):
            yield from (j for j in places if word.casefold() != "all" or not _is_row_n(block, j))


def without_totals(block: Block) -> Block:
    """Such a row has a word like Total or Mean in place of a count, a method or a row's name."""
    totals: set[int] = set()
    for cells in (block.cells("x"), block.cells("n")):
        totals.update(_summaries(block, cells, may_name_a_table=False))
    for cells in (block.cells("method"), block.cells("index"), *(column.cells for column in block.columns[:1])):
        totals.update(_summaries(block, cells, may_name_a_table=True))
    kept = [j for j in range(len(block.rows)) if j not in totals]
    return block.take(kept) if totals and kept else block


def _sizes(block: Block) -> list[int | None]:
    stated = {j: block.count(j, "n") for j, cell in enumerate(block.cells("n")) if cell}
    sizes = [next(iter(stated.values()), None)]
    for j in range(len(block.rows)):
        sizes.append(stated.get(j, sizes[-1]))
    return sizes[1:]


def _with_x_unmerged(block: Block, keys: Sequence[Hashable]) -> Block:
    """One cell of x may be merged down the rows of several tables."""
    if "x" not in block.roles:
        return block
    xs = list(block.cells("x"))
    for j in range(1, len(xs)):
        if not xs[j] and keys[j] != keys[j - 1]:
            xs[j] = xs[j - 1]
    return block.with_roles(x=replace(block.roles["x"], cells=xs))


def _parts_tables(block: Block, labels: Sequence[Hashable], keys: Sequence[Hashable]) -> bool:
    """Whether the labels are needed as well as the keys. One that differs only between xs parts nothing."""
    has_repeats = len(set(zip(keys, block.cells("x"), strict=True))) < len(keys)
    return has_repeats and ("x" in block.roles or min(Counter(labels).values()) > 1)


def one_below_another(block: Block) -> list[Block]:
    """A block for each n, method and level."""
    sizes, methods = _sizes(block), filled(block.cells("method"))
    if "level" in block.roles:
        block = block.with_roles(level=replace(block.roles["level"], cells=filled(block.cells("level"))))
    levels = list(map(share_in, block.cells("level")))
    block = _with_x_unmerged(block, list(zip(sizes, methods, levels, strict=True)))
    if not _parts_tables(block, methods, sizes):
        methods = [""] * len(methods)
    keys: list[tuple[Hashable, ...]] = list(zip(sizes, methods, strict=True))
    if _parts_tables(block, levels, keys):
        keys = list(zip(sizes, methods, levels, strict=True))
    return [
        replace(block.take(places), n=sizes[places[0]], labels=(*block.labels, *filter(None, [methods[places[0]]])))
        for places in _places_of(keys)
    ]
