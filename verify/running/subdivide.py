"""Halve boxes until they pass, or until it is plain that they will not."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from lemmas.arithmetic.doubles import UNTESTED
from lemmas.arithmetic.interface import Arithmetic
from lemmas.boxes import PATH, Paths
from lemmas.checks import BoxCheck
from lemmas.propose.boxes import halving
from lemmas.verdict.evaluator import evaluate_boxes
from lemmas.verdict.rows import FAIL, Rows, concatenate

BATCH = 4096
MOST_OPEN = 2**18  # boxes of one depth
CLEAR = 1e-6  # a smaller margin is halved too, so that Arb passes the boxes that doubles chose


def _evaluate(check: BoxCheck, arithmetic: Arithmetic, paths: Paths) -> Rows:
    starts = range(0, len(paths), BATCH)
    return concatenate([evaluate_boxes(check, arithmetic, paths[start : start + BATCH]) for start in starts])


def _leaves(check: BoxCheck, arithmetic: Arithmetic, box: str) -> Iterator[Rows]:
    rule = halving(check.id, len(check.domain))
    paths, first = np.array(rule.below(box, rule.first_depth), PATH), max(rule.first_depth, len(box))
    for depth, letters in enumerate(islice(rule.letters(), first, None), first):
        rows = _evaluate(check, arithmetic, paths)
        left = ~(rows.table["margin_lo"] > CLEAR)
        if not 0 < left.sum() <= MOST_OPEN or depth == PATH.itemsize or (rows.status == FAIL).any():
            yield rows
            return
        yield rows.take(~left)
        paths = np.concatenate([np.char.add(paths[left], letter.encode()) for letter in letters]).astype(PATH)


def subdivide(check: BoxCheck, arithmetic: Arithmetic, box: str) -> Rows:
    """Rows whose boxes tile `box`, in order of their paths. Doubles choose the boxes, whatever certifies them."""
    rows = concatenate(list(_leaves(check, UNTESTED, box)))
    rows = rows.take(np.argsort(rows.table["box"]))
    return rows if arithmetic is UNTESTED else _evaluate(check, arithmetic, rows.table["box"])
