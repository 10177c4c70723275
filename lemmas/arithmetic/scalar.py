"""What a formula may call besides + − × ÷ and abs, as Arb runs it. `rounding` has the same for doubles.

Arb's `x > 0` is true only when every point of the ball is positive, and false for a NaN.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeAlias

from flint import arb

Real: TypeAlias = Any  # an Arb ball, or the stand-in for a ball of doubles that `fusing` compiles

UNKNOWN = arb("nan")
_ZERO, _ONE = arb(0), arb(1)
_UNIT_BALL = arb(0, 1)


def _or_in_doubles(function: Callable[..., Real]) -> Callable[..., Real]:
    @wraps(function)
    def either(*args: Real) -> Real:
        return function(*args) if type(args[0]) is arb else args[0].by(function.__name__, *args)

    return either


@_or_in_doubles
def given(condition: Real, value: Real) -> Real:
    """`value` if `condition` is certainly positive, and unknown otherwise."""
    return value if condition > _ZERO else UNKNOWN


@_or_in_doubles
def provided(condition: Real, margin: Real) -> Real:
    """The margin of an inequality that has a side condition: a failed condition is itself the margin."""
    if condition > _ZERO:
        return margin
    return condition if condition < _ZERO else UNKNOWN


@_or_in_doubles
def minimum(a: Real, b: Real) -> Real:
    """Enclose the smaller of two numbers, which the built-in `min` does not."""
    if a < b:
        return a
    return b if b < a else a.min(b)


@_or_in_doubles
def plus_minus(x: Real) -> Real:
    """Enclose every number from −|x| to |x|."""
    return x * _UNIT_BALL


@_or_in_doubles
def clamped(x: Real) -> Real:
    """Enclose the point of [0, 1] nearest to x."""
    if _ZERO < x < _ONE:
        return x
    return x.max(_ZERO).min(_ONE) if x.is_finite() else UNKNOWN
