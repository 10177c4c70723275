"""The digits of many intervals, by the cheapest route that certifies them. Every request for intervals comes here.

A small request is answered from the method's own definition in Arb, and needs no compiler. A large one for OLC, mid-p
or Clopper-Pearson goes first to `olc_windows` or `tail_roots`, and the definition gets only what they leave.
"""

import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import sqrt
from typing import Any

from flint import ctx

from lemmas.every_n import OLC_TOP
from verify import progress
from verify.errors import Caution, InputError
from verify.methods.olc import OLC_WHOLE_CHAIN_UP_TO
from verify.methods.recipe import Recipe
from verify.methods.registry import CLOSED_FORM
from verify.methods.values import ONE, ZERO, Rounding, Value, digits_of, rational

Pair = tuple[int, int]  # n, and a count of successes
Route = Callable[[list[Pair]], dict[Pair, Value]]  # gives the lower limits that it can

SHARES = {"clopper-pearson": 1, "mid-p": 2}
IN_DOUBLES = 11  # digits
SPARE_DIGITS = (3, 8, 25)  # a limit close to a boundary of rounding needs more
WORTH_THE_COMPILER, PATIENCE = 0.7, 90.0  # seconds
AT_ONCE = 20_000  # pairs


def _dearer(digits: float) -> float:
    """What Arb's operations cost, against those at few digits."""
    return 1 + (digits / 250) ** 1.5


def _seconds_by_definition(recipe: Recipe, pairs: Sequence[Pair], digits: int) -> float:
    """Roughly. The constants here and below are fitted on the machine of docs/performance.md."""
    if recipe.method.name == "olc":  # one chain serves every x
        return sum(1e-4 * n + 5e-8 * n * n for n in {n for n, _ in pairs}) * _dearer(digits)
    terms = sum(10 + sqrt(x * (1 - x / n) * (1 + digits / 25)) + digits / 4 for n, x in pairs)
    return 3e-4 * terms * _dearer(digits) * (recipe.method.cost != CLOSED_FORM)


def _seconds_by_windows(recipe: Recipe, places: list[Pair], digits: int) -> float:
    from verify.methods.olc_windows import windows

    steps = sum(window.length for window in windows(places, rational(recipe.alpha), digits))
    return steps * (1e-4 + 4e-5 * digits) * _dearer(digits)


def _mind_the_time(seconds: float, digits: int, refuse: bool = False) -> None:
    if seconds > PATIENCE:
        time = f"{seconds / 60:.0f} minutes" if seconds < 7200 else f"{seconds / 3600:,.0f} hours"
        if refuse:
            raise InputError(
                f"so many digits at this n would take about {time}; ask for at most 10, which take seconds"
            )
        advice = "To at most 10 digits, olc, mid-p and clopper-pearson take seconds."
        warnings.warn(f"This will take about {time}. {advice * (digits >= 10)}".strip(), Caution, stacklevel=2)


def _places(recipe: Recipe, pairs: Sequence[Pair]) -> list[Pair]:
    """The lower limits that the intervals need. The upper limit for x is one minus the lower limit for n − x."""
    lower = [(n, x) for n, x in pairs if recipe.side != "upper"]
    upper = [(n, n - x) for n, x in pairs if recipe.side != "lower"]
    has_no_theorem = recipe.method.name == "olc" and recipe.alpha > OLC_TOP
    return sorted({(n, m) for n, m in lower + upper if m and 1 < n <= (OLC_WHOLE_CHAIN_UP_TO if has_no_theorem else n)})


def _by_tails(recipe: Recipe, places: list[Pair]) -> dict[Pair, Value]:
    import numpy as np

    from verify.methods.tail_roots import roots

    n, m = np.array(places).T
    return dict(zip(places, roots(n, m, SHARES[recipe.method.name], rational(recipe.alpha)), strict=True))


