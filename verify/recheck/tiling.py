"""Check that each check's slices tile its range at each n, or its boxes its domain, a file at a time."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from verify.recheck.boxes.domains import DOMAINS
from verify.recheck.boxes.tiling import BoxTiling
from verify.recheck.expected.claims import FOR_THE_RECORD, GRID_OF, IDENTITIES, Span, by_hand, span_text
from verify.recheck.expected.request import Key, Request
from verify.recheck.reading.rows import CHECKS, MISSING, UNCALLED, Disagreement, Rows, about_rows, pack, unpack
from verify.recheck.slices.refinement import check_refinement

GRID_UP_TO = 1024  # past this n, any tiling will do

Fault = tuple[str, str | None, int, int]  # the reason, the file, and the ends of the range of α


@cache
def _cuts(check: str, span: Span) -> np.ndarray:
    """The paper's cuts, clipped to the range. Empty if the check has no grid there."""
    grid = GRID_OF.get(check)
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
    boxes: BoxTiling = field(default_factory=BoxTiling)

    def add(self, rows: Rows, file: str) -> list[Disagreement]:
        """Take in one file, keeping only the stretches of α that it covers."""
        faults: dict[str, list[Rows]] = defaultdict(list)
        for (check, n), group in _groups(rows):
            if check in DOMAINS:
                self.boxes.add(check, group, file)
                continue
            points = self.request.points(check)
            open_ends, wrong = check_refinement(group, may_refine=points is None and check != FOR_THE_RECORD)
            first = group[(group["depth"] == 0) & ~group["probe"]]
            first = first[np.argsort(first["alpha_lo"], kind="stable")]
            starts, stops = first["alpha_lo"], first["alpha_hi"]
            if points is None:
                off = _off_grid(starts, stops, _cuts(check, self.request.reach(check)) if n <= GRID_UP_TO else pack())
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

    def _settle_division(self) -> None:
        starts: dict[str, int] = {}
        for (check, _), pieces in self.pieces.items():
            for lo, _, _ in pieces:
                starts[check] = min(lo, starts.get(check, lo))
        self.request = self.request.divided_as(starts)

    def _faults(self, key: Key, wanted: bool) -> Iterator[Fault]:
        pieces, points = sorted(self.pieces[key]), self.request.points(key[0])
        if not wanted and key[0] not in IDENTITIES:
            return ((UNCALLED, file, lo, hi) for lo, hi, file in pieces)
        return _range_faults(pieces, self.request.span(key[0])) if points is None else _point_faults(pieces, points)

    def finish(self) -> list[Disagreement]:
        """The holes and overlaps, once every file is in. Boxes that a run could have left out must still tile."""
        self._settle_division()
        wanted = {key for claim in self.request.claims for key in self.request.needs(claim)}
        seen = {*self.pieces, *((check, 0) for check in self.boxes.pieces)}
        found = []
        for check, n in sorted(wanted | seen, key=lambda key: (CHECKS.index(key[0]), key[1])):
            if check in DOMAINS:
                found += self.boxes.finish(check)
                continue
            for reason, file, lo, hi in self._faults((check, n), (check, n) in wanted):
                found.append(Disagreement(reason, file, check, n, span_text(lo, hi)))
                if not by_hand(check, n, hi):
                    self.unproved.add((check, n))
        self.unproved |= {(check, 0) for check in self.boxes.unproved}
        return found

    def tiles(self, claim: str) -> bool:
        met = all(key[0] == FOR_THE_RECORD or key not in self.unproved for key in self.request.needs(claim))
        return met and self.request.reaches_every_n(claim)


def _range_faults(pieces: list[tuple[int, int, str]], span: Span) -> Iterator[Fault]:
    reached, last = span[0], None
    for lo, hi, file in pieces:
        if lo < span[0]:
            yield UNCALLED, file, lo, min(hi, span[0])
        elif lo > reached:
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
