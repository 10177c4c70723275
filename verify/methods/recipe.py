"""What is asked of a method: its level and its side."""

from dataclasses import dataclass
from fractions import Fraction

from verify.errors import InputError, caution
from verify.methods.registry import MAX_N, Method, method_named
from verify.methods.values import ONE, ZERO, Value, rational
from verify.parsing import Number, decimal_text, denoised, exact, exact_level, whole

SIDES = ("two-sided", "lower", "upper")
SMALLEST_ALPHA = Fraction(1, 10**30)


def parse_side(side: str) -> str:
    name = str(side).casefold().replace("_", "-").replace(".", "-")
    if name not in SIDES:
        raise InputError(f"unknown side {str(side)[:40]!r}; choose from {', '.join(SIDES)}")
    return name


def _one_tail_alpha(level: Number, side: str) -> Fraction:
    text = str(level).strip()
    confidence = exact(text[:-1], "the level") / 100 if text.endswith("%") else exact_level(level, "the level")
    least = 0 if side == "two-sided" else 0.5
    if not least < confidence < 1:
        raise InputError(f"the level must lie strictly between {least} and 1, such as 0.95 or 95%, not {level}")
    alpha = (1 - confidence) / (2 if side == "two-sided" else 1)
    if alpha < SMALLEST_ALPHA:
        raise InputError("the level is too close to 1; each tail must be at least 1e-30")
    if confidence < 0.5:
        asked, likely = (decimal_text(100 * each) for each in (confidence, 1 - confidence))
        advice = f"the level is the confidence, not α: for a {likely}% interval, give {decimal_text(1 - confidence)}"
        caution(f"This is a {asked}% interval. Here {advice}.")
    return alpha


@dataclass(frozen=True)
class Recipe:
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
        return whole(denoised(n), f"n for {self.method.name}", 1, MAX_N[self.method.cost])

    def counts(self, x: Number, n: Number) -> tuple[int, int]:
        """n and x."""
        if type(x) is type(n) is int and 0 <= x <= n and 0 < n <= MAX_N[self.method.cost]:
            return n, x
        size = self.trials(n)
        return size, whole(denoised(x), "x", 0, size)

    def limits(self, n: int, x: int) -> list[Value]:
        """At the working precision."""
        lower = ZERO if self.side == "upper" else self.method.lower(n, x, rational(self.alpha))
        upper = ONE if self.side == "lower" else self.method.upper(n, x, rational(self.alpha))
        self.method.require_order(x, lower, upper)
        return [lower, upper]
