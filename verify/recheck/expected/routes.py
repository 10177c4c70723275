"""What proves a claim for every n beyond 200, on each range of α, as docs/extension.md sets it out."""

from dataclasses import dataclass

from verify.recheck.expected.claims import EVERY_N_IDENTITIES, Span, units


@dataclass(frozen=True)
class Route:
    alpha: Span
    checks: tuple[str, ...]


def _route(lo: str, hi: str, *checks: str) -> Route:
    return Route((units(lo), units(hi)), (*checks, "place-first", "place-last", *EVERY_N_IDENTITIES))


# Lemma 1 and the identities also carry `located` and `located-midp` up to n = 200. Every route has them.
_LEMMA_1 = ("gap-e", "gap-n-high", "gap-n-low")
_OLC = (
    _route("0", "0.079", *_LEMMA_1),
    _route("0.079", "0.2", *_LEMMA_1, "first-gaps", "last-gaps-6"),
    _route("0.2", "0.27", *_LEMMA_1, "first-gaps", "last-gaps-13"),
)
_MID_P = (_route("0", "0.11", "gap-p"), _route("0.11", "0.132", "gap-p", "midp-last"))
ROUTES = {"prop1": _OLC, "prop2": _OLC, "prop4": _MID_P}


def theorem(claim: str) -> Span | None:
    """The range that the claim's routes cover between them."""
    return (0, ROUTES[claim][-1].alpha[1]) if claim in ROUTES else None


def touching(claim: str, span: Span) -> list[Route]:
    """The routes that share any α with the range. A run may record all of these."""
    return [route for route in ROUTES.get(claim, ()) if route.alpha[0] <= span[1] and span[0] <= route.alpha[1]]


def needed(claim: str, span: Span) -> list[Route]:
    """Those that a run must record: a route that only touches an end of the range adds nothing."""
    if span[0] == span[1]:
        return touching(claim, span)[:1]
    return [route for route in touching(claim, span) if route.alpha[0] < span[1] and span[0] < route.alpha[1]]
