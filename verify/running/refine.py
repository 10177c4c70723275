"""Halve failed slices until they pass, or until it is certain that they never will."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from lemmas.claims import Check
from lemmas.grids import PAPER_ALPHA, PAPER_MIDP_ALPHA, Level
from lemmas.margins import FAIL
from verify.running.ladder import Batch, Mask, Outcome, decide

MAX_DEPTH = 24
BOUNDARY_DEPTH = 12  # once a check has failed at a single α, deeper levels would only sharpen the boundary
MAX_FAILURES = 2**18  # of one check at one n and depth, in one batch
PROBE_EVERY = 6  # levels, where the paper gives no reason to expect a check to fail at a single α


@dataclass(frozen=True)
class Rows:
    """One check's results on the `kept` slices of a batch. A probe is a failure at a single α."""

    check: str
    n: int
    depth: int
    probe: bool
    lows: list[Level]
    highs: list[Level]
    kept: Mask
    outcome: Outcome


def _rows(check: Check, n: int, depth: int, probe: bool, batch: Batch, kept: Mask, outcome: Outcome) -> Rows:
    return Rows(check.id, n, depth, probe, batch.lows, batch.highs, kept, outcome.take(kept))


class _Prober:
    """Runs checks at single values of α. A slice that holds a failing α cannot be closed by halving."""

    def __init__(self, checks: Sequence[Check], n: int) -> None:
        self.n = n
        self.fails: dict[Check, dict[Level, bool]] = {check: {} for check in checks}

    def probe(self, batch: Batch, failed: dict[Check, Mask], depth: int) -> Iterator[Rows]:
        """Probe the ends of failed slices."""
        new: dict[Check, set[Level]] = {}
        for check, mask in failed.items():
            trusted_to = (PAPER_ALPHA if check.limits_of else PAPER_MIDP_ALPHA)[1]
            routine = depth > 0 and depth % PROBE_EVERY == 0
            places = [j for j in np.flatnonzero(mask).tolist() if routine or batch.highs[j] > trusted_to]
            new[check] = {ends[j] for j in places for ends in (batch.lows, batch.highs)} - set(self.fails[check])
        alphas = sorted(set().union(*new.values()))
        points = Batch(alphas, alphas, batch.rungs)
        wanted = {check: np.array([alpha in ends for alpha in alphas], bool) for check, ends in new.items()}
        for check, outcome in decide(points, self.n, wanted).items():
            failing = wanted[check] & (outcome.margins.status == FAIL)
            self.fails[check] |= {alphas[j]: bool(failing[j]) for j in np.flatnonzero(wanted[check]).tolist()}
            if failing.any():
                yield _rows(check, self.n, depth, True, points, failing, outcome)

    def hopeless(self, check: Check, batch: Batch, depth: int) -> Mask:
        """Slices that fail at both ends. One that fails at one end is halved on, to find the boundary."""
        fails = self.fails[check]
        if not any(fails.values()):
            return np.zeros(len(batch), bool)
        if depth >= BOUNDARY_DEPTH:
            return np.ones(len(batch), bool)
        pairs = zip(batch.lows, batch.highs, strict=True)
        return np.array([fails.get(low, False) and fails.get(high, False) for low, high in pairs])


def _halve(batch: Batch, which: Mask) -> Batch:
    lows: list[Level] = []
    highs: list[Level] = []
    for j in np.flatnonzero(which).tolist():
        middle = (batch.lows[j] + batch.highs[j]) // 2
        lows += batch.lows[j], middle
        highs += middle, batch.highs[j]
    return Batch(lows, highs, batch.rungs)


def refine(batch: Batch, n: int, checks: Sequence[Check]) -> Iterator[Rows]:
    """Every slice tried, level by level. The checks share each level's limits."""
    pending = {check: np.ones(len(batch), bool) for check in checks}
    prober = _Prober(checks, n)
    for depth in count():
        failed: dict[Check, Mask] = {}
        for check, outcome in decide(batch, n, pending).items():
            yield _rows(check, n, depth, False, batch, pending[check], outcome)
            mask = pending[check] & (outcome.margins.status == FAIL)
            if check.needed and mask.any():
                failed[check] = mask
        if not failed:
            return

        divisible = np.array([high - low > 1 for low, high in zip(batch.lows, batch.highs, strict=True)])
        failed = {check: mask & divisible for check, mask in failed.items()}
        yield from prober.probe(batch, failed, depth)
        failed = {check: mask & ~prober.hopeless(check, batch, depth) for check, mask in failed.items()}
        failed = {check: mask for check, mask in failed.items() if 0 < mask.sum() <= MAX_FAILURES}
        if not failed or depth == MAX_DEPTH:
            return

        parents = np.any(list(failed.values()), axis=0)
        batch = _halve(batch, parents)
        pending = {check: np.repeat(mask[parents], 2) for check, mask in failed.items()}
