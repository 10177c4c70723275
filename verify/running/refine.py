"""Halve failed slices until they pass, or until it is certain that they never will."""

from collections.abc import Generator, Iterator, Sequence

import numpy as np

from lemmas.checks import Check
from lemmas.claims import CLAIMS
from lemmas.levels import Level, Range, less, pack, unpack
from lemmas.propose.packed import midpoints
from lemmas.verdict.rows import FAIL, Rows
from verify.records.format import Tried
from verify.running.foresight import Foresight
from verify.running.ladder import Batch, Mask, decide

MAX_DEPTH = 24
BOUNDARY_DEPTH = 12  # once a check has failed at a single α, deeper levels would only sharpen the boundary
MAX_FAILURES = 2**18  # of one check at one n and depth, in one batch
PROBE_EVERY = 6  # levels, where the paper gives no reason to expect a check to fail at a single α


def _failing(wanted: Mask, rows: Rows) -> Mask:
    mask = wanted.copy()
    mask[wanted] = rows.status == FAIL
    return mask


def _ends(batch: Batch, which: Mask) -> list[Range]:
    return [(unpack(low), unpack(high)) for low, high in zip(batch.lows[which], batch.highs[which], strict=True)]


def _stated_up_to(check: Check) -> Level:
    """The top of the paper's range for the claim that the check serves."""
    serves = (c for c in CLAIMS.values() if check in c.checks or any(check in route.checks for route in c.routes))
    return next(serves).alpha[1]


class _Prober:
    """Runs checks at single values of α. A slice that holds a failing α cannot be closed by halving."""

    def __init__(self, checks: Sequence[Check], n: int) -> None:
        self.n = n
        self.fails: dict[Check, dict[Level, bool]] = {check: {} for check in checks}

    def probe(self, batch: Batch, failed: dict[Check, Mask], depth: int) -> Iterator[Tried]:
        """Probe the ends of failed slices."""
        new: dict[Check, set[Level]] = {}
        routine = depth > 0 and depth % PROBE_EVERY == 0
        for check, mask in failed.items():
            doubtful = mask & (routine | less(pack([_stated_up_to(check)]), batch.highs))
            new[check] = {end for ends in _ends(batch, doubtful) for end in ends} - set(self.fails[check])
        alphas = sorted(set().union(*new.values()))
        wanted = {check: np.array([alpha in ends for alpha in alphas], bool) for check, ends in new.items()}
        for check, rows in decide(Batch.of(alphas, alphas, batch.rungs), self.n, wanted).items():
            failing = _failing(wanted[check], rows)
            self.fails[check] |= {alphas[j]: bool(failing[j]) for j in np.flatnonzero(wanted[check]).tolist()}
            if failing.any():
                yield Tried(rows.take(rows.status == FAIL), depth, probe=True)

    def hopeless(self, check: Check, batch: Batch, depth: int) -> Mask:
        """Slices that fail at both ends. One that fails at one end is halved on, to find the boundary."""
        fails, every = self.fails[check], np.ones(len(batch), bool)
        if not any(fails.values()):
            return ~every
        if depth >= BOUNDARY_DEPTH:
            return every
        return np.array([fails.get(low, False) and fails.get(high, False) for low, high in _ends(batch, every)])


def _halve(batch: Batch, which: Mask) -> Batch:
    halves = batch.select(np.repeat(np.flatnonzero(which), 2))
    halves.highs[::2] = halves.lows[1::2] = midpoints(halves.lows[::2], halves.highs[::2])
    halves.ids = 2 * halves.ids + np.arange(len(halves)) % 2
    return halves


def refine(
    batch: Batch, n: int, checks: Sequence[Check], foresight: Foresight | None = None
) -> Generator[Tried, None, tuple[list[Batch], set[Check]]]:
    """Every slice tried, level by level. Returns the levels, and the checks that were refined."""
    pending = {check: np.ones(len(batch), bool) for check in checks}
    prober, levels, refined = _Prober(checks, n), [], set[Check]()
    if foresight:
        foresight.look(checks, n)
    for depth in range(MAX_DEPTH + 1):
        levels.append(Batch(batch.lows, batch.highs, batch.ids, batch.rungs))  # without its limits
        failed: dict[Check, Mask] = {}
        found = foresight.rows(batch, depth, list(pending)) if foresight else None
        for check, rows in decide(batch, n, pending, found).items():
            yield Tried(rows, depth)
            mask = _failing(pending[check], rows)
            if check.needed and mask.any():
                failed[check] = mask
        if not failed:
            break

        divisible = less(batch.lows, midpoints(batch.lows, batch.highs))
        failed = {check: mask & divisible for check, mask in failed.items()}
        yield from prober.probe(batch, failed, depth)
        failed = {check: mask & ~prober.hopeless(check, batch, depth) for check, mask in failed.items()}
        failed = {check: mask for check, mask in failed.items() if 0 < mask.sum() <= MAX_FAILURES}
        if not failed:
            break

        refined |= failed.keys()
        parents = np.any(list(failed.values()), axis=0)
        batch = _halve(batch, parents)
        pending = {check: np.repeat(mask[parents], 2) for check, mask in failed.items()}
    return levels, refined
