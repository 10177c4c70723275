"""The x of each row, where no column gives it."""

from decimal import Decimal

from verify.auditing.doubts import unused
from verify.auditing.headings import option
from verify.auditing.layout import Layout, number_in
from verify.auditing.sheets import Rows


def _from_estimates(layout: Layout, rows: Rows) -> list[int] | None:
    """None unless the estimates run from 0 to 1, as x/n does and a shrunken centre does not."""
    shares = [share for _, cells in rows if (share := number_in(layout.cell(cells, "estimate"))) is not None]
    if len(shares) < len(rows) or (min(shares) != 0 and max(shares) != 1):
        return None
    n = len(rows) - 1
    xs = [round(share * n) for share in shares]
    for (row, _), x, share in zip(rows, xs, shares, strict=True):
        place = Decimal(10) ** min(int(share.as_tuple().exponent), -2)
        if n and abs(share - Decimal(x) / n) > max(place * Decimal("0.51"), Decimal("1e-6")):
            raise layout.error(
                row, f"the estimate {share} is not a count over {n}; add any missing rows, or a column x"
            )
    return xs if sorted(xs) == list(range(n + 1)) else None


def _infer(layout: Layout, rows: Rows) -> tuple[list[int], str]:
    if xs := _from_estimates(layout, rows):
        return xs, f"the estimates in {layout.header[layout.roles['estimate']]!r}"
    index = [layout.cell(cells, "index") for _, cells in rows]
    if sorted(index) == sorted(map(str, range(len(rows)))):
        return list(map(int, index)), "the index"
    if all(map(str.isdecimal, index)):
        numbers = sorted(map(int, index))
        if numbers[-1] - numbers[0] != len(rows) - 1 and "method" not in layout.roles and "n" not in layout.roles:
            raise layout.error(rows[0][0], "there is no column x, and the row names skip some numbers; add a column x")
        if len(set(numbers)) == len(rows):
            return list(map(numbers.index, map(int, index))), "the order of the row names"
    return list(range(len(rows))), "the order of the rows"


def infer_xs(layout: Layout, rows: Rows) -> tuple[list[int], str]:
    """The xs, which are 0 to one less than the number of rows, and where they came from."""
    xs, origin = _infer(layout, rows)
    for name, values in unused(layout, rows).items():
        could_be_x = min(values) == 0 and len(set(values)) == len(rows) and all(value == int(value) for value in values)
        if could_be_x and values not in (xs, [len(xs) - 1 - x for x in xs]):
            raise layout.error(
                rows[0][0], f"there is no column x; if {name!r} counts the successes, add {option(x=name)}"
            )
    return xs, origin
