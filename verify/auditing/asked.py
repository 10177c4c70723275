"""The sample sizes and levels that an audit is asked for: one of each, or ranges and lists."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import cast

from verify.auditing.table import MAX_N
from verify.errors import InputError
from verify.methods.recipe import SMALLEST_ALPHA
from verify.parsing import Number, exact_level, whole, whole_numbers

Numbers = Number | Iterable[Number]

_RANGE_OR_LIST = re.compile(r",|\d\s*[-–:]|\.\.")


@dataclass(frozen=True)
class Asked:
    alphas: list[Fraction]  # in the order given
    ns: list[int] | None  # ascending
    several: bool  # a range or list was given, even if it has one member

    @staticmethod
    def parse(alpha: Numbers, n: Numbers | None) -> "Asked":
        alphas = list(dict.fromkeys(map(_alpha, _members(alpha))))
        ns = None if n is None else sorted({size for member in _members(n) for size in _sizes(member)})
        if not alphas or ns == []:
            raise InputError(f"the list of {'n' if alphas else 'α'} is empty; give at least one")
        return Asked(alphas, ns, _is_several(alpha) or _is_several(n))


def _is_collection(given: object) -> bool:
    """NumPy's arrays of no dimensions claim to be iterable, but are numbers."""
    return isinstance(given, Iterable) and not isinstance(given, str | bytes) and getattr(given, "ndim", 1) > 0


def _is_several(given: object) -> bool:
    return _is_collection(given) or (isinstance(given, str) and bool(_RANGE_OR_LIST.search(given)))


def _members(given: Numbers) -> Iterable[Number]:
    if isinstance(given, str):
        return given.split(",")
    return cast(Iterable[Number], given if _is_collection(given) else [given])


def _sizes(member: Number) -> Iterable[int]:
    if isinstance(member, str) and _is_several(member):
        return whole_numbers(member, "n", MAX_N)
    return [whole(member, "n", 1, MAX_N)]


def _alpha(member: Number) -> Fraction:
    if isinstance(member, str) and _is_several(member):
        raise InputError(f"an audit takes one α or a list such as 0.05,0.025, not the range {member[:40]!r}")
    alpha = exact_level(member, "α")
    if not SMALLEST_ALPHA <= alpha < 0.5:
        raise InputError(f"α is the one-tail level and must be at least 1e-30 and below 0.5, not {member}")
    return alpha
