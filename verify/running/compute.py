"""Compute the rows of one unit of work."""

from collections.abc import Iterator, Sequence

from lemmas.arithmetic.interface import Arithmetic
from lemmas.checks import Check
from lemmas.claims import BOX_CHECKS, CHECKS, IDENTITIES
from lemmas.levels import Level, Packed, less, pack
from lemmas.propose.midp_steps import ends_estimate
from lemmas.verdict.evaluator import confirm
from verify.records.format import Tried
from verify.records.manifest import Unit
from verify.running.foresight import Foresight
from verify.running.ladder import Batch, capacity
from verify.running.plan import starting_slices
from verify.running.refine import refine
from verify.running.subdivide import subdivide

FORESEEN = 3  # times a batch's capacity: the most slices to evaluate at once, which share their ends
RENEW_AT = 0.98  # once a refinement needs only this share of the slices foreseen, foresee its own instead


def _checks_at(unit: Unit) -> dict[int, list[Check]]:
    every = sorted({n for ns in unit.checks.values() for n in ns})
    return {n: [CHECKS[check] for check, ns in unit.checks.items() if n in ns] for n in every}


def _loop_ends(n: int, low: Level, high: Level) -> Packed:
    """The proposed steps if they ascend from low to high, and otherwise the range as one slice."""
    ends, whole = pack(ends_estimate(n, low, high)), pack([low, high])
    fits = len(ends) > 1 and ends[[0, -1]].tobytes() == whole.tobytes() and less(ends[:-1], ends[1:]).all()
    return ends if fits else whole


def _each_n(batch: Batch, checks: dict[int, list[Check]], size: int) -> Iterator[Tried]:
    """From the largest n down, since its refinement nearly always holds that of the others.

    One set of slices serves every n, so the limits of n + 1 that Proposition 3 needs are at hand.
    """
    foresight, foreseen = None, float(FORESEEN * size)
    for n in reversed(checks):
        levels, refined = yield from refine(batch, n, checks[n], foresight)
        if (total := sum(map(len, levels))) < foreseen:
            foresight, foreseen = Foresight(levels, refined) if len(levels) > 1 else None, RENEW_AT * total
            batch = levels[0] if foresight and not foresight.first else batch


def compute(unit: Unit, rungs: Sequence[Arithmetic]) -> Iterator[Tried]:
    if unit.grid == "algebra":
        yield from (Tried(confirm(IDENTITIES[name])) for name in unit.checks)
        return
    if unit.box is not None:
        yield from (Tried(subdivide(BOX_CHECKS[name], rungs[0], unit.box)) for name in unit.checks)
        return
    checks, grid = _checks_at(unit), starting_slices(unit)
    if grid is None:
        for n in checks:
            ends = _loop_ends(n, *unit.alpha)
            yield from refine(Batch.of(ends[:-1], ends[1:], rungs), n, checks[n])
        return
    largest = max(checks)
    size = capacity(rungs[0], checks[largest][0], largest)
    for start in range(0, len(grid[0]), size):
        yield from _each_n(Batch.of(grid[0][start : start + size], grid[1][start : start + size], rungs), checks, size)
