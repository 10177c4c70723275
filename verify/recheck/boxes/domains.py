"""The checks on boxes: their domains, and the box that a path names."""

from fractions import Fraction

Side = tuple[Fraction, Fraction]

LETTERS = "abcd"
LONGEST_PATH = 48
LAST_SLICED_N = 200


def _side(lo: str, hi: str) -> Side:
    return Fraction(lo), Fraction(hi)


UNIT = _side("0", "1")
EPSILON = (Fraction(0), Fraction(1, LAST_SLICED_N + 1))
GAP = (_side("0", "4"), UNIT, UNIT, _side("0", "5"))  # h, u, v, K
DOMAINS: dict[str, tuple[Side, ...]] = {
    "gap-e": GAP,
    "gap-p": GAP,
    "gap-n-high": GAP,
    "gap-n-low": GAP,
    "place-first": (EPSILON,),
    "place-last": (EPSILON,),
    "first-gaps": (EPSILON, _side("0.079", "0.27")),
    "last-gaps-6": (EPSILON, _side("0.079", "0.2"), UNIT),
    "last-gaps-13": (EPSILON, _side("0.2", "0.27"), UNIT),
    "midp-last": (EPSILON, _side("0.11", "0.132")),
}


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
