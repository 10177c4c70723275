"""Read one table's limits exactly, or say which row is wrong and why."""

from decimal import Decimal
from fractions import Fraction

from verify.auditing.reading.block import Block, shown
from verify.auditing.reading.cells import MISSING, number_in
from verify.auditing.reading.completeness import ADD_OR_STATE
from verify.auditing.reading.counts import Counts, require_rising
from verify.auditing.reading.headings import OPPOSITE, option
from verify.auditing.table import NOISE, Side, Table, is_far_outside
from verify.errors import InputError
from verify.parsing import decimal_text, runs_of

ByRow = dict[str, list[Decimal]]  # the limits of each side


def _require_intervals(block: Block, xs: list[int], n: int, alpha: Fraction) -> None:
    gaps = [(j, side) for j in range(len(xs)) for side in block.limits if block.cells(side)[j].casefold() in MISSING]
    if gaps:
        place, side = gaps[0]
        where = runs_of(sorted({xs[j] for j, _ in gaps}))[:60].replace(",", " and ")
        raise block.error(
            place,
            f"{side} is {shown(block.cells(side)[place])}, so the method gives no interval at x = {where}. "
            f"An audit needs one for every x; fill these in, for example with "
            f"`lcc-verify interval {xs[place]} {n} --method exact --level {decimal_text(1 - 2 * alpha)}`",
        )


def _limit(block: Block, place: int, side: str) -> Decimal:
    text = block.cells(side)[place]
    if (value := number_in(text)) is None:
        raise block.error(place, f"{side} is {shown(text)}; write the limit as a plain number")
    if is_far_outside(value, side):
        fix = "if the limits are percentages, put (%) in their headings"
        raise block.error(place, f"{side} is {value}, far outside [0, 1]; {fix}, and otherwise clip them")
    return value


def _require_order(block: Block, lowers: Side, uppers: Side) -> None:
    widths = [upper - lower for lower, upper in zip(lowers, uppers, strict=True)]
    if (j := next((j for j, width in enumerate(widths) if width < -NOISE), None)) is None:
        return
    cause = f"lower ({lowers[j]}) is above upper ({uppers[j]})"
    if max(widths) <= NOISE:
        raise block.error(
            j, f"{cause}, as in every row with any width; if the columns are swapped, swap their headings"
        )
    raise block.error(j, f"{cause}, so this row's interval is empty; correct its limits, so that lower ≤ upper")


def _by_row(block: Block) -> ByRow:
    limits = {side: [_limit(block, j, side) for j in range(len(block.rows))] for side in reversed(block.limits)}
    if len(limits) == 2:
        _require_order(block, limits["lower"], limits["upper"])
        limits["lower"] = list(map(min, limits["lower"], limits["upper"]))
    return limits


def _require_no_repeats(block: Block, counts: Counts) -> None:
    rows: dict[int, int] = {}
    for j, value in enumerate(counts.values):
        if value in rows:
            fix = (
                "keep one row for each x, or name the column that tells the tables apart "
                "with --columns method=NAME, or level=NAME if it holds levels"
            )
            raise block.error(j, f"{counts.of} = {value} is also in row {rows[value]}; {fix}")
        rows[value] = block.rows[j]


def _require_ends(block: Block, limits: ByRow, counts: Counts, n: int) -> None:
    """Where n is inferred, only its limit shows that an end is there, unless the counts start from it."""
    xs = counts.xs(n)
    first, last = xs.index(min(xs)), xs.index(max(xs))
    if counts.of != "failures" and "upper" in limits and (upper := limits["upper"][last]) < 1 - NOISE:
        raise block.error(last, f"the largest x, {n}, has upper {upper} and not 1; {ADD_OR_STATE} {n}")
    if counts.of != "x" and "lower" in limits and (lower := limits["lower"][first]) > NOISE:
        fix = "add any missing rows, or a column x"
        raise block.error(first, f"lower is {lower} and not 0, so this may not be x = 0; {fix}")


def _require_every_row(block: Block, counts: Counts, n: int) -> None:
    name, largest = counts.of or "x", max(counts.values)
    if largest > n or n == 0:
        fix = "give a row for each x from 0 to n, with n at least 1"
        raise block.error(counts.values.index(largest), f"{name} runs to {largest} and n is {n}; {fix}")
    if missing := sorted(set(range(n + 1)) - set(counts.values)):
        fix = f"give one for each x from 0 to {n}"
        raise InputError(f"{block.source}: there is no row for {name} = {runs_of(missing)[:60]}; {fix}")


def table_of(block: Block, counts: Counts, stated_n: int | None, alpha: Fraction) -> Table:
    """Rows may come in any order. If n is not stated, it is the largest count."""
    n = max(counts.values) if stated_n is None else stated_n
    xs = counts.xs(n)
    _require_intervals(block, xs, n, alpha)
    limits = _by_row(block)
    _require_no_repeats(block, counts)
    if stated_n is None:
        _require_ends(block, limits, counts, n)
    _require_every_row(block, counts, n)
    if counts.by_order:
        require_rising(block, xs)
    by_x = {side: [value for _, value in sorted(zip(xs, values, strict=True))] for side, values in limits.items()}
    notes = [*block.notes, *filter(None, [counts.note]), *_ignored(block, counts)]
    notes += [
        f"Column {name!r} was ignored, but could be the {side} limit; if it is, add {option(**{side: name})}."
        for name, side in other_sides(block).items()
    ]
    return Table(by_x.get("lower"), by_x.get("upper"), notes, n_inferred=stated_n is None)


def _ignored(block: Block, counts: Counts) -> list[str]:
    estimate = [block.roles["estimate"]] if counts.of and "estimate" in block.roles else []
    names = [repr(column.name) for column in estimate + block.columns if column.name]
    return [f"Ignored the columns {', '.join(names)}."] if names else []


def _as_upper(values: Side, side: str) -> Side:
    return values if side == "upper" else [1 - value for value in values]


def _could_be_lower(values: Side, uppers: Side) -> bool:
    """Lower limits run from 0 to below 1, under the upper ones."""
    at_top = values[uppers.index(max(uppers))]
    return min(values) < 1e-9 < at_top < 1 and all(map(Decimal.__le__, values, uppers))


def other_sides(block: Block) -> dict[str, str]:
    """The ignored columns that could be the side that a one-sided table lacks, each with that side."""
    limits = {side: column.numbers() for side, column in block.limits.items() if not block.is_two_sided}
    return {
        name: OPPOSITE[side]
        for side, own in limits.items()
        for name, values in block.spare_numbers().items()
        if len(own) == len(values) and _could_be_lower(_as_upper(values, side), _as_upper(own, side))
    }
