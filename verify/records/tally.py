"""Reduce one record file to counts and covered ranges, checking it against the slices expected of it."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from lemmas.margins import FAIL, PASS, STATUSES, status_of
from verify.records.format import Packed, pack, packed_column, unpack
from verify.request import Range
from verify.running.plan import Unit


@dataclass(frozen=True)
class Place:
    """The smallest margin among some rows, and the row with the least upper bound."""

    n: int
    alpha: Range
    x: int
    margin: tuple[float, float]


def least(places: Iterable[Place | None]) -> Place | None:
    found = [place for place in places if place]
    if not found:
        return None
    best = min(found, key=lambda place: place.margin[1])
    return Place(best.n, best.alpha, best.x, (min(p.margin[0] for p in found), best.margin[1]))


@dataclass(frozen=True)
class Tally:
    """One check at one n, in one file. Counts are in the order of STATUSES."""

    check: str
    n: int
    start: tuple[int, ...]  # on the starting grid
    final: tuple[int, ...]  # slices that were not halved
    depth: int
    bits: int
    passed: tuple[Range, ...]
    tightest: Place | None
    worst: Place | None  # among failures on the starting grid
    witnesses: tuple[Place, ...]  # failures at a single α: the lowest, then the lowest and highest with a margin
    statuses: str  # a hash of every slice and its status


def _order(alpha: Packed) -> Any:
    return np.lexsort((alpha["low"], alpha["high"]))


def _less(a: Packed, b: Packed) -> Any:
    return (a["high"] < b["high"]) | ((a["high"] == b["high"]) & (a["low"] < b["low"]))


def _joined(lows: Packed, highs: Packed) -> tuple[Range, ...]:
    """The ranges that sorted slices cover. Two slices join only where their ends are exactly equal."""
    if not len(lows):
        return ()
    if _less(highs, lows).any() or _less(lows[1:], highs[:-1]).any():
        raise ValueError("has slices that overlap")
    breaks = np.flatnonzero(_less(highs[:-1], lows[1:])).tolist()
    firsts, lasts = [0, *(k + 1 for k in breaks)], [*breaks, len(lows) - 1]
    return tuple((unpack(lows[a]), unpack(highs[b])) for a, b in zip(firsts, lasts, strict=True))


class _Rows:
    """A file's columns, as a pandas frame and as arrays."""

    def __init__(self, table: Any) -> None:
        self.frame = table.drop_columns(["alpha_lo", "alpha_hi"]).to_pandas(use_threads=False)
        self.lows, self.highs = packed_column(table, "alpha_lo"), packed_column(table, "alpha_hi")
        self.depth, self.probe, self.x, self.bits, self.lower, self.upper = (
            self.frame[name].to_numpy() for name in ("depth", "probe", "x", "bits", "margin_lo", "margin_hi")
        )
        self.status = status_of(self.lower, self.upper)
        if (self.frame["status"].cat.set_categories(STATUSES).cat.codes != self.status).any():
            raise ValueError("has a status that its margin does not support")

    def place(self, n: int, rows: Any) -> Place | None:
        if not len(rows):
            return None
        j = rows[np.argmin(self.upper[rows])]
        alpha = unpack(self.lows[j]), unpack(self.highs[j])
        margin = float(self.lower[rows].min()), float(self.upper[j])
        return Place(n, alpha, int(self.x[j]), margin)

    def witnesses(self, n: int, failed: Any) -> tuple[Place, ...]:
        points = failed[~_less(self.lows[failed], self.highs[failed])]
        points = points[_order(self.lows[points])]
        with_margin = points[np.isfinite(self.lower[points])]
        return tuple(
            place for rows in (points[:1], with_margin[:1], with_margin[-1:]) if (place := self.place(n, rows))
        )

    def tally(self, check: str, n: int, group: Any, alpha: Range, grid: bytes | None) -> Tally:
        """The starting slices must be `grid`, or where there is none must tile `alpha`."""
        slices = group[~self.probe[group]]
        depth, status = self.depth[slices], self.status[slices]
        start = slices[depth == 0]
        lows, highs = self.lows[start], self.highs[start]
        if not (lows.tobytes() + highs.tobytes() == grid if grid else _joined(lows, highs) == (alpha,)):
            raise ValueError(f"does not hold the starting slices of {check} at n = {n}")

        final = np.bincount(status, minlength=len(STATUSES))
        final[FAIL] -= (len(slices) - len(start)) // 2
        passes = slices[status == PASS]
        if depth.max() > 0:
            passes = passes[_order(self.lows[passes])]
        digest = hashlib.sha256(b"".join(part.tobytes() for part in (self.lows[slices], self.highs[slices], status)))
        return Tally(
            check,
            n,
            tuple(np.bincount(self.status[start], minlength=len(STATUSES)).tolist()),
            tuple(final.tolist()),
            int(depth.max()),
            int(self.bits[slices].max()),
            _joined(self.lows[passes], self.highs[passes]),
            self.place(n, passes),
            self.place(n, start[self.status[start] == FAIL]),
            self.witnesses(n, group[self.status[group] == FAIL]),
            digest.hexdigest(),
        )


def tally(table: Any, unit: Unit) -> list[Tally]:
    """Raises ValueError, with the reason, unless the table is a whole and consistent answer to the unit."""
    rows = _Rows(table)
    groups = rows.frame.groupby(["check", "n"], observed=True).indices
    keys = [(identity.id, 0) for identity in unit.identities]
    keys += [(check.id, n) for n, checks in unit.checks().items() for check in checks]
    if set(groups) != set(keys):
        raise ValueError("does not hold the checks and the n that it should")
    grid = unit.grid()
    expected = None if grid is None else pack(grid[0] + grid[1]).tobytes()
    return [rows.tally(check, n, groups[check, n], unit.alpha, expected) for check, n in keys]
