"""`equivariant` and `monotone-x`. Two limits that each move by the slack can close twice that distance."""

from collections.abc import Sequence

from flint import arb

from lemmas.verdict.verdicts import INCONCLUSIVE, PROVED, REFUTED, overall
from verify.auditing.properties.finding import Finding, refuted_by_pair
from verify.auditing.subject import Subject
from verify.methods.measures import Limits
from verify.methods.values import Value


def can_be_equivariant(subject: Subject) -> bool:
    """One-sided limits have no mirror image, unless every interval is [0, 1]."""
    uppers = (subject.limit("upper", x) for x in range(subject.n + 1))
    return subject.two_sided or (subject.side == "upper" and all(limit == 1 for limit in uppers))


def equivariant(subject: Subject, limits: Limits, slack: Value) -> Finding:
    """l_x = 1 − u_{n−x}."""
    if limits.equivariant:
        return Finding(PROVED)
    n = limits.n
    distances = [abs(limits.lower[x] + limits.upper[n - x] - 1) for x in range(n + 1)]
    for x, distance in enumerate(distances):
        if distance > 2 * slack:
            return refuted_by_pair("lower", (subject, x), (subject, n - x))
    return Finding(PROVED if all(distance <= 2 * slack for distance in distances) else INCONCLUSIVE)


def _first_fall(values: Sequence[Value], allowance: Value) -> tuple[str, int, int]:
    """Whether no value lies more than the allowance below an earlier one; if one does, the places of the two.

    Neighbours alone would not do, since small falls can add up.
    """
    verdict, peak, ceiling = PROVED, 0, values[0]  # the ceiling encloses the largest value so far
    for x in range(1, len(values)):
        if values[x] >= ceiling:
            peak, ceiling = x, values[x]
        elif values[peak] - values[x] > allowance:
            return REFUTED, peak, x
        elif not ceiling - values[x] <= allowance:
            verdict = INCONCLUSIVE
        if not values[x] <= ceiling and peak != x:
            ceiling = arb(ceiling).max(values[x])
    return verdict, 0, 0


def monotone_in_x(subject: Subject, limits: Limits, slack: Value) -> Finding:
    """Neither limit falls as x rises."""
    sides = {"lower": _first_fall(limits.lower, 2 * slack), "upper": _first_fall(limits.upper, 2 * slack)}
    if falls := [(x, peak, side) for side, (verdict, peak, x) in sides.items() if verdict == REFUTED]:
        x, peak, side = min(falls)
        return refuted_by_pair(side, (subject, peak), (subject, x))
    return Finding(overall(verdict for verdict, _, _ in sides.values()))
