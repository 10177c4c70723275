"""The checks on boxes: the scope of each, and the box that a path names."""

from dataclasses import dataclass
from fractions import Fraction

Side = tuple[Fraction, Fraction]
Constant = Fraction | int | tuple[int, Fraction]

LETTERS = "abcd"
LONGEST_PATH = 48
LAST_SLICED_N = 200

# The margins read these constants and the scopes state them, so a recorded scope is held against what is computed.
SETTLED_C = 2  # from this c, (E) holds by hand
LOW_FLOOR, HIGH_FLOOR = Fraction("0.079"), Fraction("0.27")  # of (L1) and (L3) in Lemma 2; (L0) has the high one
MID_P_LAST_FLOOR, MID_P_FLOOR = Fraction("0.11"), Fraction("0.132")  # of (L2), at k = 1 and elsewhere
FIRST_GAPS = 9
LAST_GAPS = {6: Fraction("0.2"), 13: HIGH_FLOOR}  # how many are followed, and up to which α


@dataclass(frozen=True)
class Scope:
    axes: dict[str, Side]  # in the order of the letters that halve them
    cases: range  # the x of a row
    constants: tuple[Constant, ...] = ()


UNIT = (Fraction(0), Fraction(1))
EPSILON = (Fraction(0), Fraction(1, LAST_SLICED_N + 1))
_GAP = {"h": (Fraction(0), Fraction(4)), "u": UNIT, "v": UNIT, "K": (Fraction(0), Fraction(5))}
_LEMMA_2: tuple[Constant, ...] = (LOW_FLOOR, HIGH_FLOOR, MID_P_LAST_FLOOR, MID_P_FLOOR, FIRST_GAPS, *LAST_GAPS.items())
SCOPES = {
    "gap-e": Scope(_GAP, range(1), (SETTLED_C,)),
    "gap-p": Scope(_GAP, range(1)),
    "gap-n-high": Scope(_GAP, range(1)),
    "gap-n-low": Scope(_GAP, range(1)),
    "place-first": Scope({"ε": EPSILON}, range(2, 50), _LEMMA_2),
    "place-last": Scope({"ε": EPSILON}, range(1, 52), _LEMMA_2),
    "first-gaps": Scope({"ε": EPSILON, "α": (LOW_FLOOR, HIGH_FLOOR)}, range(1, FIRST_GAPS + 1)),
    "last-gaps-6": Scope({"ε": EPSILON, "α": (LOW_FLOOR, LAST_GAPS[6]), "λ": UNIT}, range(1, 7)),
    "last-gaps-13": Scope({"ε": EPSILON, "α": (LAST_GAPS[6], LAST_GAPS[13]), "λ": UNIT}, range(1, 14)),
    "midp-last": Scope({"ε": EPSILON, "α": (MID_P_LAST_FLOOR, MID_P_FLOOR)}, range(1, 2)),
}
DOMAINS = {check: tuple(scope.axes.values()) for check, scope in SCOPES.items()}


def alphabet(check: str) -> str:
    """The letters that a path of this check may have."""
    lower = LETTERS[: len(DOMAINS[check])]
    return lower + lower.upper()


def sides(check: str, path: str) -> list[Side]:
    box = list(DOMAINS[check])
    for letter in path:
        axis = LETTERS.index(letter.lower())
        lo, hi = box[axis]
        box[axis] = (lo, (lo + hi) / 2) if letter.islower() else ((lo + hi) / 2, hi)
    return box
