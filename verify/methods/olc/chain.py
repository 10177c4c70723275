"""The OLC lower limit of Garthwaite, Moustafa and Elfadaly, Section 3, from the whole chain."""

from functools import lru_cache

from flint import arb, ctx, fmpq

from lemmas.every_n import OLC_TOP
from verify.errors import InputError
from verify.methods.values import ZERO, UncertainError, Value, doubles_are_sound, rational
from verify.process import progress

WHOLE_CHAIN_UP_TO = 20_000  # n; beyond it there is only `windows`
IN_DOUBLES_FROM = 2000  # the n from which the first try is in certified doubles, as Arb's sums grow slow
DOUBLES, FIRST_TRY = 53, 128  # bits


@lru_cache(maxsize=4)
def _chain(n: int, numerator: int, denominator: int, bits: int) -> list[Value]:
    """The lower limits, or None from the first that does not exist. l_x is 1 − u_{n−x}, which `lemmas` carries."""
    from lemmas.arithmetic.balls import Balls
    from lemmas.arithmetic.doubles import doubles
    from lemmas.limits.roots import olc_limits

    def balls(vector: Value) -> list[Value]:
        return list(map(arb, *vector.data.reshape(-1, n + 1)[:, ::-1].tolist()))

    progress.note("OLC limits")
    arithmetic = doubles() if bits == DOUBLES else Balls(bits)
    limits = olc_limits(n, arithmetic.fractions([numerator], denominator))
    alpha = fmpq(numerator, denominator)
    last = next((m for m, miss in enumerate(balls(limits.F_top)) if miss > alpha), n)
    return balls(limits.U)[: last + 1] + [None] * (n - last)


@lru_cache(maxsize=4096)
def _first_missing(n: int, numerator: int, denominator: int) -> int:
    """The least x whose limit doubles show not to exist, or n + 1. However many digits are wanted, that settles it."""
    if fmpq(numerator, denominator) <= rational(OLC_TOP) or n < IN_DOUBLES_FROM or not doubles_are_sound():
        return n + 1
    return sum(limit is not None for limit in _chain(n, numerator, denominator, DOUBLES))


def lower_limits(n: int, alpha: Value, bits: int) -> list[Value] | None:
    """All at once, at just this precision. None if some do not exist."""
    if n == 1:
        return [ZERO, 2 * alpha]
    found = [None] if is_refused(n, n, alpha) else _chain(n, int(alpha.p), int(alpha.q), bits)
    return None if found[-1] is None else [ZERO, *found[1:]]


def is_refused(n: int, x: int, alpha: Value) -> bool:
    """Whether `olc` will raise without following the chain in Arb."""
    return x > 0 and (n > WHOLE_CHAIN_UP_TO or x >= _first_missing(n, int(alpha.p), int(alpha.q)))


def olc(n: int, x: int, alpha: Value) -> Value:
    """Equation (7): each gap's mean coverage is exactly 1 − α."""
    if x == 0 or n == 1:
        return 2 * alpha * x
    if n > WHOLE_CHAIN_UP_TO:
        beyond = f"beyond n = {WHOLE_CHAIN_UP_TO:,}"
        if alpha > rational(OLC_TOP):
            advice = "use a smaller α, or mid-p"
            raise InputError(f"{beyond}, OLC is certified only for a one-tail α up to {float(OLC_TOP)}; {advice}")
        raise UncertainError(f"{beyond}, this OLC limit could not be certified; ask for other digits, or use mid-p")
    bits = DOUBLES if n >= IN_DOUBLES_FROM and ctx.prec <= FIRST_TRY else ctx.prec
    found = None if is_refused(n, x, alpha) else _chain(n, int(alpha.p), int(alpha.q), bits)[x]
    if found is None:
        raise InputError(
            f"the OLC limits do not exist for n = {n} at a one-tail α of {float(alpha):g}; use a smaller α"
        )
    return found
