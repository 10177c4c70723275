"""Plant each fault in a copy of the second proof, and require one of its ordinary tests to catch it.

Run by `make faults`. The list has the error terms, corners, sign checks, ranges and constants on which "proved" rests.
It leaves out what can change only the speed, or whether a box closes: the weights, the cuts, HALVINGS, PANELS, NODES,
TERMS, the precision, and the steps that propose a root.
"""

import pytest

from tests.faults.runner import copy_project, plant, require_failed_assertion, run_tests_forked

SOURCE, TESTS = "verify/second_proof.py", "tests/verify/second_proof"
# Without results/, no committed count can catch a fault. Without tests/conftest.py, pytest starts quickly.
NEEDED = ("verify/__init__.py", SOURCE, "tests/__init__.py", TESTS)

# The test that must catch them: {name: (the right text, the fault)}
FAULTS = {
    # The halving
    "test_claims.py::test_the_passing_boxes_fill_the_domain": {
        "a hole between two halves": (
            "pairwise((low, (low + high) / 2, high))",
            "[(low, (low + high) / 2), ((low + 2 * high) / 3, high)]",
        ),
        "one half left out": ("for half in halves(box, weights))", "for half in halves(box, weights)[:1])"),
    },
    "test_claims.py::test_one_bad_point_leaves_a_check_unproved": {
        "nothing required": ("if not certain:", "if False:"),
        "a verdict ignored": ("require(passes(box))", "passes(box)"),
        "the smallest boxes given up in silence": (
            "if depth >= HALVINGS * len(box):",
            "if depth >= HALVINGS * len(box):\n            return 0",
        ),
        "a worker's failure lost": ("raise NotClosed(f", "return 0\n        raise NotClosed(f"),
        "status 0 for a box that will not close": ("return 3", "return 0"),
    },
    "test_claims.py::test_every_case_of_every_check_is_tried_on_the_whole_box": {
        "a case left out": ("for case in check.cases for", "for case in check.cases[1:] for"),
        "a worker's box left out": ("for box in boxes]", "for box in boxes[1:]]"),
        "a check left out": ("names or CHECKS", "names or list(CHECKS)[1:]"),
    },
    # One gap
    "test_one_gap.py::test_the_bounds_on_a_shape_are_the_two_rules_and_hold_the_truth": {
        "last panel left out": ("range(PANELS + 1)", "range(PANELS)"),
        "sign of x in G": ("ramp(s, -self.x)", "ramp(s, self.x)"),
        "sign of y in G": ("ramp(s, self.y)", "ramp(s, -self.y)"),
        "tangent's slope without x": ("self.p * s / (1 - s * self.x)", "self.p * s"),
        "tangent's slope without y": ("self.q * s / (1 + s * self.y)", "self.q * s"),
        "tangent too high at its start": ("self.D(G - g / (2 * PANELS))", "self.D(G)"),
        "tangent too high at its end": ("self.D(G + g / (2 * PANELS))", "self.D(G + g / PANELS)"),
        "lower rule without its tilt": ("* s + (last - first) / (12 * PANELS)", "* s"),
        "upper rule with half its tilt": ("/ 2, (last - first) / (12 * PANELS)", "/ 2, (last - first) / (24 * PANELS)"),
        "centroid of 1 - s at the middle": ("D(G - tilt / (1 - s))", "D(G)"),
        "centroid of s at the middle": ("D(G + tilt / s)", "D(G)"),
        "upper D(1) a panel early": ("D(heights[-1])", "D(heights[-2])"),
    },
    "test_one_gap.py::test_the_edges_of_the_region_take_their_limits": {
        "ramp at v = 0": ("s * s / 2 if", "s * s / 3 if"),
        "D at h = 0": ("return G if self.h", "return G / 2 if self.h"),
        "D where G is infinite": ("else 1 / self.h", "else HALF / self.h"),
    },
    "test_one_gap.py::test_the_two_shapes_are_extreme_over_the_box": {
        "a hull of one end": ("arb(low).union(arb(high))", "arb(low)"),
        "corner of x-hat in x": ("x_hat[i] * min", "x_hat[1 - i] * min"),
        "corner of h in x": ("min(h[i],", "min(h[1 - i],"),
        "x not capped": ("min(h[i], fmpq(1))", "h[i]"),
        "corner of x-hat in xi": ("x_hat[i] / max", "x_hat[1 - i] / max"),
        "corner of h in xi": ("max(h[1 - i],", "max(h[i],"),
        "corner of xi in r": ("1 - xi[1 - i]", "1 - xi[i]"),
        "corner of h in c": ("c = [h[i] * r[i]", "c = [h[1 - i] * r[i]"),
        "corner of r in c": ("c = [h[i] * r[i]", "c = [h[i] * r[1 - i]"),
        "corner of y-hat in eta": ("y_hat[i] * r[i]", "y_hat[1 - i] * r[i]"),
        "corner of r in eta": ("y_hat[i] * r[i]", "y_hat[i] * r[1 - i]"),
        "gamma too large in eta": ("r[i] / gamma", "r[i] / (gamma + 1)"),
        "corner of h in y": ("h[i] * eta[i]", "h[1 - i] * eta[i]"),
        "corner of eta in y": ("h[i] * eta[i]", "h[i] * eta[1 - i]"),
        "corner of r in a shape": ("(r[i], (c", "(r[1 - i], (c"),
        "corner of c in p": ("(c[i] + K[i])", "(c[1 - i] + K[i])"),
        "corner of K in p": ("(c[i] + K[i])", "(c[i] + K[1 - i])"),
        "corner of xi in p": ("* xi[i],", "* xi[1 - i],"),
        "corner of K in q": ("K[i] * eta[i]", "K[1 - i] * eta[i]"),
        "corner of eta in q": ("K[i] * eta[i]", "K[i] * eta[1 - i]"),
        "corner of x in a shape": ("x[i], y[1 - i]", "x[1 - i], y[1 - i]"),
        "corner of y in a shape": ("y[1 - i], h[1 - i]", "y[i], h[1 - i]"),
        "corner of h in a shape": ("y[1 - i], h[1 - i]", "y[1 - i], h[i]"),
    },
    "test_one_gap.py::test_one_gap_is_enclosed": {
        "lower rule on both sides": ("high.above()", "high.below()"),
        "upper rule on both sides": ("low.below()", "low.above()"),
        "theta without h": ("self.theta = (self.K + self.h)", "self.theta = self.K"),
        "(2.4) without hA": (" + self.h * A + ", " + "),
        "(2.4) without y": (" + self.y * (end - B)", ""),
        "(2.4) without eta": (" + (HALF - theta) * self.eta", ""),
        "(2.4) without its constant": ("self.eta - HALF", "self.eta"),
    },
    "test_one_gap.py::test_m_or_k_is_below_2_only_if_it_is_so_throughout_the_box": {
        "m = 2 passed over": ("self.c + self.K < self.x", "self.c + self.K <= self.x"),
        "m possibly below 2": ("self.c + self.K < self.x", "not self.c + self.K >= self.x"),
        "k = 2 passed over": ("self.y > self.K", "self.y >= self.K"),
        "k possibly below 2": ("self.y > self.K", "not self.y <= self.K"),
    },
    "test_one_gap.py::test_e_passes_on_its_own_grounds_only": {
        "theta possibly too low": ("self.theta < low", "not self.theta >= low"),
        "theta possibly too high": ("self.theta > high", "not self.theta <= high"),
        "(E) settled by hand from c = 1.9": ("gap.c > 2", "gap.c > 1.9"),
        "c possibly above 2": ("gap.c > 2", "not gap.c <= 2"),
        "(E) not refuted": ("gap.excess(theta) > 0", "not gap.excess(theta) < 0"),
    },
    "test_one_gap.py::test_p_passes_on_its_own_grounds_only": {
        "(P) not refuted": ("gap.excess(HALF) < 0", "not gap.excess(HALF) > 0"),
        "(P) at another theta": ("gap.excess(HALF)", "gap.excess(HALF / 2)"),
        "(P) excused at k = 1": ("return gap.misses(HALF,", "return gap.k_below_2 or gap.misses(HALF,"),
    },
    "test_one_gap.py::test_n_passes_on_its_own_grounds_only": {
        "(N) not refuted": ("margin > 0", "not margin < 0"),
        "(N) at one end of theta": ("gap.misses(*thetas)", "gap.misses(thetas[1], thetas[1])"),
        "(2.5) without h": ("2 * (gap.K + gap.h)", "2 * gap.K"),
        "(2.5) without eta": ("(1 + gap.eta) / 3", "1 / 3"),
        "(2.5) with 1/2 for 2/3": ("(1 + gap.eta) / 3", "(1 + gap.eta) / 4"),
    },
    # Affine arithmetic
    "test_forms.py::test_an_operation_is_enclosed_at_each_point": {
        "a ball without its swing": ("self.centre + self.swing()", "self.centre"),
        "symbols in half their range": ("[[arb(0, 1)]]", "[[arb(0, 0.5)]]"),
        "one symbol for every axis": ("named(i) for i", "named(0) for i"),
        "a sum without one slope": ("self.slopes + other.slopes)", "self.slopes)"),
        "a negative with the same slopes": ("-self.centre, -self.slopes", "-self.centre, self.slopes"),
        "a product without its second order": (" + self.swing() * other.swing()", ""),
        "a product without one slope": (" + other.slopes * self.centre", ""),
        "Taylor's remainder dropped": (" + f2(t + reach) * hull(0, reach.abs_upper() ** 2) / 2", ""),
        "Taylor's remainder halved": ("** 2) / 2", "** 2) / 4"),
        "Taylor's remainder at the centre": ("f2(t + reach)", "f2(t)"),
        "Taylor's remainder at full reach only": ("hull(0, reach.abs_upper() ** 2)", "reach.abs_upper() ** 2"),
        "slope of 1/t": ("lambda t: -1 / (t * t)", "lambda t: -1 / t"),
        "curvature of 1/t": ("2 / t / t / t", "1 / t / t / t"),
        "curvature of exp": ("arb.exp, arb.exp, arb.exp", "arb.exp, arb.exp, arb.sinh"),
        "curvature of log": ("-1 / t / t)", "-1 / t)"),
    },
    "test_forms.py::test_a_function_of_an_error_is_enclosed": {
        "reach without the centre's error": ("reach = offset.ball()", "reach = offset.swing()"),
    },
    "test_forms.py::test_naming_an_error_moves_all_of_it_to_the_symbol": {
        "the slopes' error not named": ("(self - near).ball()", "(self - near).centre"),
        "the centre's error not named": ("(self - near).ball()", "(self - near).swing()"),
        "last symbol never counted": ("[[arb(0, 1)]] * SYMBOLS", "[[arb(0, 1)]] * (SYMBOLS - 1) + [[0]]"),
    },
    "test_forms.py::test_nan_and_poles_prove_nothing": {
        "a pole within reach": ("require(rest.is_finite())", "pass"),
    },
    "test_forms.py::test_log_power_is_enclosed_with_the_tail_of_its_series": {
        "tail of the series dropped": (" + arb(0, 1) * size**TERMS", ""),
        "series a term short of its tail": ("for i in range(TERMS)", "for i in range(TERMS - 5)"),
        "coefficients of the series": ("fmpq(1, i + 1) for", "fmpq(1, i + 2) for"),
        "curvature of the series": ("SERIES_1.derivative()", "SERIES.derivative()"),
    },
    "test_forms.py::test_log_power_refuses_where_its_tail_has_no_bound": {
        "series used up to 1": ("size < HALF", "size < 1"),
        "series sized at the centre": ("w.ball().abs_upper()", "w.centre.abs_upper()"),
    },
    "test_forms.py::test_a_root_needs_a_certain_sign_on_each_side": {
        "no sign check below a root": (" and f(x - error).ball() < 0", ""),
        "no sign check above a root": (" and f(x + error).ball() > 0", ""),
        "sign below a root at the centre": ("f(x - error).ball()", "f(x - error).centre"),
        "sign above a root at the centre": ("f(x + error).ball()", "f(x + error).centre"),
    },
    "test_forms.py::test_a_root_must_be_certainly_positive": {
        "a negative root": ("(x - error).ball() > 0 and ", ""),
        "a root positive without its error": ("(x - error).ball() > 0 and ", "x.ball() > 0 and "),
        "a root positive at the centre": ("(x - error).ball() > 0 and ", "(x - error).centre > 0 and "),
    },
    "test_forms.py::test_a_root_holds_every_zero_that_the_function_may_have": {
        "a root without its lower error": ("hull(-error, error)", "hull(0, error)"),
        "a root without its upper error": ("hull(-error, error)", "hull(-error, 0)"),
    },
    # Where the limits lie
    "test_tails.py::test_the_tails_are_found_to_nine_places": {
        "shift of T_0": ("(fmpq(-1), fmpq(0))", "(fmpq(-2), fmpq(0))"),
        "shift of T_1": ("(HALF, fmpq(0))", "(fmpq(0), fmpq(0))"),
        "share of T_2": ("(HALF, HALF), (3", "(HALF, fmpq(1)), (3"),
        "shift of T_3": ("(3 * HALF, HALF)", "(HALF, HALF)"),
        "ratio of the terms without epsilon": ("odds * (1 - eps * i)", "odds"),
        "first tails at m for m - 1": ("Form(arb(m - 1))", "Form(arb(m))"),
        "first tails with the other share": ("m, 1 - share)", "m, share)"),
        "last tails without their shift": ("arb(k + shift)", "arb(k)"),
        "last tails a term too long": ("z, k - 1, share)", "z, k, share)"),
        "located at m for m - 1": ("(m - 1) / (n + shift)", "m / (n + shift)"),
        "an upper tail with all of P_m": ("share * counts[m]", "counts[m]"),
    },
    "test_tails.py::test_a_tail_must_clear_its_floor_throughout_the_box": {
        "first tails at the centre": ("1 - share)).ball() > floor", "1 - share)).centre > floor"),
        "last tails at the centre": ("1, share).ball() > floor", "1, share).centre > floor"),
    },
    "test_tails.py::test_a_located_tail_must_certainly_clear_alpha": {
        "a located tail without its error": ("(n + shift))) > alpha", "(n + shift))).mid() > alpha"),
    },
    # The first and the last gaps
    "test_ends.py::test_the_gauss_error_is_the_rules_own_on_the_first_power_that_it_misses": {
        "a Gauss error of zero": ("fmpq(factorial(NODES) ** 4,", "fmpq(0,"),
        "Gauss's constant too small": ("(2 * NODES + 1) *", "(2 * NODES + 2) *"),
        "a Gauss node left out": ("for i in range(NODES)", "for i in range(1, NODES)"),
    },
    "test_ends.py::test_the_moments_are_enclosed_with_the_whole_gauss_error": {
        "Gauss error on one side": ("arb(0, 1) * GAUSS_ERROR", "GAUSS_ERROR"),
        "Gauss error in one moment": (
            "    for s, weight in GAUSS:",
            "    far = Form(arb(0))\n    for s, weight in GAUSS:",
        ),
        "Gauss error without d": ("(R + 2 * NODES)", "R"),
        "Gauss error a power short": ("R ** (2 * NODES - 1)", "R ** (2 * NODES - 2)"),
        "Gauss error without exp(R)": (" * R.exp()", ""),
        "R without j": ("R = (j - 1) * p", "R = p"),
        "R without v": (" + v.ball().abs_upper()", ""),
        "p dropped at j = 2": ("if j > 1 else", "if j > 2 else"),
        "chi's second exponent": ("1 - eps * j\n", "1 - eps * (j - 1)\n"),
    },
    "test_ends.py::test_the_gauss_error_is_close_above_the_true_remainder": {
        "Gauss error a power too high": ("R ** (2 * NODES - 1)", "R ** (2 * NODES)"),
        "Gauss error two powers too high": ("R ** (2 * NODES - 1)", "R ** (2 * NODES + 1)"),
    },
    "test_ends.py::test_the_gauss_error_is_that_of_the_longest_step_in_the_box": {
        "R with p at the centre": ("p.ball().abs_upper()", "p.centre.abs_upper()"),
        "R with v at the centre": ("v.ball().abs_upper()", "v.centre.abs_upper()"),
    },
    "test_ends.py::test_a_gap_must_end_certainly_between_0_and_n": {
        "a gap that may end below 0": ("end.ball() > 0", "end.centre > 0"),
        "a gap that may end beyond n": ("(eps * end).ball() < 1", "(eps * end).centre < 1"),
    },
    "test_ends.py::test_one_step_is_enclosed": {
        "inner rate": ("Form(arb(j)) / at", "Form(arb(j + 1)) / at"),
        "outer rate": ("(1 - eps * (j - 1)) /", "(1 - eps * j) /"),
        "theta from the start's rate": ("rate(end, inner=first)", "at_start"),
        "skew without one moment": ("far - near)", "far)"),
        "entry at another share": ("lower_tail(eps, z, k, lam)", "lower_tail(eps, z, k, 1 - lam)"),
    },
    "test_ends.py::test_each_gap_starts_where_the_last_ended_and_its_errors_take_fresh_symbols": {
        "z and lambda share a symbol": ("lam.named(4 + 2 * i)", "lam.named(3 + 2 * i)"),
        "z reuses its symbol": ("z.named(3 + 2 * i)", "z.named(3)"),
        "next lambda is theta": ("gap.end, 1 - gap.theta", "gap.end, gap.theta"),
    },
    "test_ends.py::test_theta_must_be_certainly_below_1_in_every_gap": {
        "theta below 1 not required": ("require(gap.theta.ball() < 1)", "pass"),
        "theta below 1 at the centre": ("gap.theta.ball() < 1", "gap.theta.centre < 1"),
    },
    "test_ends.py::test_e_hat_must_be_certainly_positive_in_every_gap_from_each_end": {
        "e-hat positive at the centre": ("e_hat.ball() > 0", "e_hat.centre > 0"),
        "e-hat positive from either end": ("require(all(e_hat", "require(any(e_hat"),
        "e-hat only from 0": ("lam, [0, 1], first", "lam, [0], first"),
        "e-hat only from 1": ("lam, [0, 1], first", "lam, [1], first"),
        "first e-hat of 0": ("alpha, [1], first", "alpha, [0], first"),
        "e-hat a gap late": ("if gaps:", "if len(gaps) > 1:"),
        "e-hat from this gap's width": ("gaps[-1].width_over_theta", "gap.width_over_theta"),
    },
    "test_ends.py::test_e_hat_takes_rho_from_its_own_gap": {
        "e-hat from the last gap's rho": ("/ gap.rho)", "/ gaps[-1].rho)"),
    },
    "test_ends.py::test_the_first_gaps_start_at_0_with_the_share_alpha": {
        "gap 9 left out": ("range(1, 10)", "range(1, 9)"),
        "first share halved": ("Form(arb(0)), alpha,", "Form(arb(0)), alpha * HALF,"),
    },
    "test_ends.py::test_the_skew_must_be_certainly_positive_in_gaps_2_to_8": {
        "(A.19) left out at m = 2": ("gaps[1:8]", "gaps[2:8]"),
        "(A.19) left out at m = 8": ("gaps[1:8]", "gaps[1:7]"),
        "(A.19) at the centre": ("gap.skew.ball()", "gap.skew.centre"),
    },
    "test_ends.py::test_the_last_gaps_start_at_the_entry": {
        "last gap left out": ("range(k, 0, -1)", "[*range(k, 1, -1), 2]"),
        "entry at another gap": ("entry(eps, alpha, k, lam)", "entry(eps, alpha, k - 1, lam)"),
        "mid-p entered at another share": ("Form(arb(HALF))", "Form(arb(0.6))"),
        "mid-p's entry takes alpha's symbol": (".named(3),", ".named(1),"),
    },
    "test_ends.py::test_midp_needs_theta_certainly_above_a_half": {
        "mid-p's theta at the centre": ("theta.ball() > HALF", "theta.centre > HALF"),
        "mid-p's theta above 0.49": ("theta.ball() > HALF", "theta.ball() > 0.49"),
    },
    # Mid-p for n up to 200
    "test_tails.py::test_a_midp_limit_needs_a_certain_sign_on_each_side": {
        "no sign check below a mid-p limit": ("upper_tail(n, m, HALF, low) < alpha", "alpha"),
        "no sign check above a mid-p limit": ("alpha < upper_tail(n, m, HALF, high)", "alpha"),
    },
    "test_tails.py::test_a_midp_limit_must_lie_certainly_between_0_and_1": {
        "a mid-p limit below 0": ("low > 0 and ", ""),
        "a mid-p limit above 1": ("high < 1 and ", ""),
    },
    "test_tails.py::test_a_midp_limit_holds_both_points_where_the_sign_was_checked": {
        "a mid-p limit without its error": ("return hull(low, high)", "return arb(t)"),
    },
    "test_tails.py::test_the_surplus_is_enclosed_at_both_ends_of_a_slice": {
        "drift at n + 1": ("1 / (m / t + (n - m) /", "1 / (m / t + (n + 1 - m) /"),
        "antiderivative over n": ("t) / (n + 1)", "t) / n"),
        "slope without the drift at b": ("drift(n, m, b) + ", ""),
        "slope without the drift at a": (" + drift(n, m - 1, a)", ""),
        "slope without the width": (" - (b - a))", ")"),
        "lower half of a slice left out": ("hull(low - alpha,", "hull(0,"),
        "upper half of a slice left out": (", high - alpha)", ", 0)"),
    },
    "test_tails.py::test_the_drifts_are_taken_over_the_whole_slice": {
        "drifts without the bottom of a slice": ("midp_limit(n, i, low)", "midp_limit(n, i, alpha)"),
        "drifts without the top of a slice": ("midp_limit(n, i, high)", "midp_limit(n, i, alpha)"),
    },
    "test_tails.py::test_the_loop_stops_at_the_true_threshold": {
        "the loop not refuted": ("surplus(n, m, box) < 0", "not surplus(n, m, box) > 0"),
    },
    # What is proved
    "test_claims.py::test_the_domains_are_the_pages": {
        "decimals read a place too small": ("10 ** len(places)", "10 ** (len(places) + 1)"),
        "n = 201 left out": ("fmpq(1, 201)", "fmpq(1, 202)"),
        "the Poisson limit left out": ("(fmpq(0), fmpq(1, 201))", "(fmpq(1, 10**9), fmpq(1, 201))"),
        "the unit range cut short": ('201)), span("0", "1")', '201)), span("0", "0.99")'),
        "h cut short": ('span("0", "4")', 'span("0", "3")'),
        "K cut short": ('span("0", "5")', 'span("0", "4")'),
        "n = 2 left out": ("range(2, 201)", "range(3, 201)"),
        "n = 200 left out": ("range(2, 201)", "range(2, 200)"),
        "m = 2 left out": ("range(2, n + 1)", "range(3, n + 1)"),
        "m = n left out": ("range(2, n + 1)", "range(2, n)"),
        "gamma of (E)": ('(exact("1.5"), fmpq(1))', '(exact("1.6"), fmpq(1))'),
        "theta of (E)": ('(exact("1.5"), fmpq(1))', '(exact("1.5"), fmpq(2))'),
        "gamma of (P)": ('(exact("1.5"),)', '(exact("1.6"),)'),
        "gamma of high (N)": ('exact("1.5"), span', 'exact("1.6"), span'),
        "gamma of low (N)": ('exact("2.5")', 'exact("2.6")'),
        "thetas of high (N)": ('span("0.5", "1")', 'span("0.6", "1")'),
        "thetas of low (N)": ('span("0", "0.5")', 'span("0", "0.4")'),
        "(L3) left out": ("for i in (1, 3)", "for i in (1,)"),
        "m = n - 1 not located": ("if m < n for", "if m < n - 1 for"),
        "alpha of located": ('i, exact("0.02")', 'i, exact("0.01")'),
        "alpha of located-midp": ('2, exact("0.02")', '2, exact("0.01")'),
        "alphas of the first gaps": ('span("0.079", "0.27")', 'span("0.079", "0.26")'),
        "alphas of the last 6 gaps": ('span("0.079", "0.2")', 'span("0.08", "0.2")'),
        "alphas of the last 13 gaps": ('span("0.2", "0.27")', 'span("0.21", "0.27")'),
        "5 last gaps for 6": ("[(6,)]", "[(5,)]"),
        "12 last gaps for 13": ("[(13,)]", "[(12,)]"),
        "alphas of mid-p's last gap": ('span("0.11", "0.132")', 'span("0.11", "0.13")'),
        "alphas of the loop": ('span("0.1", "0.132")', 'span("0.11", "0.132")'),
    },
    "test_claims.py::test_the_floors_are_those_of_lemma_2": {
        "floor at k = 1": ('{2: exact("0.11")}', '{2: exact("0.1")}'),
        "floor of T_0": ('{0: exact("0.27")}', '{0: exact("0.26")}'),
        "floor of T_2": ('2: exact("0.132")', '2: exact("0.13")'),
        "highest floor of T_1 and T_3": ('exact("0.27" if', 'exact("0.26" if'),
        "middle floor of T_1 and T_3": ('"0.2" if', '"0.19" if'),
        "lowest floor of T_1 and T_3": ('else "0.079"', 'else "0.07"'),
        "highest floor from m = 10": ("m >= 9 and k >= 14", "m >= 10 and k >= 14"),
        "highest floor from k = 15": ("k >= 14", "k >= 15"),
        "middle floor from k = 8": ("k >= 7", "k >= 8"),
        "T_0 from m = 10": ("if m >= 9 else", "if m >= 10 else"),
        "T_3 not placed": (", 3: odd}", "}"),
        "m = 2 not placed": ("range(2, 50)", "range(3, 50)"),
        "m = 49 not placed": ("range(2, 50)", "range(2, 49)"),
        "k = 1 not placed": ("range(1, 52)", "range(2, 52)"),
        "k = 51 not placed": ("range(1, 52)", "range(1, 51)"),
    },
    # The command
    "test_command.py::test_a_copy_with_a_false_range_runs_its_own_code_and_exits_3": {
        "a copy runs the file of its stem": (
            "Path(__file__).read_bytes()",
            'Path(__file__).with_suffix(".py").read_bytes()',
        ),
    },
    "test_command.py::test_an_unknown_check_exits_2_before_any_work": {
        "status 0 for an unknown check": ("return 2", "return 0"),
    },
    "test_command.py::test_a_crash_exits_4": {
        "status 0 for a crash": ("interrupted else 4", "interrupted else 0"),
    },
}
PLANTED = [pytest.param(test, *fault, id=name) for test, faults in FAULTS.items() for name, fault in faults.items()]


@pytest.fixture
def copy(tmp_path):
    copy_project(NEEDED, tmp_path)
    return tmp_path


def test_the_tests_pass_with_no_fault(copy):
    result = run_tests_forked(copy, *(f"{TESTS}/{test}" for test in FAULTS))
    assert result.returncode == 0, result.stdout + result.stderr


@pytest.mark.parametrize(("test", "right", "wrong"), PLANTED)
def test_the_tests_catch(copy, test, right, wrong):
    plant(copy / SOURCE, right, wrong)
    require_failed_assertion(run_tests_forked(copy, f"{TESTS}/{test}"))
