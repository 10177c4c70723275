"""The verdict on a claim. What must be covered comes from the n and α asked for and from the registry alone."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce

from lemmas.checks import BoxCheck, Check, Claim, Route
from lemmas.claims import CLAIMS
from lemmas.every_n import SMALL_N
from lemmas.levels import UNIT, Range
from lemmas.verdict.coverage import Coverage, Place, merged

PROVED, REFUTED, INCONCLUSIVE, SPOT_CHECKED = "proved", "refuted", "inconclusive", "spot-checked"
EVERY_ALPHA = ((0, UNIT),)

# ANY_LARGER stands for each n beyond SMALL_N. No row can hold it, so only a route that needs no rows at n reaches it.
ANY_LARGER = 2**31
EVERY_N = (*range(1, SMALL_N + 1), ANY_LARGER)


def union(ranges: Iterable[Range]) -> list[Range]:
    joined: list[Range] = []
    for low, high in sorted(ranges):
        if joined and low <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(high, joined[-1][1])
        elif low <= high:
            joined.append((low, high))
    return joined


def intersection(first: Sequence[Range], second: Sequence[Range]) -> list[Range]:
    return union((max(a[0], b[0]), min(a[1], b[1])) for a in first for b in second)


def target(claim: Claim, alpha: Range) -> list[Range]:
    return [(sample, sample) for sample in claim.samples(*alpha)] if claim.samples else [alpha]


class Evidence:
    def __init__(self, coverages: Iterable[Coverage]) -> None:
        self._found: dict[tuple[str, int], list[Coverage]] = defaultdict(list)
        for found in coverages:
            self._found[found.check, found.n].append(found)

    def passed(self, check: str, n: int, support: Sequence[Range] = EVERY_ALPHA) -> list[Range]:
        """Where passing slices lie wholly inside `support`.

        A check reaches the inside of a slice only if what it rests on holds on all of that slice. So
        where the support ends among the slices, one slice's width is given up.
        """
        return union(
            (low if start <= low else start + found.widest, high if high <= end else end - found.widest)
            for found in self._found[check, n]
            for low, high in found.passed
            for start, end in support
        )

    def _holds(self, check: Check, n: int, support: Sequence[Range]) -> list[Range]:
        by_hand = [(0, check.by_hand_up_to(n))] if check.by_hand_up_to else []
        return union([*self.passed(check.id, n, support), *by_hand])

    def tiles(self, check: BoxCheck) -> bool:
        """A path names another box in another domain, so only boxes of the check's own scope count."""
        own = (found for found in self._found[check.id, 0] if found.scope == check.scope)
        return merged(path for found in own for path in found.boxes) == ("",)

    def by_route(self, route: Route, claim: Claim, n: int, alpha: Range) -> list[Range]:
        """Where the route's algebra holds, its boxes tile, the claim's supports hold, and its checks pass."""
        algebra = all(self.passed(identity.id, 0) for identity in route.identities)
        if not (n >= route.least_n and algebra and all(map(self.tiles, route.boxes))):
            return []
        rests_on = [self.established(CLAIMS[other], n + shift, alpha) for other, shift in claim.rests_on]
        support = reduce(intersection, rests_on, list(EVERY_ALPHA))
        own = [self._holds(check, n, support) for check in route.checks if check.xs(n)]
        return reduce(intersection, [[route.alpha], support, *own], target(claim, alpha))

    def established(self, claim: Claim, n: int, alpha: Range) -> list[Range]:
        routes = (claim.paper_route, *claim.routes)
        return union(span for route in routes for span in self.by_route(route, claim, n, alpha))

    def witnesses(self, claim: Claim, ns: Sequence[int], alpha: Range) -> list[Place]:
        """Single α at which a check certainly fails, in order of n and then α."""
        found = [each for check in claim.checks if check.needed for n in ns for each in self._found[check.id, n]]
        failures = [place for each in found for place in each.failures if alpha[0] <= place.alpha[0] <= alpha[1]]
        return sorted(failures, key=lambda place: (place.n, place.alpha))

    def counterexamples(self, claim: Claim, ns: Sequence[int], alpha: Range) -> list[Place]:
        """A failure with no lower bound may mean only that the limits are missing, which refutes no comparison."""
        refuting = {check.id for check in claim.checks if check.refutes}
        return [w for w in self.witnesses(claim, ns, alpha) if w.check in refuting and w.margin[0] > float("-inf")]

    def verdict(self, claim: Claim, ns: Sequence[int], alpha: Range) -> str:
        if self.counterexamples(claim, ns, alpha):
            return REFUTED
        if ns and all(self.established(claim, n, alpha) == target(claim, alpha) for n in ns):
            return SPOT_CHECKED if claim.samples else PROVED
        return INCONCLUSIVE


def overall(verdicts: Iterable[str]) -> str:
    found = set(verdicts)
    return next(
        (verdict for verdict in (REFUTED, INCONCLUSIVE, PROVED, SPOT_CHECKED) if verdict in found), INCONCLUSIVE
    )
