"""The second proof: its enclosures hold the truth, its checks can fail, and its exit status can be believed."""

import ast
import os
import random
import shutil
import signal
import subprocess
import sys
from functools import partial
from itertools import pairwise
from math import comb, prod
from pathlib import Path

import mpmath as mp
import psutil
import pytest
from flint import arb, ctx, fmpq
from joblib import cpu_count

from verify import second_proof as sp
from verify.second_proof import CHECKS, exact, span

SOURCE = Path(sp.__file__)
RESULTS = (Path(__file__).parents[2] / "results" / "second-proof.txt").read_text().splitlines()
COUNTS = {line.partition(":")[0]: line for line in RESULTS}


@pytest.fixture(autouse=True)
def precision():
    with ctx.workprec(64), mp.workdps(25):
        yield


def near(*corner, width="0.00001"):
    return tuple((exact(x), exact(x) + exact(width)) for x in corner)


def real(q):
    return mp.mpf(int(q.p)) / int(q.q)


def holds(ball, value):
    return ball.is_finite() and ball.overlaps(arb(mp.nstr(value, 25), 1e-18))


def passes(check, box):
    try:
        return check(box)
    except sp.Undecided:
        return False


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


def test_every_check_has_a_false_variant_and_a_committed_count():
    assert {row[0] for row in FALSE_CASES + FALSE_RANGES} == set(CHECKS)
    assert list(COUNTS) == list(CHECKS)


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
    eps, unit = (0, fmpq(1, 201)), (0, 1)
    for name in ("gap-e", "gap-p", "gap-n-high", "gap-n-low"):
        assert CHECKS[name].box == ((0, 4), unit, unit, (0, 5))
        assert CHECKS[name].cases[0][0] == fmpq(5 if name == "gap-n-low" else 3, 2)
    assert CHECKS["first-gaps"].box == (eps, (fmpq(79, 1000), fmpq(27, 100)))
    assert CHECKS["last-gaps-6"].box == (eps, (fmpq(79, 1000), fmpq(1, 5)), unit)
    assert CHECKS["last-gaps-13"].box == (eps, (fmpq(1, 5), fmpq(27, 100)), unit)
    assert CHECKS["midp-last"].box == (eps, (fmpq(11, 100), fmpq(132, 1000)))
    assert CHECKS["loop"].box == ((fmpq(1, 10), fmpq(132, 1000)),)
    assert len(set(CHECKS["loop"].cases)) == 199 * 200 // 2


def test_the_passing_boxes_fill_the_domain():
    def volume(box):
        return prod(high - low for low, high in box)

    def small(box):
        if volume(box) < (1 + box[0][0]) / 10:
            leaves.append(box)
        return box in leaves

    leaves = []
    assert sp.cover(small, sp.REGION, (1, 2, 1, 1)) == len(set(leaves))
    assert sum(map(volume, leaves)) == 20


def test_nan_and_poles_prove_nothing():
    assert not passes(partial(sp.place_last, 1, 2, arb("nan")), (sp.EPS,))
    (x,) = sp.axes(((fmpq(-1), fmpq(2)),))
    for undefined in (x.log, lambda: x / x, lambda: sp.log_power(x, x), lambda: sp.root(lambda t: t * t + 1, x)):
        with pytest.raises(sp.Undecided):
            undefined()


# Enclosures against mpmath, from the definitions ----------------------------------------------------------------------


def cdf(n, j, p, share=0):
    """Pr(X < j) + share·Pr(X = j)."""
    return sum(comb(n, i) * p**i * (1 - p) ** (n - i) * (1 if i < j else share) for i in range(j + 1))


def solve(f, low, high):
    for _ in range(12):
        low, high = ((low + high) / 2, high) if f((low + high) / 2) * f(high) < 0 else (low, (low + high) / 2)
    return mp.findroot(f, (low, high), solver="anderson")


def true_gap(n, j, z, alpha, first):
    """The gap that starts at z, by (6) and (2.1)."""
    level = 1 - alpha if first else alpha

    def area(z):
        return sum(cdf(n + 1, i, z / n) for i in range(1, j + 1)) * n / (n + 1) + level * z

    def share(z, i):
        return abs(cdf(n, j, z / n) - level) / (comb(n, i) * (z / n) ** i * (1 - z / n) ** (n - i))

    with mp.workdps(50):
        start, tiny = area(z), mp.mpf("1e-8")
        end = solve(lambda t: (area(t) - start) / (t - z), *((z + tiny, z + 4) if first else (tiny, z - tiny)))
    lam, theta = share(z, j - 1 if first else j), share(end, j if first else j - 1)
    return {"end": end, "theta": theta, "rho": abs(end - z) / lam, "width_over_theta": abs(end - z) / theta}


