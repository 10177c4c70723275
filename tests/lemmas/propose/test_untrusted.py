"""Whatever a proposer returns, a false claim is not proved and a true one is not refuted."""

import numpy as np
import pytest

from lemmas import midp_loop
from lemmas.levels import unpack
from lemmas.limits import roots
from verify.request import Request
from verify.running import compute, refine
from verify.running.runner import prove

SPOILED = {
    "short": lambda items: items[:1],
    "all but the last": lambda items: items[:-1],
    "empty": lambda items: items[:0],
    "repeated": lambda items: [items[0]] * len(items),
    "too long": lambda items: [*items, *items],
    "nan": lambda items: [item * np.nan for item in items],
    "reversed": lambda items: items[::-1],
    "wrong": lambda items: [item * 3 - 1 for item in items],
}
# Each proposer, with a claim that uses it: where that is true, and where it is false.
PROPOSERS = {
    "olc_estimate": (roots, "prop3", 5, "0.3:0.3002", "0.3367:0.3369"),
    "tail_root_estimate": (roots, "prop4", 10, "0.15:0.155", "0.16:0.161"),
    "schedule_estimate": (midp_loop, "prop4", 10, "0.15:0.155", "0.16:0.161"),
    "ends_estimate": (compute, "prop4", 10, "0.15:0.155", "0.16:0.161"),
}


def verdict(claim, n, alpha):
    return prove(Request.parse([claim], n, alpha))["verdict"]


@pytest.mark.parametrize("spoil", SPOILED)
@pytest.mark.parametrize("proposer", PROPOSERS)
def test_bad_output_costs_no_truth(monkeypatch, proposer, spoil):
    module, claim, n, true, false = PROPOSERS[proposer]
    real = getattr(module, proposer)

    def spoiled(*args):
        if proposer != "ends_estimate":
            return SPOILED[spoil](list(real(*args)))
        return [end if end == end else 2**127 for end in SPOILED[spoil](list(map(unpack, real(*args))))]

    monkeypatch.setattr(module, proposer, spoiled)
    monkeypatch.setattr(refine, "MAX_DEPTH", 6)
    assert verdict(claim, n, true) != "refuted" and verdict(claim, n, false) != "proved"


def test_the_cases_are_true_and_false_as_stated():
    for _, claim, n, true, false in PROPOSERS.values():
        assert (verdict(claim, n, true), verdict(claim, n, false)) == ("proved", "refuted")


def test_one_gap_of_fifty_is_not_a_proof(monkeypatch):
    real = midp_loop.schedule_estimate
    monkeypatch.setattr(midp_loop, "schedule_estimate", lambda *args: list(real(*args))[:1])
    assert verdict("prop4", 50, "0.05:0.1") == "inconclusive"


def test_a_proposer_cannot_change_the_enclosures_that_it_is_shown(monkeypatch):
    real, before = roots.olc_estimate, prove(Request.parse(["prop1"], 3, "0.1"))

    def scribbling(n, m, *arrays):
        guess = real(n, m, *arrays)
        for array in arrays:
            array[:] = 0.25
        return guess

    monkeypatch.setattr(roots, "olc_estimate", scribbling)
    assert prove(Request.parse(["prop1"], 3, "0.1")) == before
