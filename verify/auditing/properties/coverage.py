"""`coverage`: at every p, the chance that the interval holds p is at least the level, with both tails together."""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil, floor

from flint import arb, ctx

from lemmas.verdict.verdicts import INCONCLUSIVE, PROVED, REFUTED
from verify import Json
from verify.auditing.properties.finding import DIGITS, Finding, case_of, figure
from verify.auditing.subject import Subject
from verify.methods import measures
from verify.methods.measures import Limits, LowPoint
from verify.methods.values import Value, ends, is_rational, rational
from verify.parsing import decimal_text

NEARNESS = 10**6  # a witness's p is at first sought within this share of its piece from the low point


def _sharpened(point: LowPoint, level: Value) -> LowPoint:
    """A coverage that its ball cannot separate from the level is recomputed exactly, if p is rational."""
    is_open = not (point.coverage > level or point.coverage < level)
    return point._replace(coverage=point.piece.at(point.p)) if is_open and is_rational(point.p) else point


def _shown_below(coverage: Value, level: Value) -> str | None:
    """With as many digits as show the shortfall."""
    texts = (figure(coverage, digits) for digits in range(DIGITS, ctx.prec, 4))
    return next((text for text in texts if text and rational(Fraction(text)) < level), None)


def _decimals_near(point: LowPoint) -> Iterator[str]:
    """Ever closer to it, and inside its piece: at a limit itself, the coverage has already jumped."""
    piece = point.piece
    width, near = ends(piece.end - piece.start)[1], ends(point.p)[0]
    fewest = len(str(ceil(NEARNESS / width)))
    for places in range(fewest, fewest + ctx.prec, 4):
        scale = 10**places
        for p in (Fraction(ceil(near * scale) - 1, scale), Fraction(floor(near * scale) + 1, scale)):
            if piece.start < rational(p) < piece.end:
                yield decimal_text(p, digits=places)


def _witness(limits: Limits, point: LowPoint, level: Value) -> Json | None:
    """A short decimal p at which the piece falls short, and there the coverage of the limits as they stand."""
    for text in _decimals_near(point):
        p = rational(Fraction(text))
        if point.piece.at(arb(p)) < level and (shown := _shown_below(measures.coverage(limits, p), level)):
            return {"p": text, "coverage": shown}
    return None


def coverage(subject: Subject, limits: Limits, slack: Value) -> Finding:
    """Intervals are closed, so the coverage at a limit is no less than beside it, and the pieces alone decide.

    Wider intervals cover no less at any p, so outward is the best move.
    """
    level, moved = rational(subject.confidence), limits.widened(slack) if slack else limits
    doubts = (point for point in moved.low_points if not point.coverage >= level)
    verdict = PROVED
    for point in (_sharpened(point, level) for point in sorted(doubts, key=lambda point: float(point.coverage))):
        if point.coverage < level and not point.piece.doubtful and (witness := _witness(limits, point, level)):
            return Finding(REFUTED, case_of(subject) | witness)
        if not point.coverage >= level:
            verdict = INCONCLUSIVE
    return Finding(verdict)
