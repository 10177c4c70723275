"""Which column holds what, from its heading or from the user's own choice."""

import re
import shlex
from collections.abc import Mapping, Sequence

from verify.errors import InputError

Chosen = Mapping[str, str]  # role: heading
ROLES = ("x", "n", "lower", "upper", "method")

# For each role, its plainest headings, then others that count only if those are absent.
_FILLER = r"(?:\d|ci|conf(?:idence)?|limit|bound|cl|interval|percent|pct)*"
_NAMES = {
    "x": ("x|successes", "k|counts?|events?|n?success|nsuccesses|[xknr]n|xofn"),
    "n": ("n|trials", "nobs|ntrials|samplesize|total"),
    "lower": (f"{_FILLER}(?:lower|lwr|low|lo|lcl){_FILLER}", f"{_FILLER}(?:lb|ll|lci){_FILLER}|cil"),
    "upper": (f"{_FILLER}(?:upper|upr|upp|high|hi|ucl){_FILLER}", f"{_FILLER}(?:ub|ul|uci|up){_FILLER}|ciu"),
    "method": ("method", "methods|cimethod|methodname|(?:interval|ci)?type"),
    "estimate": ("est|estimate|pointest|pointestimate|proportion|prop|phat|bin", "mean|p|samplep|percent(?:age)?|pct"),
}
_OPPOSITES = (("lower", "upper"), ("low", "high"), ("low", "upp"), ("lwr", "upr"), ("lo", "hi"), ("l", "u"))
_MAY_BE_LOWER = re.compile(r"^l(?!e[vn]|abel)|low|min|left", re.IGNORECASE)


def _key(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.casefold()) or "percent" * ("%" in heading)


def parse_columns(columns: str | Chosen | None) -> Chosen:
    """`x=NAME,lower=NAME,upper=NAME`, or the same as a dictionary."""
    if isinstance(columns, str):
        parts = re.split(r",(?=\s*\w+\s*=)", columns)
        columns = {role.strip().lower(): name.strip() for role, _, name in (part.partition("=") for part in parts)}
    chosen = {role: str(name) for role, name in (columns or {}).items()}
    if not set(chosen) <= set(ROLES) or not all(chosen.values()) or len(set(chosen.values())) < len(chosen):
        raise InputError(
            f"--columns looks like x=NAME,lower=NAME,upper=NAME: a different heading for any of {', '.join(ROLES)}"
        )
    return chosen


def _matching(header: Sequence[str], role: str) -> list[int]:
    found = ([k for k, heading in enumerate(header) if re.fullmatch(name, _key(heading))] for name in _NAMES[role])
    return next(filter(None, found), [])


def role_of(heading: str) -> str | None:
    return next((role for role in _NAMES if _matching([heading], role)), None)


def spans_both_limits(heading: str) -> bool:
    """As 95% CI does, over a column and the unnamed one after it."""
    return bool(re.fullmatch(r"\d*(?:ci|conf(?:idence)?(?:interval|limits))", _key(heading)))


def _named(header: Sequence[str], name: str) -> list[int]:
    """Those with exactly this heading, or else with it in another case or punctuation."""
    exact = [k for k, heading in enumerate(header) if heading == name]
    return exact or [k for k, heading in enumerate(header) if _key(heading) == _key(name) != ""]


def _pairs(header: Sequence[str]) -> list[tuple[int, int]]:
    """Headings that differ only as lower does from upper, such as XL_BIN and XU_BIN, or 2.5 % and 97.5 %."""
    places = {_key(heading): k for k, heading in enumerate(header)}
    found = {
        (k, places[other])
        for key, k in places.items()
        for low, high in _OPPOSITES
        for match in re.finditer(low, key)
        if (other := key[: match.start()] + high + key[match.end() :]) in places
    }
    shares = {float(m[1]): k for k, heading in enumerate(header) if (m := re.fullmatch(r"(\d+(?:\.\d+)?) ?%", heading))}
    return sorted(found | {(k, shares[100 - low]) for low, k in shares.items() if low < 50 and 100 - low in shares})


def likeness(header: Sequence[str], chosen: Chosen) -> int:
    """How much a row looks like the header: 0 unless it names an upper limit."""
    if not any(re.search(r"[^\d.,eE+-]", cell) for cell in header) and not set(header) & set(chosen.values()):
        return 0
    upper = _named(header, chosen["upper"]) if "upper" in chosen else _matching(header, "upper") or _pairs(header)
    return bool(upper) * (1 + sum(bool(_matching(header, role)) for role in _NAMES))


def listed(header: Sequence[str]) -> str:
    return ", ".join(repr(heading[:30]) for heading in header[:20] if heading)


def option(**names: str) -> str:
    return "--columns " + shlex.quote(",".join(f"{role}={name}" for role, name in names.items()))


def roles_of(header: Sequence[str], chosen: Chosen) -> tuple[dict[str, int], list[str]]:
    """The column of each role, and what was guessed. Raises ValueError, with the fix, where that is ambiguous."""
    roles, notes = {}, []
    for role, name in chosen.items():
        if len(found := _named(header, name)) != 1:
            raise ValueError(
                f"{len(found) or 'no'} columns are headed {name[:30]!r}; the headings are {listed(header)}"
            )
        roles[role] = found[0]
    if len(given := chosen.keys() & {"lower", "upper"}) == 1:  # its partner goes with it
        side = "upper" in given
        for pair in (pair for pair in _pairs(header) if pair[side] == roles["upper" if side else "lower"]):
            roles["lower"], roles["upper"] = pair
    free = ["" if k in roles.values() else heading for k, heading in enumerate(header)]
    for role in (role for role in _NAMES if role not in roles):
        if len(found := _matching(free, role)) == 1:
            roles[role] = found[0]
        elif found and role != "estimate":
            both = listed([header[k] for k in found])
            fix = (
                "rename one"
                if header[found[0]] == header[found[1]]
                else f"choose with {option(**{role: header[found[0]]})}"
            )
            if role == "n" and "x" not in roles and header[found[0]] != header[found[1]]:  # n successes in N trials
                successes, trials = sorted((header[k] for k in found[:2]), key=str.isupper)
                fix = f"if one counts the successes, say so as in {option(x=successes, n=trials)}"
            raise ValueError(f"two columns could be {role} ({both}); {fix}")

    pairs = [
        pair
        for pair in _pairs(header)
        if all(roles.get(role, k) == k for role, k in zip(ROLES[2:], pair, strict=False))
    ]
    if not {"lower", "upper"} <= roles.keys() and pairs:
        if len(pairs) > 1:
            options = " or ".join(option(lower=header[low], upper=header[high]) for low, high in pairs[:8])
            raise ValueError(f"there are {len(pairs)} pairs of limits; choose with {options}")
        roles["lower"], roles["upper"] = pairs[0]
        notes.append(f"Took {listed([header[k] for k in pairs[0]])} to be the lower and upper limits.")
    if "upper" not in roles:
        fix = "choose with --columns x=NAME,lower=NAME,upper=NAME"
        raise ValueError(f"no column is headed as the upper limit. The columns are {listed(header)}; {fix}")
    doubts = [heading for k, heading in enumerate(header) if k not in roles.values() and _MAY_BE_LOWER.search(heading)]
    if doubts and "lower" not in roles and "upper" not in chosen:
        one_sided = option(upper=header[roles["upper"]])
        raise ValueError(
            f"is {doubts[0][:30]!r} the lower limit? If so add {option(lower=doubts[0])}, and if not {one_sided}"
        )
    return roles, notes
