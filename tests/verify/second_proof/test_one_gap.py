"""Lemma 1: the quadrature, the corners of a box, and the grounds on which a box passes."""

import random
from functools import partial
from itertools import pairwise, product

import mpmath as mp
import pytest
from flint import arb, fmpq

from tests.verify.second_proof.oracles import holds, near, real, spy
from verify import second_proof as sp
from verify.second_proof import CHECKS, HALF, exact, span

TINY = arb("1e-9")

# The quadrature -------------------------------------------------------------------------------------------------------


def test_the_bounds_on_a_shape_are_the_two_rules_and_hold_the_truth():
    r, p, q, x, y, h = numbers = (0.75, 1.5, 1.25, 0.5, 0.625, 2.0)
    shape = sp.Shape(*map(arb, numbers))

    def integral(f, low, high):
        return mp.quad(f, [low, high], method="gauss-legendre")

    def g(s):
        return r + p * s / (1 - s * x) + q * s / (1 + s * y)

    def G(s):
        return r * s - p * (s * x + mp.log(1 - s * x)) / x**2 + q * (s * y - mp.log(1 + s * y)) / y**2

    def D(G):
        return (1 - mp.exp(-h * G)) / h

    def panel(weight, a, b):
        """The panel's part of ∫weight·D: by the lower rule, in truth, and by the upper rule."""
        middle, mass = (a + b) / 2, integral(weight, a, b)
        first, last = (D(G(middle) + g(middle) * (s - middle)) for s in (a, b))
        lower = integral(lambda s: weight(s) * (first + (last - first) * (s - a) / (b - a)), a, b)
        centroid = integral(lambda s: s * weight(s), a, b) / mass
        upper = mass * D(G(a) + (G(b) - G(a)) * (centroid - a) / (b - a))
        return lower, integral(lambda s: weight(s) * D(G(s)), a, b), upper

    assert mp.almosteq(G(mp.mpf(1)), integral(g, 0, 1))
    for i, weight in enumerate((lambda s: 1 - s, lambda s: s)):
        panels = [panel(weight, a, b) for a, b in pairwise(mp.linspace(0, 1, sp.PANELS + 1))]
        lower, truth, upper = map(sum, zip(*panels, strict=True))
        assert lower < truth < upper
        assert holds(shape.below()[i], lower) and holds(shape.above()[i], upper)
    assert holds(shape.below()[2], D(G(mp.mpf(1)))) and holds(shape.above()[2], D(G(mp.mpf(1))))


def test_the_edges_of_the_region_take_their_limits():
    flat = sp.Shape(*map(arb, (1, 2, 4, 0, 0, 0)))  # D = G = s + 3s²
    assert flat.below()[2] == flat.above()[2] == 4
    steep = sp.Shape(*map(arb, (0.5, 1, 0, 1, 0, 2)))  # φ(1) = 0, so D(1) = 1/h
    assert steep.above()[2] == HALF


# The corners ----------------------------------------------------------------------------------------------------------


@pytest.mark.parametrize("hs", [("0.25", "0.75"), ("1.5", "3")])
def test_the_two_shapes_are_extreme_over_the_box(monkeypatch, hs):
    box, gamma = (span(*hs), span("0.25", "0.5"), span("0.25", "0.75"), span("1", "2")), exact("1.5")
    shapes = spy(monkeypatch, "Shape")
    gap = sp.Gap(gamma, box)
    low, high = shapes
    for h, x_hat, y_hat, K in product(*box):
        x = x_hat * min(h, 1)
        c = h - x
        y = y_hat * c / gamma
        truths = {"h": h, "K": K, "c": c, "x": x, "y": y, "eta": y / h}
        assert [name for name, truth in truths.items() if not getattr(gap, name).overlaps(arb(truth))] == []
        r, p, q = c / h, (c + K) * x / h, K * y / h
        for least, truth, most in zip(low[:4], (r, p, q, x), high[:4], strict=True):  # These raise D,
            assert least - TINY < truth < most + TINY
        for least, truth, most in zip(high[4:], (y, h), low[4:], strict=True):  # and these lower it.
            assert least - TINY < truth < most + TINY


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


