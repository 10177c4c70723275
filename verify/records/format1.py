"""The frozen reader of format 1, which presents its runs as format 2.

Format 1 stored no plan, so this file holds the checks, grids and cut of the release that wrote it. They
describe files that exist: never bring them into line with the planner.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache, partial, reduce
from itertools import groupby, pairwise
from typing import Any

import pyarrow as pa

from lemmas.arithmetic.balls import Balls
from lemmas.claims import CHECKS
from lemmas.levels import UNIT, Level, Range, level
from lemmas.slices import Slices
from lemmas.verdict.coverage import Coverage, coverage
from lemmas.verdict.evaluator import evaluate
from lemmas.verdict.verdicts import Evidence, intersection
from verify import Json
from verify.parsing import runs_of
from verify.request import Request, range_text

# claim: its grid, its least n with any check, its checks, and its identities
CLAIMS = {
    "prop1": ("fine", 1, ("lemma-a1", "lemma-a3"), ("identity-a2", "identity-a8")),
    "prop2": ("coarse", 2, ("a21", "a22", "a22-wide"), ("identity-a17",)),
    "prop3": ("fine", 1, ("upper", "lower-printed", "lower"), ()),
    "prop4": ("loop", 2, ("loop",), ("identity-n1",)),
    "prop5": ("samples", 1, ("closest",), ()),
}
GRIDS = {check: grid for grid, _, checks, _ in CLAIMS.values() for check in checks}
GRIDS |= {identity: "algebra" for *_, identities in CLAIMS.values() for identity in identities}

_N_PER_UNIT = {"fine": 10, "coarse": 4, "loop": 5, "samples": 50}
_BANDS = {  # the end of each band from 1e-12 up, and the width of its slices
    "fine": [(f"1e-{k - 1}", f"1e-{k + 2}") for k in range(12, 2, -1)] + [("0.05", "5e-5"), ("0.5", "1e-4")],
    "coarse": [(f"1e-{k - 1}", f"1e-{3 * k // 2 - 1}") for k in range(12, 3, -1)] + [("0.01", "1e-4"), ("0.5", "1e-3")],
}
_MOST_UNITS = 10**6  # more than that release would plan


def _split(grid: str, n: int) -> int:
    return 1 << ((n - 1) // 160).bit_length() if grid == "fine" and n > 1024 else 1


@lru_cache(maxsize=2)
def _ends(grid: str, alpha: Range, split: int) -> list[Level]:
    ends, start = [alpha[0]], level("1e-12")
    for end, width in ((level(end), level(Fraction(width) / split)) for end, width in _BANDS[grid]):
        first = max(start, start + ((alpha[0] - start) // width + 1) * width)
        ends += range(first, min(end, alpha[1]), width)
        start = end
    return [*ends, alpha[1]]


def _cuts(grid: str, alpha: Range, largest_n: int) -> list[Level]:
    low, high = alpha
    if grid in _BANDS:
        ends = _ends(grid, alpha, _split(grid, largest_n))
        parts = -(-(len(ends) - 1) // min(1_500_000 // largest_n, 10_000))
        return [ends[(len(ends) - 1) * k // parts] for k in range(parts + 1)]
    inverses = range(UNIT // high + 40_000, UNIT // low - 1, 40_000) if grid == "loop" else range(0)
    return [low, *(UNIT // inverse for inverse in reversed(inverses[:_MOST_UNITS])), high]


def _needs(request: Request) -> dict[str, set[int]]:
    needs = {claim: set(request.ns) if claim in request.claims else set() for claim in CLAIMS}
    needs["prop1"] |= needs["prop2"] | needs["prop3"] | {n + 1 for n in needs["prop3"]}
    return {claim: ns for claim, ns in needs.items() if ns}


def _units(request: Request) -> Iterator[Json]:
    work: dict[tuple[str, Range], dict[str, set[int]]] = {}
    algebra: dict[str, str] = {}
    for claim, ns in _needs(request).items():
        grid, least_n, checks, identities = CLAIMS[claim]
        algebra |= dict.fromkeys(identities, "0")
        work.setdefault((grid, request.alpha_of(claim)), {}).update(dict.fromkeys(checks, ns - {*range(least_n)}))
    if algebra:
        yield {"name": "algebra", "grid": "algebra", "checks": algebra, "alpha": "0", "split": 1}
    for (grid, alpha), at in work.items():
        for split, alike in groupby(sorted(set().union(*at.values())), partial(_split, grid)):
            every = list(alike)
            for group in (every[k : k + _N_PER_UNIT[grid]] for k in range(0, len(every), _N_PER_UNIT[grid])):
                here = {check: runs_of(sorted(ns & {*group})) for check, ns in at.items() if ns & {*group}}
                for part, span in enumerate(pairwise(_cuts(grid, alpha, group[-1]))):
                    name = f"{grid}_n{group[0]:05}-{group[-1]:05}_{part:03}"
                    yield {"name": name, "grid": grid, "checks": here, "alpha": range_text(span), "split": split}


@lru_cache(maxsize=1)
def plan(request: Request) -> Json:
    """The plan that the request led to, as a manifest of format 2 would state it."""
    units: list[Json] = []
    for unit in _units(request):
        units.append(unit)
        if len(units) > _MOST_UNITS:
            raise ValueError("no run of format 1 is this large")
    return {"grids": GRIDS, "units": units}


def upgrade_table(table: Any) -> Any:
    return table.append_column(pa.field("box", pa.string(), nullable=False), pa.repeat("", table.num_rows))


def _nonempty(n: int, low: Level, high: Level) -> Coverage:
    check = CHECKS["nonempty"]
    return coverage(evaluate([check], Slices(Balls(128), [low], [high]), n)[check])


def missing_evidence(request: Request, found: Sequence[Coverage]) -> list[Coverage]:
    """Format 1 lacks the check `nonempty`. Compute it now, wherever it alone stands in the way of prop2."""
    evidence, added, by_hand = Evidence(found), [], CHECKS["nonempty"].by_hand_up_to
    assert by_hand
    for n in request.ns if "prop2" in request.claims else ():
        others = [evidence.passed(check, n) for check in ("lemma-a1", "lemma-a3", "a21", "a22", "a22-wide")]
        for low, high in reduce(intersection, others, [(by_hand(n), UNIT)]):
            added.append(_nonempty(n, low, high))
            if not added[-1].passed:  # name a failing α, and find how far the check does reach
                added.append(_nonempty(n, high, high))
                for _ in range(20):
                    added.append(_nonempty(n, low, middle := (low + high) // 2))
                    low, high = (middle, high) if added[-1].passed else (low, middle)
    return added