def _by_windows(recipe: Recipe, digits: int, places: list[Pair], in_doubles: bool = False) -> dict[Pair, Value]:
    from lemmas.arithmetic.balls import Balls
    from lemmas.arithmetic.doubles import UNTESTED
    from verify.methods.olc_windows import bits_for, limits, windows

    alpha = rational(recipe.alpha)
    if not in_doubles:
        _mind_the_time(_seconds_by_windows(recipe, places, digits), 0)
    arithmetic = UNTESTED if in_doubles else Balls(bits_for(alpha, digits))
    return limits(arithmetic, windows(places, alpha, digits), alpha, digits)


def _doubles_are_sound() -> bool:
    from lemmas.arithmetic.doubles import FloatingPointAssumptionError, doubles

    try:
        return bool(doubles())
    except FloatingPointAssumptionError:
        return False


def _routes(recipe: Recipe, pairs: Sequence[Pair], digits: int) -> list[Route]:
    """Those to try before the definition, in order."""
    name, seconds, routes = recipe.method.name, _seconds_by_definition(recipe, pairs, digits), list[Route]()
    if seconds < WORTH_THE_COMPILER:
        return []
    if name in SHARES and digits <= IN_DOUBLES:
        routes = [partial(_by_tails, recipe)]
    elif name == "olc" and digits <= IN_DOUBLES:
        aims = dict.fromkeys([min(digits + 4, IN_DOUBLES) if len(pairs) == 1 else IN_DOUBLES, IN_DOUBLES + 3])
        routes = [partial(_by_windows, recipe, aim, in_doubles=True) for aim in aims]
    if name == "olc" and recipe.alpha <= OLC_TOP:
        in_arb = 0 if routes else _seconds_by_windows(recipe, _places(recipe, pairs), digits + SPARE_DIGITS[0])
        if is_huge := pairs[-1][0] > OLC_WHOLE_CHAIN_UP_TO:
            _mind_the_time(in_arb, digits, refuse=True)
        if is_huge or in_arb < seconds:
            routes += [partial(_by_windows, recipe, digits + spare) for spare in SPARE_DIGITS]
    if routes and _doubles_are_sound():
        return routes
    if name != "olc" or pairs[-1][0] <= OLC_WHOLE_CHAIN_UP_TO:
        _mind_the_time(seconds, digits)
    return []


def _interval(recipe: Recipe, found: dict[Pair, Value], n: int, x: int) -> list[Value] | None:
    lower = ZERO if recipe.side == "upper" or x == 0 else found.get((n, x))
    other = ZERO if recipe.side == "lower" or x == n else found.get((n, n - x))
    return None if lower is None or other is None else [lower, ONE - other]


def certify(recipe: Recipe, pairs: Sequence[Pair], digits: int, rounding: Rounding) -> Iterator[tuple[Pair, Any]]:
    """Each of some sorted pairs, in any order, with its two limits as `rounding` gives them, or with its InputError."""
    routes = _routes(recipe, pairs, digits) if pairs else []
    for start in range(0, len(pairs), AT_ONCE):
        left, stage = list(pairs[start : start + AT_ONCE]), "Intervals"
        for route in routes:
            if not (places := _places(recipe, left)):
                break
            progress.note(stage, start, len(pairs))
            with ctx.workprec(4 * digits + 200):
                found = route(places)
                results = {pair: _rounded(_interval(recipe, found, *pair), digits, rounding) for pair in left}
            yield from ((pair, result) for pair, result in results.items() if result)
            left = [pair for pair in left if not results[pair]]
        for done, pair in enumerate(left, min(start + AT_ONCE, len(pairs)) - len(left)):
            progress.note(stage, done, len(pairs) * (len(pairs) > 1))
            try:
                yield pair, digits_of(partial(recipe.limits, *pair), digits, "the interval", rounding)
            except InputError as error:
                yield pair, error


def _rounded(limits: list[Value] | None, digits: int, rounding: Rounding) -> list[Any] | None:
    results = rounding(limits, digits) if limits and limits[0] < limits[1] else [None]
    return None if None in results else results
