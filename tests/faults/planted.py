"""Plant each fault in a copy of the project, and require the ordinary tests to catch it.

Run by `make faults`. Each copy compiles afresh, so this is kept out of `make test`.
"""

import pytest

from tests.faults.runner import copy_project, plant, require_failed_assertion, run_tests

ROUNDING, SUMS = "lemmas/arithmetic/rounding.py", "lemmas/arithmetic/binomial_sums.py"
ROOTS, VERDICTS = "lemmas/limits/roots.py", "lemmas/verdict/verdicts.py"
TEST_ROUNDING = "tests/lemmas/arithmetic/test_rounding.py", ""
TEST_SUMS = "tests/lemmas/limits/test_tails.py", "cut_short"
TEST_ROOTS = "tests/lemmas/limits/test_roots.py", "arb and not long_chain"
TEST_CHECKS = "tests/lemmas/test_checks.py", "arb and (papers_formula or denominator)"
TEST_VERDICTS = "tests/verify/records/test_verdicts.py", ""
TEST_JUDGING = "tests/lemmas/verdict", "not doubles"
GAP, TEST_GAP = "lemmas/every_n/gap.py", ("tests/lemmas/every_n/test_gap.py", "arb and integrals")
WINDOWS, TEST_WINDOWS = "verify/methods/olc/windows.py", ("tests/verify/methods/test_large_n.py", "arb and wrong")
PROPERTIES, TEST_PROPERTIES = "verify/auditing/properties/", "tests/verify/auditing/properties/test_"

