"""Check that each check's slices tile its range at each n, a file at a time."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from verify.recheck.claims import CLAIM_OF, CLAIMS, FOR_THE_RECORD, Request, Span, by_hand, span_text
from verify.recheck.refinement import check_refinement
from verify.recheck.rows import CHECKS, Disagreement, Rows, about_rows, pack, unpack

MISSING = "no record covers this: a file or row is missing"
GRID_UP_TO = 1024  # past this n, any tiling will do

Key = tuple[str, int]


@cache
def _cuts(check: str, span: Span) -> np.ndarray:
    """The paper's cuts, clipped to the range. Empty if the check has no grid there."""
    grid = CLAIMS[CLAIM_OF[check]].grid
    if not grid or span[1] <= grid[0] or span[0] >= grid[-1]:
        return pack()
    return pack(max(span[0], grid[0]), *(cut for cut in grid if span[0] < cut < span[1]), min(span[1], grid[-1]))


def _off_grid(starts: np.ndarray, stops: np.ndarray, cuts: np.ndarray) -> np.ndarray:
    """Which slices are empty, or reach into the grid without being one of its cells."""
    if not len(cuts):
        return starts == stops
    cuts = np.unique(cuts)
    k = np.searchsorted(cuts, starts).clip(max=len(cuts) - 2)
    is_cell = (cuts[k] == starts) & (cuts[k + 1] == stops)
    return (starts == stops) | ((stops > cuts[0]) & (starts < cuts[-1]) & ~is_cell)


def _stretches(starts: np.ndarray, stops: np.ndarray) -> list[Span]:
    """Sorted slices, with those that touch joined up."""
    breaks = np.flatnonzero(starts[1:] != stops[:-1]).tolist()
    firsts, lasts = [0, *(k + 1 for k in breaks)], [*breaks, len(starts) - 1]
    return [(unpack(starts[a]), unpack(stops[b])) for a, b in zip(firsts, lasts, strict=True) if len(starts)]


def _groups(rows: Rows) -> Iterator[tuple[Key, Rows]]:
    codes = rows["check"].astype(np.int64) << 32 | rows["n"]
    order = np.argsort(codes, kind="stable")
    for places in np.split(order, np.flatnonzero(np.diff(codes[order])) + 1):
        if len(places):
            group = rows[places]
            yield (CHECKS[group["check"][0]], int(group["n"][0])), group


@dataclass
class Tiling:
    request: Request
    pieces: dict[Key, list[tuple[int, int, str]]] = field(default_factory=lambda: defaultdict(list))
    unproved: set[Key] = field(default_factory=set)  # where passing slices and bounds by hand leave a gap

    def add(self, rows: Rows, file: str) -> list[Disagreement]:
        """Take in one file, keeping only the stretches of α that it covers."""
        faults: dict[str, list[Rows]] = defaultdict(list)
        for (check, n), group in _groups(rows):
            points = self.request.points(check)
            open_ends, wrong = check_refinement(group, may_refine=points is None and check != FOR_THE_RECORD)
            first = group[(group["depth"] == 0) & ~group["probe"]]
            first = first[np.argsort(first["alpha_lo"], kind="stable")]
            starts, stops = first["alpha_lo"], first["alpha_hi"]
            if points is None:
                off = _off_grid(starts, stops, _cuts(check, self.request.span(check)) if n <= GRID_UP_TO else pack())
                wrong["the slice is empty, or is not on the paper's grid"] = first[off]
                spans = _stretches(starts, stops)
            else:
                off = (starts != stops) | ~np.isin(starts, pack(*points))
                wrong["the row is not at an α that the request calls for"] = first[off]
                spans = [(unpack(start), unpack(start)) for start in starts[~off]]
            self.pieces[check, n] += [(lo, hi, file) for lo, hi in spans]
            if not all(by_hand(check, n, end) for end in open_ends):
                self.unproved.add((check, n))
            for reason, faulty in wrong.items():
                faults[reason].append(faulty)
        return [item for reason, parts in faults.items() for item in about_rows(reason, file, np.concatenate(parts))]

    def finish(self, wanted: set[Key]) -> list[Disagreement]:
        """The holes and overlaps, once every file is in."""
        found = []
        for check, n in sorted(wanted, key=lambda key: (CHECKS.index(key[0]), key[1])):
            pieces, points = sorted(self.pieces[check, n]), self.request.points(check)
            faults = (
                _range_faults(pieces, self.request.span(check)) if points is None else _point_faults(pieces, points)
            )
            for reason, file, lo, hi in faults:
                found.append(Disagreement(reason, file, check, n, span_text(lo, hi)))
                if not by_hand(check, n, hi):
                    self.unproved.add((check, n))
        return found

    def tiles(self, claim: str) -> bool:
        return all(key[0] == FOR_THE_RECORD or key not in self.unproved for key in self.request.needs(claim))


Fault = tuple[str, str | None, int, int]


def _range_faults(pieces: list[tuple[int, int, str]], span: Span) -> Iterator[Fault]:
    reached, last = span[0], None
    for lo, hi, file in pieces:
        if lo > reached:
            yield MISSING, file if file == last else None, reached, lo
        elif lo < reached:
            yield "the slices here are duplicated or overlap", file, lo, min(hi, reached)
        reached, last = max(reached, hi), file
    if reached < span[1]:
        yield MISSING, None, reached, span[1]


def _point_faults(pieces: list[tuple[int, int, str]], points: list[int]) -> Iterator[Fault]:
    for point in points:
        files = [file for lo, _, file in pieces if lo == point]
        if not files:
            yield MISSING, None, point, point
        for file in files[1:]:
            yield "the row is duplicated", file, point, point
