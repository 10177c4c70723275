"""Class each printed cell against its recomputed value, and give the cause of a difference where it is known."""

import csv
import io
from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, replace
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor

from flint import ctx

from verify import Json
from verify.methods.handout import one_tailed_below_b0
from verify.methods.values import Value, ends, rational
from verify.published.cells import BITS, Cell, citations
from verify.published.quantities import QUANTITIES

REPRODUCED, ONE_OFF, DIFFERENT = CLASSES = ("reproduced", "one-unit-off", "different")
EXTRA_PLACES = 4
HALF = Fraction(1, 2)


def _places(cell: Cell) -> int:
    return len(cell.printed.partition(".")[2])


def _printed(cell: Cell) -> Fraction:
    """In units of the last printed place, as is everything here."""
    return Fraction(cell.printed.lstrip("<>=")) * 10 ** _places(cell)


def _bounds(cell: Cell, value: Value) -> tuple[Fraction, Fraction]:
    low, high = (
        end * 10 ** _places(cell) for end in ((Fraction(value),) * 2 if isinstance(value, float) else ends(value))
    )
    if high - low > Fraction(1, 10**12):
        raise ArithmeticError(f"{cell} was not recomputed accurately enough to class it")
    return low, high


def classify(cell: Cell, value: Value) -> str:
    """At an exact tie, either rounding counts as reproduced."""
    printed, (low, high) = _printed(cell), _bounds(cell, value)
    if cell.printed[0] in "<>":
        met = {end >= printed if cell.printed[0] == ">" else end <= printed for end in (low, high)}
        if len(met) > 1:
            raise ArithmeticError(f"{cell} is too close to its bound to class")
        return REPRODUCED if met.pop() else DIFFERENT
    distance = max(ceil(low - HALF) - printed, printed - floor(high + HALF), 0)
    if distance == 0:
        return REPRODUCED
    return ONE_OFF if distance == 1 and _places(cell) else DIFFERENT  # a count has no last digit to round


def _near_boundary(cell: Cell, value: Value) -> bool:
    return abs(_bounds(cell, value)[0] - _printed(cell)) < HALF + Fraction(1, 10)


def _by_the_text(cell: Cell) -> tuple[str, Value] | None:
    """The value under the source's written definition, where its table follows another."""
    if cell.method == "agresti-coull":
        return "the text's plus-four form", QUANTITIES[cell.quantity](replace(cell, method="plus-four")).value
    if cell.method == "adjusted-clopper-pearson":
        n, x, alpha = int(cell.n), int(cell.at), rational(Fraction(cell.alpha))
        lower = one_tailed_below_b0(n, x if cell.quantity == "lower" else n - x, alpha)
        return "the rule of Section 1.4", lower if cell.quantity == "lower" else 1 - lower
    return None


def _shown(cell: Cell, value: Value, extra: int) -> str:
    extra = extra if _places(cell) else 0
    units = sum(_bounds(cell, value)) / 2
    return f"{Decimal(round(units * 10**extra)).scaleb(-_places(cell) - extra):f}"


def _compare(cell: Cell) -> Json:
    found = QUANTITIES[cell.quantity](cell)
    kind = classify(cell, found.value)
    remarks = [cell.remark, found.remark]
    if kind == ONE_OFF and _near_boundary(cell, found.value):
        remarks.append("within a tenth of a unit of the rounding boundary")
    if (other := _by_the_text(cell)) and classify(cell, other[1]) == DIFFERENT:
        remarks.append(f"{other[0]} gives {_shown(cell, other[1], 0)}")
    certified = not isinstance(found.value, float)
    return {
        **{key: text for key, text in asdict(cell).items() if key != "remark"},
        "value": _shown(cell, found.value, EXTRA_PLACES if certified else 0),
        "class": kind,
        "certified": certified,
        "cause": "; ".join(filter(None, remarks)),
    }


def _counts(rows: Iterable[Json]) -> dict[str, int]:
    counts = Counter(row["class"] for row in rows)
    return {kind: counts[kind] for kind in CLASSES}


def compare(cells: Iterable[Cell]) -> Json:
    with ctx.workprec(BITS):
        rows = list(map(_compare, cells))
    names = dict.fromkeys(row["table"] for row in rows)
    return {
        "verdict": DIFFERENT if _counts(rows)[DIFFERENT] else REPRODUCED,
        "counts": _counts(rows),
        "tables": {name: _counts(row for row in rows if row["table"] == name) for name in names},
        "cells": rows,
        "sources": citations(),
    }


def as_csv(result: Json) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(result["cells"][0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(result["cells"])
    return text.getvalue().encode()
