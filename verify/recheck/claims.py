"""What a request calls for: the checks at each n, their ranges of α, and the paper's grids.

An α is held exactly, as a whole number of units of 1e-36.
"""

from dataclasses import dataclass
from fractions import Fraction

PLACES = 36
ONE = 10**PLACES

Span = tuple[int, int]


def units(text: str) -> int:
    scaled = Fraction(text) * ONE
    if scaled.denominator != 1:
        raise ValueError(f"{text} has more than {PLACES} places")
    return scaled.numerator


def span_text(lo: int, hi: int) -> str:
    """A slice as --alpha takes it."""
    ends = [f"{'-' * (end < 0)}{abs(end) // ONE}.{abs(end) % ONE:0{PLACES}}" for end in dict.fromkeys((lo, hi))]
    return ":".join(end.rstrip("0").rstrip(".") for end in ends)


def _grid(*pieces: tuple[str, str]) -> tuple[int, ...]:
    """The α of each cut, from the supplement's (top level β, width) pieces, which start at β = 0.73."""
    levels = [units("0.73")]
    for top, width in pieces:
        levels += range(levels[-1] + units(width), units(top) + 1, units(width))
    return tuple(ONE - level for level in reversed(levels))


FINE = _grid(("0.95", "0.0001"), ("0.99", "0.00005"), ("0.999", "0.00001"), ("0.9999", "0.000001"))
COARSE = _grid(("0.99", "0.001"), ("0.999", "0.0001"), ("0.9999", "0.00001"))
SAMPLES = tuple(map(units, ("0.001", "0.005", "0.01", "0.025", "0.05", "0.1", "0.25")))


@dataclass(frozen=True)
class Claim:
    checks: tuple[str, ...]
    identities: tuple[str, ...] = ()
    grid: tuple[int, ...] = ()
    first_n: int = 1
    prop1_at: tuple[int, ...] = ()  # it rests on prop1 at n plus each of these
    paper_range: Span = (units("0.0001"), units("0.27"))


CLAIMS = {
    "prop1": Claim(("lemma-a1", "lemma-a3"), ("identity-a2", "identity-a8"), FINE),
    "prop2": Claim(("a21", "a22", "a22-wide", "nonempty"), ("identity-a17",), COARSE, first_n=2, prop1_at=(0,)),
    "prop3": Claim(("upper", "lower-printed", "lower"), grid=FINE, prop1_at=(0, 1)),
    "prop4": Claim(("loop",), ("identity-n1",), first_n=2, paper_range=(units("0.0001"), units("0.1"))),
    "prop5": Claim(("closest",)),
}
CLAIM_OF = {check: name for name, claim in CLAIMS.items() for check in claim.checks + claim.identities}
IDENTITIES = tuple(identity for claim in CLAIMS.values() for identity in claim.identities)
SAMPLED, FOR_THE_RECORD, NONEMPTY = "closest", "lower-printed", "nonempty"


def by_hand(check: str, n: int, alpha: int) -> bool:
    """Whether docs/trust.md proves the check by hand at this α and below."""
    return check == NONEMPTY and Fraction(alpha, ONE) <= (Fraction(1, 4) if n == 2 else Fraction(5, 18))


@dataclass(frozen=True)
class Request:
    claims: tuple[str, ...]
    n: frozenset[int]
    alpha: Span | None
    unrecorded: tuple[str, ...] = ()  # checks that the run's format has no rows for

    def span(self, check: str) -> Span:
        return (0, 0) if check in IDENTITIES else self.alpha or CLAIMS[CLAIM_OF[check]].paper_range

    def points(self, check: str) -> list[int] | None:
        """The α at which a check is made, or None if its slices tile a range."""
        lo, hi = self.span(check)
        if check == SAMPLED or lo == hi:
            return sorted({lo, hi, *(alpha for alpha in SAMPLES if lo < alpha < hi)})
        return None

    def needs(self, name: str) -> set[tuple[str, int]]:
        """Each recorded (check, n) behind a claim and the claim that it rests on. An identity has n = 0."""
        sizes = [(CLAIMS[name], self.n)]
        sizes += [(CLAIMS["prop1"], frozenset(n + step for n in self.n)) for step in CLAIMS[name].prop1_at]
        found = {(identity, 0) for claim, _ in sizes for identity in claim.identities}
        found |= {(check, n) for claim, ns in sizes for check in claim.checks for n in ns if n >= claim.first_n}
        return {(check, n) for check, n in found if check not in self.unrecorded}
