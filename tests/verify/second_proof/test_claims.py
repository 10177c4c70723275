"""What is claimed is what docs/extension.md needs, all of it is covered, and a false claim does not close."""

from functools import partial
from itertools import pairwise
from math import prod

import mpmath as mp
import pytest
from flint import fmpq
from joblib import parallel_config

from tests.verify.second_proof.oracles import near, true_last_gaps
from verify import second_proof as sp
from verify.second_proof import CHECKS, exact, span

# Each check can fail --------------------------------------------------------------------------------------------------

# The check, a case of it, a slightly false variant of that case, and a box on which the variant is false.
FALSE_CASES = [
    ("gap-e", None, (exact("1.5"), exact("0.7")), (*near("0.01", "0", "0"), span("1.39", "1.4"))),
    ("gap-p", None, (exact("1.2"),), (*near("1.5", "0.004", "0.9999"), span("0.055", "0.062"))),
    ("gap-n-high", None, (exact("1.1"), span("0.5", "1")), near("0.01", "0", "0.9999", "1")),
    ("gap-n-low", None, (exact("1.9"), span("0", "0.5")), near("0.01", "0", "0.9999", "0.02")),
    ("located", (3, 2, 1, exact("0.02")), (3, 2, 1, exact("0.024")), ()),
    ("located-midp", (2, 2, 2, exact("0.02")), (2, 2, 2, exact("0.0801")), ()),
    ("place-first", (2, 1, exact("0.079")), (2, 1, exact("0.08")), (sp.EPS,)),
    ("place-last", (1, 2, exact("0.11")), (1, 2, exact("0.112")), (sp.EPS,)),
]
# The check, a case of it, a corner at the top of its range of α, and one at a larger α where it is false.
FALSE_RANGES = [
    ("first-gaps", (), ("0", "0.26999"), ("0", "0.274")),
    ("last-gaps-6", (6,), ("0", "0.19999", "0"), ("0", "0.28", "0")),
    ("last-gaps-13", (13,), ("0", "0.26999", "0"), ("0", "0.31", "0")),
    ("midp-last", (), ("0", "0.13199"), ("0", "0.1326")),
    ("loop", (200, 200), ("0.13199",), ("0.133923",)),
]


def test_every_check_has_a_false_variant():
    assert {row[0] for row in FALSE_CASES + FALSE_RANGES} == set(CHECKS)


@pytest.mark.parametrize(("name", "case", "false_case", "box"), FALSE_CASES, ids=[row[0] for row in FALSE_CASES])
def test_a_stronger_claim_does_not_close(name, case, false_case, box):
    case = case or CHECKS[name].cases[0]
    assert case in CHECKS[name].cases
    assert sp.prove(name, case, box) >= 1
    with pytest.raises(sp.NotClosed, match=name):
        sp.prove(name, false_case, box)


@pytest.mark.parametrize(("name", "case", "inside", "beyond"), FALSE_RANGES, ids=[row[0] for row in FALSE_RANGES])
def test_a_larger_alpha_does_not_close(name, case, inside, beyond):
    assert case in CHECKS[name].cases
    assert sp.prove(name, case, near(*inside)) == 1
    with pytest.raises(sp.NotClosed, match=name):
        sp.prove(name, case, near(*beyond))


def test_the_last_gaps_fail_where_e_hat_is_truly_negative():
    for k, alpha in ((6, "0.28"), (13, "0.31")):
        gaps = true_last_gaps(10**4, k, mp.mpf(alpha), mp.mpf("0.00001"))
        e_hats, least = [0, 1], 1
        for before, gap in pairwise(gaps):
            e_hats = [1 - e_hat * before["width_over_theta"] / gap["rho"] for e_hat in e_hats]
            least = min(least, *e_hats)
        assert least < 0


# The domains ----------------------------------------------------------------------------------------------------------


