"""Decide whether limits are locally correct, and describe them."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, ctx, fmpq

from verify import Json
from verify.auditing.measure import measure_of
from verify.auditing.subject import OLC, Subject
from verify.auditing.table import NOISE, Table
from verify.errors import InputError
from verify.methods import measures
from verify.methods.interval import olc_note
from verify.methods.measures import Limits
from verify.methods.pieces import Piece
from verify.methods.values import ZERO, UncertainError, Value, clipped, precisions, rational, rounded
from verify.parsing import Number, decimal_text
from verify.progress import track

DIGITS = 8
IN_DOUBLES = fmpq(1, 10**12)  # how closely a chain of roots found in doubles can be expected to agree


@dataclass(frozen=True)
class Gap:
    side: str
    piece: Piece  # of the lower tail, reflected
    margin: Value  # the mean coverage minus 1 − α


def _gaps(limits: Limits, subject: Subject) -> Iterator[Gap]:
    """A mean that a ball cannot separate from 1 − α is recomputed exactly, if its ends are rational."""
    sides = {} if subject.side == "lower" else {"upper": limits}
    if subject.side != "upper" and not limits.equivariant:
        sides["lower"] = limits.reflected()
    level = subject.level(two_sided=False)
    for side, tail in sides.items():
        for piece in track(measures.gaps(tail), f"Gaps of the {side} limits"):
            margin = measures.mean_coverage(piece) - level
            if not (margin > 0 or margin < 0):
                margin = measures.mean_coverage(piece, exactly=True) - level
            yield Gap(side, piece, margin)


def _verdict(gaps: list[Gap]) -> str:
    if any(gap.margin < 0 for gap in gaps):
        return "refuted"
    return "proved" if all(gap.margin >= 0 for gap in gaps) else "inconclusive"


def _text(value: Value) -> str | None:
    digits = rounded(value, DIGITS)
    return None if digits is None else f"{digits:f}"


def _gap_json(gap: Gap) -> Json:
    """Gap x runs from u_{x−1} to u_x, or from l_x to l_{x+1}. One beyond every limit takes the x of the last."""
    piece = gap.piece
    x, ends = piece.runs[0][0] if piece.runs else piece.n, (piece.start, piece.end)
    if gap.side == "lower":
        x, ends = piece.n - x, (1 - piece.end, 1 - piece.start)
    numbers = {"from": ends[0], "to": ends[1], "mean_coverage": measures.mean_coverage(piece)}
    return {
        "side": gap.side,
        "x": x,
        **{key: _text(value) for key, value in numbers.items()},
        "margin": _text(gap.margin),
    }


def _is_olc_in_doubles(limits: Limits, olc: Limits | None) -> bool:
    if olc is None:
        return False
    pairs = zip([*limits.lower, *limits.upper], [*olc.lower, *olc.upper], strict=True)
    return all(abs(limit - exact) <= IN_DOUBLES for limit, exact in pairs)


def _rounding(table: Table, limits: Limits, olc: Limits | None, subject: Subject) -> Json:
    """Means rise as limits move outward, so half a last place outward is the best that the unrounded limits can be."""
    lower_units, upper_units = (
        list(map(rational, table.units(side))) if side else [ZERO] * (table.n + 1)
        for side in (table.lower, table.upper)
    )
    outward = Limits(
        [clipped(limit - unit / 2) for limit, unit in zip(limits.lower, lower_units, strict=True)],
        [clipped(limit + unit / 2) for limit, unit in zip(limits.upper, upper_units, strict=True)],
    )
    printed, units = [*limits.lower, *limits.upper], [*lower_units, *upper_units]
    # A little over half a unit, since printed tables are often rounded from values that are slightly off.
    is_olc = _is_olc_in_doubles(limits, olc) or (
        olc is not None
        and all(
            100 * abs(limit - exact) <= 51 * unit
            for limit, exact, unit in zip(printed, [*olc.lower, *olc.upper], units, strict=True)
        )
    )
    explains = is_olc or all(gap.margin >= 0 for gap in _gaps(outward, subject))
    return {"explains": explains, "is_rounded_olc": is_olc}


def _is_equivariant(limits: Limits) -> bool | None:
    pairs = list(zip(limits.lower, limits.reflected().lower, strict=True))
    if limits.equivariant or all(a == b for a, b in pairs):
        return True
    return False if any(a < b or a > b for a, b in pairs) else None


def _is_strictly_monotone(limits: Limits, side: str) -> bool | None:
    """The constant side of a one-sided table does not count."""
    lower = limits.upper if side == "upper" else limits.lower
    upper = limits.lower if side == "lower" else limits.upper
    return measures.is_monotone(Limits(lower, upper), strictly=True)


def _nearly_equivariant(table: Table) -> bool | None:
    if table.lower is None or table.upper is None:
        return None
    slack = 2 * max(*table.units(table.upper), Fraction(NOISE))
    return all(
        abs(Fraction(a) + Fraction(b) - 1) <= slack for a, b in zip(table.lower, reversed(table.upper), strict=True)
    )


def _at_this_precision(subject: Subject) -> Json | None:
    limits, olc = subject.limits(), subject.olc_limits()
    if not all(arb(limit).is_finite() for limit in (*limits.lower, *limits.upper)):
        return None
    by_construction = subject.source == OLC  # its limits are certified roots of "mean = 1 − α"
    gaps = [] if by_construction else list(_gaps(limits, subject))
    verdict = "proved" if by_construction else _verdict(gaps)
    # Margins that agree to the digits shown are a tie, which goes to the upper limits.
    worst = min(gaps, key=lambda gap: (not gap.margin < 0, float(f"{float(gap.margin):.{DIGITS}g}")), default=None)
    least, where = measures.minimum_coverage(limits)
    length = measures.average_length(limits)
    olc_length = measures.average_length(olc) if olc else arb("nan")
    missed_table = subject.source if verdict == "refuted" and isinstance(subject.source, Table) else None
    return {
        "verdict": verdict,
        "subject": subject.name,
        "n": subject.n,
        "n_inferred": isinstance(subject.source, Table) and subject.source.n_inferred,
        "alpha": decimal_text(subject.alpha),
        "two_sided": subject.two_sided,
        "side": subject.side,
        "by_construction": by_construction,
        "failing_gaps": sum(bool(gap.margin < 0) for gap in gaps) * (2 if limits.equivariant else 1),
        "worst_gap": _gap_json(worst) if worst else None,
        "rounding": _rounding(missed_table, limits, olc, subject) if missed_table else None,
        "is_olc_in_doubles": isinstance(subject.source, Table) and _is_olc_in_doubles(limits, olc),
        "minimum_coverage": _text(least),
        "minimum_near": _text(where),
        "average_length": _text(length),
        "olc_average_length": _text(olc_length),
        "equivariant": _is_equivariant(limits) if subject.two_sided else None,
        "equivariant_to_rounding": _nearly_equivariant(subject.source) if isinstance(subject.source, Table) else None,
        "monotone": measures.is_monotone(limits),
        "strictly_monotone": _is_strictly_monotone(limits, subject.side),
        "assumptions": subject.source.assumptions if isinstance(subject.source, Table) else [],
        "note": olc_note(subject.n, subject.alpha) if by_construction else None,
    }


def _is_settled(result: Json) -> bool:
    numbers = [result["minimum_coverage"], *(result["worst_gap"] or {}).values()]
    return result["verdict"] != "inconclusive" and None not in numbers


def _measure_text(subject: Subject, name: str, p: Number | None = None) -> str | None:
    try:
        return f"{measure_of(subject, name, p):f}"
    except UncertainError:
        return None


def audit_of(subject: Subject, p: Number | None = None, all_measures: bool = False) -> Json:
    extra = {name: _measure_text(subject, name, p) for name in ("coverage", "expected-length") if p is not None}
    result = None
    for bits in precisions():
        with ctx.workprec(bits):
            result = _at_this_precision(subject) or result
        if result and _is_settled(result):
            break
    if result is None:
        raise InputError("the limits cannot be certified here, as they lie on a boundary; move α slightly")
    if all_measures:
        names = ("average-coverage", "mean-absolute-error", "truncated-coverage", "rmse")
        extra |= {name: _measure_text(subject, name) for name in names}
    return result | {"measures": extra}
