"""`locally-correct`: in each tail, the mean coverage on every gap between consecutive limits is at least 1 − α."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from lemmas.verdict.verdicts import INCONCLUSIVE, PROVED, REFUTED
from verify import Json
from verify.auditing.properties.finding import DIGITS, Finding, case_of, figure
from verify.auditing.subject import Subject
from verify.methods import measures
from verify.methods.measures import Limits
from verify.methods.pieces import Piece
from verify.methods.values import Value, clipped
from verify.process.progress import track


@dataclass(frozen=True)
class Gap:
    side: str
    piece: Piece  # of the lower tail, reflected
    margin: Value  # the mean coverage minus 1 − α

    def json(self) -> Json:
        """Gap x runs from u_{x−1} to u_x, or from l_x to l_{x+1}. One beyond every limit takes the x of the last."""
        piece = self.piece
        x, ends = piece.runs[0][0] if piece.runs else piece.n, (piece.start, piece.end)
        if self.side == "lower":
            x, ends = piece.n - x, (1 - piece.end, 1 - piece.start)
        numbers = {"from": ends[0], "to": ends[1], "mean_coverage": measures.mean_coverage(piece)}
        texts = {key: figure(value) for key, value in numbers.items()}
        return {"side": self.side, "x": x, **texts, "margin": figure(self.margin)}


def _gap(side: str, piece: Piece, mean: Value, level: Value) -> Gap:
    """A mean that its ball cannot separate from 1 − α is recomputed exactly, if its ends are rational."""
    margin = mean - level
    if not (margin > 0 or margin < 0):
        margin = measures.mean_coverage(piece, exactly=True) - level
    return Gap(side, piece, margin)


def _means(pieces: list[Piece], subject: Subject, in_doubles: bool) -> Iterable[Value]:
    if not in_doubles:
        return measures.mean_coverages(track(pieces, "Gaps"))
    from verify.methods.screening import screened_means  # late: it loads the compiler

    return screened_means(pieces, float(subject.alpha))


def gaps_of(subject: Subject, limits: Limits, in_doubles: bool = False) -> Iterator[Gap]:
    sides = {} if subject.side == "lower" else {"upper": limits}
    if subject.side != "upper" and not limits.equivariant:
        sides["lower"] = limits.reflected()
    level = subject.level(two_sided=False)
    for side, tail in sides.items():
        pieces = measures.gaps(tail)
        for piece, mean in zip(pieces, _means(pieces, subject, in_doubles), strict=True):
            yield _gap(side, piece, mean, level)


def all_pass(gaps: Iterable[Gap]) -> bool:
    return all(gap.margin >= 0 for gap in gaps)


def worst_first(gaps: Iterable[Gap]) -> list[Gap]:
    """Margins that agree to the digits shown are a tie, which goes to the upper limits."""
    return sorted(gaps, key=lambda gap: (not gap.margin < 0, float(f"{float(gap.margin):.{DIGITS}g}")))


def _outward(gap: Gap, slack: Value, level: Value) -> Gap | None:
    """What becomes of it if every limit moves outward by the slack. None if it is pushed past 1."""
    if gap.piece.start + slack >= 1:
        return None
    piece = replace(gap.piece, start=clipped(gap.piece.start + slack), end=clipped(gap.piece.end + slack))
    return _gap(gap.side, piece, measures.mean_coverage(piece), level)


def _is_beyond_mending(moved: Gap, slack: Value) -> bool:
    """Whether a gap that has been moved outward would fail however else the limits were moved within the slack.

    A gap wider than twice the slack cannot be closed, and the same x go on covering it. If its coverage rises with p,
    outward is the best move. Otherwise each end can lie at most twice the slack from here, which changes the integral
    of the margin by no more than that.
    """
    piece, width = moved.piece, moved.piece.end - moved.piece.start
    if piece.doubtful or not moved.margin < 0:
        return False
    if not piece.runs:  # no upper limit can reach 1
        return True
    return bool(width > 2 * slack and (piece.is_upper_tail or moved.margin * width < -4 * slack))


def locally_correct(subject: Subject, gaps: list[Gap], slack: Value) -> Finding:
    """`gaps` are those of the limits as they stand, worst first."""
    if all_pass(gaps):
        return Finding(PROVED)
    if slack == 0:
        return Finding(REFUTED, case_of(subject) | gaps[0].json()) if gaps[0].margin < 0 else Finding(INCONCLUSIVE)
    verdict, level = PROVED, subject.level(two_sided=False)
    for gap in gaps:
        if (gap.margin >= 0 and gap.piece.is_upper_tail) or (moved := _outward(gap, slack, level)) is None:
            continue
        if _is_beyond_mending(moved, slack):
            sharp = _gap(gap.side, gap.piece, measures.mean_coverage(gap.piece), level)  # it may be from doubles
            return Finding(REFUTED, case_of(subject) | sharp.json())
        if not moved.margin >= 0:
            verdict = INCONCLUSIVE
    return Finding(verdict)
