"""Sections 3 and 5 against exact tails and real chains, and on slightly wider ranges, where they must fail."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np
import pytest

from lemmas.arithmetic.balls import Balls
from lemmas.arithmetic.doubles import doubles
from lemmas.arithmetic.jets import Jet
from lemmas.boxes import PATH, Boxes
from lemmas.claims import BOX_CHECKS, IDENTITIES
from lemmas.every_n import gap, places, routes, windows
from lemmas.verdict.evaluator import confirm, evaluate_boxes
from lemmas.verdict.rows import FAIL, PASS, UNDECIDED
from tests.support import contains, ends, g, limits_by_m, margins_of, vector
from verify.running.subdivide import subdivide

WHOLE = np.array([""], PATH)


def tail(n, m, gamma, halves):
    t = Fraction(2 * m - 2, 2 * n - 2 + gamma)
    return g(n, m + 1, t) + (g(n, m, t) - g(n, m + 1, t)) * halves / 2


@pytest.mark.parametrize("name", ["place-first", "place-last"])
@pytest.mark.parametrize(("n", "path"), [(201, ""), (201, "A" * 30), (402, "A" + "a" * 30)])
def test_the_tails_of_each_family_are_enclosed(arithmetic, name, n, path):
    check = BOX_CHECKS[name]
    for case in check.cases(Boxes(arithmetic, check.domain, np.array([path], PATH))):
        if case.x in (1, 2, 9, 14, 49, 51):
            ((label, found),) = case.values.items()
            m = case.x if name == "place-first" else n + 1 - case.x
            assert contains(found, tail(n, m, *getattr(places, label.strip("()"))))


@pytest.mark.parametrize(
    ("check", "n", "m", "bound"),
    [("located", 3, 2, places.L1), ("located-midp", 2, 2, places.L2), ("located-midp", 30, 30, places.L2)],
)
def test_a_tail_at_one_n_passes_just_up_to_its_value(arithmetic, check, n, m, bound):
    for shift, status in ((-1e-9, PASS), (1e-9, FAIL)):
        margins = margins_of(check, arithmetic, n, "0", f"{float(tail(n, m, *bound)) + shift:.12f}")
        assert (margins.status[0], margins.x[0]) == (status, m)


@pytest.mark.parametrize(
    ("name", "constant", "value"),
    [("place-first", "OLC_PLAIN", "0.081"), ("place-first", "OLC_TOP", "0.28"), ("place-last", "MIDP_PLAIN", "0.112")],
)
def test_a_slightly_higher_level_fails(monkeypatch, name, constant, value):
    assert evaluate_boxes(BOX_CHECKS[name], doubles(), WHOLE).status == [PASS]
    monkeypatch.setattr(places, constant, Fraction(value))
    assert FAIL in subdivide(BOX_CHECKS[name], doubles(), "").status


def real_chain(n, alpha):
    """For each m: nΔ/λ, 1 − θ and e·θ/Δ, from certified limits at α and just above."""
    step, arithmetic = Fraction(1, 10**15), Balls(256)
    here, above = ((limits_by_m(n, vector(arithmetic, at))) for at in (alpha, alpha + step))
    found, lam = {}, alpha
    for m in range(1, n + 1):
        a, b, moved, F, F_next = (
            ends(each)[0] for each in (here[m - 1].U, here[m].U, above[m].U, here[m].F_bottom, here[m].F_top)
        )
        theta, e = (F - alpha) / (F - F_next), (F - F_next) * (moved - b) / step
        found[m], lam = {"ρ": n * (b - a) / lam, "1 − θ": 1 - theta, "e·θ/Δ": e * theta / (b - a)}, 1 - theta
    return found


def values_near(arithmetic, name, *point, spread):
    check = BOX_CHECKS[name]
    rounded = [Fraction(round(each * 10**7), 10**7) for each in point]
    domain = {axis: (at - spread * at, at + Fraction(1, 10**7)) for axis, at in zip(check.domain, rounded, strict=True)}
    return {case.x: case.values for case in check.cases(Boxes(arithmetic, domain, WHOLE))}


@pytest.mark.parametrize("spread", [Fraction(1, 10**4), Fraction(1, 200)])
@pytest.mark.parametrize(("n", "alpha", "k"), [(250, "0.27", 13), (400, "0.1", 6)])
@pytest.mark.slow
def test_the_windows_enclose_a_real_chain(arithmetic, n, alpha, k, spread):
    alpha, real = Fraction(alpha), real_chain(n, Fraction(alpha))
    for m, values in values_near(arithmetic, "first-gaps", Fraction(1, n), alpha, spread=spread).items():
        assert all(contains(values[name], value) for name, value in real[m].items() if name in values)
    entry = real[n - k]["1 − θ"]
    for j, values in values_near(arithmetic, f"last-gaps-{k}", Fraction(1, n), alpha, entry, spread=spread).items():
        assert all(contains(values[name], real[n + 1 - j][name]) for name in ("ρ", "1 − θ"))
        shares = [end for name in values if name.startswith("e·θ/Δ") for end in ends(values[name])]
        assert j == k or min(shares) < real[n + 1 - j]["e·θ/Δ"] < max(shares)


@pytest.mark.parametrize(("way", "j", "w"), [(1, 3, "2.5"), (-1, 3, "5")])
def test_a_series_cut_short_still_encloses(arithmetic, monkeypatch, way, j, w):
    point = [Jet(vector(arithmetic, value), (), ()) for value in ("2.2", "1/250", w, "0.5")]
    sharp = windows._step(way, j, *point)
    monkeypatch.setattr(windows, "TERMS", 6)
    for short, whole in zip(windows._step(way, j, *point), sharp, strict=True):
        assert contains(short.range, sum(ends(whole.range)) / 2)


@pytest.mark.parametrize(
    ("name", "true", "false"),
    [("first-gaps", "0.272", "0.274"), ("midp-last", "0.1324", "0.1326"), ("midp-last", "0.132", "0.135")],
)
def test_a_window_fails_just_past_its_threshold(name, true, false):
    for top, statuses in ((true, {PASS}), (false, {FAIL})):
        check = replace(BOX_CHECKS[name], domain={"ε": (0, Fraction(1, 10**6)), "α": (Fraction(top),) * 2})
        assert set(evaluate_boxes(check, doubles(), WHOLE).status.tolist()) == statuses


@pytest.mark.parametrize(("k", "status"), [(13, PASS), (3, FAIL)])
def test_the_last_gaps_fail_if_they_are_entered_too_late(k, status):
    domain = {"ε": (0, 0), "α": (Fraction("0.27"),) * 2, "λ": (0, 0)}
    check = replace(BOX_CHECKS["last-gaps-13"], cases=partial(windows.last_gaps, k), domain=domain, xs=range(1, k + 1))
    check = replace(check, needs=partial(routes._last_needs, k))
    assert evaluate_boxes(check, doubles(), WHOLE).status == [status]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda root, reach: (root[:0], reach[:0]),
        lambda root, reach: (np.tile(root, 2), np.tile(reach, 2)),
        lambda root, reach: (root * np.nan, reach),
        lambda root, reach: (root + 0.3, reach),
        lambda root, reach: (root, -reach),
        lambda root, reach: (-root, reach),
    ],
    ids=["empty", "repeated", "nan", "wrong", "negative reach", "negative"],
)
def test_a_bad_proposal_leaves_a_box_undecided(monkeypatch, spoil):
    real, box = windows.root_estimate, np.array(["ab" * 6], PATH)
    assert evaluate_boxes(BOX_CHECKS["midp-last"], doubles(), box).status == [PASS]
    monkeypatch.setattr(windows, "root_estimate", lambda *args: spoil(*real(*args)))
    assert evaluate_boxes(BOX_CHECKS["midp-last"], doubles(), box).status == [UNDECIDED]


@pytest.mark.parametrize(
    ("module", "name", "value"), [(gap, "FAR", 3.9), (gap, "STEEP", 1.9), (gap, "MOST_K", 4.6), (places, "MIDDLE", 48)]
)
def test_a_cut_off_slightly_too_low_is_not_confirmed(monkeypatch, module, name, value):
    assert confirm(IDENTITIES["identity-cut-offs"]).status == [PASS]
    monkeypatch.setattr(module, name, value)
    assert confirm(IDENTITIES["identity-cut-offs"]).status == [FAIL]


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("place-first", [3] * 48),
        ("place-last", [1] + [4] * 50),
        ("first-gaps", [3] + [5] * 7 + [4]),
        ("last-gaps-6", [5] * 5 + [3]),
        ("last-gaps-13", [5] * 12 + [3]),
        ("midp-last", [3]),
    ],
)
def test_each_case_that_the_proof_needs_is_evaluated_once(name, counts):
    check = BOX_CHECKS[name]
    cases = list(check.cases(Boxes(doubles(), check.domain, WHOLE)))
    assert [len({id(case.alternatives[0]) for case in cases if case.x == x}) for x in check.xs] == counts
