"""How each printed quantity is recomputed. A float comes from an optimiser; every other value is certified."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial

from flint import arb

from verify.auditing.named_measures import MEASURES, ONE_TAIL
from verify.methods import handout, measures
from verify.methods.measures import Limits
from verify.methods.quantiles import beta_tail, z_of
from verify.methods.registry import method_named
from verify.methods.values import Value, rational, smallest
from verify.parsing import runs_of
from verify.published import optimised
from verify.published.cells import Cell
from verify.published.survey import survey

SUBINTERVALS_TRIED = range(10, 65)


@dataclass(frozen=True)
class Found:
    value: Value
    remark: str = ""


def _number(text: str) -> Value:
    return rational(Fraction(text or 0))


@lru_cache(maxsize=8)
def _limits_of(method: str, n: int, alpha: str) -> Limits:
    return method_named(method).limits(n, _number(alpha))


def _limits(cell: Cell) -> Limits:
    return _limits_of(cell.method, int(cell.n), cell.alpha)


def _limit(cell: Cell) -> Found:
    return Found(getattr(_limits(cell), cell.quantity)[int(cell.at)])


def _measure(cell: Cell) -> Found:
    level = 1 - _number(cell.alpha) * (1 if cell.quantity in ONE_TAIL else 2)
    return Found(MEASURES[cell.quantity](_limits(cell), level, _number(cell.at)))


def _beside_a_limit(side: str, after: bool, cell: Cell) -> Found:
    """The coverage just before or just after one limit."""
    limits = _limits(cell)
    p = arb(getattr(limits, side)[int(cell.at)])
    (piece,) = [piece for piece in limits.pieces if p.overlaps(arb(piece.start if after else piece.end))]
    return Found(piece.at(p))


def _limiting_wald_coverage(cell: Cell) -> Found:
    """Their Proposition 1: the chance that a Poisson count with mean γ lies between the roots of a quadratic."""
    gamma, alpha = int(cell.at), _number(cell.alpha)
    roots = (root(1, gamma, alpha) for root in (handout.poisson_quadratic, handout.poisson_quadratic_upper))
    a, b = (int(root.floor().unique_fmpz()) for root in roots)
    return Found(sum(arb(-gamma).exp() * gamma**k / arb.fac_ui(k) for k in range(a + 1, b + 1)))


def _best_mean_coverage(cell: Cell) -> Found:
    """With u_x given, ordered limits cover most when all below it equal it and all above it are 1."""
    n, (x, u) = int(cell.n), cell.at.split(":")
    covered = sum(beta_tail(k + 1, n - k + 1, arb(_number(u)))[0] for k in range(int(x) + 1))
    remark = f"no ordered upper limits with u_{x} = {u} have a larger mean coverage, so none meets the stated criterion"
    return Found((covered + n - int(x)) / (n + 1), remark)


def _least_sum(cell: Cell) -> Found:
    n, x = int(cell.n), int(cell.at)
    upper = optimised.least_sum(n, float(cell.alpha))
    shape = "tied" if optimised.has_ties(upper) else "strictly increasing"
    value = upper[x] if cell.quantity.endswith("upper") else 1 - upper[n - x]
    return Found(float(value), f"the best limits found are {shape}, with sum {upper.sum():.5f}")


def _subintervals_needed(cell: Cell) -> Found:
    solve = partial(optimised.least_sum_by_subintervals, int(cell.n), float(cell.alpha))
    tied = [parts for parts in SUBINTERVALS_TRIED if optimised.has_ties(solve(parts))]
    remark = f"tried {runs_of(list(SUBINTERVALS_TRIED))} subintervals; limits tie for {runs_of(tied) or 'none'}"
    return Found(float(tied[-1] + 1 if tied else SUBINTERVALS_TRIED[0]), remark)


def _subintervals_at_nominal(cell: Cell) -> Found:
    alpha, parts = float(cell.alpha), int(cell.at)
    means = optimised.subinterval_means(optimised.least_sum_by_subintervals(int(cell.n), alpha, parts), parts)
    return Found(float((abs(means - (1 - alpha)) < 1e-6).sum()))


def _greatest_coverage(cell: Cell) -> Found:
    each = (measures.maximum_coverage(_limits_of(cell.method, n, cell.alpha)) for n in range(1, int(cell.n) + 1))
    return Found(-smallest(-value for value in each))


def _least_coverage(cell: Cell) -> Found:
    bounds = [pair for pair, _ in survey(cell.method, int(cell.n), cell.alpha)]
    low, high = (arb(rational(min(column))) for column in zip(*bounds, strict=True))
    return Found(low.union(high), f"least at n = {bounds.index(min(bounds)) + 1}")


def _non_monotone(cell: Cell) -> Found:
    answers = [monotone for _, monotone in survey(cell.method, int(cell.n), cell.alpha)]
    ns = [n for n, monotone in enumerate(answers, start=1) if monotone is False]
    count = arb(len(ns)).union(len(ns) + answers.count(None))
    return Found(count, f"the limits are not monotone in x for n = {runs_of(ns)}" if ns else "")


QUANTITIES: dict[str, Callable[[Cell], Found]] = {
    "lower": _limit,
    "upper": _limit,
    **dict.fromkeys(MEASURES, _measure),
    **{
        f"coverage-{when}-{side}": partial(_beside_a_limit, side, when == "after")
        for when in ("before", "after")
        for side in ("lower", "upper")
    },
    "poisson-one-tail": lambda cell: Found(handout.poisson(1, int(cell.at), 2 * _number(cell.alpha))),
    "z-squared": lambda cell: Found(z_of(_number(cell.alpha)) ** 2),
    "limiting-wald-coverage": _limiting_wald_coverage,
    # As n grows, n times Wilson's lower limit tends to the Poisson one, and only x = 0 covers a p just below the first.
    "limiting-wilson-lower": lambda cell: Found(handout.poisson_quadratic(1, int(cell.at), _number(cell.alpha))),
    "limiting-wilson-coverage": lambda cell: Found((-handout.poisson_quadratic(1, 1, _number(cell.alpha))).exp()),
    "greatest-coverage-up-to-n": _greatest_coverage,
    "least-coverage-up-to-n": _least_coverage,
    "non-monotone-up-to-n": _non_monotone,
    "best-mean-coverage-with-upper-limit": _best_mean_coverage,
    "least-sum-lower": _least_sum,
    "least-sum-upper": _least_sum,
    "subintervals-needed": _subintervals_needed,
    "subintervals-at-nominal": _subintervals_at_nominal,
}