# The grounds for passing ----------------------------------------------------------------------------------------------


def test_m_or_k_is_below_2_only_if_it_is_so_throughout_the_box():
    def gap(K):
        """Here x = 3/4, c = 1/4 and y = 1/8. So m = 2 at K = 1/2, and k = 2 at K = 1/8."""
        return sp.Gap(fmpq(2), (span("1", "1"), span("0.75", "0.75"), span("1", "1"), K))

    assert gap(span("0.4", "0.4999")).m_below_2
    assert not gap(span("0.4", "0.5")).m_below_2 and not gap(span("0.5", "0.5")).m_below_2
    assert gap(span("0.1", "0.1249")).k_below_2
    assert not gap(span("0.1", "0.125")).k_below_2 and not gap(span("0.125", "0.125")).k_below_2


@pytest.fixture
def verdict(monkeypatch):
    """The verdict of a check, if Gap were to find these enclosures."""
    gap = sp.Gap(exact("1.5"), near("1", "0.5", "0.5", "1"))

    def judge(name, **enclosures):
        def found(gamma, box):
            assert gamma == case[0]
            return gap

        case = CHECKS[name].cases[0]
        vars(gap).update({"m_below_2": False, "k_below_2": False} | enclosures)
        monkeypatch.setattr(sp, "Gap", found)
        return CHECKS[name].passes(*case, ())

    return judge


def from_zero(end):
    """A ball from just across zero to `end`."""
    return sp.hull(-TINY * end, end)


def test_e_passes_on_its_own_grounds_only(verdict):
    judge = partial(verdict, "gap-e", theta=arb(1), c=2 + from_zero(1), excess=lambda _: from_zero(1))
    assert not judge()
    assert judge(m_below_2=True) and judge(k_below_2=True) and judge(c=2 + TINY)
    assert judge(theta=1 - TINY) and judge(theta=1 + TINY)
    assert not judge(theta=1 + from_zero(1)) and not judge(theta=1 + from_zero(-1))
    assert judge(excess=lambda theta: TINY if theta == 1 else -TINY)
    assert not judge(excess=lambda _: arb("nan")) and not judge(excess=lambda _: arb(0))


def test_p_passes_on_its_own_grounds_only(verdict):
    judge = partial(verdict, "gap-p", theta=arb(HALF), c=arb(3), excess=lambda _: from_zero(-1))
    assert not judge() and not judge(k_below_2=True)
    assert judge(m_below_2=True) and judge(theta=HALF - TINY) and judge(theta=HALF + TINY)
    assert judge(excess=lambda theta: -TINY if theta == HALF else TINY)
    assert not judge(excess=lambda _: arb("nan")) and not judge(excess=lambda _: arb(0))


@pytest.mark.parametrize(("name", "low", "high"), [("gap-n-low", 0, 0.5), ("gap-n-high", 0.5, 1)])
def test_n_passes_on_its_own_grounds_only(verdict, name, low, high):
    K, h, eta, theta = arb(0.75), arb(1.5), arb(0.25), arb(low + 0.25)
    judge = partial(verdict, name, K=K, h=h, eta=eta, theta=theta, c=arb(3), A=arb(1))
    assert not judge() and not judge(theta=arb(low)) and not judge(theta=arb(high))
    assert judge(m_below_2=True) and judge(k_below_2=True) and judge(theta=low - TINY) and judge(theta=high + TINY)
    level = (1 - fmpq(2, 3) * (1 - theta) * (1 + eta)) / (2 * (K + h))  # The A at which (2.5) is zero.
    assert judge(A=level - TINY)
    assert not judge(A=level + TINY) and not judge(A=level + from_zero(-1))
