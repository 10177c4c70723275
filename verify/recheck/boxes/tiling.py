"""Check, exactly, that each check's boxes tile its domain."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from verify.recheck.boxes.domains import LETTERS, LONGEST_PATH
from verify.recheck.reading.rows import MISSING, NAMED, PASS, Disagreement, Rows

OVERLAP = "the boxes here are duplicated or overlap"

# On each axis, the letters that halved it. Paths that differ only in the order of the axes name the same box.
Halvings = tuple[str, ...]


@dataclass(frozen=True)
class Piece:
    path: str
    halvings: Halvings
    file: str


def _halvings(path: str) -> Halvings:
    return tuple("".join(letter for letter in path if letter.lower() == axis) for axis in LETTERS)


def joined(paths: list[str]) -> list[str]:
    """The boxes with each pair of halves replaced by its whole, which covers every point as often as they did."""
    levels: list[Counter[str]] = [Counter() for _ in range(LONGEST_PATH + 1)]
    for path in paths:
        levels[len(path)][path] += 1
    for depth in range(LONGEST_PATH, 0, -1):
        level = levels[depth]
        for path in [path for path in level if path[-1].islower()]:
            if pairs := min(level[path], level[other := path[:-1] + path[-1].upper()]):
                level[path] -= pairs
                level[other] -= pairs
                levels[depth - 1][path[:-1]] += pairs
    return [path for level in levels for path in level.elements()]


def _next_axis(piece: Piece, cell: Halvings) -> int | None:
    """The first halving on the piece's path that the cell has not had. None if the piece holds all of the cell."""
    had = [len(letters) for letters in cell]
    for letter in piece.path:
        axis = LETTERS.index(letter.lower())
        had[axis] -= 1
        if had[axis] < 0:
            return axis
    return None


def faults(pieces: list[Piece], path: str = "") -> Iterator[tuple[str, str | None, str]]:
    """The reason, file and path of each part of a cell that is not covered just once by the pieces that meet it."""
    if not pieces:
        yield MISSING, None, path
        return
    cell = _halvings(path)
    coarsest = min(pieces, key=lambda piece: len(piece.path))
    axis = _next_axis(coarsest, cell)
    if axis is None:
        for piece in pieces:
            if piece is not coarsest:
                yield OVERLAP, piece.file, max(path, piece.path, key=len)
        return
    done = len(cell[axis])
    for letter in LETTERS[axis], LETTERS[axis].upper():
        inside = [piece for piece in pieces if piece.halvings[axis][done : done + 1] in ("", letter)]
        yield from faults(inside, path + letter)


@dataclass
class BoxTiling:
    pieces: dict[str, list[Piece]] = field(default_factory=lambda: defaultdict(list))
    unproved: set[str] = field(default_factory=set)

    def add(self, check: str, rows: Rows, file: str) -> None:
        paths = joined([path.decode() for path in rows["box"].tolist()])
        self.pieces[check] += [Piece(path, _halvings(path), file) for path in paths]
        if (rows["status"] != PASS).any():
            self.unproved.add(check)

    def finish(self, check: str) -> list[Disagreement]:
        """The holes and overlaps. Boxes of any status must tile, and the check holds if they all pass."""
        first = list(islice(faults(self.pieces[check]), NAMED + 1))
        found = [Disagreement(reason, file, check, 0, box=path) for reason, file, path in first[:NAMED]]
        if first[NAMED:]:
            found.append(Disagreement("there are more holes or overlaps among the boxes", check=check))
        if found:
            self.unproved.add(check)
        return found