def true_last_gaps(n, k, alpha, lam):
    gaps, z = [], solve(lambda z: cdf(n, k, z / n, lam) - alpha, mp.mpf(1), mp.mpf(30))
    for j in range(k, 0, -1):
        gaps.append(true_gap(n, j, z, alpha, first=False))
        z = gaps[-1]["end"]
    return gaps


def at(form, box, point):
    """A Form's ball at one point of its box, with the error symbols left free."""
    u = [arb((2 * x - low - high) / (high - low)) + arb(0, 1e-7) for x, (low, high) in zip(point, box, strict=True)]
    return form.centre + sum(
        slope * (u[i] if i < len(u) else arb(0, 1)) for i, slope in enumerate(form.slopes.entries())
    )


@pytest.mark.parametrize("seed", range(24))
def test_one_gap_is_enclosed(seed):
    rng, gamma, box = random.Random(seed), exact("1.5"), sp.REGION
    edge = seed % 3  # A third of the boxes lie at h = 0, and a third at x̂ = 1.
    for _ in range(rng.choice([12, 20, 48])):
        left, right = sp.halves(box, (1, 4, 4, 1))
        forced = left if edge == 1 and left[0] != right[0] else right if edge == 2 and left[1] != right[1] else None
        box = forced or rng.choice([left, right])
    gap = sp.Gap(gamma, box)
    h, x_hat, y_hat, K = (real(low + (high - low) * fmpq(rng.choice([1, 999]), 1000)) for low, high in box)
    x = x_hat * min(h, 1)
    c = h - x
    y = y_hat * c / real(gamma)

    def phi(s):
        return (1 - s * x) ** ((c + K) / x) * (1 + s * y) ** (K / y)

    inner, outer = mp.quad(lambda s: (1 - s) * phi(s), [0, 1]), mp.quad(lambda s: s * phi(s), [0, 1])
    theta = (K + h) * inner
    assert holds(gap.A, (0.5 - inner) / h)
    assert holds(gap.B, (0.5 - outer) / h)
    assert holds(gap.D1, (1 - phi(1)) / h)
    assert holds(gap.theta, theta)
    assert holds(gap.excess(arb(mp.nstr(theta, 25))), ((K + y) * outer - theta * (1 + y) * phi(1)) / h)


def test_the_pages_example_is_enclosed():
    gap = sp.Gap(exact("1.5"), near("0.9995", "0.3005", "0.0718", "0.5045", width="0.001"))
    assert gap.theta.contains(arb("0.587")) and gap.theta.rad() < 0.005


@pytest.mark.parametrize(("n", "alpha"), [(201, "0.079"), (5000, "0.08")])
def test_the_first_gaps_are_enclosed(n, alpha):
    box = (sp.EPS, span("0.079", "0.08"))
    eps, alphas = sp.axes(box)
    z = mp.mpf(0)
    for m, gap in enumerate(sp.chain(eps, range(1, 10), sp.Form(arb(0)), alphas, [1], first=True), 1):
        truth = true_gap(n, m, z, mp.mpf(alpha), first=True)
        assert all(holds(at(getattr(gap, key), box, (fmpq(1, n), exact(alpha))), truth[key]) for key in truth)
        ends = 2 - cdf(n, m, z / n) - cdf(n, m, truth["end"] / n)
        assert gap.skew.ball() > 0 if ends > 2 * mp.mpf(alpha) else gap.skew.ball() < 0
        z = truth["end"]


@pytest.mark.parametrize(("k", "n", "alpha", "lam"), [(6, 201, "0.08", "0.999"), (13, 250, "0.269", "0.001")])
def test_the_last_gaps_are_enclosed(k, n, alpha, lam):
    point = (fmpq(1, n), exact(alpha), exact(lam))
    box = tuple((x - fmpq(1, 2000), x) for x in point)
    eps, alphas, lams = sp.axes(box)
    gaps = sp.chain(eps, range(k, 0, -1), sp.entry(eps, alphas, k, lams), lams, [0, 1], first=False)
    for gap, truth in zip(gaps, true_last_gaps(n, k, mp.mpf(alpha), mp.mpf(lam)), strict=True):
        assert all(holds(at(getattr(gap, key), box, point), truth[key]) for key in truth)


