"""Decide checks on slices, moving the undecided ones up the precision ladder."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lemmas.arithmetic.balls import Balls
from lemmas.arithmetic.doubles import doubles
from lemmas.arithmetic.interface import Arithmetic, Indices
from lemmas.checks import Check
from lemmas.claims import CHECKS
from lemmas.levels import Level, Packed, pack
from lemmas.slices import Slices
from lemmas.verdict.evaluator import evaluate
from lemmas.verdict.rows import UNDECIDED, Rows, concatenate
from verify.running.plan import CELLS

TOP_BITS = 1024
ARB_CELLS = 200_000  # at 128 bits
CACHED_CELLS, NARROWEST = 80_000, 16  # the entries in a table that stays in the processor's cache, and its least width

Mask = NDArray[np.bool_]


def ladder(engine: str, bits: int) -> list[Arithmetic]:
    """Doubles unless the engine is arb, then Arb at `bits`, doubling up to TOP_BITS."""
    rungs: list[Arithmetic] = [doubles()] if engine == "auto" else []
    rungs.append(Balls(bits))
    while rungs[-1].bits < TOP_BITS:
        rungs.append(Balls(min(2 * rungs[-1].bits, TOP_BITS)))
    return rungs


def capacity(arithmetic: Arithmetic, check: Check, n: int) -> int:
    """How many slices to evaluate at once. Only checks on the OLC limits keep their tables of n rows."""
    cells = ARB_CELLS * 128 // max(arithmetic.bits, 128) if isinstance(arithmetic, Balls) else CELLS + n
    return max(1, cells // n) if check.limits_of else cells


class Strips:
    """Slices, cut into strips that are evaluated one at a time. Each keeps its limits, for the next n to reuse."""

    def __init__(self, arithmetic: Arithmetic, lows: Packed, highs: Packed) -> None:
        self.arithmetic, self.lows, self.highs = arithmetic, lows, highs
        self.strips: list[Slices] = []

    def evaluate(self, checks: Sequence[Check], n: int) -> dict[Check, Rows]:
        if not self.strips:  # the loop needs its slices together, and skips most of the table
            width = len(self.lows) if CHECKS["loop"] in checks else max(CACHED_CELLS // n, NARROWEST)
            cuts = (np.array_split(ends, -(-len(ends) // width)) for ends in (self.lows, self.highs))
            self.strips = [Slices(self.arithmetic, *ends) for ends in zip(*cuts, strict=True)]
        parts = [evaluate(checks, strip, n) for strip in self.strips]
        return {check: concatenate([part[check] for part in parts]) for check in checks}


@dataclass(eq=False)
class Batch:
    """Slices in ascending order. Their limits on the first rung are kept, for the next n to reuse."""

    lows: Packed
    highs: Packed
    ids: Indices  # ascending; the halves of slice j are 2j and 2j + 1
    rungs: Sequence[Arithmetic] = field(repr=False)

    @staticmethod
    def of(lows: Sequence[Level] | Packed, highs: Sequence[Level] | Packed, rungs: Sequence[Arithmetic]) -> "Batch":
        return Batch(pack(lows), pack(highs), np.arange(len(lows)), rungs)

    def __len__(self) -> int:
        return len(self.lows)

    @cached_property
    def strips(self) -> Strips:
        return Strips(self.rungs[0], self.lows, self.highs)

    def select(self, which: Indices, rung: int = 0) -> "Batch":
        return Batch(self.lows.take(which), self.highs.take(which), self.ids[which], self.rungs[rung:])


def _decide_part(batch: Batch, n: int, wanted: dict[Check, Mask], part: Indices, rung: int) -> dict[Check, Rows]:
    return decide(batch.select(part, rung), n, {check: mask[part] for check, mask in wanted.items()})


def decide(
    batch: Batch, n: int, wanted: dict[Check, Mask], found: dict[Check, Rows] | None = None
) -> dict[Check, Rows]:
    """Each check's rows on the slices where it is wanted. A check that is wanted nowhere is left out.

    `found` has the rows of the first rung, if they are already known.
    """
    wanted = {check: mask for check, mask in wanted.items() if mask.any()}
    if not wanted:
        return {}
    size = capacity(batch.rungs[0], next(iter(wanted)), n)
    if len(batch) > size and not found:
        cuts = np.array_split(np.arange(len(batch)), -(-len(batch) // size))
        parts = [_decide_part(batch, n, wanted, part, 0) for part in cuts]
        return {check: concatenate([part[check] for part in parts if check in part]) for check in wanted}

    found = found or batch.strips.evaluate(list(wanted), n)
    undecided = {check: mask & (found[check].status == UNDECIDED) for check, mask in wanted.items()}
    left = np.flatnonzero(np.any(list(undecided.values()), axis=0))
    if len(left) and len(batch.rungs) > 1:
        for check, sharper in _decide_part(batch, n, undecided, left, 1).items():
            found[check].table[undecided[check]] = sharper.table
    return {check: found[check] if mask.all() else found[check].take(mask) for check, mask in wanted.items()}
