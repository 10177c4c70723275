"""Reduce rows to what a verdict needs: the ranges on which a check passes, and single α at which it fails."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from lemmas.levels import Level, Packed, Range, ascending, less, unpack
from lemmas.verdict.rows import BOX_ROW, FAIL, PASS, Rows


@dataclass(frozen=True)
class Place:
    """Where a check has this margin."""

    check: str
    n: int
    alpha: Range
    x: int
    margin: tuple[float, float]
    box: str | None = None


@dataclass(frozen=True)
class Coverage:
    """What some rows of one check show at one n."""

    check: str
    n: int
    passed: tuple[Range, ...]
    widest: Level  # no passing slice is wider
    failures: tuple[Place, ...]  # at a single α: the lowest, then the lowest and highest with a finite margin
    boxes: tuple[str, ...] = ()  # that passing boxes tile
    scope: str = ""  # of those boxes


def place(rows: Rows, j: int) -> Place:
    row = rows.table[j]
    x, margin = int(row["x"]), (float(row["margin_lo"]), float(row["margin_hi"]))
    if rows.table.dtype == BOX_ROW:
        return Place(rows.check, rows.n, (0, 0), x, margin, row["box"].decode())
    return Place(rows.check, rows.n, (unpack(row["alpha_lo"]), unpack(row["alpha_hi"])), x, margin)


def merged(paths: Iterable[str]) -> tuple[str, ...]:
    """Replace the two halves of a box by the box, for as long as there are any. The whole domain is ""."""
    stack: list[str] = []
    for path in sorted(paths):
        while stack and path[-1:].islower() and stack[-1] == path[:-1] + path[-1].upper():
            path = stack.pop()[:-1]
        stack.append(path)
    return tuple(stack)


def joined(lows: Packed, highs: Packed) -> tuple[Range, ...]:
    """The ranges that sorted slices cover. Two slices join only where their ends are exactly equal."""
    if not len(lows):
        return ()
    if less(highs, lows).any() or less(lows[1:], highs[:-1]).any():
        raise ValueError("has slices that overlap")
    breaks = np.flatnonzero(less(highs[:-1], lows[1:])).tolist()
    firsts, lasts = [0, *(k + 1 for k in breaks)], [*breaks, len(lows) - 1]
    return tuple((unpack(lows[a]), unpack(highs[b])) for a, b in zip(firsts, lasts, strict=True))


def coverage(rows: Rows) -> Coverage:
    if rows.table.dtype == BOX_ROW:
        boxes = merged(rows.table["box"][rows.status == PASS].astype(str).tolist())
        return Coverage(rows.check, rows.n, (), 0, (), boxes, rows.scope)
    status, lows, highs = rows.status, rows.table["alpha_lo"], rows.table["alpha_hi"]
    points = np.flatnonzero((status == FAIL) & ~less(lows, highs))
    points = points[ascending(lows[points])]
    finite = points[np.isfinite(rows.table["margin_lo"][points])]
    failures = tuple(place(rows, j) for j in (*points[:1], *finite[:1], *finite[-1:]))

    if (status != PASS).any() or less(lows[1:], lows[:-1]).any():
        passes = np.flatnonzero(status == PASS)
        passes = passes[ascending(lows.take(passes))]
        lows, highs = lows.take(passes), highs.take(passes)
    widest = int((highs["high"] - lows["high"]).max(initial=0) + 1) << 64
    return Coverage(rows.check, rows.n, joined(lows, highs), widest, failures)
