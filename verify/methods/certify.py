"""The digits of many intervals, by the cheapest route that certifies them. Every request for intervals comes here.

A small request is answered from the method's own definition in Arb, and needs no compiler. A large one for OLC, mid-p
or Clopper-Pearson goes first to `olc.windows` or `tail_roots`, and the definition gets only what they leave.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from flint import ctx

from lemmas.every_n import OLC_TOP
from verify.errors import InputError
from verify.methods import timings
from verify.methods.olc import chain, plan
from verify.methods.olc.plan import Place
from verify.methods.quantiles import UNKNOWN
from verify.methods.recipe import Recipe
from verify.methods.registry import CLOSED_FORM
from verify.methods.values import ONE, ZERO, Rounding, Value, digits_of, doubles_are_sound, rational
from verify.process import progress

Pair = tuple[int, int]  # n, and a count of successes
Route = Callable[[list[Place]], dict[Place, Value]]  # gives the lower limits that it can

SHARES = {"clopper-pearson": 1, "mid-p": 2}
IN_DOUBLES = 11  # digits
SPARE_DIGITS = (1, 2, 4, 6, 8, 12, 25)  # a limit close to a boundary of rounding needs more
AT_ONCE = 20_000  # pairs


def _places(recipe: Recipe, n: int, x: int) -> list[Place]:
    """Where an interval's two limits come from. The upper limit for x is one minus the lower limit for n − x.

    A side that is not asked for comes from m = 0, where the lower limit is 0.
    """
    return [(n, 0 if recipe.side == "upper" else x), (n, 0 if recipe.side == "lower" else n - x)]


def _has_route(recipe: Recipe, n: int, m: int) -> bool:
    is_out_of_range = recipe.method.name == "olc" and n > chain.WHOLE_CHAIN_UP_TO and recipe.alpha > OLC_TOP
    return m > 0 and n > 1 and not is_out_of_range


def _by_tails(share: int, alpha: Value, places: list[Place]) -> dict[Place, Value]:
    import numpy as np

    from verify.methods.tail_roots import roots

    n, m = np.array(places).T
    return dict(zip(places, roots(n, m, share, alpha), strict=True))


def _by_windows_in_doubles(alpha: Value, digits: int, places: list[Place]) -> dict[Place, Value]:
    from lemmas.arithmetic.doubles import UNTESTED
    from verify.methods.olc.windows import limits

    return limits(UNTESTED, plan.windows(places, alpha, digits), alpha, digits)


def _by_sharp_windows(alpha: Value, digits: int, places: list[Place]) -> dict[Place, Value]:
    from verify.methods.olc.sharp import sharp_limits

    return sharp_limits(plan.windows(places, alpha, digits + 1), alpha, digits)


def _seconds_by_definition(recipe: Recipe, pairs: Sequence[Pair], digits: int) -> float:
    if recipe.method.name == "olc":  # one chain serves every x
        return sum(timings.of_whole_chain(n, digits) for n in {n for n, _ in pairs})
    if recipe.method.cost == CLOSED_FORM:
        return 0.0
    return sum(timings.of_quantiles(n, x, digits) for n, x in pairs)


def _olc_routes(recipe: Recipe, pairs: Sequence[Pair], digits: int) -> list[Route]:
    """Windows that aim at more and more digits, unless whole chains are quicker."""
    alpha = rational(recipe.alpha)
    aims = [digits + spare for spare in SPARE_DIGITS]
    if digits <= IN_DOUBLES:
        first_aim = min(digits + 4, IN_DOUBLES) if len(pairs) == 1 else IN_DOUBLES
        sharper = [partial(_by_sharp_windows, alpha, aim) for aim in aims if aim >= first_aim]
        return [partial(_by_windows_in_doubles, alpha, first_aim), *sharper]

    places = {place for pair in pairs for place in _places(recipe, *pair) if _has_route(recipe, *place)}
    seconds = timings.of_steps_in_arb(plan.steps_beyond_doubles(list(places), alpha, aims[0]), aims[0])
    has_whole_chains = all(n <= chain.WHOLE_CHAIN_UP_TO for n, _ in pairs)
    if has_whole_chains and seconds > _seconds_by_definition(recipe, pairs, digits):
        return []
    if not has_whole_chains and seconds > timings.TOO_LONG:
        raise InputError(f"so many digits at this n would take about {progress.duration(seconds)}; ask for at most 10")
    return [partial(_by_sharp_windows, alpha, aim) for aim in aims]


def _routes(recipe: Recipe, pairs: Sequence[Pair], digits: int) -> list[Route]:
    """Those to try before the definition, in order."""
    name = recipe.method.name
    if _seconds_by_definition(recipe, pairs, digits) < timings.WORTH_THE_COMPILER:
        return []
    if name == "olc":
        routes = _olc_routes(recipe, pairs, digits)
    elif name in SHARES and digits <= IN_DOUBLES:
        routes = [partial(_by_tails, SHARES[name], rational(recipe.alpha))]
    else:
        return []
    return routes if routes and doubles_are_sound() else []


def _rounded(recipe: Recipe, x: int, lower: Value, upper: Value, digits: int, rounding: Rounding) -> list[Any]:
    """With None for a limit that is still open. An empty interval raises InputError."""
    recipe.method.require_order(x, lower, upper)
    return rounding([lower, upper], digits) if lower < upper else [None, None]


def _by_routes(
    routes: list[Route], recipe: Recipe, pairs: Sequence[Pair], digits: int, rounding: Rounding
) -> dict[Pair, list[Any] | InputError]:
    """The pairs that the routes decide. Each route is asked only for the limits that are still open."""
    found: dict[Place, Value] = {(n, 0): ZERO for n, _ in pairs}
    decided: dict[Pair, list[Any] | InputError] = {}
    wanted = {place for pair in pairs for place in _places(recipe, *pair)}
    for route in routes:
        asked = sorted(place for place in wanted if _has_route(recipe, *place))
        if not asked:
            break
        found |= route(asked)
        wanted = set()
        for n, x in [pair for pair in pairs if pair not in decided]:
            places = _places(recipe, n, x)
            if recipe.alpha > OLC_TOP and not all(place in found for place in places):
                continue  # most likely a limit does not exist, which only the definition can show
            lower, upper = found.get(places[0], UNKNOWN), ONE - found.get(places[1], UNKNOWN)
            try:
                results = _rounded(recipe, x, lower, upper, digits, rounding)
            except InputError as error:
                decided[n, x] = error
                continue
            if None in results:
                wanted.update(place for place, result in zip(places, results, strict=True) if result is None)
            else:
                decided[n, x] = results
    return decided


def _warn_of_the_definition(recipe: Recipe, pairs: Sequence[Pair], digits: int) -> None:
    if recipe.method.name == "olc":  # a refusal takes no time
        alpha = rational(recipe.alpha)
        pairs = [pair for pair in pairs if not any(chain.is_refused(*place, alpha) for place in _places(recipe, *pair))]
    advice = "To at most 10 digits, olc, mid-p and clopper-pearson are quicker." if digits > 10 else ""
    timings.warn_if_slow(_seconds_by_definition(recipe, pairs, digits), advice)


def certify(recipe: Recipe, pairs: Sequence[Pair], digits: int, rounding: Rounding) -> Iterator[tuple[Pair, Any]]:
    """Each of some sorted pairs, in any order, with its two limits as `rounding` gives them, or with its InputError."""
    routes = _routes(recipe, pairs, digits)
    left: list[Pair] = []
    for start in range(0, len(pairs), AT_ONCE):
        some = pairs[start : start + AT_ONCE]
        if routes:
            progress.note("Intervals", start, len(pairs))
        with ctx.workprec(4 * digits + 200):
            decided = _by_routes(routes, recipe, some, digits, rounding)
        yield from decided.items()
        left += [pair for pair in some if pair not in decided]

    _warn_of_the_definition(recipe, left, digits)
    for done, pair in enumerate(left, len(pairs) - len(left)):
        progress.note("Intervals", done, len(pairs) if len(pairs) > 1 else 0)
        try:
            yield pair, digits_of(partial(recipe.limits, *pair), digits, "the interval", rounding)
        except InputError as error:
            yield pair, error
