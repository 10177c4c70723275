"""Whatever a proposer returns, a false claim is not proved and a true one is not refuted."""

import re
import sys
import traceback
from collections.abc import Iterator
from copy import deepcopy
from functools import partial
from types import FunctionType

import numpy as np
import pytest

from lemmas import midp_loop
from lemmas.arithmetic import doubles, kernel
from lemmas.claims import BOX_CHECKS, CHECKS
from lemmas.every_n import windows
from lemmas.levels import level, unpack
from lemmas.limits import roots
from lemmas.slices import Slices
from lemmas.verdict.evaluator import evaluate, evaluate_boxes
from verify.provenance import trusted_files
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
        if proposer == "schedule_estimate":
            return [(first, count, SPOILED[spoil](list(on))) for first, count, on in real(*args)]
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
    monkeypatch.setattr(
        midp_loop, "schedule_estimate", lambda *args: [(n, 1, on) for n, _, on in list(real(*args))[:1]]
    )
    assert verdict("prop4", 50, "0.05:0.1") == "inconclusive"


@pytest.mark.parametrize("gaps", [(6, 1), (-3, 2), (2, 0), (2, 99)])
def test_a_schedule_that_names_no_gap_or_too_few_is_inconclusive(monkeypatch, gaps):
    monkeypatch.setattr(midp_loop, "schedule_estimate", lambda n, low, high, S, R: [(*gaps, np.arange(len(R)))])
    assert verdict("prop4", 5, "0.1") == "inconclusive"


def scribble(thing):
    """Overwrite every array that can be reached. Anything but plain data and a bare function is refused."""
    if isinstance(thing, np.ndarray):
        while isinstance(thing.base, np.ndarray):
            thing = thing.base
        thing[...] = 1
    elif isinstance(thing, list | tuple):
        for each in thing:
            scribble(each)
    elif isinstance(thing, partial):
        scribble([thing.func, thing.args, *thing.keywords.values()])
        thing.__setstate__((thing.func, tuple(each + 1 for each in thing.args), {}, None))
    elif isinstance(thing, FunctionType):
        scribble([cell.cell_contents for cell in thing.__closure__ or ()])
    else:
        assert isinstance(thing, int | float | np.integer)


def on_slices(*checks):
    def rows(arithmetic):
        slices = Slices(arithmetic, [level("0.1"), level("0.11")], [level("0.11"), level("0.12")])
        return [each.table.tobytes() for each in evaluate([CHECKS[check] for check in checks], slices, 4).values()]

    return rows


def on_a_box(arithmetic):
    return evaluate_boxes(BOX_CHECKS["midp-last"], arithmetic, np.array([b"aBaBaB"])).table.tobytes()


USES = {
    (roots, "olc_estimate"): on_slices("lemma-a1", "lemma-a3", "upper"),
    (roots, "tail_root_estimate"): on_slices("a22", "loop"),
    (midp_loop, "schedule_estimate"): on_slices("loop"),
    (windows, "root_estimate"): on_a_box,
}


def test_those_are_all_the_proposers_that_trusted_code_calls():
    sources = [path.read_text() for path in trusted_files().values()]
    imported = [names for source in sources for names in re.findall(r"(?:from|import) lemmas.propose(.*)", source)]
    assert {name for names in imported for name in names.split(" import ")[1].split(", ")} == {name for _, name in USES}


@pytest.mark.parametrize(("module", "name"), USES, ids=[name for _, name in USES])
def test_a_proposer_cannot_alter_what_is_certified(arithmetic, monkeypatch, module, name):
    """It overwrites all that it is shown, and all that it returned before."""
    real, before, returned = getattr(module, name), USES[module, name](arithmetic), []

    def scribbling(*args):
        guess = real(*args)
        guess = deepcopy(list(guess) if isinstance(guess, Iterator) else guess)
        scribble([args, returned])
        returned.append(guess)
        return guess

    monkeypatch.setattr(module, name, scribbling)
    assert USES[module, name](arithmetic) == before and returned


def _nothing():
    pass


def test_arb_certifies_without_compiled_code(monkeypatch):
    """Only a proposer may compile, so `--engine arb` does not rest on the compiler or its cache."""
    real, fused, callers = kernel.compiled, doubles._fused, set()

    def spying(*args):
        callers.add(
            any(f.f_globals["__name__"].startswith("lemmas.propose") for f, _ in traceback.walk_stack(sys._getframe()))
        )
        return real(*args)

    monkeypatch.setattr(doubles, "_fused", lambda *args: spying(_nothing) and fused(*args))
    for name, module in list(sys.modules.items()):
        if name.startswith("lemmas.") and getattr(module, "compiled", None) is real:
            monkeypatch.setattr(module, "compiled", spying)
    assert prove(Request.parse(n=3, alpha="0.1:0.101", engine="arb"))["verdict"] == "proved"
    assert callers == {True}
