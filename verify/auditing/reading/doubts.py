"""What a table's other columns suggest that the reading may have got wrong."""

from decimal import Decimal

from verify.auditing.reading.cells import number_in
from verify.auditing.reading.headings import option
from verify.auditing.reading.layout import Layout
from verify.auditing.reading.sheets import Rows


def unused(layout: Layout, rows: Rows) -> dict[str, list[Decimal]]:
    """The columns of numbers that have a heading and no role."""
    spare = [k for k, heading in enumerate(layout.header) if heading and k not in layout.roles.values()]
    columns = {layout.header[k]: [number_in(cells[k]) for _, cells in rows] for k in spare}
    return {name: [v for v in values if v is not None] for name, values in columns.items() if None not in values}


def other_lower(layout: Layout, rows: Rows, uppers: list[Decimal]) -> list[str]:
    """For a table read as one-sided: columns that run from 0 to below 1, under the upper limits, as lower limits do."""
    return [
        f"Column {name!r} was ignored, but could be the lower limit; if it is, add {option(lower=name)}."
        for name, values in unused(layout, rows).items()
        if min(values) < 1e-9 < values[uppers.index(max(uppers))] < 1 and all(map(Decimal.__le__, values, uppers))
    ]
