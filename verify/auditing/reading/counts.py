"""The x of each row, where no column gives it as a plain number."""

from dataclasses import replace
from decimal import Decimal
from math import gcd

from verify.auditing.reading.cells import Count, as_percentage, count_in, number_in
from verify.auditing.reading.doubts import unused
from verify.auditing.reading.headings import listed, option
from verify.auditing.reading.layout import Layout
from verify.auditing.reading.sheets import Rows


def _fractions(layout: Layout, k: int) -> list[Count]:
    """The cells of column k that are like 3/10, if at least half are."""
    found = [count for _, cells in layout.rows if (count := count_in(cells[k])) and count.n]
    return found if 2 * len(found) >= len(layout.rows) else []


def _are_reduced(counts: list[Count]) -> bool:
    """Then they are estimates, as 1/5 is for 2 of 10."""
    return len({count.n for count in counts}) > 1 and all(gcd(int(each.x), int(each.n)) == 1 for each in counts)


def _column_of_counts(layout: Layout) -> int | None:
    """The column x, unless it is plain and another repeats it over n."""
    free = [k for k in range(len(layout.header)) if k not in map(layout.roles.get, ("lower", "upper", "method"))]
    found = [k for k in free if (counts := _fractions(layout, k)) and not _are_reduced(counts)]
    if (x := layout.roles.get("x")) is not None:
        same = (k for k in found if all((count_in(cells[k]) or [""])[0] == cells[x] for _, cells in layout.rows))
        return x if x in found else next(same, x)
    if len(found) > 1:
        names = [layout.header[k] for k in found]
        raise layout.error(
            layout.rows[0][0], f"two columns could be x ({listed(names)}); choose with {option(x=names[0])}"
        )
    return found[0] if found else None


def with_counts_apart(layout: Layout) -> Layout:
    """Give x, n and the estimate plain columns, where cells are like 3/10 or 3 (30%)."""
    k = _column_of_counts(layout)
    if k is None or not any(counts := [count_in(cells[k]) for _, cells in layout.rows]):
        return layout
    roles = {role: place for role, place in layout.roles.items() if place != k}
    width, rows = len(layout.header), []
    for (row, cells), count in zip(layout.rows, counts, strict=True):
        x, n, share = count or (cells[k], "", "")
        stated = cells[roles["n"]] if "n" in roles else ""
        if n and stated and number_in(stated) != int(n):
            raise layout.error(row, f"{cells[k]!r} is out of {n}, but n is {stated[:30]}; correct one of them")
        rows.append((row, [*cells[:k], x, *cells[k + 1 :], n or stated, share]))
    if any((number_in(cells[-1]) or 0) > 1 for _, cells in rows):
        rows = [(row, [*cells[:-1], as_percentage(cells[-1])]) for row, cells in rows]
    added = {"x": k, "n": width} if any(cells[width] for _, cells in rows) else {"x": k}
    header = ["" if j != k and j in map(roles.get, added) else heading for j, heading in enumerate(layout.header)]
    return replace(layout, header=[*header, "", ""], rows=rows, roles={"estimate": width + 1} | roles | added)


def is_share_of(share: Decimal, x: int, n: int) -> bool:
    """Whether x/n rounds to it."""
    place = Decimal(10) ** min(int(share.as_tuple().exponent), -2)
    return abs(share - Decimal(x) / n) <= max(place * Decimal("0.51"), Decimal("1e-6"))


def _from_estimates(layout: Layout, rows: Rows) -> list[int] | None:
    """None unless the estimates run from 0 to 1, as x/n does and a shrunken centre does not."""
    shares = [share for _, cells in rows if (share := number_in(layout.cell(cells, "estimate"))) is not None]
    if len(shares) < len(rows) or (min(shares) != 0 and max(shares) != 1):
        return None
    n = len(rows) - 1
    xs = [round(share * n) for share in shares]
    for (row, _), x, share in zip(rows, xs, shares, strict=True):
        if n and not is_share_of(share, x, n):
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
