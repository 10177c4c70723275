"""Compute one unit of work, as the bytes of its record file."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from lemmas import identities
from lemmas.arithmetic.interface import Arithmetic
from lemmas.limits.midp_steps import ends_estimate
from lemmas.margins import STATUSES, Margins, status_of
from verify.records.format import encode, pack
from verify.running.ladder import Batch, Outcome, capacity, ladder
from verify.running.plan import Unit
from verify.running.refine import Rows, refine

Columns = dict[str, Any]


def _identity_rows(unit: Unit) -> Iterator[Rows]:
    """An identity has no n, α or margin: its row holds zeros, and 1 or −1 for true or false."""
    for identity in unit.identities:
        sign = np.array([1.0 if identities.holds(identity.residuals()) else -1.0])
        outcome = Outcome(Margins(sign, sign, np.array([-1])), np.array([0]))
        yield Rows(identity.id, 0, 0, False, [0], [0], np.array([True]), outcome)


def unit_rows(unit: Unit, rungs: Sequence[Arithmetic]) -> Iterator[Rows]:
    checks, grid = unit.checks(), unit.grid()
    yield from _identity_rows(unit)
    if grid is None:
        for n in checks:
            ends = ends_estimate(n, *unit.alpha)
            yield from refine(Batch(ends[:-1], ends[1:], rungs), n, checks[n])
        return

    # With n in the inner loop, the limits of n + 1 that Proposition 3 needs serve the next n as well.
    largest = max(checks)
    size = capacity(rungs[0], checks[largest][0], largest)
    for start in range(0, len(grid[0]), size):
        batch = Batch(grid[0][start : start + size], grid[1][start : start + size], rungs)
        for n in checks:
            yield from refine(batch, n, checks[n])


def compute(unit: Unit, engine: str, bits: int, label: Mapping[str, Any]) -> bytes:
    """Rows are in order of check, n, probe, depth and α, whatever the engine."""
    parts: list[tuple[tuple[str, int, bool, int], Columns]] = []
    last_lows = None
    for rows in unit_rows(unit, ladder(engine, bits)):
        if rows.lows is not last_lows:
            last_lows, lows, highs = rows.lows, pack(rows.lows), pack(rows.highs)
        margins = rows.outcome.margins
        columns: Columns = {"alpha_lo": lows[rows.kept], "alpha_hi": highs[rows.kept], "bits": rows.outcome.bits}
        columns |= {"margin_lo": margins.lower, "margin_hi": margins.upper, "x": margins.x}
        parts.append(((rows.check, rows.n, rows.probe, rows.depth), columns))
    parts.sort(key=lambda part: part[0])

    table: Columns = {name: np.concatenate([part[name] for _, part in parts]) for name in parts[0][1]}
    checks, ns, probes, depths = zip(*(key for key, _ in parts), strict=True)
    names, sizes = sorted(set(checks)), [len(part["x"]) for _, part in parts]
    constants = {"check": [names.index(check) for check in checks], "n": ns, "probe": probes, "depth": depths}
    table |= {name: np.repeat(values, sizes) for name, values in constants.items()}
    table["status"] = status_of(table["margin_lo"], table["margin_hi"])
    return encode(table, {"check": names, "status": STATUSES}, label)
