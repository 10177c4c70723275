"""What the labels of tables say: the headings above them, the names of their sheets, or a row's name."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import zip_longest

from verify.auditing.reading.cells import number_in

USUAL_LEVELS = {Fraction(level, 1000) for level in (800, 900, 950, 975, 980, 990, 995, 999)}
FACT = re.compile(
    r"(?:(?<![a-z])(?P<name>n|1 ?- ?(?:alpha|α)|alpha|α|conf[a-z]*(?:[\W_]?level)?|level)[ =:_.]*)?"
    r"(?P<value>\d+(?:[.,]\d+)?(?: ?%)?)",
    re.IGNORECASE,
)
_KINDS = {"alpha": "alpha", "α": "alpha"}
_SUMMARY = re.compile(r"(?:(?:.* |sub-?)?totals?|sum|mean|average|median|overall|all)\W*(?:\(.*\))?", re.IGNORECASE)

Label = tuple[str, ...]  # a part for each tier of headings
Facts = dict[str, str]  # heading: cell, of columns that would say the same


def is_summary(cell: str) -> bool:
    return bool(_SUMMARY.fullmatch(cell))


def share_in(cell: str) -> Fraction:
    """95, 95% and 0.95 alike; 0 if there is no number."""
    value = Fraction(number_in(cell) or 0)
    return value / 100 if value > 1 else value


def rounded(share: Fraction) -> Fraction:
    """Without the noise of doubles, or of singles."""
    return Fraction(f"{float(share):.5g}")


def _are_sizes(values: Sequence[str], sizes: Sequence[int]) -> bool:
    """The rows must bear it out, since a label may also number a method, or give the size of a lot."""
    if not all(value.isdecimal() for value in values):
        return False
    return min(int(value) - size for value, size in zip(values, sizes, strict=True)) == 0


def are_levels(cells: Iterable[str], kind: str) -> bool:
    """Whether they could all be levels of confidence, or if the kind is alpha, their complements."""
    return all(0.5 < level < 1 for level in _levels(cells, kind))


def usual(cells: Iterable[str], kind: str) -> list[bool]:
    """Which of them are usual ones."""
    return [0 < level < 1 and rounded(level) in USUAL_LEVELS for level in _levels(cells, kind)]


def _levels(cells: Iterable[str], kind: str) -> list[Fraction]:
    return [1 - share if kind == "alpha" else share for share in map(share_in, cells)]


def _kind_of_numbers(values: Sequence[str]) -> str | None:
    """With no name, they are levels only if one is usual. A bare 5 is not an α of 5%."""
    kind = (
        "alpha" if all(value.startswith(("0.", "0,")) and share_in(value) < 0.5 for value in values) else "confidence"
    )
    return kind if any(usual(values, kind)) else None


def _heading(matches: Sequence[re.Match[str]], sizes: Sequence[int]) -> str | None:
    """Of a column that would hold these numbers, one from each table's label."""
    name, values = (matches[0]["name"] or "").casefold(), [match["value"] for match in matches]
    is_bare = matches[0].string == values[0]
    if name == "n" or (is_bare and _are_sizes(values, sizes)):
        return "n" if _are_sizes(values, sizes) else None
    kind = _KINDS.get(name, "confidence") if name else _kind_of_numbers(values)
    return kind if kind and are_levels(values, kind) else None


def facts_in(labels: Sequence[Label], sizes: Sequence[int]) -> list[tuple[Facts, Label]]:
    """For each table, the n and level in its label, and the parts that say more. A size is one less than its rows."""
    facts: list[Facts] = [{} for _ in labels]
    spent: set[str] = set()
    for parts in zip_longest(*labels, fillvalue=""):
        for matches in zip(*map(FACT.finditer, parts), strict=False):
            if heading := _heading(matches, sizes):
                for each, match in zip(facts, matches, strict=True):
                    each[heading] = match["value"]
                spent.update(filter(FACT.fullmatch, parts))
    rests = [tuple(part for part in label if part not in spent) for label in labels]
    return list(zip(facts, rests, strict=True))
