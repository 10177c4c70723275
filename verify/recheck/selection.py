"""Choose the rows to recompute, while the files go by."""

from collections.abc import Iterator

import numpy as np

from verify.recheck.expected.claims import IDENTITIES
from verify.recheck.reading.rows import CHECKS, FAIL, PASS, ROW, UNDECIDED, Rows

TIGHTEST = 2


def _extremes(rows: Rows) -> Iterator[tuple[str, np.ndarray, np.ndarray, int]]:
    """Each kind of row that is always recomputed: its name, its members, their rank, and how many to take."""
    lo, hi, failed = rows["margin_lo"], rows["margin_hi"], rows["status"] == FAIL
    yield "tightest pass", rows["status"] == PASS, lo, TIGHTEST
    yield "tightest failure", failed, -hi, TIGHTEST
    yield "counterexample", failed & (rows["alpha_lo"] == rows["alpha_hi"]) & np.isfinite(lo), hi, 1
    yield "missing limits", failed & np.isneginf(lo), -hi, 1
    yield "undecided", rows["status"] == UNDECIDED, hi, 1


def _least(ranks: np.ndarray, count: int) -> np.ndarray:
    if count >= len(ranks):
        return np.arange(len(ranks))
    return np.argpartition(ranks, count)[:count]


class Selection:
    """Keeps the least few rows of each check under each ranking. A random ranking gives a uniform sample."""

    def __init__(self, sample: int, seed: int) -> None:
        self.sample, self.random = sample, np.random.default_rng(seed)
        self.kept: dict[tuple[str, str], tuple[np.ndarray, Rows]] = {}

    def add(self, rows: Rows) -> None:
        for code in np.unique(rows["check"]):
            check, mine = CHECKS[code], rows[rows["check"] == code]
            kinds = list(_extremes(mine))
            if check not in IDENTITIES:
                kinds.append(("random", np.ones(len(mine), bool), self.random.random(len(mine)), self.sample))
            for kind, members, ranks, count in kinds:
                new = np.flatnonzero(members)[_least(ranks[members], count)]
                old_ranks, old_rows = self.kept.get((kind, check), (ranks[:0], mine[:0]))
                both_ranks, both = np.concatenate([old_ranks, ranks[new]]), np.concatenate([old_rows, mine[new]])
                best = np.argsort(both_ranks, kind="stable")[:count]
                self.kept[kind, check] = both_ranks[best], both[best]

    def chosen(self) -> tuple[Rows, int]:
        """The rows to recompute, and how many were drawn at random."""
        nothing = np.zeros(0, ROW)
        always = [rows for (kind, _), (_, rows) in self.kept.items() if kind != "random"]
        draws = [rows for (kind, _), (_, rows) in self.kept.items() if kind == "random"]
        # The checks take turns, so that one with few rows gets its share, and leaves to the others what it cannot use.
        turns = np.concatenate([np.zeros(0), *(np.arange(len(rows)) for rows in draws)])
        drawn = np.concatenate([nothing, *draws])[np.argsort(turns, kind="stable")[: self.sample]]
        rows = np.concatenate([*always, drawn])
        rows = rows[np.unique(rows["file"].astype(np.int64) << 32 | rows["index"], return_index=True)[1]]
        return rows[np.lexsort((rows["alpha_lo"], rows["n"]))], len(drawn)  # neighbours share their limits
