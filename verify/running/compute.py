"""Compute the rows of one unit of work."""

from collections.abc import Iterator, Sequence

from lemmas.arithmetic.interface import Arithmetic
from lemmas.checks import Check
from lemmas.claims import BOX_CHECKS, CHECKS, IDENTITIES
from lemmas.propose.midp_steps import ends_estimate
from lemmas.verdict.evaluator import confirm
from verify.records.format import Tried
from verify.records.manifest import Unit
from verify.running.ladder import Batch, capacity
from verify.running.plan import starting_slices
from verify.running.refine import refine
from verify.running.subdivide import subdivide


def _checks_at(unit: Unit) -> dict[int, list[Check]]:
    every = sorted({n for ns in unit.checks.values() for n in ns})
    return {n: [CHECKS[check] for check, ns in unit.checks.items() if n in ns] for n in every}


def compute(unit: Unit, rungs: Sequence[Arithmetic]) -> Iterator[Tried]:
    if unit.grid == "algebra":
        yield from (Tried(confirm(IDENTITIES[name])) for name in unit.checks)
        return
    if unit.box is not None:
        yield from (Tried(subdivide(BOX_CHECKS[name], rungs[0], unit.box)) for name in unit.checks)
        return
    checks, grid = _checks_at(unit), starting_slices(unit)
    if grid is None:
        low, high = unit.alpha
        for n in checks:
            ends = [low, *sorted({end for end in ends_estimate(n, low, high) if low < end < high}), high]
            yield from refine(Batch(ends[:-1], ends[1:], rungs), n, checks[n])
        return

    # With n in the inner loop, the limits of n + 1 that Proposition 3 needs serve the next n as well.
    largest = max(checks)
    size = capacity(rungs[0], checks[largest][0], largest)
    for start in range(0, len(grid[0]), size):
        batch = Batch(grid[0][start : start + size], grid[1][start : start + size], rungs)
        for n in checks:
            yield from refine(batch, n, checks[n])
