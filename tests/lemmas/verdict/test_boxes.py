from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from lemmas.arithmetic.doubles import doubles
from lemmas.boxes import Boxes, Case
from lemmas.checks import BoxCheck
from lemmas.claims import BOX_CHECKS, CLAIMS, IDENTITIES
from lemmas.levels import level
from lemmas.verdict.coverage import Coverage, merged
from lemmas.verdict.evaluator import evaluate_boxes
from lemmas.verdict.rows import FAIL, PASS, UNDECIDED
from lemmas.verdict.verdicts import ANY_LARGER, Evidence
from tests.support import contains

DOMAIN = {"p": (Fraction(1, 3), 1), "q": (0, 8)}
TILING = ["a", "Ab", "ABa", "ABAb", "ABAB"]


def test_a_path_names_its_box(arithmetic):
    boxes = Boxes(arithmetic, DOMAIN, np.array([b"AbaB"]))
    assert all(map(contains, [*boxes.lows, *boxes.highs], [Fraction(2, 3), 2, Fraction(5, 6), 4]))


@pytest.mark.parametrize("path", [b"ac", b"a a", b"a\0a", b"a" * 49])
def test_a_path_that_names_no_box_is_refused(arithmetic, path):
    with pytest.raises(ValueError, match="path"):
        Boxes(arithmetic, DOMAIN, np.array([path]))


def test_only_a_whole_tiling_merges_to_the_domain():
    assert merged(TILING) == ("",)
    for dropped in TILING:
        rest = [path for path in TILING if path != dropped]
        assert "" not in merged(rest) + merged(rest + rest)
    assert "" not in merged(["a", "B"]) + merged(["a", "a"]) + merged(["ab", "AB"]) + merged([])


@pytest.mark.parametrize(
    ("cases", "status"),
    [
        ([(0, [-1, 1]), (1, [np.nan, 1])], PASS),
        ([(0, [1]), (1, [-1, -2])], FAIL),
        ([(0, [1]), (1, [-1, np.nan])], UNDECIDED),
        ([(0, [1])], UNDECIDED),
    ],
)
def test_a_box_needs_one_alternative_of_every_case(arithmetic, cases, status):
    def made(boxes):
        return (
            Case(x, "conclusion", [arithmetic.points(np.array([float(each)])) for each in terms]) for x, terms in cases
        )

    assert evaluate_boxes(BoxCheck("made", "", made, DOMAIN, (0, 1)), arithmetic, np.array([b""])).status == [status]


def reach(claim, without, moved=None):
    found = [Coverage(name, 0, ((0, 0),), 0, ()) for name in IDENTITIES if name != without]
    for name, check in BOX_CHECKS.items():
        scope = replace(check, **moved).scope if moved and name == without else check.scope
        found.append(Coverage(name, 0, (), 0, (), ("a",) if name == without and not moved else ("a", "A"), scope))
    return Evidence(found).established(CLAIMS[claim], ANY_LARGER, (0, level("0.4")))


# What is left of Propositions 1, 2 and 4 for large n when one check has a hole.
LEFT = {
    None: ("0:0.27", "0:0.27", "0:0.132"),
    **dict.fromkeys(["gap-e", "gap-n-high", "gap-n-low"], ("", "", "0:0.132")),
    **dict.fromkeys(["place-first", "place-last", "identity-gap", "identity-ends", "identity-cut-offs"], ("", "", "")),
    "gap-p": ("0:0.27", "0:0.27", ""),
    "first-gaps": ("0:0.079", "0:0.079", "0:0.132"),
    "last-gaps-6": ("0:0.079 0.2:0.27", "0:0.079 0.2:0.27", "0:0.132"),
    "last-gaps-13": ("0:0.2", "0:0.2", "0:0.132"),
    "midp-last": ("0:0.27", "0:0.27", "0:0.11"),
}


@pytest.mark.parametrize("without", [None, *BOX_CHECKS, "identity-gap", "identity-ends", "identity-cut-offs"])
def test_every_check_is_needed_where_the_proof_says(without):
    expected = [[tuple(map(level, span.split(":"))) for span in spans.split()] for spans in LEFT[without]]
    assert [reach(claim, without) for claim in ("prop1", "prop2", "prop4")] == expected
    assert reach("prop3", without) == []


@pytest.mark.parametrize("moved", [{"domain": DOMAIN}, {"xs": range(2, 5)}, {"constants": (3,)}])
@pytest.mark.parametrize("name", BOX_CHECKS)
def test_boxes_of_another_scope_are_a_hole(name, moved):
    for claim in ("prop1", "prop2", "prop4"):
        assert reach(claim, name, moved) == reach(claim, name)


@pytest.mark.parametrize(
    ("name", "path"),
    [
        ("gap-e", "dADABdaBcdaBcdaBcDaBcdaBcDaBc"),
        ("place-first", ""),
        ("place-last", ""),
        ("first-gaps", "BBBBaB"),
        ("last-gaps-6", "CBCBCBCaBCaBC"),
        ("last-gaps-13", "cBcBcBcaBcaBcaB"),
        ("midp-last", "aBaBaB"),
    ],
)
def test_any_dropped_case_leaves_its_box_undecided(name, path):
    check, paths = BOX_CHECKS[name], np.array([path.encode()])
    cases = list(check.cases(Boxes(doubles(), check.domain, paths)))

    def status(kept):
        return evaluate_boxes(replace(check, cases=lambda _: kept), doubles(), paths).status[0]

    assert status(cases) == PASS
    assert {status([*cases[:k], *cases[k + 1 :], *cases[:k]]) for k in range(len(cases))} == {UNDECIDED}
