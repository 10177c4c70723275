"""What a table's other columns and its shape suggest that the reading may have got wrong."""

import re
from decimal import Decimal
from fractions import Fraction

from verify.auditing.headings import option
from verify.auditing.layout import Layout, number_in
from verify.auditing.sheets import Rows

_LEVEL = re.compile(r"(conf(idence)?\W?_?)?level", re.IGNORECASE)


def unused(layout: Layout, rows: Rows) -> dict[str, list[Decimal]]:
    """The columns of numbers that have a heading and no role."""
    spare = [k for k, heading in enumerate(layout.header) if heading and k not in layout.roles.values()]
    columns = {layout.header[k]: [number_in("".join(cells[k : k + 1])) for _, cells in rows] for k in spare}
    return {name: [v for v in values if v is not None] for name, values in columns.items() if None not in values}


def other_lower(layout: Layout, rows: Rows, uppers: list[Decimal]) -> list[str]:
    """For a table read as one-sided: columns that run from 0 to below 1, under the upper limits, as lower limits do."""
    return [
        f"Column {name!r} was ignored, but could be the lower limit; if it is, add {option(lower=name)}."
        for name, values in unused(layout, rows).items()
        if min(values) < 1e-9 < values[uppers.index(max(uppers))] < 1 and all(map(Decimal.__le__, values, uppers))
    ]


def other_level(layout: Layout, rows: Rows, alpha: Fraction) -> list[str]:
    """A confidence level in the upper limit's heading or in a column, which α does not match."""
    stated = [Decimal(text) for text in re.findall(r"\d+(?:\.\d+)?(?= ?%)", layout.header[layout.roles["upper"]])]
    stated += [values[0] for name, values in unused(layout, rows).items() if _LEVEL.fullmatch(name)]
    levels = [Fraction(level) / (100 if level > 1 else 1) for level in stated if 0.5 < level < 100]
    two_sided = "lower" in layout.roles
    is_quantile = "%" in layout.header[layout.roles["upper"]] and not re.search(
        "[a-zA-Z]", layout.header[layout.roles["upper"]]
    )
    tails = 2 if two_sided and not is_quantile else 1
    return [
        f"The table states a level of {float(100 * level):g}%, which is --alpha {float((1 - level) / tails):g}."
        for level in levels[:1]
        if (1 - level) / tails != alpha
    ]


def true_n(lower: list[Decimal], upper: list[Decimal]) -> int | None:
    """A slightly larger n for which the limits are clearly more symmetric, as if the last rows were lost."""
    last = len(upper) - 1

    def asymmetry(n: int) -> Decimal:
        return max(abs(lower[x] + upper[n - x] - 1) for x in range(n - last, last + 1))

    return next((n for n in range(last + 1, min(last + 4, 2 * last - 1)) if 4 * asymmetry(n) < asymmetry(last)), None)
