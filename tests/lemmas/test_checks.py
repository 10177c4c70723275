"""Each check against the paper's formula in exact fractions, and against a slightly false claim."""

from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lemmas import midp_closest, midp_loop
from lemmas.arithmetic.doubles import doubles
from lemmas.claims import CHECKS, CLAIMS
from lemmas.levels import PAPER_ALPHA, PAPER_MIDP_ALPHA, level, unpack
from lemmas.propose.grids import COARSE, FINE
from lemmas.propose.midp_steps import ends_estimate
from lemmas.slices import Slices
from lemmas.verdict.rows import FAIL, PASS, UNDECIDED, status_of
from tests import support
from tests.support import bisect, g, margins_of, margins_on, mean_g, midp, one_slice

olc = cache(support.olc)


def lemma_a3(n, r, s, v, w):
    def a2(u):
        return (n + 1) * (1 - u) ** 2 / (1 - (n + 1) * u**n + n * u ** (n + 1))

    least, most = a2(w[n - 1]), a2(v[n - 1])
    margins = {n - 1: least}
    for i in range(n - 1, 0, -1):
        least, most = (
            (v[i] - w[i - 1] - (g(n, i, w[i]) - r) * most) / (s - g(n, i, v[i - 1])),
            (w[i] - v[i - 1] - (g(n, i, v[i]) - s) * least) / (r - g(n, i, w[i - 1])),
        )
        margins[i - 1] = least
    return margins


def a22(n, r, s, v, w, x, wide):
    p_min, p_max = (bisect(lambda p, b=b: g(n, x - 1, p) - b, 0, 1) if x > 1 else 0 for b in (r, s))
    v_centre, w_centre = (v[x] + v[x - 1]) / 2, (w[x] + w[x - 1]) / 2
    xi_min = min((1 if wide else v[x + 1]) - w_centre, v_centre - p_max)
    xi_max = min((1 if wide else w[x + 1]) - v_centre, w_centre - p_min)
    return r - mean_g(n, x, w_centre - xi_min, w_centre + xi_max)


def as_printed(check, n, r, s):
    v, w, v1, w1 = olc(n, r), olc(n, s), olc(n + 1, r), olc(n + 1, s)
    return {
        "lemma-a1": lambda: {i: g(n, i, v[i]) - s for i in range(n)},
        "lemma-a3": lambda: lemma_a3(n, r, s, v, w),
        "a21": lambda: {x: 2 * r - g(n, x, w[x]) - g(n, x, w[x - 1]) for x in range(1, n)},
        "a22": lambda: {x: a22(n, r, s, v, w, x, False) for x in range(1, n)},
        "a22-wide": lambda: {x: a22(n, r, s, v, w, x, True) for x in range(1, n)},
        "nonempty": lambda: {x: v[x] - (1 - v[n - x]) for x in range(1, n)},
        "upper": lambda: {x: v[x] - w1[x] for x in range(n + 1)},
        "lower": lambda: {x: (1 - w[n - x]) - (1 - v1[n + 1 - x]) for x in range(1, n + 1)},
        "lower-printed": lambda: {x: (1 - v[n - x]) - (1 - w1[n + 1 - x]) for x in range(1, n + 1)},
        "loop": lambda: {x: mean_g(n, x, midp(n, x - 1, r), midp(n, x, r)) - s for x in range(1, n + 1)},
    }[check]()


def margins_by_x(check, slices, n):
    steps = [step for step in CHECKS[check].steps(slices, n) if step.check == check]
    return {x: margin for step in steps for x, margin in zip(step.x, step.margin.estimate().ravel(), strict=True)}


@pytest.mark.parametrize("check", [check.id for name in list(CLAIMS)[:4] for check in CLAIMS[name].checks])
@pytest.mark.parametrize(("n", "low", "high"), [(2, "0.1", "0.101"), (7, "0.2", "0.21"), (6, "0.0001", "0.00011")])
def test_every_margin_is_the_papers_formula(arithmetic, check, n, low, high):
    expected = as_printed(check, n, 1 - Fraction(high), 1 - Fraction(low))
    found = margins_by_x(check, one_slice(arithmetic, low, high), n)
    assert found == pytest.approx({x: float(margin) for x, margin in expected.items()}, rel=1e-7, abs=0)
    smallest = margins_of(check, arithmetic, n, low, high)
    assert float(smallest.lower[0]) <= min(expected.values()) <= float(smallest.upper[0])
    assert expected[smallest.x[0]] == min(expected.values()) and set(CHECKS[check].xs(n)) == set(expected)


