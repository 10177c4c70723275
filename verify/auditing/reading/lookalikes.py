"""Whether a table's rows are those of a built-in method. This decides only whether to ask about n, never a verdict."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import product

from flint import ctx

from verify.auditing.table import Table
from verify.errors import InputError
from verify.methods.registry import MAX_N, METHODS, NESTED, Method, method_named
from verify.methods.values import rational

SLACK = 1e-4  # for z = 1.96, and for other programs' root finders
SAMPLE = 24  # about how many rows are compared
_QUICKEST_FIRST = sorted(METHODS, key=lambda method: method.cost)


Side = list[tuple[float, float]]  # by x, each limit and its last place


@dataclass(frozen=True)
class Printed:
    """A table's limits in doubles."""

    sides: dict[int, Side]  # 1 for the upper limits, −1 for the lower
    counted: str | None  # what its rows state: "x", "failures", or nothing
    is_confirmed: bool  # whether other cells agree with n, as they would not if a few rows were lost

    @property
    def n(self) -> int:
        return len(next(iter(self.sides.values()))) - 1

    @property
    def tail(self) -> Side:
        """The upper limits, or if there are none the lower ones mirrored into upper ones, so one rule serves both."""
        return self.sides.get(1) or [(1 - value, unit) for value, unit in reversed(self.sides[-1])]

    @property
    def is_open_ended(self) -> bool:
        """Whether rows could be lost from the start of `tail`, where no other side ends and no count starts."""
        is_counted_from_it = self.counted == ("x" if 1 in self.sides else "failures")
        return len(self.sides) == 1 and not is_counted_from_it and not self.is_confirmed


def printed(table: Table, counted: str | None, is_confirmed: bool) -> Printed:
    sides = {
        sign: [(float(value), float(unit)) for value, unit in zip(side, table.units(side), strict=True)]
        for sign, side in ((1, table.upper), (-1, table.lower))
        if side
    }
    return Printed(sides, counted, is_confirmed)


@lru_cache(maxsize=2**14)
def _limit(method: Method, sign: int, n: int, x: int, alpha: Fraction) -> float:
    with ctx.workprec(128):
        return float((method.upper if sign > 0 else method.lower)(n, x, rational(alpha)))


def _excesses(table: Printed, row: int, method: Method, n: int, x: int, alpha: Fraction) -> Iterable[tuple[float, ...]]:
    """How far outside the method's limits the row's lie, and their last places."""
    for sign, side in table.sides.items():
        yield sign * (side[row][0] - _limit(method, sign, n, x, alpha)), side[row][1]


def _fits(table: Printed, method: Method, n: int, xs: Sequence[int], alpha: Fraction) -> bool:
    middle = (len(xs) - 1) // 2
    if method.cost == NESTED:  # slow, but never far from Wilson's limits
        near = _excesses(table, middle, method_named("wilson"), n, xs[middle], alpha)
        if any(abs(excess) > unit + SLACK + 1 / n for excess, unit in near):
            return False
    nearest = outward = True
    for row in dict.fromkeys([middle, 0, len(xs) - 1, *range(1, len(xs), 1 + len(xs) // SAMPLE)]):
        for excess, unit in _excesses(table, row, method, n, xs[row], alpha):
            nearest &= abs(excess) <= unit / 2 + SLACK
            outward &= -SLACK <= excess <= unit + SLACK
            if not (nearest or outward):
                return False
    return True


def lookalike(table: Printed, n: int, xs: Sequence[int], alphas: Iterable[Fraction]) -> str | None:
    """A method whose limits for xs out of n, at one of the levels, round to the table's, to nearest or outward."""
    levels = [alpha for alpha in dict.fromkeys(alphas) if alpha < 0.5]
    for method, alpha in product(_QUICKEST_FIRST, levels):
        with suppress(InputError):  # it does not exist at this level
            if n <= MAX_N[method.cost] and _fits(table, method, n, xs, alpha):
                return method.name
    return None
