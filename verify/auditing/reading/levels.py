"""The confidence level that a table states, and the α at which it is judged."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from verify.auditing.reading.block import Block
from verify.auditing.reading.cells import PERCENTAGE, levels_in
from verify.auditing.reading.headings import option
from verify.auditing.reading.labels import rounded, share_in
from verify.errors import InputError
from verify.parsing import decimal_text

_IN_PROSE = re.compile(
    rf"{PERCENTAGE.pattern}[^%.;:]{{0,40}}?\b(?:conf|credib|CIs?\b|CLs?\b|KI\b|interval|limit|bound)"
    rf"|\b(?:conf(?:idence)?[\W_]?(?:level|coefficient|intervals?|limits?)?|CIs?|intervals?|limits)"
    rf"(?:\W|\bof\b|\bat\b|\bis\b){{1,5}}(?:(0?[.,]\d{{1,12}})(?![\d%])|{PERCENTAGE.pattern})",
    re.IGNORECASE,
)
_SIDED = re.compile(r"(one|1|two|2)[ ._-](?:sided|tail)")

Picked = list[tuple[Block, Fraction]]


@dataclass(frozen=True)
class Level:
    text: str  # as the table states it
    alpha: Fraction  # of one tail
    may_be_one_tail: str | None = None  # the heading of a column of α that was taken to be for both tails

    def __str__(self) -> str:
        return f"{self.text} (--alpha {decimal_text(self.alpha)})"


def _tails(block: Block, level: Fraction, text: str) -> int:
    """How many tails share 1 − level: as is said beside the level or above the table, or else as the limits show."""
    headings = [column.label for column in block.limits.values()]
    titles = [title for title in block.titles if level in (levels_in(title) or [level])]
    for each in (text, " ".join([*headings, *block.labels]), " ".join(titles)):
        said = {2 if word in ("two", "2") else 1 for word in _SIDED.findall(each.casefold())}
        if len(said) == 1:
            return said.pop()
    return 2 if block.is_two_sided else 1


def _in_column(block: Block) -> Level | None:
    """statsmodels' and SAS's alpha is 1 − level, for both tails together. Ours is for one."""
    shares = set(map(share_in, block.cells("level")))
    if len(shares) > 1 or not 0 < (share := shares.pop()) < 1:
        return None
    name, rest = block.roles["level"].name, rounded(min(share, 1 - share))
    tails = 1 if "alpha" in block.chosen else _tails(block, 1 - rest, name)
    if share > 0.5:
        return Level(_percent(1 - rest), rest / tails)
    is_in_doubt = tails == 2 and "level" not in block.chosen
    return Level(f"{name} = {decimal_text(rest)}", rest / tails, name if is_in_doubt else None)


def _percent(level: Fraction) -> str:
    return f"{decimal_text(100 * level)}%"


def _texts(block: Block) -> Iterator[tuple[str, list[Fraction]]]:
    """Where else a level may be stated, nearest first, and the shares that each names."""
    for text in (" ".join(column.label for column in block.limits.values()), *reversed(block.labels)):
        yield text, levels_in(text)
    for text in (*block.titles, *block.footnotes):
        yield text, [share_in("".join(parts)) for parts in _IN_PROSE.findall(text)]


def _in_text(block: Block) -> Level | None:
    for text, shares in _texts(block):
        if len(levels := {share for share in shares if 0.5 < share < 1}) == 1:
            (level,) = levels
            is_quantile = 1 - level in shares  # as in 2.5 % and 97.5 %
            return Level(_percent(level), rounded(1 - level) / (1 if is_quantile else _tails(block, level, text)))
    return None


def stated_level(block: Block) -> Level | None:
    return _in_column(block) or _in_text(block)


def _asked_for(level: Level, alphas: Sequence[Fraction]) -> Fraction | None:
    """The α that names this level."""
    return next((alpha for alpha in alphas if rounded(alpha) == rounded(level.alpha)), None)


def _require_one_meaning(source: str, levels: list[Level], alphas: Sequence[Fraction]) -> None:
    """Where α would pick a table by either meaning of a column of alpha, the user must say which it has."""
    for level in levels:
        if (name := level.may_be_one_tail) and 2 * level.alpha in map(rounded, alphas):
            raise InputError(
                f"{source}: is {name!r} for both tails together, as in statsmodels, or for each, as --alpha is? "
                f"For both add {option(level=name)}, and for each {option(alpha=name)}"
            )


def _at_one_alpha(block: Block, alpha: Fraction) -> tuple[Block, Fraction]:
    level = stated_level(block)
    if level and not _asked_for(level, [alpha]):
        block = block.noting(f"The table states a level of {level.text}, which is --alpha {decimal_text(level.alpha)}.")
    return block, alpha


def _require_stated(blocks: list[Block], has_several_levels: bool) -> list[Level]:
    levels = []
    for block in blocks:
        if (level := stated_level(block)) is None:
            what = f"the table {block.method!r}" if block.method else "the table"
            fix = "state it as the others do" if has_several_levels else "give one --alpha"
            raise block.error(0, f"{what} does not state its level; {fix}")
        levels.append(level)
    return levels


def _listed(levels: list[Level]) -> str:
    return ", ".join(dict.fromkeys(map(str, levels)))


def _notes(levels: list[Level], alphas: Sequence[Fraction], unmatched: str) -> Iterator[str]:
    if left := [level for level in levels if not _asked_for(level, alphas)]:
        yield f"Left the tables at other levels: {_listed(left)}."
    if name := next(filter(None, (level.may_be_one_tail for level in levels)), None):
        yield f"Took {name!r} to be for both tails together, as in statsmodels."
    if unmatched:
        yield f"There is no table for --alpha {unmatched}."


def _has_several_levels(blocks: list[Block]) -> bool:
    return len({level.alpha for level in map(stated_level, blocks) if level}) > 1


def _unmatched(alphas: Sequence[Fraction], matches: list[Fraction | None]) -> str:
    return ",".join(decimal_text(alpha) for alpha in alphas if alpha not in matches)


def picked(name: str, blocks: list[Block], wanted: list[Block], alphas: Sequence[Fraction]) -> Picked:
    """Those of the wanted blocks that the alphas name, each with its α. One α names all, in a source of one level."""
    has_several_levels = _has_several_levels(blocks)
    if not has_several_levels and len(set(alphas)) == 1:
        return [_at_one_alpha(block, alphas[0]) for block in wanted]
    levels = _require_stated(wanted, has_several_levels)
    _require_one_meaning(name, levels, alphas)
    matches = [_asked_for(level, alphas) for level in levels]
    unmatched = _unmatched(alphas, matches)
    if unmatched and (has_several_levels or not any(matches)):
        raise InputError(f"{name} has no table for --alpha {unmatched}; choose among its levels: {_listed(levels)}")
    notes = list(_notes(levels, alphas, unmatched))
    return [(block.noting(*notes), alpha) for block, alpha in zip(wanted, matches, strict=True) if alpha]
