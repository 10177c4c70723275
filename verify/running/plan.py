"""Cut a request into units of work, one record file each. The manifest keeps the result, so no reader repeats it.

A summary's counts and status hashes depend on a grid's slices, its refinement and its cut along α. A change to
any of them needs a new name for the grid, so that `diff` does not hold it against an older baseline.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from itertools import count, groupby, pairwise

from lemmas.checks import BoxCheck, Check, Claim, Route
from lemmas.claims import CLAIMS
from lemmas.levels import UNIT, Level, Range, level
from lemmas.midp_closest import sampled_alphas
from lemmas.propose.boxes import halving
from lemmas.propose.grids import COARSE, FINE, INNER, Grid
from lemmas.verdict.verdicts import ANY_LARGER
from verify.errors import InputError
from verify.records.manifest import Manifest, Plan, Unit
from verify.request import Request

GRIDS = {"fine": FINE, "coarse": COARSE, "inner": INNER}
# For each grid: how many n are cut along α together, which its name fixes, and how many may share a unit.
N_PER_CUT = {
    "fine": (10, 20),
    "coarse": (4, 34),
    "loop": (5, 5),
    "inner": (20, 20),
    "samples": (50, 50),
    "whole": (100, 100),
}
N_AT_ONE_ALPHA = 50  # in a unit, where each n has a single slice
CELLS = 1_500_000  # limits held in memory for one n
GRID_SLICES = 10_000  # in one unit, for one n
LOOP_SPAN = 40_000  # of 1/α in one unit; the loop takes about 1.5 steps for each

STATED_WIDTHS_UP_TO = 1024  # the n past which the fine grid starts narrower
LOCATED_UP_TO = level("0.02")  # for every n: the α to which (L1) to (L3) hold at each small n, and slices start

MAX_SLICES = 5 * 10**8
MAX_LIMITS = 2 * 10**10

Ends = tuple[list[Level], list[Level]]  # the lower and the upper ends of slices


def starting_slices(unit: Unit) -> Ends | None:
    """None where the loop makes its own."""
    if unit.grid == "samples":
        return sampled_alphas(*unit.alpha), sampled_alphas(*unit.alpha)
    if unit.grid == "whole":
        return [unit.alpha[0]], [unit.alpha[1]]
    if unit.grid in GRIDS:
        ends = _grid_ends(unit.grid, unit.alpha, unit.split)
        return ends[:-1], ends[1:]
    return None


def _split(grid: str, n: int) -> int:
    """Lemma A3 needs slices about n/160 times narrower. At large n, doubles cannot decide many of those that fail."""
    return 1 << ((n - 1) // 160).bit_length() if grid == "fine" and n > STATED_WIDTHS_UP_TO else 1


@lru_cache(maxsize=2)
def _grid_ends(grid: str, alpha: Range, split: int) -> list[Level]:
    return Grid(tuple((end, str(Fraction(width) / split)) for end, width in GRIDS[grid].bands)).ends(*alpha)


def slices_per_n(grid: str, alpha: Range, split: int = 1) -> int:
    """The number of starting slices; for the loop, roughly."""
    if grid == "whole":
        return 1
    if grid == "loop":
        return 3 * (UNIT // alpha[0] - UNIT // alpha[1]) // 2 + 1
    return len(_grid_ends(grid, alpha, split)) - 1 if grid in GRIDS else len(sampled_alphas(*alpha))


def _cuts(grid: str, alpha: Range, largest_n: int) -> list[Level]:
    low, high = alpha
    if grid in GRIDS:
        ends = _grid_ends(grid, alpha, _split(grid, largest_n))
        parts = -(-(len(ends) - 1) // min(CELLS // largest_n, GRID_SLICES))
        return [ends[(len(ends) - 1) * k // parts] for k in range(parts + 1)]
    if grid == "loop":
        inverses = range(UNIT // high + LOOP_SPAN, UNIT // low - 1, LOOP_SPAN)
        return [low, *(UNIT // inverse for inverse in reversed(inverses)), high]
    return [low, high]


def _pieces(claim: Claim, request: Request) -> Iterator[tuple[str, Range, Sequence[Check]]]:
    """The grids that take each part of the range of α, with their checks. Small α may have a route of its own."""
    low, high = request.alpha_of(claim.id)
    if request.every_n and claim.routes:
        route, start = claim.routes[0], LOCATED_UP_TO
    else:
        low, start = low or min(high, claim.alpha[0]), claim.alpha[0]
        route = next((route for route in claim.routes if low < high and route.alpha[1] == start), Route())
    if route.checks and low < start:
        yield route.grid, (low, min(high, start)), [check for check in route.checks if not check.by_hand_up_to]
        if high <= start:
            return
        low = start
    yield claim.grid, (low, high), claim.checks


def _grid_names(claim: Claim, request: Request) -> dict[str, str]:
    pieces = list(_pieces(claim, request))
    paper = claim.grid if pieces[0][2] is claim.checks else f"{claim.grid}, above {pieces[0][0]}"
    return {check.id: grid for grid, _, checks in pieces for check in checks} | {
        each.id: paper for each in claim.checks
    }


def _work(request: Request) -> dict[tuple[str, Range], dict[int, list[str]]]:
    """The checks to run at each n, for each grid. Checks on one grid share their limits."""
    work: dict[tuple[str, Range], dict[int, list[str]]] = {}
    for name, ns in request.needs().items():
        for grid, alpha, checks in _pieces(CLAIMS[name], request):
            for n in (n for n in ns if n != ANY_LARGER):
                if ids := [check.id for check in checks if check.xs(n)]:
                    listed = work.setdefault((grid, alpha), {}).setdefault(n, [])
                    listed += [check for check in ids if check not in listed]
    return work


def _refuse_if_too_large(work: dict[tuple[str, Range], dict[int, list[str]]]) -> None:
    slices = limits = 0
    for (grid, alpha), checks_at in work.items():
        each = slices_per_n(grid, alpha)
        slices += each * sum(_split(grid, n) for n in checks_at)
        limits += each * sum(checks_at) // (1 if grid in GRIDS else 30)  # the loop skips most gaps
    if slices > MAX_SLICES or limits > MAX_LIMITS:
        raise InputError(
            f"this plan starts from {slices:.1e} slices and {limits:.1e} limits, and the most allowed are "
            f"{MAX_SLICES:.0e} and {MAX_LIMITS:.0e}; ask for fewer n or a narrower range of α, "
            "or use --n all for prop1, prop2 and prop4"
        )


def _groups(grid: str, alpha: Range, ns: list[int]) -> Iterator[tuple[list[int], list[Level]]]:
    """The n of each unit, with their cuts along α. Neighbours that are cut alike join, to share their work."""
    size, joined = N_PER_CUT[grid]
    joined = max(joined, N_AT_ONE_ALPHA) if alpha[0] == alpha[1] else joined
    groups = (ns[start : start + size] for start in range(0, len(ns), size))
    for cuts, alike in groupby(groups, lambda group: _cuts(grid, alpha, group[-1])):
        every = [n for group in alike for n in group]
        yield from ((every[start : start + joined], cuts) for start in range(0, len(every), joined))


def _units(work: dict[tuple[str, Range], dict[int, list[str]]]) -> Iterator[Unit]:
    parts: dict[str, Iterator[int]] = defaultdict(count)  # two ranges of α on one grid share their numbering
    for (grid, alpha), checks_at in work.items():
        for split, alike in groupby(sorted(checks_at), partial(_split, grid)):
            for group, cuts in _groups(grid, alpha, list(alike)):
                names = dict.fromkeys(check for n in group for check in checks_at[n])
                checks = {check: tuple(n for n in group if check in checks_at[n]) for check in names}
                stem = f"{grid}_n{group[0]:05}-{group[-1]:05}"
                yield from (
                    Unit(f"{stem}_{next(parts[stem]):03}", grid, checks, span, split) for span in pairwise(cuts)
                )


def _routes(claim: Claim, request: Request) -> list[Route]:
    """Those for every n that reach into the range of α."""
    low, high = request.alpha_of(claim.id)
    return [route for route in claim.routes if request.every_n and route.alpha[0] < high and low <= route.alpha[1]]


def _box_units(check: BoxCheck) -> Iterator[Unit]:
    rule = halving(check.id, len(check.domain))
    for part, box in enumerate(rule.below("", rule.unit_depth)):
        yield Unit(f"{check.id}_{part:03}", check.scope, {check.id: (0,)}, box=box)


def plan(request: Request) -> Manifest:
    work, claims = _work(request), [CLAIMS[name] for name in request.needs()]
    _refuse_if_too_large(work)
    routes = [route for claim in claims for route in _routes(claim, request)]
    parts: list[Claim | Route] = [*claims, *routes]
    algebra = {identity.id: (0,) for part in parts for identity in part.identities}
    boxes = dict.fromkeys(check for route in routes for check in route.boxes)

    units = [Unit("algebra", "algebra", dict(algebra))] if algebra else []
    units += _units(work)
    units += [unit for check in boxes for unit in _box_units(check)]
    grids = {check: grid for claim in claims for check, grid in _grid_names(claim, request).items()}
    grids |= dict.fromkeys(algebra, "algebra") | {check.id: check.scope for check in boxes}
    return Manifest.current(request, Plan(grids, tuple(units)))
