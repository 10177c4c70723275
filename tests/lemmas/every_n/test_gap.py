"""Section 2's enclosures against quadrature and against real chains, and its false variants."""

import random
from dataclasses import replace
from fractions import Fraction
from functools import partial

import mpmath
import numpy as np
import pytest

from lemmas.arithmetic.doubles import doubles
from lemmas.boxes import PATH, Boxes
from lemmas.claims import BOX_CHECKS
from lemmas.every_n import gap
from lemmas.verdict.rows import FAIL, PASS
from tests.support import limits_by_m, vector
from verify.running.subdivide import subdivide


def on_box(arithmetic, path, domain=gap.DOMAIN, tenths=15):
    found = gap.enclosures(Boxes(arithmetic, domain, np.array([path], PATH)), tenths)
    return dict(
        zip(["h", "K", "eta", "x", "y", "A", "B", "D"], (np.ravel(each.bounds()) for each in found), strict=True)
    )


def by_quadrature(h, u, v, K):
    x = u * min(h, 1)
    c = h - x
    y = v * c / 1.5

    def D(s):
        return (1 - (1 - s * x) ** ((c + K) / x) * (1 + s * y) ** (K / y)) / h

    return {"A": mpmath.quad(lambda s: (1 - s) * D(s), [0, 1]), "B": mpmath.quad(lambda s: s * D(s), [0, 1]), "D": D(1)}


@pytest.mark.parametrize("seed", range(20))
def test_the_integrals_are_enclosed_at_a_point_and_on_a_box_around_it(arithmetic, seed):
    draw = random.Random(seed)
    point = [Fraction(draw.randint(1, 999) * top, 1000) for _, top in gap.DOMAIN.values()]
    point[0] /= draw.choice([1, 1, 10, 1000])
    with mpmath.workdps(25):
        true = by_quadrature(*(mpmath.mpf(each.numerator) / each.denominator for each in point))
    for spread in (0, Fraction(1, 10)):
        ends = [
            (each * (1 - spread), min(each * (1 + spread), top)) for each, top in zip(point, (4, 1, 1, 5), strict=True)
        ]
        found = on_box(arithmetic, "", dict(zip(gap.DOMAIN, ends, strict=True)))
        assert all(found[name][0] < value < found[name][1] for name, value in true.items())
        assert spread or found["A"][1] - found["A"][0] < 0.03 * true["A"]


@pytest.mark.parametrize("axis", gap.DOMAIN)
def test_the_integrals_are_enclosed_at_both_ends_of_each_axis(arithmetic, axis):
    point = dict(zip(gap.DOMAIN, map(Fraction, ("0.5", "0.6", "0.5", "1.5")), strict=True))
    domain = {name: (value, value * (Fraction(3, 2) if name == axis else 1)) for name, value in point.items()}
    found = on_box(arithmetic, "", domain)
    for end in (0, 1):
        true = by_quadrature(*(float(ends[end]) for ends in domain.values()))
        assert all(found[name][0] < value < found[name][1] for name, value in true.items())


def path_to(point):
    shares, letters = [value / top for value, (_, top) in zip(point, gap.DOMAIN.values(), strict=True)], ""
    assert all(0 <= share <= 1 for share in shares)
    for depth in range(48):
        axis = depth % 4
        upper = shares[axis] >= 0.5
        letters, shares[axis] = letters + ("ABCD" if upper else "abcd")[axis], 2 * shares[axis] - upper
    return letters


@pytest.mark.parametrize("seed", range(12))
def test_real_gaps_lie_in_the_domain_and_their_boxes_enclose_theta_and_lambda(seed):
    draw = random.Random(seed)
    n = 20_000 if seed < 2 else round(10 ** draw.uniform(0.5, 4))
    alpha = 1e-12 if seed % 4 == 0 else 10 ** draw.uniform(-12, -1.7)
    limits = limits_by_m(n, vector(doubles(), Fraction(alpha)))
    for m in {2, n - 1, *(draw.randint(2, n - 1) for _ in range(8)), *(min(n - 1, 2 + k) for k in range(3))}:
        (a, F_a, next_a), (b, F_b, next_b) = (
            [part.estimate()[0] for part in (limit.U, limit.F_bottom, limit.F_top)] for limit in limits[m - 1 : m + 1]
        )
        theta, lam = (F_b - alpha) / (F_b - next_b), (alpha - next_a) / (F_a - next_a)
        x, y = (b - a) / b, (b - a) / (1 - b)
        K, gamma = (n - m) * y, 2.5 if theta <= 0.5 else 1.5
        c = (m - 1) * x - K
        h = c + x
        assert 0 < theta < 1 and c >= gamma * y and 2 * theta > K + 2 / 3 * (1 - theta) * (h + y)
        if h > gap.FAR:
            assert y < h - 2 and 1 - theta <= (1 - K * (h - 1) / (h + y)) / h  # the steps of the argument by hand
            continue
        box = on_box(doubles(), path_to([h, x / min(h, 1), gamma * y / c, K]), tenths=int(10 * gamma))
        assert box["x"][0] <= x <= box["x"][1] and box["y"][0] <= y <= box["y"][1]
        thetas = (K + h) * (0.5 - h * box["A"])
        lams = (K + y) / (1 + y) * (0.5 - h * box["B"]) / np.maximum(1 - h * box["D"][::-1], 1e-300)
        assert thetas[1] < theta < thetas[0] < thetas[1] + 0.05 and lams[1] < lam < lams[0]


def statuses(name, cases, box=""):
    return set(subdivide(replace(BOX_CHECKS[name], cases=cases), doubles(), box).status.tolist())


@pytest.mark.parametrize(
    ("name", "cases"),
    [
        ("gap-p", partial(gap.falls_short, tenths=10)),
        ("gap-n-high", partial(gap.nests, (50, 100), 10)),
        ("gap-n-low", partial(gap.nests, (0, 50), 15)),
    ],
)
def test_a_weaker_hypothesis_certainly_fails(name, cases):
    assert statuses(name, BOX_CHECKS[name].cases) == {PASS} and FAIL in statuses(name, cases)


@pytest.mark.parametrize(("by", "expected"), [(0.1, False), (0.2, True)])
def test_a_stronger_form_of_e_certainly_fails(by, expected):
    """At the normal limit the margin of (E) is 1/6 + η/6."""

    def stronger(boxes):
        (case,) = gap.exceeds(boxes)
        margin = case.alternatives[0]
        yield replace(case, alternatives=[doubles().balls(margin.data[0] - by, margin.data[1]), *case.alternatives[1:]])

    assert (FAIL in statuses("gap-e", stronger, "daDaDaaaaaddccccaabbbbbb")) == expected
