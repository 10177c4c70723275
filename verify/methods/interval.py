"""One confidence interval, or a table of them, to a given number of correct digits."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from lemmas.every_n import OLC_TOP
from verify.errors import InputError
from verify.methods.certify import Pair, certify
from verify.methods.recipe import Recipe
from verify.methods.values import Rounding, rounded_outward, to_nearest
from verify.parsing import Number, whole

USUAL_DIGITS, MAX_DIGITS = 4, 10_000
MAX_TABLE_N = 20_000

# Where OLC's properties are proved, as (largest n, least α, greatest α): by the paper, and under results/.
PAPER_RANGE = (200, Fraction("0.0001"), OLC_TOP)
MONOTONE_IN_N = ((1000, Fraction("0.0001"), OLC_TOP), (200, Fraction("1e-12"), Fraction("0.1")))
IN_COQ_UP_TO = Fraction("0.05")  # α, for Propositions 1 to 3 in lemmas/formal/Statement.v


@dataclass(frozen=True)
class Interval:
    """Two limits, the method's own name, and for OLC beyond the paper's range a note on what is proved there."""

    lower: Decimal
    upper: Decimal
    method: str
    note: str | None = None


def olc_note(n: int, alpha: Fraction) -> str | None:
    inside = [n <= most and low <= alpha <= high for most, low, high in (PAPER_RANGE, *MONOTONE_IN_N)]
    if inside[0]:
        return None
    if any(inside):
        return "This lies outside the paper's range of n and α, but inside the range that lcc-verify has proved."
    if alpha <= OLC_TOP:
        note = (
            "This lies outside the paper's range of n and α, but lcc-verify has proved for every n that OLC's limits "
            "exist, are nested and are the shortest (Propositions 1 and 2)."
        )
        if alpha <= IN_COQ_UP_TO:
            return f"{note} At this level, Coq has checked that, and that they fall as n rises (docs/formal.md)."
        return (
            f"{note} The digits are certified given that the limits exist, so they rest on that proof "
            "(docs/extension.md), which at this level has not been peer reviewed."
        )
    note = "This lies outside the range of n and α where OLC's optimality and monotonicity have been proved."
    command = f"`lcc-verify run prop1 prop2 prop3 --n {n} --alpha {float(alpha):.12g}` checks them."
    return f"{note} The limits are still certified. {command}"


def _intervals(recipe: Recipe, pairs: Sequence[Pair], digits: Number, rounding: Rounding) -> list[Interval]:
    found = {}
    for (n, x), limits in certify(recipe, pairs, whole(digits, "digits", 1, MAX_DIGITS), rounding):
        if isinstance(limits, InputError):
            raise limits
        found[n, x] = limits
    note = olc_note(pairs[0][0], recipe.alpha) if recipe.method.name == "olc" else None
    return [Interval(found[pair][0], found[pair][1], recipe.method.name, note) for pair in pairs]


def interval(x: Number, n: Number, method: str, level: Number, side: str, digits: Number | None) -> Interval:
    """Without `digits` there are 4, or as many more as tell the limits apart."""
    recipe = Recipe.parse(method, level, side)
    pair = recipe.counts(x, n)
    (usual,) = _intervals(recipe, [pair], USUAL_DIGITS if digits is None else digits, to_nearest)
    if digits is not None or usual.lower != usual.upper:
        return usual
    sharper = (_intervals(recipe, [pair], more, to_nearest)[0] for more in range(USUAL_DIGITS + 1, 25))
    return next((each for each in sharper if each.lower != each.upper), usual)  # some intervals have no width


def table(n: Number, method: str, level: Number, side: str, digits: Number | None) -> list[Interval]:
    """The intervals for x = 0 to n, rounded outward, so that each holds the exact one."""
    recipe = Recipe.parse(method, level, side)
    size = whole(recipe.trials(n), "n for a table", 1, MAX_TABLE_N)
    pairs = [(size, x) for x in range(size + 1)]
    return _intervals(recipe, pairs, USUAL_DIGITS if digits is None else digits, rounded_outward)
