"""The confidence level that a table states in a heading, a column, its title or a footnote."""

import re
from fractions import Fraction

from verify.auditing.reading.cells import PERCENTAGE, levels_in, number_in
from verify.auditing.reading.layout import Layout
from verify.auditing.reading.sheets import Rows

_IN_PROSE = re.compile(
    rf"{PERCENTAGE.pattern}[^%.;:]{{0,40}}?\b(?:conf|credib|CIs?\b|CLs?\b|KI\b|interval|limit|bound)"
    rf"|\b(?:conf(?:idence)?[\W_]?(?:level|coefficient|intervals?|limits?)?|CIs?|intervals?|limits)"
    rf"(?:\W|\bof\b|\bat\b|\bis\b){{1,5}}(?:(0?[.,]\d{{1,12}})(?![\d%])|{PERCENTAGE.pattern})",
    re.IGNORECASE,
)
_COLUMN = re.compile(r"conf(idence)?([\W_]*level)?|(ci|nominal)[\W_]*level|(?P<bare>level)", re.IGNORECASE)
_USUAL = {Fraction(level, 1000) for level in (800, 900, 950, 975, 980, 990, 995, 999)}


def _share(text: str) -> Fraction:
    value = Fraction(number_in(text) or 0)
    return value / 100 if value > 1 else value


def _in_columns(layout: Layout, rows: Rows) -> list[Fraction]:
    """A factor has a Level too, so that heading counts only over one usual level of confidence."""
    found = []
    for k, heading in enumerate(layout.header):
        if match := _COLUMN.fullmatch(heading.rstrip(" (%)")):
            values = {_share(cells[k]) for _, cells in rows if cells[k]}
            found += list(values) if len(values) == 1 and (values <= _USUAL or not match["bare"]) else []
    return found


def stated_level(layout: Layout, rows: Rows) -> tuple[Fraction, Fraction] | None:
    """The level, and its one-tail α."""
    lower, upper = (layout.labels[layout.roles[role]] if role in layout.roles else "" for role in ("lower", "upper"))
    places = [(upper, levels_in(upper)), ("", _in_columns(layout, rows))]
    places += [(text, [_share("".join(parts)) for parts in _IN_PROSE.findall(text)]) for text in layout.captions]
    for text, found in places:
        if len(levels := {level for level in found if 0.5 < level < 1}) == 1:
            (level,) = levels
            is_quantile = text == upper and (1 - level in levels_in(lower) or not re.search("[a-zA-Z]", upper))
            sides = re.search(r"(one|1|two|2)[ -](?:sided|tail)", text.casefold())
            two_tails = sides[1] in ("two", "2") if sides else "lower" in layout.roles and not is_quantile
            return level, (1 - level) / (1 + two_tails)
    return None
