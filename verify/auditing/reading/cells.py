"""What one cell holds: a number, a count such as 3/10, or both limits."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

MISSING = {"", "na", "n/a", "nan", "#n/a", "<na>", ".", "null", "none", "inf", "-inf", "#num!", "#div/0!"}
LONGEST = 400
PERCENTAGE = re.compile(r"(?<![\d.])(\d{1,3}(?:[.,]\d{1,12})?)[ -]?(?:%|per ?cent)", re.IGNORECASE)

_PLAIN = r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,3})?"
_NUMBER = re.compile(rf"({_PLAIN})\s*(%?)")
_SHARE = rf"{_PLAIN}\s*%?"
_OUT_OF = r"(?P<x>[0-9]+)\s*(?:[/⁄∕]|of|out of)\s*(?P<n>[0-9]+)"
_COUNTS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"{_OUT_OF}(?:\s*[(\[]{_SHARE}[)\]]|\s*[=,;\s]\s*{_SHARE})?",
        rf"(?:{_SHARE}\s*)?[(\[]{_OUT_OF}[)\]]",
        rf"(?P<x>[0-9]+)\s*[(\[](?P<share>{_SHARE})[)\]]",
    )
]
_BRACKETED = re.compile(rf"(?:(?P<estimate>{_SHARE})\s*)?[(\[]\s*(?:[\d.,]+ ?% ?CI[:,=]?\s*)?(?P<limits>.*?)\s*[)\]]")
_BETWEEN = re.compile(r"\s*(?:--(?=[\s\d.])|[-‐‑‒–—~;,]|to)\s*|\s+")
_SURE = re.compile(r"[(\[/⁄∕‐‑‒–—~]|[\d% ]-|to|of")
_CODE = re.compile(r"np\.float\d+\(([^()]*)\)|^c(?=\()")  # a tuple of NumPy's floats, or a vector of R's


class Count(NamedTuple):
    x: str
    n: str  # these two may be empty
    share: str


class Pair(NamedTuple):
    lower: str
    upper: str
    estimate: str  # may be empty


def number_in(cell: str) -> Decimal | None:
    if len(cell) > LONGEST or not (match := _NUMBER.fullmatch(cell)):
        return None
    sign, digits, exponent = Decimal(match[1].replace(",", ".")).as_tuple()
    return Decimal((sign, digits, int(exponent) - 2 * len(match[2])))


def filled(cells: list[str]) -> list[str]:
    """A blank cell repeats the one before, as merged cells are stored."""
    found = cells[:1]
    for cell in cells[1:]:
        found.append(cell or found[-1])
    return found


def levels_in(heading: str) -> list[Fraction]:
    return [Fraction(text.replace(",", ".")) / 100 for text in PERCENTAGE.findall(heading)]


def as_percentage(cell: str) -> str:
    return cell + "%" if "%" not in cell and number_in(cell) is not None else cell


def count_in(cell: str) -> Count | None:
    """As in 3/10, 3 of 10, 3/10 (30%), 30% (3/10) or 3 (30%)."""
    match = next(filter(None, (form.fullmatch(cell) for form in _COUNTS)), None) if len(cell) <= LONGEST else None
    return Count(*(match.groupdict().get(part, "") for part in Count._fields)) if match else None


def as_count(cell: str) -> Count:
    return count_in(cell) or Count(cell, "", "")


def _is_limit(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text)) or text.casefold() in MISSING - {""}


def _cuts(text: str, is_bracketed: bool) -> list[tuple[str, str]]:
    """The ways to cut it into two limits. A space divides them only between brackets, and a comma as a last resort."""
    cuts = [(cut[0], text[: cut.start()], text[cut.end() :]) for cut in _BETWEEN.finditer(text)]
    cuts = [cut for cut in cuts if all(map(_is_limit, cut[1:])) and (is_bracketed or cut[0].strip())]
    return [cut[1:] for cut in cuts if cut[0] != ","] or [cut[1:] for cut in cuts]


def pair_in(cell: str) -> Pair | None:
    """As in (0.1, 0.4), 0.1-0.4, 0,1 to 0,4 or 30% (6.7–65.2). None if it can be cut in two ways, like (0,0,3)."""
    if len(cell) > LONGEST or _NUMBER.fullmatch(cell):
        return None
    match = _BRACKETED.fullmatch(_CODE.sub(r"\1", cell))
    estimate, text = (match["estimate"] or "", match["limits"]) if match else ("", cell)
    if len(cuts := _cuts(text, bool(match))) != 1:
        return None
    pair = Pair(*cuts[0], estimate)
    return Pair(*map(as_percentage, pair)) if "%" in text + estimate else pair


def numbers(cells: list[str]) -> int:
    """How many numbers the cells hold. Text cut at the wrong delimiter leaves cells like 95;0, which hold none."""
    several = [cell for cell in cells if _SURE.search(cell) or (len(cells) > 1 and re.search("[.,]", cell))]
    plain = sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)
    return plain + 2 * sum(bool(pair_in(cell) or count_in(cell)) for cell in several)


def values_in(cell: str) -> list[Decimal]:
    """Its number, both its limits, or the x of a count such as 3/10."""
    if (value := number_in(cell)) is not None:
        return [value]
    parts = count[:1] if (count := count_in(cell)) and count.n else (pair_in(cell) or ())[:2]
    return [value for value in map(number_in, parts) if value is not None]
