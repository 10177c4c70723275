"""What a request calls for: the checks at each n, and their ranges of α."""

from dataclasses import dataclass, replace
from functools import cached_property

from verify.recheck.expected.claims import CLAIMS, FIRST_N, SAMPLED, SAMPLES, SMALL, Span, units
from verify.recheck.expected.routes import needed, theorem, touching

Key = tuple[str, int]  # a check and its n, which is 0 for an identity or a check on boxes

# For a claim, an α and the check that stands in for its usual ones below that α.
SHORT_CUTS = {"prop2": (SMALL, "located"), "prop4": (SMALL, "loop-inner")}
EVERY_N_SHORT_CUTS = {
    "prop1": (units("0.02"), "located"),
    "prop2": (units("0.02"), "located"),
    "prop4": (units("0.02"), "located-midp"),
}


@dataclass(frozen=True)
class Request:
    claims: tuple[str, ...]
    n: frozenset[int]  # with `every_n`, those that have slices
    alpha: Span | None
    unrecorded: tuple[str, ...] = ()  # checks that the run's format has no rows for
    every_n: bool = False
    undivided: frozenset[str] = frozenset()  # claims of an ordinary run that take no short cut

    def range(self, claim: str) -> Span:
        """Where the claim's checks are made."""
        proved = theorem(claim) if self.every_n else None
        lo, hi = self.alpha or proved or CLAIMS[claim].paper_range
        return (lo, hi) if lo or proved else (min(SMALL, hi), hi)

    def _parts(self, claim: str) -> dict[str, Span]:
        """The claim's checks on slices, each with its part of the range."""
        lo, hi = self.range(claim)
        cut, short = (EVERY_N_SHORT_CUTS if self.every_n else SHORT_CUTS).get(claim, (0, ""))
        if lo >= cut or short in self.unrecorded or claim in self.undivided:
            return dict.fromkeys(CLAIMS[claim].checks, (lo, hi))
        return {short: (lo, min(hi, cut))} | dict.fromkeys(CLAIMS[claim].checks if hi > cut else (), (cut, hi))

    def _sizes(self, claim: str) -> dict[str, frozenset[int]]:
        """The n of a claim, and of the claim that it rests on."""
        below = frozenset(n + step for n in self.n for step in CLAIMS[claim].prop1_at)
        return {claim: self.n} | ({"prop1": below} if below else {})

    @cached_property
    def _involved(self) -> set[str]:
        return {name for claim in self.claims for name in self._sizes(claim)}

    @cached_property
    def _spans(self) -> dict[str, Span]:
        return {check: span for claim in self._involved for check, span in self._parts(claim).items()}

    @cached_property
    def _whole(self) -> "Request":
        return self if self.every_n else replace(self, undivided=frozenset(SHORT_CUTS))

    def span(self, check: str) -> Span:
        """What the check's slices must tile."""
        return self._spans.get(check, (0, 0))

    def reach(self, check: str) -> Span:
        """Where the check may have rows, with or without a short cut."""
        return self._whole._spans.get(check, self.span(check))

    def points(self, check: str) -> list[int] | None:
        """The α at which a check is made, or None if its slices tile a range."""
        lo, hi = self.reach(check)
        if check == SAMPLED or lo == hi:
            return sorted({lo, hi, *(alpha for alpha in SAMPLES if lo < alpha < hi)})
        return None

    def needs(self, claim: str) -> set[Key]:
        """Each recorded (check, n) behind a claim and the claim that it rests on."""
        found: set[Key] = set()
        for name, sizes in self._sizes(claim).items():
            found |= {(identity, 0) for identity in CLAIMS[name].identities}
            found |= {(check, n) for check in self._parts(name) for n in sizes if n >= FIRST_N[check]}
            if self.every_n:
                found |= {(check, 0) for route in needed(name, self.range(name)) for check in route.checks}
        return {key for key in found if key[0] not in self.unrecorded}

    @cached_property
    def allowed_n(self) -> dict[str, list[int]]:
        """For each check, the n at which it may have rows."""
        found = {key for claim in self.claims for key in self.needs(claim) | self._whole.needs(claim)}
        for name in self._involved if self.every_n else ():
            found |= {(check, 0) for route in touching(name, self.range(name)) for check in route.checks}
        return {check: [n for other, n in found if other == check] for check in {check for check, _ in found}}

    def reaches_every_n(self, claim: str) -> bool:
        """Whether the claim's needs, if met, leave out no n of the request."""
        proved = theorem(claim)
        return not self.every_n or (proved is not None and self.range(claim)[1] <= proved[1])

    def divided_as(self, starts: dict[str, int]) -> "Request":
        """An ordinary run may take a short cut or not: either is a proof. `starts` has each check's least α."""
        single = self.alpha is not None and self.alpha[0] == self.alpha[1]
        undivided = frozenset(
            claim
            for claim, (cut, short) in SHORT_CUTS.items()
            if short not in starts and (single or any(starts.get(check, cut) < cut for check in CLAIMS[claim].checks))
        )
        return self if self.every_n else replace(self, undivided=undivided)
