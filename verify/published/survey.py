"""A method's least coverage and its order, at each n up to some size.

Workers import this, and they do not load SciPy. So it stands apart from `quantities`, which does.
"""

from fractions import Fraction
from functools import cache, partial

from flint import ctx
from joblib import cpu_count

from verify.methods import measures
from verify.methods.registry import method_named
from verify.methods.values import ends, rational
from verify.process.workers import in_order
from verify.published.cells import BITS

WORKERS_ABOVE = 200  # n

Surveyed = tuple[tuple[Fraction, Fraction], bool | None]  # exact ends, as a ball does not pickle; and whether monotone


def _at(method: str, n: int, alpha: str) -> Surveyed:
    with ctx.workprec(BITS):
        limits = method_named(method).limits(n, rational(Fraction(alpha)))
        return ends(measures.minimum_coverage(limits)[0]), measures.is_monotone(limits)


@cache
def survey(method: str, last: int, alpha: str) -> list[Surveyed]:
    tasks = [partial(_at, method, n, alpha) for n in range(1, last + 1)]
    return in_order(tasks, cpu_count() if last > WORKERS_ABOVE else 1)
