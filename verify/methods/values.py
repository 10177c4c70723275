"""A value is an exact rational where one is known, and otherwise an Arb ball. Turn values into digits."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import reduce
from itertools import count
from typing import Any, TypeAlias

from flint import arb, ctx, fmpq

from verify.errors import InputError

Value: TypeAlias = Any  # fmpq or arb

Rounding = Callable[[Sequence[Value], int], list[Any]]  # values and digits to results, with None where too wide

ZERO, HALF, ONE = fmpq(0), fmpq(1, 2), fmpq(1)
DOUBLINGS = 4


class UncertainError(InputError):
    """No precision tried gives the digits: the value is undefined, or exactly on a boundary."""


def rational(number: Fraction) -> Value:
    return fmpq(number.numerator, number.denominator)


def is_rational(value: Value) -> bool:
    return isinstance(value, fmpq)


def doubles_are_sound() -> bool:
    """Whether this process may use certified doubles. Asking loads the compiler."""
    from lemmas.arithmetic.doubles import FloatingPointAssumptionError, doubles

    try:
        return bool(doubles())
    except FloatingPointAssumptionError:
        return False


def doubles_are_at_hand() -> bool:
    """For work that can do without them, as it must if the user has turned the compiler off."""
    from numba import config

    return not config.DISABLE_JIT and doubles_are_sound()


def clipped(value: Value) -> Value:
    """To [0, 1], exactly where it certainly lies at or past an end."""
    if value <= 0 or value >= 1:
        return ZERO if value <= 0 else ONE
    return value if 0 < value < 1 else value.max(0).min(1)


def smallest(values: Iterable[Value]) -> Value:
    return reduce(arb.min, map(arb, values))


def ends(value: Value) -> tuple[Fraction, Fraction]:
    """The exact ends of a finite value."""
    if is_rational(value):
        return (Fraction(int(value.p), int(value.q)),) * 2
    mid, rad = (int(m) * Fraction(2) ** int(e) for m, e in (value.mid().man_exp(), value.rad().man_exp()))
    return mid - rad, mid + rad


def _significant(number: Fraction, digits: int) -> Decimal:
    return Context(digits).divide(Decimal(number.numerator), Decimal(number.denominator))


def _is_hairline(low: Fraction, high: Fraction, digits: int) -> bool:
    """Some limits lie exactly on a boundary of rounding, which no ball can show. One this narrow is taken to."""
    return (high - low) * 10 ** (digits + 80) < abs(low)


def rounded(value: Value, digits: int) -> Decimal | None:
    """Correctly rounded significant digits, or None if the enclosure is too wide to give them.

    0 and 1 appear only when exact: a value that would round to 1 gets more digits. A hairline
    ball that holds a tie counts as the tie.
    """
    if not arb(value).is_finite():
        return None
    low, high = ends(value)
    if low == high and low in (0, 1):
        return Decimal(int(low))
    if low <= 0 <= high or low <= 1 <= high:
        return None
    while True:
        first, second = (_significant(end, digits) for end in (low, high))
        if first != second and _is_hairline(low, high, digits):
            first = second = Context(digits).plus(_significant(low, digits + 20))
        if first != second:
            return None
        if first != 1:
            return first.quantize(Decimal(1).scaleb(first.adjusted() - digits + 1), context=Context(digits))
        digits += 1


def precisions(digits: int = 0) -> Iterator[int]:
    return (max(128, 4 * digits + 100) << k for k in range(DOUBLINGS + 1))


def rounded_outward(limits: Sequence[Value], digits: int) -> list[Decimal | None]:
    """A lower limit rounded down and an upper one up, or None where an enclosure is too wide for the digits."""

    def toward(value: Value, end: int) -> Decimal | None:
        if (nearest := rounded(value, digits)) is None or nearest in (0, 1):
            return nearest
        (low, high), places = ends(value), len(nearest.as_tuple().digits)
        for more in count():
            context = Context(places + more, (ROUND_FLOOR, ROUND_CEILING)[end])
            found = [context.divide(edge.numerator, edge.denominator) for edge in (low, high)]
            if found[end] != 1:
                break
        return found[end] if found[0] == found[1] or _is_hairline(low, high, places + more) else None

    return [toward(limit, end) for end, limit in enumerate(limits)]


def to_nearest(values: Sequence[Value], digits: int) -> list[Decimal | None]:
    return [rounded(value, digits) for value in values]


def digits_of(
    compute: Callable[[], Sequence[Value]],
    digits: int,
    what: str,
    rounding: Rounding = to_nearest,
) -> list[Decimal]:
    """Repeat a computation at rising precision until every result has its digits."""
    for bits in precisions(digits):
        with ctx.workprec(bits):
            results = rounding(compute(), digits)
        if None not in results:
            return [result for result in results if result is not None]
    raise UncertainError(f"{what} is undefined here, or too close to a boundary to certify; move the input slightly")
