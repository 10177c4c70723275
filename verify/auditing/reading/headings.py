"""What a heading says that its column holds."""

import re
import shlex
from collections.abc import Mapping, Sequence

from verify.auditing.reading.cells import numbers
from verify.auditing.table import SIDES
from verify.errors import InputError

Chosen = Mapping[str, str]  # role: heading
ROLES = ("x", "n", "lower", "upper", "method", "failures", "level", "alpha")  # those that a user can choose
USUAL_CHOICE = "x=NAME,lower=NAME,upper=NAME"
OPPOSITE = {"lower": "upper", "upper": "lower"}

# For each role, its plainest headings, then others that count only if those are absent.
_FILLER = r"(?:\d|ci|conf(?:idence)?|limit|bound|cl|interval|percent|pct)*"
NAMES = {
    "x": ("x|successes", "k|counts?|events?|n?success|nsuccesses|[xknr]n|xofn"),
    "n": ("n|trials", "nobs|ntrials|samplesize|total"),
    "lower": (f"{_FILLER}(?:lower|lwr|low|lo|lcl){_FILLER}", f"{_FILLER}(?:lb|ll|lci){_FILLER}|cil"),
    "upper": (f"{_FILLER}(?:upper|upr|upp|high|hi|ucl){_FILLER}", f"{_FILLER}(?:ub|ul|uci|up){_FILLER}|ciu"),
    "method": ("method", "methods|cimethod|methodname|(?:interval|ci)?type"),
    "estimate": ("est|estimate|pointest|pointestimate|proportion|prop|phat|bin", "mean|p|samplep|percent(?:age)?|pct"),
}
# These give a column its role only if its cells agree.
FAILURES = re.compile(r"fail|defect|^non|^neg|miss|^n\W+[xk]$", re.IGNORECASE)
_LEVELS = {
    "confidence": r"conf(?:idence)?(?:level|coef\w*)?|(?:ci|nominal)level|(?:1|oneminus)(?:alpha|α)",
    "alpha": r"alpha|α|sig(?:nificance)?level|significance",
    "level": r"level|cl",  # a factor has levels too
}
# What is usually printed with limits, and may rise or fall as they do.
_STATISTICS = re.compile(
    r"\b(?:se|sd|sem|std\w*|err(?:or)?|var(?:iance)?|moe|margin|\w*width|length|len|\w*coverage|cov|power|"
    r"p ?val\w*|pr|prob\w*|cdf|pmf|cumul\w*|mid(?:point)?|cent(?:re|er)|median|mode|"
    r"est\w*|odds|ratio|time|seconds|version|seed|tol\w*)\b"
)
_OPPOSITES = (("lower", "upper"), ("low", "high"), ("low", "upp"), ("lwr", "upr"), ("lo", "hi"), ("l", "u"))


def _key(heading: str) -> str:
    letters = re.sub(r"[\W_]", "", heading.casefold())
    return "percent" if not letters and "%" in heading else letters


def parse_columns(columns: str | Chosen | None, roles: Sequence[str] = ROLES, usual: str = USUAL_CHOICE) -> Chosen:
    """`x=NAME,lower=NAME,upper=NAME`, or the same as a dictionary."""
    if isinstance(columns, str):
        parts = re.split(r",(?=\s*\w+\s*=)", columns)
        columns = {role.strip().lower(): name.strip() for role, _, name in (part.partition("=") for part in parts)}
    chosen = {role: str(name) for role, name in (columns or {}).items()}
    if not set(chosen) <= set(roles) or not all(chosen.values()) or len(set(chosen.values())) < len(chosen):
        raise InputError(f"--columns looks like {usual}: a different heading for any of {', '.join(roles)}")
    return chosen


def matching(header: Sequence[str], role: str) -> list[int]:
    found = ([k for k, heading in enumerate(header) if re.fullmatch(name, _key(heading))] for name in NAMES[role])
    return next(filter(None, found), [])


def role_of(heading: str) -> str | None:
    return next((role for role in NAMES if matching([heading], role)), None)


def kind_of_level(heading: str) -> str | None:
    return next((kind for kind, names in _LEVELS.items() if re.fullmatch(names, _key(heading))), None)


def names_something_else(heading: str) -> bool:
    """Whether it says that its column holds no limits: it names an estimate, a level, a width or the like."""
    words = re.sub(r"[\W_]+", " ", heading.casefold())
    if any(role_of(word) in SIDES or word in ("l", "u", "ci", "limit", "bound") for word in words.split()):
        return False
    return bool(role_of(heading) == "estimate" or kind_of_level(heading) or _STATISTICS.search(words))


def spans_both_limits(heading: str) -> bool:
    """As 95% CI does, over a column and the unnamed one after it."""
    return bool(re.fullmatch(r"\d*(?:ci|conf(?:idence)?(?:interval|limits))", _key(heading)))


def named(header: Sequence[str], name: str) -> list[int]:
    """Those with exactly this heading, or else with it in another case or punctuation."""
    exact = [k for k, heading in enumerate(header) if heading == name]
    return exact or [k for k, heading in enumerate(header) if _key(heading) == _key(name) != ""]


def _quantiles(header: Sequence[str]) -> set[tuple[int, int]]:
    shares = {float(m[1]): k for k, heading in enumerate(header) if (m := re.fullmatch(r"(\d+(?:\.\d+)?) ?%", heading))}
    return {(k, shares[100 - low]) for low, k in shares.items() if low < 50 and 100 - low in shares}


def pairs(header: Sequence[str]) -> list[dict[str, int]]:
    """Headings that differ only as lower does from upper, such as XL_BIN and XU_BIN, or 2.5 % and 97.5 %."""
    places = {_key(heading): k for k, heading in enumerate(header)}
    found = {
        (k, places[other])
        for key, k in places.items()
        for low, high in _OPPOSITES
        for match in re.finditer(low, key)
        if (other := key[: match.start()] + high + key[match.end() :]) in places
    }
    return [{"lower": low, "upper": high} for low, high in sorted(found | _quantiles(header))]


def names_a_limit(header: Sequence[str], chosen: Chosen) -> bool:
    if "upper" in chosen:
        return bool(named(header, chosen["upper"]))
    if "lower" in chosen and named(header, chosen["lower"]):
        return True
    if not any(re.search(r"[^\d.,eE+-]", cell) for cell in header):
        return False
    is_lower_alone = matching(header, "lower") and not numbers(list(header))  # among numbers, "low" is a label
    return bool(matching(header, "upper") or pairs(header) or is_lower_alone)


def listed(header: Sequence[str]) -> str:
    return ", ".join(repr(heading[:30]) for heading in header[:20] if heading)


def option(**names: str) -> str:
    return "--columns " + shlex.quote(",".join(f"{role}={name}" for role, name in names.items()))
