"""Halve failed slices until they pass, or until it is certain that they never will."""

from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from lemmas.checks import Check
from lemmas.claims import CLAIMS
from lemmas.levels import Level
from lemmas.verdict.rows import FAIL, Rows
from verify.records.format import Tried
from verify.running.ladder import Batch, Mask, decide

MAX_DEPTH = 24
BOUNDARY_DEPTH = 12  # once a check has failed at a single α, deeper levels would only sharpen the boundary
MAX_FAILURES = 2**18  # of one check at one n and depth, in one batch
PROBE_EVERY = 6  # levels, where the paper gives no reason to expect a check to fail at a single α


def _failing(wanted: Mask, rows: Rows) -> Mask:
    mask = wanted.copy()
    mask[wanted] = rows.status == FAIL
    return mask


class _Prober:
    """Runs checks at single values of α. A slice that holds a failing α cannot be closed by halving."""

    def __init__(self, checks: Sequence[Check], n: int) -> None:
        self.n = n
        self.fails: dict[Check, dict[Level, bool]] = {check: {} for check in checks}

    def probe(self, batch: Batch, failed: dict[Check, Mask], depth: int) -> Iterator[Tried]:
        """Probe the ends of failed slices."""
        new: dict[Check, set[Level]] = {}
        for check, mask in failed.items():
            stated_to = next((claim.alpha[1] for claim in CLAIMS.values() if check in claim.checks), 0)
            routine = depth > 0 and depth % PROBE_EVERY == 0
            places = [j for j in np.flatnonzero(mask).tolist() if routine or batch.highs[j] > stated_to]
            new[check] = {ends[j] for j in places for ends in (batch.lows, batch.highs)} - set(self.fails[check])
        alphas = sorted(set().union(*new.values()))
        points = Batch(alphas, alphas, batch.rungs)
        wanted = {check: np.array([alpha in ends for alpha in alphas], bool) for check, ends in new.items()}
        for check, rows in decide(points, self.n, wanted).items():
            failing = _failing(wanted[check], rows)
            self.fails[check] |= {alphas[j]: bool(failing[j]) for j in np.flatnonzero(wanted[check]).tolist()}
            if failing.any():
                yield Tried(rows.take(rows.status == FAIL), depth, probe=True)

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


def refine(batch: Batch, n: int, checks: Sequence[Check]) -> Iterator[Tried]:
    """Every slice tried, level by level. The checks share each level's limits."""
    pending = {check: np.ones(len(batch), bool) for check in checks}
    prober = _Prober(checks, n)
    for depth in count():
        failed: dict[Check, Mask] = {}
        for check, rows in decide(batch, n, pending).items():
            yield Tried(rows, depth)
            mask = _failing(pending[check], rows)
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
