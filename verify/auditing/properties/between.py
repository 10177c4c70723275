"""`monotone-n` and `nested`. Each puts the audits of a method in a row, along which a limit may go only one way.

Doubles with a bound on their error settle nearly every comparison. The rest are made exactly, or in Arb.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from flint import ctx

from lemmas.verdict.verdicts import INCONCLUSIVE, PROVED, REFUTED
from verify.auditing.properties.criteria import MONOTONE_N, NESTED
from verify.auditing.properties.finding import Finding, combined, explained, refuted_by_pair
from verify.auditing.reading.tables import Found
from verify.auditing.subject import Subject
from verify.auditing.table import SIDES, Doubles
from verify.methods.values import rational

ROUNDING = 1e-15  # more than a few sums of doubles no larger than 2 can lose

Judged = tuple[Subject, Doubles]


@dataclass(frozen=True)
class Order:
    row_of: Callable[[Subject | Found], Hashable]  # what the audits in one row share
    rank: Callable[[Subject | Found], Fraction | int]  # it rises along a row
    forbidden: dict[str, int]  # for each side, the sign of a change that breaks the property


ORDERS = {
    MONOTONE_N: Order(lambda each: (each.method, each.alpha), lambda each: each.n or 0, {"lower": 1, "upper": 1}),
    NESTED: Order(lambda each: (each.method, each.n), lambda each: -each.alpha, {"lower": 1, "upper": -1}),
}


def rows_of(name: str, found: Sequence[Subject | Found]) -> list[list[int]]:
    """The places in `found` of each row, in order. An audit with nothing to be compared with is in none."""
    order = ORDERS[name]
    rows: dict[Hashable, list[int]] = {}
    for place in sorted(range(len(found)), key=lambda place: order.rank(found[place])):
        if found[place].n is not None:
            rows.setdefault(order.row_of(found[place]), []).append(place)
    return [row for row in rows.values() if order.rank(found[row[0]]) < order.rank(found[row[-1]])]


@dataclass(frozen=True)
class Comparison:
    order: Order
    slack: Fraction
    precisions: Sequence[int]

    def _signed(self, doubles: Doubles, side: str) -> np.ndarray:
        """The limits as they are judged, turned so that they may not rise."""
        return self.order.forbidden[side] * np.clip(doubles.side(side), 0, 1)

    def _in_doubt(self, floor: np.ndarray, doubles: Doubles, side: str) -> list[int]:
        """The x at which a signed limit may lie above the floor by more than twice the slack."""
        rises = self._signed(doubles, side)[: len(floor)] + doubles.error - floor
        return np.flatnonzero(~(rises < float(2 * self.slack) - ROUNDING)).tolist()

    def _of_limits(self, earlier: Subject, later: Subject, side: str, x: int) -> Finding:
        for bits in self.precisions:
            with ctx.workprec(bits):
                rise = self.order.forbidden[side] * (later.limit(side, x) - earlier.limit(side, x))
                if rise > rational(2 * self.slack):
                    return refuted_by_pair(side, (earlier, x), (later, x))
                if rise <= rational(2 * self.slack):
                    return Finding(PROVED)
        return Finding(INCONCLUSIVE)

    def _of_pair(self, earlier: Judged, later: Judged) -> Finding:
        floors = {side: self._signed(earlier[1], side) - earlier[1].error for side in SIDES}
        doubts = [(x, side) for side in SIDES for x in self._in_doubt(floors[side], later[1], side)]
        findings = [Finding(PROVED)]
        for x, side in sorted(doubts):
            findings.append(self._of_limits(earlier[0], later[0], side, x))
            if findings[-1].verdict == REFUTED:
                break
        return combined(findings)

    def _rivals(self, row: Sequence[Judged], k: int) -> list[int]:
        """The audits before the kth, nearest first. The nearest are enough, unless changes within a slack add up."""
        ranks = [self.order.rank(subject) for subject, _ in row[: k + 1]]
        before = [j for j in reversed(range(k)) if ranks[j] < ranks[k]]
        return [j for j in before if self.slack or ranks[j] == ranks[before[0]]]

    def _suspects(self, row: Sequence[Judged]) -> Iterator[int]:
        """The audits that doubles do not clear against all before them. That spares a slack most of its pairs."""
        floors = {side: np.full(row[-1][0].n + 1, np.inf) for side in SIDES}
        for k, (subject, doubles) in enumerate(row):
            shared = slice(subject.n + 1)
            if any(self._in_doubt(floors[side][shared], doubles, side) for side in SIDES):
                yield k
            for side in SIDES:
                floors[side][shared] = np.minimum(floors[side][shared], self._signed(doubles, side) - doubles.error)

    def along(self, row: Sequence[Judged]) -> list[Finding]:
        """For each audit of a row, the finding on its pairs. Each is compared with its rivals until one refutes it."""
        findings = [[Finding(PROVED)] for _ in row]
        for k in self._suspects(row):
            for j in self._rivals(row, k):
                finding = self._of_pair(row[j], row[k])
                findings[j].append(finding)
                findings[k].append(finding)
                if finding.verdict == REFUTED:
                    break
        return list(map(combined, findings))

    def with_rounding_tried(self, row: Sequence[Judged]) -> list[Finding]:
        findings = self.along(row)
        if combined(findings).verdict != REFUTED:
            return findings
        slack = max(subject.rounding_slack for subject, _ in row)
        trials = replace(self, slack=slack).along(row) if slack > self.slack else findings
        return [explained(finding, trial, slack) for finding, trial in zip(findings, trials, strict=True)]