@pytest.mark.parametrize(("alpha", "status"), [("0.416666666666", PASS), ("0.416666666667", FAIL)])
def test_at_n_2_an_interval_is_empty_from_five_twelfths(arithmetic, alpha, status):
    assert margins_of("nonempty", arithmetic, 2, "0.4", alpha).status[0] == status


def test_the_bound_by_hand_on_empty_intervals_is_the_largest_mass():
    for n in range(2, 40):
        mass = max(g(n, x, Fraction(x, n)) - g(n, x + 1, Fraction(x, n)) for x in range(1, n))
        spare = 1 - 2 * Fraction(CHECKS["nonempty"].by_hand_up_to(n), 10**36) - mass
        assert 0 <= spare < (1e-35 if n <= 3 else 1)


def test_a22_wide_differs_from_a22_where_the_next_limit_decides_xi():
    slices = one_slice(doubles(), "0.1", "0.14")
    expected = as_printed("a22-wide", 7, Fraction("0.86"), Fraction("0.9"))
    assert margins_by_x("a22-wide", slices, 7) == pytest.approx({x: float(m) for x, m in expected.items()})
    assert margins_by_x("a22-wide", slices, 7) != pytest.approx(margins_by_x("a22", slices, 7))


@pytest.mark.parametrize("check", ["lemma-a1", "lemma-a3", "a21", "a22", "a22-wide", "upper", "lower", "loop"])
def test_a_slice_slightly_too_wide_fails(arithmetic, check):
    """The oracle finds the widest slice that passes; one a part in a million wider must fail."""
    n, high = 3, Fraction("0.1")

    def worst(width):
        slices = one_slice(doubles(), str(high - Fraction(round(width * 10**20), 10**20)), "0.1")
        return margins_on(check, slices, n).status[0] != PASS

    edge = bisect(lambda width: worst(width) - 0.5, 0, high, steps=30)
    for factor, status in ((Fraction("0.999999"), PASS), (Fraction("1.0001"), FAIL)):
        low = high - Fraction(round(edge * factor * 10**20), 10**20)
        assert (min(as_printed(check, n, 1 - high, 1 - low).values()) > 0) == (status == PASS)
        assert margins_of(check, arithmetic, n, str(low), "0.1").status[0] == status


@pytest.mark.parametrize(("other", "status"), [("0.001049", PASS), ("0.001051", FAIL)])
def test_the_printed_lower_check_fails_on_limits_slightly_too_high(arithmetic, other, status):
    """L(1, n) is close to 2α/n, so the limits of n + 1 overtake those of n when α is 1/n larger."""
    slices = one_slice(arithmetic, "0.001", "0.001")
    slices._limits[21] = one_slice(arithmetic, other, other).olc(21)
    assert (margins_by_x("lower-printed", slices, 20)[1] > 0) == (status == PASS)


@pytest.mark.parametrize(
    ("check", "n", "low", "high", "x", "margin"),
    [
        ("a21", 20, "0.01", "0.011", 10, -8.83261e-5),
        ("a22", 20, "0.01", "0.011", 12, -2.0609e-4),
        ("lower", 200, "0.0001", "0.000101", 1, -4.97612e-9),
    ],
)
def test_known_slices_of_the_stated_grids_fail(arithmetic, check, n, low, high, x, margin):
    assert margins_by_x(check, one_slice(arithmetic, low, high), n)[x] == pytest.approx(margin, rel=3e-5, abs=0)
    assert margins_of(check, arithmetic, n, low, high).status[0] == FAIL


def test_lemma_a3_fails_on_a_denominator_that_is_not_positive(arithmetic):
    r, s = Fraction("0.85"), Fraction("0.94")
    assert r - g(3, 2, olc(3, s)[1]) < 0 < g(3, 2, olc(3, r)[2]) - s
    margins = margins_of("lemma-a3", arithmetic, 3, "0.06", "0.15")
    assert margins.upper[0] == pytest.approx(float(r - g(3, 2, olc(3, s)[1])))


def test_the_spot_check_fails_for_limits_that_are_slightly_wrong(arithmetic, monkeypatch):
    assert margins_of("closest", arithmetic, 10, "0.05", "0.05").status[0] == PASS
    true_limit = midp_closest.midp_limit
    monkeypatch.setattr(
        midp_closest, "midp_limit", lambda n, x, _: true_limit(n, x, support.vector(arithmetic, "0.04"))
    )
    assert margins_of("closest", arithmetic, 10, "0.05", "0.05").status[0] == FAIL


