"""Decide checks on slices, moving the undecided ones up the precision ladder."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lemmas.arithmetic.balls import Balls
from lemmas.arithmetic.doubles import doubles
from lemmas.arithmetic.interface import Arithmetic, Indices
from lemmas.claims import Check
from lemmas.grids import Level
from lemmas.margins import UNDECIDED, Margins, evaluate
from lemmas.slices import Slices
from verify.running.plan import CELLS

TOP_BITS = 1024
ARB_CELLS = 200_000  # at 128 bits

Mask = NDArray[np.bool_]


def ladder(engine: str, bits: int) -> list[Arithmetic]:
    """Doubles unless the engine is arb, then Arb at `bits`, doubling up to TOP_BITS."""
    rungs: list[Arithmetic] = [doubles()] if engine == "auto" else []
    rungs.append(Balls(bits))
    while rungs[-1].bits < TOP_BITS:
        rungs.append(Balls(min(2 * rungs[-1].bits, TOP_BITS)))
    return rungs


def capacity(arithmetic: Arithmetic, check: Check, n: int) -> int:
    """How many slices to evaluate at once. Only checks on the OLC limits keep a table of n rows."""
    cells = ARB_CELLS * 128 // max(arithmetic.bits, 128) if isinstance(arithmetic, Balls) else CELLS + n
    return max(1, cells // n) if check.limits_of else cells


@dataclass(eq=False)
class Batch:
    """Slices in ascending order. Their limits on the first rung are kept, for the next n to reuse."""

    lows: list[Level]
    highs: list[Level]
    rungs: Sequence[Arithmetic] = field(repr=False)

    def __len__(self) -> int:
        return len(self.lows)

    @cached_property
    def slices(self) -> Slices:
        return Slices(self.rungs[0], self.lows, self.highs)

    def select(self, which: Indices, rung: int = 0) -> "Batch":
        places = which.tolist()
        return Batch([self.lows[j] for j in places], [self.highs[j] for j in places], self.rungs[rung:])


@dataclass(frozen=True)
class Outcome:
    margins: Margins
    bits: Indices  # the precision that gave each margin

    @staticmethod
    def unknown(size: int) -> "Outcome":
        return Outcome(Margins.start(size), np.zeros(size, np.int64))

    def put(self, where: Indices, source: "Outcome") -> None:
        self.margins.lower[where], self.margins.upper[where] = source.margins.lower, source.margins.upper
        self.margins.x[where], self.bits[where] = source.margins.x, source.bits

    def take(self, which: Indices | Mask) -> "Outcome":
        margins = self.margins
        return Outcome(Margins(margins.lower[which], margins.upper[which], margins.x[which]), self.bits[which])


def decide(batch: Batch, n: int, wanted: dict[Check, Mask]) -> dict[Check, Outcome]:
    """Each check's outcome on the slices where it is wanted. Its other entries mean nothing."""
    checks = [check for check, mask in wanted.items() if mask.any()]
    if not checks:
        return {}
    size = capacity(batch.rungs[0], checks[0], n)
    if len(batch) > size:
        outcomes = {check: Outcome.unknown(len(batch)) for check in checks}
        for part in np.array_split(np.arange(len(batch)), -(-len(batch) // size)):
            _decide_part(batch, n, {check: wanted[check] for check in checks}, part, 0, outcomes)
        return outcomes

    margins = evaluate(checks, batch.slices, n)
    outcomes = {check: Outcome(margins[check.id], np.full(len(batch), batch.rungs[0].bits)) for check in checks}
    undecided = {check: wanted[check] & (margins[check.id].status == UNDECIDED) for check in checks}
    left = np.flatnonzero(np.any(list(undecided.values()), axis=0))
    if len(left) and len(batch.rungs) > 1:
        _decide_part(batch, n, undecided, left, 1, outcomes)
    return outcomes


def _decide_part(
    batch: Batch, n: int, wanted: dict[Check, Mask], part: Indices, rung: int, into: dict[Check, Outcome]
) -> None:
    here = {check: mask[part] for check, mask in wanted.items()}
    for check, outcome in decide(batch.select(part, rung), n, here).items():
        into[check].put(part[here[check]], outcome.take(here[check]))
