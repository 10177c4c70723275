"""The checks of the proof for every n, and which of them each proposition needs on each range of α."""

from functools import partial

from lemmas.checks import BoxCheck, Check, Identity, Route
from lemmas.every_n import (
    EPSILON,
    FIRST_GAPS,
    LAST_WINDOWS,
    MIDP_PLAIN,
    MIDP_TOP,
    OLC_PLAIN,
    OLC_TOP,
    SMALL_N,
    algebra,
    gap,
    places,
    windows,
)
from lemmas.levels import level

ALGEBRA = (
    Identity("identity-gap", "the reduction of one gap to (x, y, c, K)", algebra.one_gap),
    Identity("identity-ends", "the end gaps, and the slope behind (A.19)", algebra.end_gaps),
    Identity("identity-cut-offs", "the boxes reach the regions argued by hand", algebra.cut_offs),
)

LOCATED = Check(
    "located", "(L1) and (L3): T_1, T_3 > α", places.located, lambda n: range(2, n), limits_of=(), printed=False
)
LOCATED_MIDP = Check(
    "located-midp", "(L2): T_2 > α", places.located_midp, lambda n: range(2, n + 1), limits_of=(), printed=False
)

_N = "2θ > K + (2/3)(1 − θ)(c + x + y)"
_P = BoxCheck("gap-p", "(P): under H(1.5), θ = 1/2 gives λ < 1/2", gap.falls_short, gap.DOMAIN)
_E_AND_N = (
    BoxCheck("gap-e", "(E): under H(1.5), θ = 1 gives λ > 1", gap.exceeds, gap.DOMAIN, constants=(gap.STEEP,)),
    BoxCheck("gap-n-high", f"(N): under H(1.5), 1/2 ≤ θ ≤ 1 gives {_N}", partial(gap.nests, (50, 100), 15), gap.DOMAIN),
    BoxCheck("gap-n-low", f"(N): under H(2.5), 0 ≤ θ ≤ 1/2 gives {_N}", partial(gap.nests, (0, 50), 25), gap.DOMAIN),
)
_LEVELS = (
    OLC_PLAIN,
    OLC_TOP,
    MIDP_PLAIN,
    MIDP_TOP,
    FIRST_GAPS,
    *(f"{k} to {top}" for k, (_, top) in LAST_WINDOWS.items()),
)
_PLACES = (
    BoxCheck(
        "place-first",
        "Lemma 2 for each small m",
        places.first,
        {"ε": EPSILON},
        places.FIRST,
        lambda m: ("(L1)", "(L2)", "(L3)"),
        _LEVELS,
    ),
    BoxCheck(
        "place-last",
        "Lemma 2 for each small k",
        places.last,
        {"ε": EPSILON},
        places.LAST,
        lambda k: ("(L0)", "(L1)", "(L2)", "(L3)") if k >= 2 else ("(L2)",),
        _LEVELS,
    ),
)
_EXISTS = ("ρ", "z(1 − εz)")


def _first_needs(m: int) -> tuple[str, ...]:
    return (*_EXISTS, "1 − θ", *["e·θ/Δ"] * (m >= 2), *["(A.19)"] * (2 <= m < FIRST_GAPS))


def _last_needs(entered: int, k: int) -> tuple[str, ...]:
    return (*_EXISTS, "1 − θ", *["e·θ/Δ", "e·θ/Δ, entering with e = 0"] * (k < entered))


_FIRST = BoxCheck(
    "first-gaps",
    "the first gaps have θ < 1 and e > 0, and satisfy (A.19)",
    windows.first_gaps,
    {"ε": EPSILON, "α": (OLC_PLAIN, OLC_TOP)},
    windows.FIRST,
    _first_needs,
)
_LAST = {
    (level(low), level(high)): BoxCheck(
        f"last-gaps-{k}",
        f"the last {k} gaps have θ < 1 and e > 0, however they are entered",
        partial(windows.last_gaps, k),
        {"ε": EPSILON, "α": (low, high), "λ": (0, 1)},
        range(1, k + 1),
        partial(_last_needs, k),
    )
    for k, (low, high) in LAST_WINDOWS.items()
}
_MIDP_LAST = BoxCheck(
    "midp-last",
    "mid-p's last gap has mean below α",
    windows.midp_last,
    {"ε": EPSILON, "α": (MIDP_PLAIN, MIDP_TOP)},
    (1,),
    lambda k: (*_EXISTS, "θ − 1/2"),
)

_large = partial(Route, identities=ALGEBRA, least_n=SMALL_N + 1)

PROP1 = (
    Route((LOCATED,), _E_AND_N, ALGEBRA, (0, level(OLC_TOP))),
    _large((), (*_E_AND_N, *_PLACES), alpha=(0, level(OLC_PLAIN))),
    *(_large((), (*_E_AND_N, *_PLACES, _FIRST, last), alpha=alpha) for alpha, last in _LAST.items()),
)
PROP4 = (
    Route((LOCATED_MIDP,), (_P,), ALGEBRA, (0, level(MIDP_TOP))),
    _large((), (_P, *_PLACES), alpha=(0, level(MIDP_PLAIN))),
    _large((), (_P, *_PLACES, _MIDP_LAST), alpha=(level(MIDP_PLAIN), level(MIDP_TOP))),
)


def prop2(nonempty: Check) -> tuple[Route, ...]:
    return (
        Route((LOCATED, nonempty), (), ALGEBRA, (0, level(OLC_TOP))),
        _large((nonempty,), _PLACES, alpha=(0, level(OLC_PLAIN))),
        _large((nonempty,), (*_PLACES, _FIRST), alpha=(level(OLC_PLAIN), level(OLC_TOP))),
    )