@pytest.mark.parametrize(("i", "shift", "share"), [(0, -1, 0), (1, 0.5, 0), (2, 0.5, 0.5), (3, 1.5, 0.5)])
@pytest.mark.parametrize("j", [2, 49])
def test_the_tails_are_found_to_nine_places(i, shift, share, j):
    n = 201
    point = ((fmpq(1, n), fmpq(1, n)),)
    for m, place in ((j, sp.place_first), (n + 1 - j, sp.place_last)):
        below = fmpq(int(10**9 * (1 - cdf(n, m, mp.mpf(m - 1) / (n + shift), 1 - share))), 10**9)
        for check in (partial(place, j, i), partial(sp.located, n, m, i)):
            assert check(below, point) and not check(below + fmpq(1, 10**9), point)


@pytest.mark.parametrize(("n", "m"), [(2, 2), (30, 7), (200, 1), (200, 200)])
def test_midp_limits_and_their_drift_are_enclosed(n, m):
    def tail(t):
        return 1 - cdf(n, m, t, 0.5)

    limit = solve(lambda t: tail(t) - mp.mpf("0.132"), mp.mpf(0), mp.mpf(1))
    ball = sp.midp_limit(n, m, exact("0.132"))
    assert holds(ball, limit)
    assert holds(sp.drift(n, m, ball), (cdf(n, m, limit, 0.5) - cdf(n, m, limit)) / mp.diff(tail, limit))


def test_the_loop_stops_at_the_true_threshold():
    """At n = m = 2 it is 2 − √3 = 0.26794..."""
    assert sp.prove("loop", (2, 2), (span("0.2", "0.2679"),)) > 1
    assert not passes(partial(sp.loop, 2, 2), (span("0.2", "0.268"),))


# The command ----------------------------------------------------------------------------------------------------------


def start(script, *names, workers=1):
    env = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"} | {
        "LOKY_MAX_CPU_COUNT": str(workers)
    }
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    return subprocess.Popen(
        [sys.executable, script.name, *names], cwd=script.parent, env=env, start_new_session=True, **pipes
    )


def finish(process):
    out, err = process.communicate(timeout=300)
    assert "Traceback" not in err
    return process.returncode, out, err


@pytest.fixture
def script(tmp_path):
    return Path(shutil.copy(SOURCE, tmp_path))


def edit(script, old, new):
    text = script.read_text(encoding="utf-8")
    assert text.count(old) == 1
    script.write_text(text.replace(old, new), encoding="utf-8")


def test_it_imports_only_flint_joblib_and_the_standard_library():
    nodes = list(ast.walk(ast.parse(SOURCE.read_text(encoding="utf-8"))))
    modules = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    modules |= {"." * node.level + (node.module or "") for node in nodes if isinstance(node, ast.ImportFrom)}
    assert {module.split(".")[0] for module in modules} - sys.stdlib_module_names == {"flint", "joblib"}


@pytest.mark.parametrize(
    ("workers", "names"),
    [
        (1, ["gap-n-low", "midp-last"]),
        (2, ["gap-n-low", "located", "located-midp", "place-first", "place-last", "first-gaps", "midp-last"]),
    ],
)
def test_a_copy_proves_the_quick_checks_with_the_committed_counts(script, workers, names):
    status, out, err = finish(start(script, *names, workers=workers))
    assert (status, out.splitlines()) == (0, [COUNTS[name] for name in names])
    assert all(name in err for name in names)


def test_an_unknown_check_exits_2_before_any_work(script):
    status, out, err = finish(start(script, "midp-last", "gap-x"))
    assert (status, out) == (2, "")
    assert "gap-x" in err and all(name in err for name in CHECKS)


def test_a_box_that_will_not_close_exits_3_and_is_named(script):
    edit(script, 'span("0.11", "0.132")', 'span("0.1326", "0.133")')
    status, out, err = finish(start(script, "midp-last", workers=2))
    assert (status, out) == (3, "")
    assert "midp-last will not close" in err and "[663/5000, " in err


@pytest.mark.parametrize(
    ("old", "new", "workers"),
    [("from flint import", "from not_installed import", 1), ("check = CHECKS[name]", "check = CHECKS[0]", 2)],
)
def test_a_crash_exits_4(script, old, new, workers):
    edit(script, old, new)
    assert finish(start(script, "midp-last", workers=workers))[:2] == (4, "")


def test_ctrl_c_exits_130(script):
    process = start(script, "gap-n-low", "gap-e", workers=2)
    process.stderr.buffer.read(1)  # The first progress.
    os.killpg(process.pid, signal.SIGINT)
    assert finish(process)[:2] == (130, "")


@pytest.mark.skipif(cpu_count() < 2, reason="one core runs no workers")
def test_a_dead_worker_exits_4(script):
    process = start(script, "gap-n-low", "gap-e", workers=2)
    process.stderr.buffer.read(1)
    next(child for child in psutil.Process(process.pid).children() if "popen_loky" in " ".join(child.cmdline())).kill()
    assert finish(process)[:2] == (4, "")
