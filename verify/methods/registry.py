"""Every interval method, under its own name and those that statsmodels, SciPy and R give it."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches

from verify.errors import InputError
from verify.methods import brown, handout, textbook
from verify.methods.measures import Limits
from verify.methods.olc.chain import olc
from verify.methods.values import Value, clipped
from verify.process.progress import track

Limit = Callable[[int, int, Value], Value]

# What a limit costs, cheapest first: a formula, a search for a root, or one search inside another.
CLOSED_FORM, QUANTILE, NESTED = range(3)
MAX_N = {CLOSED_FORM: 10**15, QUANTILE: 10**9, NESTED: 10**6}


@dataclass(frozen=True)
class Method:
    name: str
    aliases: str
    cost: int
    lower_limit: Limit
    upper_limit: Limit | None = None  # None: the method is equivariant, u_x = 1 − l_{n−x}
    points_at_ends: bool = False  # its intervals for x = 0 and n have no width, which balls cannot show

    def lower(self, n: int, x: int, alpha: Value) -> Value:
        return clipped(self.lower_limit(n, x, alpha))

    def upper(self, n: int, x: int, alpha: Value) -> Value:
        return clipped(self.upper_limit(n, x, alpha)) if self.upper_limit else 1 - self.lower(n, n - x, alpha)

    def require_order(self, x: int, lower: Value, upper: Value) -> None:
        """Some modified limits overtake the opposite limit at low levels of confidence."""
        if lower > upper:
            raise InputError(f"{self.name} gives an empty interval for x = {x} at this level; use a higher confidence")

    def limits(self, n: int, alpha: Value) -> Limits:
        lower = [self.lower(n, x, alpha) for x in track(range(n + 1), f"Limits of {self.name}")]
        upper = [self.upper(n, x, alpha) if self.upper_limit else 1 - lower[n - x] for x in range(n + 1)]
        if self.points_at_ends:
            upper[0], upper[n] = lower[0], lower[n]
        for x in range(n + 1):
            self.require_order(x, lower[x], upper[x])
        return Limits(lower, upper, equivariant=not self.upper_limit)


METHODS = (
    Method("olc", "lac", QUANTILE, olc),
    Method("mid-p", "midpci", QUANTILE, textbook.mid_p),
    Method("clopper-pearson", "exact beta cp exactci", QUANTILE, textbook.clopper_pearson),
    Method("wald", "normal asymptotic", CLOSED_FORM, textbook.wald),
    Method("wilson", "score scoreci quadratic", CLOSED_FORM, textbook.wilson),
    Method("wald-cc", "", CLOSED_FORM, textbook.wald_cc),
    Method("wilson-cc", "", CLOSED_FORM, textbook.wilson_cc),
    Method("logit", "", CLOSED_FORM, textbook.logit),
    Method("jeffreys", "", QUANTILE, textbook.jeffreys),
    Method("plus-four", "plus4 add4 add4ci", CLOSED_FORM, textbook.plus_four),
    Method("agresti-coull", "agresti ac addz2ci", CLOSED_FORM, brown.agresti_coull),
    Method("recentred", "recentered wald-recentred wald-recentered", CLOSED_FORM, brown.recentred, points_at_ends=True),
    Method("arcsine", "arcsin", CLOSED_FORM, brown.arcsine),
    Method("modified-wilson", "", CLOSED_FORM, brown.modified_wilson),
    Method("modified-jeffreys", "", QUANTILE, brown.modified_jeffreys),
    Method("jeffreys-hpd", "hpd bayes", NESTED, brown.jeffreys_hpd),
    Method("jeffreys-approximate", "jeffreys-approx approximate-jeffreys", QUANTILE, brown.jeffreys_approximate),
    Method("adjusted-clopper-pearson", "adjusted-cp", QUANTILE, handout.adjusted_clopper_pearson),
    Method("hybrid", "", CLOSED_FORM, handout.hybrid),
    Method("poisson", "poisson-exact garwood", QUANTILE, handout.poisson, handout.poisson_upper),
    Method("poisson-quadratic", "", CLOSED_FORM, handout.poisson_quadratic, handout.poisson_quadratic_upper),
    Method("poisson-hybrid", "", CLOSED_FORM, handout.poisson_hybrid, handout.poisson_quadratic_upper),
)


USUAL = ("olc", "mid-p", "clopper-pearson", "wilson", "jeffreys", "agresti-coull", "wald")


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


_AUDITED_ONLY = {"blaker": "Blaker", "blakerci": "Blaker", "sterne": "Sterne", "minlike": "Sterne"}
_BY_KEY = {_key(name): method for method in METHODS for name in (method.name, *method.aliases.split())}


def method_named(name: str) -> Method:
    name = str(name)
    if _key(name) in _BY_KEY:
        return _BY_KEY[_key(name)]
    if _key(name) in _AUDITED_ONLY:
        raise InputError(
            f"{_AUDITED_ONLY[_key(name)]}'s interval is not built in. To audit it, write its limits for x = 0 to n "
            "from another program, and run `lcc-verify audit FILE --alpha A`"
        )
    near = get_close_matches(name.casefold(), [method.name for method in METHODS], 1)
    others = [method.name for method in METHODS if method.name not in USUAL]
    raise InputError(
        f"unknown method {name[:40]!r}; choose from {', '.join(dict.fromkeys([*near, *USUAL]))}. "
        f"Less usual: {', '.join(other for other in others if other not in near)}"
    )
