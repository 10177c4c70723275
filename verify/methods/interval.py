"""One confidence interval, to a given number of correct digits."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import partial

from verify.errors import InputError
from verify.methods.registry import Method, method_named
from verify.methods.values import ONE, ZERO, Value, digits_of, rational, rounded_outward
from verify.parsing import Number, exact, whole
from verify.progress import track

SIDES = ("two-sided", "lower", "upper")
MAX_DIGITS = 10_000
MAX_TABLE_N = 20_000
SMALLEST_ALPHA = Fraction(1, 10**30)

# Where OLC's properties are proved, as (largest n, least α, greatest α): by the paper, and under results/.
PAPER_RANGE = (200, Fraction("0.0001"), Fraction("0.27"))
EVERY_N_UP_TO = Fraction("0.27")  # Propositions 1 and 2
MONOTONE_IN_N = ((1000, Fraction("0.0001"), Fraction("0.27")), (200, Fraction("1e-12"), Fraction("0.1")))


@dataclass(frozen=True)
class Interval:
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
    if alpha <= EVERY_N_UP_TO:
        return (
            "This lies outside the paper's range of n and α, but lcc-verify has proved for every n that OLC's limits "
            "exist, are nested and are the shortest (Propositions 1 and 2)."
        )
    note = "This lies outside the range of n and α where OLC's optimality and monotonicity have been proved."
    command = f"`lcc-verify run prop1 prop2 prop3 --n {n} --alpha {float(alpha):.12g}` checks them."
    return f"{note} The limits are still certified. {command}"


def parse_side(side: str) -> str:
    name = str(side).casefold().replace("_", "-").replace(".", "-")
    if name not in SIDES:
        raise InputError(f"unknown side {str(side)[:40]!r}; choose from {', '.join(SIDES)}")
    return name


def _one_tail_alpha(level: Number, side: str) -> Fraction:
    text = str(level).strip()
    confidence = exact(text[:-1], "the level") / 100 if text.endswith("%") else exact(level, "the level")
    least = 0 if side == "two-sided" else 0.5
    if not least < confidence < 1:
        raise InputError(f"the level must lie strictly between {least} and 1, such as 0.95 or 95%, not {level}")
    alpha = (1 - confidence) / (2 if side == "two-sided" else 1)
    if alpha < SMALLEST_ALPHA:
        raise InputError("the level is too close to 1; each tail must be at least 1e-30")
    return alpha


@dataclass(frozen=True)
class Recipe:
    """A method, with the level and the side asked of it."""

    method: Method
    alpha: Fraction
    side: str

    @staticmethod
    def parse(method: str, level: Number, side: str) -> "Recipe":
        chosen, side = method_named(method), parse_side(side)
        if chosen.name == "jeffreys-hpd" and side != "two-sided":
            raise InputError("a highest-density interval is two-sided; use jeffreys for one side")
        return Recipe(chosen, _one_tail_alpha(level, side), side)

    def trials(self, n: Number) -> int:
        return whole(n, f"n for {self.method.name}", 1, self.method.max_n)

    def limits(self, n: int, x: int) -> list[Value]:
        """At the working precision."""
        lower = ZERO if self.side == "upper" else self.method.lower(n, x, rational(self.alpha))
        upper = ONE if self.side == "lower" else self.method.upper(n, x, rational(self.alpha))
        self.method.require_order(x, lower, upper)
        return [lower, upper]

    def interval(self, n: int, lower: Decimal, upper: Decimal) -> Interval:
        return Interval(lower, upper, self.method.name, olc_note(n, self.alpha) if self.method.name == "olc" else None)


def interval(
    x: Number, n: Number, method: str = "olc", level: Number = "0.95", side: str = "two-sided", digits: Number = 4
) -> Interval:
    """The interval for x successes in n trials, with limits correctly rounded to `digits` significant digits.

    `side="upper"` gives [0, U] and `side="lower"` gives [L, 1]. Bad input raises InputError.
    """
    recipe = Recipe.parse(method, level, side)
    trials = recipe.trials(n)
    limits = partial(recipe.limits, trials, whole(x, "x", 0, trials))
    return recipe.interval(trials, *digits_of(limits, whole(digits, "digits", 1, MAX_DIGITS), "the interval"))


def table(n: Number, method: str, level: Number, side: str, digits: Number) -> list[Interval]:
    """The intervals for x = 0 to n, rounded outward, so that each holds the exact one."""
    recipe, places = Recipe.parse(method, level, side), whole(digits, "digits", 1, MAX_DIGITS)
    size = whole(recipe.trials(n), "n for a table", 1, MAX_TABLE_N)
    return [
        recipe.interval(size, *digits_of(partial(recipe.limits, size, x), places, "an interval", rounded_outward))
        for x in track(range(size + 1), "Intervals")
    ]
