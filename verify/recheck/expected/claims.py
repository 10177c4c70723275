"""The claims: their checks and identities, and the paper's grids.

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
SMALL = units("0.0001")  # where the paper's range starts
SAMPLES = tuple(map(units, ("0.001", "0.005", "0.01", "0.025", "0.05", "0.1", "0.25")))


@dataclass(frozen=True)
class Claim:
    checks: tuple[str, ...]
    identities: tuple[str, ...] = ()
    grid: tuple[int, ...] = ()
    first_n: int = 1
    prop1_at: tuple[int, ...] = ()  # it rests on prop1 at n plus each of these
    paper_range: Span = (SMALL, units("0.27"))


CLAIMS = {
    "prop1": Claim(("lemma-a1", "lemma-a3"), ("identity-a2", "identity-a8"), FINE),
    "prop2": Claim(("a21", "a22", "a22-wide", "nonempty"), ("identity-a17",), COARSE, first_n=2, prop1_at=(0,)),
    "prop3": Claim(("upper", "lower-printed", "lower"), grid=FINE, prop1_at=(0, 1)),
    "prop4": Claim(("loop",), ("identity-n1",), first_n=2, paper_range=(SMALL, units("0.1"))),
    "prop5": Claim(("closest",)),
}
GRID_OF = {check: claim.grid for claim in CLAIMS.values() for check in claim.checks}
# Every check on slices, with its least n.
FIRST_N = {check: claim.first_n for claim in CLAIMS.values() for check in claim.checks}
FIRST_N |= {"located": 3, "located-midp": 2, "loop-inner": 2}
EVERY_N_IDENTITIES = ("identity-gap", "identity-ends", "identity-cut-offs")
IDENTITIES = (*(identity for claim in CLAIMS.values() for identity in claim.identities), *EVERY_N_IDENTITIES)
SAMPLED, FOR_THE_RECORD, NONEMPTY = "closest", "lower-printed", "nonempty"


def by_hand(check: str, n: int, alpha: int) -> bool:
    """Whether docs/trust.md proves the check by hand at this α and below."""
    return check == NONEMPTY and Fraction(alpha, ONE) <= (Fraction(1, 4) if n == 2 else Fraction(5, 18))
