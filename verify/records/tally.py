"""Reduce one record file to counts and coverage, checking that it holds what its unit should."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lemmas.claims import BOX_CHECKS
from lemmas.verdict.coverage import Coverage, Place, coverage, joined, merged, place
from lemmas.verdict.rows import FAIL, PASS, STATUSES, Rows
from verify.records.format import Tried
from verify.records.manifest import Unit

UNTILED = ("samples",)  # grids whose starting slices are points


@dataclass(frozen=True)
class Tally:
    """One check at one n, in one file. Counts are in the order of STATUSES. A verdict uses `coverage` alone."""

    coverage: Coverage
    start: tuple[int, ...]  # on the starting grid
    final: tuple[int, ...]  # slices that were not halved
    depth: int
    bits: int
    tightest: Place | None
    worst: Place | None  # among failures on the starting grid
    statuses: str  # a hash of every slice and its status


def least(places: Iterable[Place | None]) -> Place | None:
    """The place with the least upper bound, and bounds on the smallest margin of all."""
    found = [each for each in places if each]
    if not found:
        return None
    best = min(found, key=lambda each: each.margin[1])
    return replace(best, margin=(min(each.margin[0] for each in found), best.margin[1]))


def _least_row(rows: Rows, among: Any) -> Place | None:
    which = np.flatnonzero(among)
    if not len(which):
        return None
    lowers, uppers = (rows.table[name][_as_index(among)] for name in ("margin_lo", "margin_hi"))
    best = place(rows, which[uppers.argmin()])
    return best if len(which) == 1 else replace(best, margin=(float(lowers.min()), best.margin[1]))


def _as_index(mask: Any) -> Any:
    """The mask, or in the usual case that it takes every row, an index that copies nothing."""
    return slice(None) if mask.all() else mask


def _tally(tried: Tried, unit: Unit) -> Tally:
    rows, status, is_slice = tried.rows, tried.rows.status, ~np.asarray(tried.probe)
    lows, highs, start = rows.table["alpha_lo"], rows.table["alpha_hi"], is_slice & (tried.depth == 0)
    found, usual = coverage(rows), start.all() and (status == PASS).all()
    tiled = found.passed if usual else joined(lows[start], highs[start])
    if not tiled or (unit.grid not in UNTILED and tiled != (unit.alpha,)):
        raise ValueError(f"does not hold the starting slices of {rows.check} at n = {rows.n}")

    slices = _as_index(is_slice)
    first, final = (np.bincount(status[among], minlength=len(STATUSES)) for among in (_as_index(start), slices))
    final[FAIL] -= (final.sum() - first.sum()) // 2  # each slice that was halved had failed, and added two
    digest = hashlib.sha256()
    for column in (lows, highs, status):
        digest.update(column.view(f"V{column.itemsize}")[slices].tobytes())
    return Tally(
        found,
        tuple(first.tolist()),
        tuple(final.tolist()),
        int(np.asarray(tried.depth)[slices].max()),
        int(rows.table["bits"][slices].max()),
        _least_row(rows, status == PASS),
        _least_row(rows, start & (status == FAIL)) if first[FAIL] else None,
        digest.hexdigest(),
    )


def _tally_boxes(tried: Tried, unit: Unit) -> Tally:
    """Only boxes that were not halved have rows, so they count as both the start and the end."""
    rows, status, found = tried.rows, tried.rows.status, coverage(tried.rows)
    # The verdict would not count them. This only names the cause, and has `run` compute them again.
    if rows.check in BOX_CHECKS and {rows.scope, unit.grid} != {BOX_CHECKS[rows.check].scope}:
        raise ValueError(f"holds boxes of {rows.check} on another domain than this release's")
    if merged([*found.boxes, *rows.table["box"][status != PASS].astype(str)]) != (unit.box,):
        raise ValueError(f"does not hold boxes that tile its part of {rows.check}")
    counts = tuple(np.bincount(status, minlength=len(STATUSES)).tolist())
    return Tally(
        found,
        counts,
        counts,
        int(np.max(tried.depth)),
        int(rows.table["bits"].max()),
        _least_row(rows, status == PASS),
        _least_row(rows, status == FAIL),
        hashlib.sha256(rows.table["box"].tobytes() + status.tobytes()).hexdigest(),
    )


def tally(parts: Iterable[Tried], unit: Unit) -> list[Tally]:
    """Raises ValueError, with the reason, unless the rows are a whole and consistent answer to the unit."""
    found = {(tried.rows.check, tried.rows.n): tried for tried in parts}
    if found.keys() != {(check, n) for check, ns in unit.checks.items() for n in ns}:
        raise ValueError("does not hold the checks and the n that it should")
    return [(_tally if unit.box is None else _tally_boxes)(tried, unit) for tried in found.values()]