# name: file, the right text, the fault, and the tests that must catch it
FAULTS = {
    "dropped rounding of a midpoint": (ROUNDING, "(inherited + U * abs(m))", "inherited", TEST_ROUNDING),
    "dropped rounding of a radius": (ROUNDING, "* UPWARD + TINY", "+ TINY", TEST_ROUNDING),
    "dropped underflow term": (ROUNDING, "* UPWARD + TINY", "* UPWARD", TEST_ROUNDING),
    "bounds rounded to nearest": (ROUNDING, "m, r = _ball(a[0], a[1])", "m, r = a", TEST_ROUNDING),
    "dropped tail bound": (SUMS, " + dropped + TINY", " + TINY", TEST_SUMS),
    "rounding of the powers not counted": (SUMS, "1.02 * (4 * n + 10) * U", "1.02 * 10 * U", TEST_SUMS),
    "rounding of a sum not counted": (SUMS, "7 * terms * U", "7 * U", (TEST_SUMS[0], "long_sum")),
    "dropped tail not summed as a series": (SUMS, "/ (b - top if top < 0.99999 * b else nan)", "/ b", TEST_SUMS),
    "every row given the first m": (
        "lemmas/arithmetic/fusing.py",
        "kind, array, [row])",
        "kind, array, [INDEX(0)])",
        ("tests/lemmas/arithmetic/test_interface.py", "doubles and by_row"),
    ),
    "a NaN compiled as positive": (
        "lemmas/arithmetic/fusing.py",
        '"fcmp_ordered", ">"',
        '"fcmp_unordered", ">"',
        ("tests/lemmas/arithmetic/test_interface.py", "exactly_what"),
    ),
    "a chain that forgets its errors": (
        ROOTS,
        "beyond + f_next * d, next_level",
        "beyond, H_less_alpha_q - step_down",
        TEST_ROOTS,
    ),
    "Lemma A3 reported one row late": ("lemmas/slice_bounds.py", "least[n - i, :]", "least[n - 1 - i, :]", TEST_CHECKS),
    "a chain read past its first failure": (
        "lemmas/verdict/evaluator.py",
        "if self.chain and",
        "if False and",
        TEST_JUDGING,
    ),
    "Arb's bounds rounded inward": (
        "lemmas/arithmetic/balls.py",
        "np.nextafter(lower, -np.inf), np.nextafter(upper, np.inf)",
        "lower, upper",
        ("tests/lemmas/arithmetic/test_interface.py", "arb and encloses"),
    ),
    "slope taken at the centre only": (ROOTS, "slope + f * offsets", "slope", TEST_ROOTS),
    "trivial root allowed": (ROOTS, "given(alpha - F_top, ", "given(alpha, ", TEST_ROOTS),
    "root allowed outside (0, 1)": (ROOTS, "given(variance, variance)", "variance", TEST_ROOTS),
    "r and s swapped in Proposition 3": (
        "lemmas/monotonicity.py",
        "before.U[n - x, s], after.U[n + 1 - x, r]",
        "before.U[n - x, r], after.U[n + 1 - x, s]",
        TEST_CHECKS,
    ),
    "r and s swapped in (A.21)": ("lemmas/optimality.py", "_a21(slices.R,", "_a21(slices.S,", TEST_CHECKS),
    "last x left out": ("lemmas/monotonicity.py", "np.arange(n + 1)", "np.arange(n)", TEST_CHECKS),
    "x off by one in a quantile": ("lemmas/optimality.py", "quantile(n, x - 1,", "quantile(n, x,", TEST_CHECKS),
    "denominators not checked": ("lemmas/slice_bounds.py", "provided(denominators, a5)", "a5", TEST_CHECKS),
    "not violated counts as a pass": (
        "lemmas/verdict/rows.py",
        "ordered & (lower > 0)",
        "~(lower < 0)",
        ("tests/lemmas/test_checks.py", "finite_ordered"),
    ),
    "slice skipped in the grid": (
        "lemmas/propose/grids.py",
        "bisect_right(points, low) :",
        "bisect_right(points, low) + 1 :",
        ("tests/lemmas/test_checks.py", "grids"),
    ),
    "slice skipped in refinement": (
        "verify/running/refine.py",
        "np.repeat(mask[parents], 2)",
        "np.repeat(mask[parents], 2) & (np.arange(len(batch)) > 0)",
        ("tests/verify/running/test_run.py", "small_run_proves"),
    ),
    "hole in the tiling closed over": (VERDICTS, "low <= joined[-1][1]:", "low <= joined[-1][1] + 2:", TEST_VERDICTS),
    "support at n + 1 not required": (VERDICTS, "n + shift,", "n,", TEST_VERDICTS),
    "slice half outside its support": (VERDICTS, "end - found.widest", "end", TEST_JUDGING),
    "Taylor's remainder dropped": (
        "lemmas/limits/tails.py",
        " + plus_minus(n * step)",
        "",
        ("tests/lemmas/limits/test_tails.py", "arb and poor"),
    ),
    "a dropped box": (
        "verify/running/subdivide.py",
        "yield rows.take(~left)",
        "yield rows.take(~left).take(np.arange(1, (~left).sum()))",
        ("tests/verify/running/test_every_n.py", "boxes_tile_the_box"),
    ),
    "a dropped box overlooked": (
        "lemmas/verdict/coverage.py",
        "stack[-1] == path[:-1] + path[-1].upper()",
        "stack[-1].startswith(path[:-1] + path[-1].upper())",
        TEST_JUDGING,
    ),
    "dropped quadrature error": (GAP, "_gain_at_least(h, tangent)", "_gain_at_least(h, rise)", TEST_GAP),
    "wrong corner of a box": (GAP, "eta_hi, K_hi, x_hi, y_lo", "eta_hi, K_lo, x_hi, y_lo", TEST_GAP),
    "far region cut off too low": (
        GAP,
        "STEEP = 4, 5, 2",
        "STEEP = 3, 5, 2",
        ("tests/lemmas/test_identities.py", "holds"),
    ),
    "dropped tail of a series": (
        "lemmas/every_n/windows.py",
        ".widened(error)",
        "",
        ("tests/lemmas/every_n/test_ends.py", "arb and cut_short"),
    ),
    "root of a jet taken on trust": (
        "lemmas/arithmetic/jets.py",
        "given(reach - abs(offset), a)",
        "a",
        ("tests/lemmas/arithmetic/test_jets.py", "arb"),
    ),
    "a dropped case overlooked": (
        "lemmas/verdict/evaluator.py",
        "[[x for x, _ in owed]]",
        "[[]]",
        ("tests/lemmas/verdict/test_boxes.py", "dropped_case and gap-e or dropped_case and midp"),
    ),
    "boxes of another domain counted": (VERDICTS, " if found.scope == check.scope", "", TEST_JUDGING),
    "a zigzag taken on trust": (WINDOWS, "accumulate(low > 0)", "accumulate(low > -np.inf)", TEST_WINDOWS),
    "a window entered above its quantile": (WINDOWS, "lam if lam > 1 else UNKNOWN", "lam", TEST_WINDOWS),
    "slopes taken at the points, not on the way to the chain": (
        "verify/methods/olc/errors.py",
        "1 + plus_minus(2 * drift)",
        "1 + 0 * drift",
        ("tests/verify/methods/test_large_n.py", "errors_of_wrong_points"),
    ),
    "a gap refuted that the slack could close": (
        PROPERTIES + "gaps.py",
        "width > 2 * slack and",
        "width > slack and",
        (TEST_PROPERTIES + "gaps.py", "could_close"),
    ),
    "coverage proved where it is only not refuted": (
        PROPERTIES + "coverage.py",
        "        if not point.coverage >= level:",
        "        if point.coverage < level:",
        (TEST_PROPERTIES + "coverage.py", "irrational"),
    ),
    "only neighbours compared under a slack": (
        PROPERTIES + "between.py",
        "if self.slack or ranks",
        "if ranks",
        (TEST_PROPERTIES + "between.py", "slight_move"),
    ),
    "limits compared in doubles alone": (
        PROPERTIES + "between.py",
        "float(2 * self.slack) - ROUNDING",
        "float(2 * self.slack) + 1e-13",
        (TEST_PROPERTIES + "between.py", "slight_move"),
    ),
    "a missing x overlooked": ("lemmas/verdict/evaluator.py", "if self.owed.any():", "if False:", TEST_JUDGING),
}


@pytest.mark.parametrize("name", FAULTS)
def test_the_tests_catch(name, tmp_path):
    file, right, wrong, (tests, keyword) = FAULTS[name]
    copy_project(("lemmas", "verify", "tests"), tmp_path)
    plant(tmp_path / file, right, wrong)
    require_failed_assertion(run_tests(tmp_path, tests, "-k", keyword))