def loop_margins(n, ends):
    return margins_on("loop", Slices(doubles(), ends[:-1], ends[1:]), n)


def test_skipping_gaps_in_the_loop_changes_no_margin(monkeypatch):
    ends = ends_estimate(30, *PAPER_MIDP_ALPHA)
    lazy = loop_margins(30, ends)
    monkeypatch.setattr(midp_loop, "schedule_estimate", lambda n, low, high, S, R: [(1, n, np.arange(len(R)))])
    full = loop_margins(30, ends)
    assert 15_000 < len(ends) < 30_000 and (lazy.status == PASS).all()
    assert (lazy.x == full.x).all() and np.allclose(lazy.lower, full.lower, rtol=1e-4, atol=0)


def test_a_schedule_that_skips_too_much_cannot_pass_a_false_slice(monkeypatch):
    monkeypatch.setattr(midp_loop, "schedule_estimate", lambda n, *_: [(1, n, np.array([], int))])
    ends = [level(alpha) for alpha in ("0.01", "0.0979", "0.098", "0.099", "0.1")]
    assert loop_margins(10, ends).status.tolist() == [UNDECIDED, UNDECIDED, UNDECIDED, PASS]


def test_the_loop_steps_on_where_the_claim_is_false():
    ends = ends_estimate(10, level("0.1"), level("0.49"))
    assert len(ends) < 2000 and (unpack(ends[0]), unpack(ends[-1])) == (level("0.1"), level("0.49"))


def test_the_grids_are_the_papers():
    fine, coarse = FINE.ends(*PAPER_ALPHA), COARSE.ends(*PAPER_ALPHA)
    assert np.unique(np.diff(np.array(fine, object)), return_counts=True)[1].tolist() == [900, 900, 800, 2200]
    assert np.unique(np.diff(np.array(coarse, object)), return_counts=True)[1].tolist() == [90, 90, 260]
    assert COARSE.ends(level("0.0105"), level("0.012")) == [level("0.0105"), level("0.011"), level("0.012")]


@pytest.mark.parametrize(
    ("lower", "upper"), [(np.nan, 1), (1, np.nan), (-1, np.nan), (0, 1), (-1, 0), (np.inf, np.inf), (1, np.inf), (2, 1)]
)
def test_only_finite_ordered_bounds_decide(lower, upper):
    assert status_of(np.array([lower], float), np.array([upper], float))[0] == UNDECIDED


def test_slices_out_of_order_are_refused():
    with pytest.raises(ValueError, match="ascend"):
        Slices(doubles(), [level("0.2")], [level("0.1")])
    with pytest.raises(ValueError, match="ascend"):
        margins_on("loop", Slices(doubles(), [level("0.2"), level("0.1")], [level("0.3"), level("0.2")]), 3)


@given(st.lists(st.tuples(st.integers(0, 10**36 // 4), st.integers(0, 10**30)), min_size=1, max_size=6))
def test_slices_in_any_order_enclose_their_own_ends(arithmetic, spans):
    spans = [*spans, (spans[0][0], 1), (sum(spans[0]), 5)]
    slices = Slices(arithmetic, [low for low, _ in spans], [low + width for low, width in spans])
    for j, (low, width) in enumerate(spans):
        assert support.contains(slices.S, Fraction(low, 10**36), j)
        assert support.contains(slices.R, Fraction(low + width, 10**36), j)


def test_the_inner_loop_is_the_loop_without_its_last_gap(arithmetic):
    r, s = 1 - Fraction("1.1e-9"), 1 - Fraction("1e-9")
    expected = {x: float(margin) for x, margin in as_printed("loop", 6, r, s).items() if x < 6}
    assert margins_by_x("loop-inner", one_slice(arithmetic, "1e-9", "1.1e-9"), 6) == pytest.approx(
        expected, rel=1e-7, abs=0
    )
    edge = Fraction("1.1e-9") - Fraction(f"{1e-10 + min(expected.values()):.6e}")
    for factor, status in (("1.0001", PASS), ("0.9999", FAIL)):
        assert margins_of("loop-inner", arithmetic, 6, str(edge * Fraction(factor)), "1.1e-9").status[0] == status


@pytest.mark.parametrize(("n", "alpha"), [(2, "1e-8"), (7, "1e-5"), (7, "0.4")])
def test_the_last_gap_holds_as_the_argument_by_hand_says(n, alpha):
    beta = 1 - Fraction(alpha)
    assert mean_g(n, n, midp(n, n - 1, beta), 1) > beta