def test_the_domains_are_the_pages():
    eps, unit, half = (0, fmpq(1, 201)), (0, 1), fmpq(1, 2)
    region = ((0, 4), unit, unit, (0, 5))
    small, alpha = [(n, m) for n in range(201) for m in range(2, n + 1)], fmpq(1, 50)
    page = {
        "gap-e": (sp.gap_e, [(fmpq(3, 2), 1)], region),
        "gap-p": (sp.gap_p, [(fmpq(3, 2),)], region),
        "gap-n-high": (sp.gap_n, [(fmpq(3, 2), (half, 1))], region),
        "gap-n-low": (sp.gap_n, [(fmpq(5, 2), (0, half))], region),
        "located": (sp.located, [(n, m, i, alpha) for n, m in small if m != n for i in (1, 3)], ()),
        "located-midp": (sp.located, [(n, m, 2, alpha) for n, m in small], ()),
        "first-gaps": (sp.first_gaps, [()], (eps, (fmpq(79, 1000), fmpq(27, 100)))),
        "last-gaps-6": (sp.last_gaps, [(6,)], (eps, (fmpq(79, 1000), fmpq(1, 5)), unit)),
        "last-gaps-13": (sp.last_gaps, [(13,)], (eps, (fmpq(1, 5), fmpq(27, 100)), unit)),
        "midp-last": (sp.midp_last, [()], (eps, (fmpq(11, 100), fmpq(132, 1000)))),
        "loop": (sp.loop, small, ((fmpq(1, 10), fmpq(132, 1000)),)),
    }
    found = {name: (check.passes, check.cases, check.box) for name, check in CHECKS.items()}
    assert [name for name in page if found.get(name) != page[name]] == []


def test_the_floors_are_those_of_lemma_2():
    def rows(js, tails, thousandths):
        return {(j, i, fmpq(thousandths, 1000)) for j in js for i in tails}

    first, last = CHECKS["place-first"], CHECKS["place-last"]
    assert (first.passes, last.passes) == (sp.place_first, sp.place_last)
    assert first.box == last.box == ((0, fmpq(1, 201)),)
    by_m = rows(range(2, 9), (1, 3), 79) | rows(range(9, 50), (0, 1, 3), 270) | rows(range(2, 50), (2,), 132)
    assert set(first.cases) == by_m
    by_k = rows(range(2, 7), (1, 3), 79) | rows(range(7, 14), (1, 3), 200) | rows(range(14, 52), (1, 3), 270)
    by_k |= rows((1,), (2,), 110) | rows(range(2, 52), (2,), 132) | rows(range(2, 52), (0,), 270)
    assert set(last.cases) == by_k


# The halving ----------------------------------------------------------------------------------------------------------


def volume(box):
    return prod(high - low for low, high in box)


def test_the_passing_boxes_fill_the_domain():
    def small(box):
        if volume(box) < (1 + box[0][0]) / 10:
            leaves.append(box)
        return box in leaves

    leaves = []
    assert sp.cover(small, sp.REGION, (1, 2, 1, 1)) == len(set(leaves))
    assert sum(map(volume, leaves)) == 20


@pytest.fixture
def only_checks(monkeypatch):
    """Put made-up checks in place of the real ones, to be proved in this process."""
    with parallel_config(backend="sequential"):
        yield partial(monkeypatch.setattr, sp, "CHECKS")


def test_every_case_of_every_check_is_tried_on_the_whole_box(only_checks):
    def record(case, box):
        seen.append((case, box))
        return True

    seen, quarters = [], list(pairwise(fmpq(i, 4) for i in range(5)))
    only_checks({name: sp.Check(record, [(name + "1",), (name + "2",)], (sp.UNIT,), cuts=2) for name in "ab"})
    assert sp.main([]) == 0
    assert seen == [(case, (quarter,)) for case in ("a1", "a2", "b1", "b2") for quarter in quarters]


@pytest.mark.parametrize("raises", [False, True])
def test_one_bad_point_leaves_a_check_unproved(only_checks, capsys, raises):
    def misses_a_third(box):
        ((low, high),) = box
        misses = not low <= fmpq(1, 3) <= high
        sp.require(misses or not raises)
        return misses

    only_checks({"a": sp.Check(misses_a_third, [()], (sp.UNIT,))})
    assert sp.main(["a"]) == 3
    assert capsys.readouterr().out == ""
