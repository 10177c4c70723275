"""Recompute one row, and compare."""

from collections.abc import Iterator
from functools import cache

from verify import Json
from verify.errors import UndecidedError
from verify.recheck.binomial import SLACK, Real, mp
from verify.recheck.boxes.domains import DOMAINS
from verify.recheck.boxes.identities import EVERY_N_SIDES
from verify.recheck.boxes.margins import margins_at, points
from verify.recheck.expected.claims import IDENTITIES, NONEMPTY, ONE
from verify.recheck.reading.rows import CHECKS, FAIL, PASS, UNDECIDED, Disagreement, Row, about_row, ends
from verify.recheck.slices.identities import PAPER_SIDES
from verify.recheck.slices.limits import olc
from verify.recheck.slices.margins import CHAINS, margins

BOX_SLACK = mp.mpf("1e-15")  # the limits h = 0 and λ = 0 are only approached
AGREEMENT = mp.mpf("1e-25")  # of the two sides of an identity
SIDES = PAPER_SIDES | EVERY_N_SIDES


@cache
def holds(identity: str) -> bool:
    return all(abs(left - right) <= AGREEMENT * abs(right) for left, right in SIDES[identity]())


def _margins(row: Row) -> dict[int, Real]:
    check = CHECKS[row["check"]]
    if check in IDENTITIES:
        return {-1: mp.one if holds(check) else -mp.one}
    lo, hi = ends(row)
    found = margins(check, int(row["n"]), mp.mpf(lo) / ONE, mp.mpf(hi) / ONE)
    if check in CHAINS and row["status"] == UNDECIDED and row["x"] in found:
        # The run's chain stopped where it could not decide, and says nothing of the x below.
        return {x: margin for x, margin in found.items() if x >= row["x"]}
    if check == NONEMPTY and row["status"] == FAIL and row["margin_lo"] == float("-inf"):
        # The row names the last limit that exists, at which this check's own margin may well be positive.
        lasts = (olc(int(row["n"]), mp.mpf(end) / ONE).count(None) for end in (lo, hi))
        found |= {i: mp.ninf for i in lasts if i}
    return found


def _recomputed(row: Row, seed: int) -> Iterator[tuple[dict[int, Real], Real, Json]]:
    """The margin at each x, its error and where it was taken: once for a slice, and at several points of a box."""
    check = CHECKS[row["check"]]
    if check not in DOMAINS:
        yield _margins(row), SLACK, {}
        return
    for point in points(check, row["box"].decode(), seed):
        yield margins_at(check, point), BOX_SLACK, {"point": [str(value) for value in point]}


def _fault(row: Row, found: dict[int, Real], slack: Real) -> str | None:
    least, x = min(found.values()), int(row["x"])
    lo, hi = mp.mpf(float(row["margin_lo"])) - slack, mp.mpf(float(row["margin_hi"])) + slack
    if (row["status"] == PASS and least <= 0) or (row["status"] == FAIL and least >= 0):
        return "the recomputed margin has the other sign"
    if not lo <= least <= hi:
        return "the recomputed margin is outside the recorded bounds"
    # A row may name no x only if it has no lower bound either.
    if not (found[x] <= hi if x in found else x == -1 and lo == mp.ninf):
        return "the recorded x is not a worst x"
    return None


def compare(row: Row, file: str, seed: int) -> Disagreement | None:
    try:
        for found, slack, place in _recomputed(row, seed):
            if reason := _fault(row, found, slack):
                x = min(found, key=found.__getitem__)
                status = "pass" if found[x] > 0 else "fail"
                return about_row(reason, file, row, {"status": status, "margin": mp.nstr(found[x], 20), "x": x} | place)
    except ArithmeticError as error:
        cause = str(error) or "division by zero"
        raise UndecidedError(
            f"a row of {file} could not be recomputed ({cause}), so it was not judged; please report it"
        ) from None
    return None
