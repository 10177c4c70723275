"""From tallies to a verdict on each claim. The ranges to be covered come from the request alone."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce

from lemmas.claims import CLAIMS, Claim
from lemmas.midp_closest import sampled_alphas
from verify.records.tally import Place, Tally
from verify.request import Range, Request

PROVED, REFUTED, INCONCLUSIVE, SPOT_CHECKED = "proved", "refuted", "inconclusive", "spot-checked"


def union(ranges: Iterable[Range]) -> list[Range]:
    joined: list[Range] = []
    for low, high in sorted(ranges):
        if joined and low <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(high, joined[-1][1])
        else:
            joined.append((low, high))
    return joined


def intersection(first: Sequence[Range], second: Sequence[Range]) -> list[Range]:
    overlaps = ((max(a[0], b[0]), min(a[1], b[1])) for a in first for b in second)
    return union(overlap for overlap in overlaps if overlap[0] <= overlap[1])


@dataclass(frozen=True)
class Witness:
    """A check that certainly fails at one exact n and α."""

    check: str
    place: Place


class Evidence:
    """All the tallies of a request."""

    def __init__(self, request: Request, tallies: Iterable[Tally]) -> None:
        self.request = request
        self._tallies: dict[tuple[str, int], list[Tally]] = defaultdict(list)
        for tally in tallies:
            self._tallies[tally.check, tally.n].append(tally)

    def tallies(self, check: str, ns: Iterable[int]) -> list[Tally]:
        return [tally for n in ns for tally in self._tallies.get((check, n), ())]

    def passed(self, check: str, n: int) -> list[Range]:
        return union(span for tally in self.tallies(check, [n]) for span in tally.passed)

    def target(self, claim: Claim) -> list[Range]:
        alpha = self.request.alpha_of(claim.id)
        return [(sample, sample) for sample in sampled_alphas(*alpha)] if claim.by_hand else [alpha]

    def established(self, claim: Claim, n: int) -> list[Range]:
        """Where the claim's algebra holds, its checks pass, and the claims it rests on are established."""
        if not all(self.passed(identity.id, 0) for identity in claim.identities):
            return []
        parts = [self.passed(check.id, n) for check in claim.checks if check.needed and n >= check.smallest_n]
        parts += [self.established(CLAIMS[support], n + shift) for support, shift in claim.rests_on]
        return reduce(intersection, parts, self.target(claim))

    def witnesses(self, claim: Claim, ns: Sequence[int]) -> list[Witness]:
        """In order of n, then α."""
        found = [
            Witness(check.id, place)
            for check in claim.checks
            if check.needed
            for tally in self.tallies(check.id, ns)
            for place in tally.witnesses
        ]
        return sorted(found, key=lambda witness: (witness.place.n, witness.place.alpha))

    def counterexamples(self, claim: Claim, ns: Sequence[int]) -> list[Witness]:
        """A failure with no lower bound may mean only that the limits are missing, which refutes no comparison."""
        refuting = {check.id for check in claim.checks if check.refutes}
        return [w for w in self.witnesses(claim, ns) if w.check in refuting and w.place.margin[0] > float("-inf")]

    def verdict(self, claim: Claim, ns: Sequence[int]) -> str:
        if self.counterexamples(claim, ns):
            return REFUTED
        if ns and all(self.established(claim, n) == self.target(claim) for n in ns):
            return SPOT_CHECKED if claim.by_hand else PROVED
        return INCONCLUSIVE


def overall(verdicts: Iterable[str]) -> str:
    found = set(verdicts)
    return next(
        (verdict for verdict in (REFUTED, INCONCLUSIVE, PROVED, SPOT_CHECKED) if verdict in found),
        INCONCLUSIVE,
    )
