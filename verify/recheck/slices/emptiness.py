"""Compute `nonempty` for a run whose format has no rows for it."""

from collections.abc import Callable

from verify.errors import UndecidedError
from verify.recheck.binomial import SLACK, mp
from verify.recheck.expected.claims import CLAIMS, NONEMPTY, ONE, by_hand, span_text
from verify.recheck.expected.request import Request
from verify.recheck.slices.margins import margins


def empty_interval(request: Request, progress: Callable[[int, int], None]) -> str | None:
    """Why prop2 is not covered, or None if no equal-tail interval of the request is empty.

    The caller must have found prop1 covered. The upper limits then fall as α rises, so the top of the range decides.
    """
    top = request.span(NONEMPTY)[1]
    alpha = mp.mpf(top) / ONE
    sizes = sorted(n for n in request.n if n >= CLAIMS["prop2"].first_n and not by_hand(NONEMPTY, n, top))
    for done, n in enumerate(sizes):
        progress(done, len(sizes))
        place = f"n = {n}, α = {span_text(top, top)}"
        try:
            lengths = margins(NONEMPTY, n, alpha, alpha)
        except ArithmeticError:
            raise UndecidedError(f"{NONEMPTY} could not be computed at {place}; please report it") from None
        x = min(lengths, key=lengths.__getitem__)
        if lengths[x] <= SLACK:
            length = mp.nstr(lengths[x], 6)
            return f"the equal-tail interval at {place}, x = {x} is empty: {NONEMPTY} has margin {length}"
    return None
