"""A second computer proof of docs/every-n.md and docs/extension.md, to be read beside them, whose symbols it uses.

    python second_proof.py [CHECK ...]

Exit status: 0 proved, 2 unknown check, 3 a box will not close, 4 crash, 130 interrupted. See docs/second-proof.md.

Boxes have exact rational ends, and every bound is an Arb ball. A comparison of balls is true only if it holds for all
their points, and never for NaN, so each check returns true only from comparisons that hold: none is ever negated.
"""

from __future__ import annotations

import sys

if __name__ == "__main__":  # Before the other imports, so that not even a missing package gives Python's own status 1.

    def stop(kind: type[BaseException], error: BaseException, _: object) -> None:
        interrupted = issubclass(kind, KeyboardInterrupt)
        try:
            print("\nnot proved:", "interrupted" if interrupted else f"{kind.__name__}: {error}", file=sys.stderr)
        finally:
            sys.stdout = sys.stderr = None  # If one is full, Python would try it again and exit with 120.
            sys.exit(130 if interrupted else 4)

    sys.excepthook = stop
    if not sys.flags.safe_path:
        del sys.path[0]  # This file's folder, where a copy named random.py, say, would hide the real module.

import logging
import os
import signal
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from importlib import import_module
from itertools import pairwise
from math import comb, factorial
from pathlib import Path
from tempfile import TemporaryDirectory

from flint import arb, arb_mat, arb_poly, ctx, fmpq
from joblib import Parallel, delayed

Range = tuple[fmpq, fmpq]
Box = tuple[Range, ...]
HALF = fmpq(1, 2)


def exact(decimal: str) -> fmpq:
    whole, _, places = decimal.partition(".")
    return fmpq(int(whole + places), 10 ** len(places))


def span(low: str, high: str) -> Range:
    return exact(low), exact(high)


def hull(low: fmpq | arb, high: fmpq | arb) -> arb:
    return arb(low).union(arb(high))


# The halving ----------------------------------------------------------------------------------------------------------

HALVINGS = 12  # Per axis, on average, before a box is given up.


class Undecided(Exception):
    """An enclosure is too wide to go on with. The box is halved."""


class NotClosed(Exception):
    """A box has not passed, and may be halved no more."""


def require(certain: bool) -> None:
    if not certain:
        raise Undecided


def halves(box: Box, weights: Sequence[int]) -> list[Box]:
    """Cut the axis of greatest weighted width. The weights affect only the speed."""
    i = max(range(len(box)), key=lambda i: (box[i][1] - box[i][0]) * weights[i])
    low, high = box[i]
    return [(*box[:i], half, *box[i + 1 :]) for half in pairwise((low, (low + high) / 2, high))]


def cover(passes: Callable[[Box], bool], box: Box, weights: Sequence[int], depth: int = 0) -> int:
    """Prove `passes` on boxes that cover `box`, and count them."""
    try:
        require(passes(box))
        return 1
    except Undecided:
        if depth >= HALVINGS * len(box):
            raise NotClosed(" × ".join(f"[{low}, {high}]" for low, high in box)) from None
    return sum(cover(passes, half, weights, depth + 1) for half in halves(box, weights))


# Section 2: one gap ---------------------------------------------------------------------------------------------------

PANELS = 8
EDGES = [arb(i) / PANELS for i in range(PANELS + 1)]


def ramp(s: arb, v: arb) -> arb:
    """The integral of t/(1 + tv) from 0 to s."""
    return s * s / 2 if v.is_zero() else (s - (s * v).log1p() / v) / v


@dataclass
class Shape:
    """The density φ = exp(−hG), where G is the integral from 0 of g = r + ps/(1 − sx) + qs/(1 + sy).

    This is the page's g, with r = c/h, p = (c + K)ξ and q = Kη. As p, q ≥ 0, g rises, so G is convex. G rises with
    r, p, q and x, and falls with y. D is the integral of exp(−ht) from 0 to G: concave and rising in G, falling in h.
    """

    r: arb
    p: arb
    q: arb
    x: arb
    y: arb
    h: arb

    def G(self, s: arb) -> arb:
        return self.r * s + self.p * ramp(s, -self.x) + self.q * ramp(s, self.y)

    def D(self, G: arb) -> arb:
        return G if self.h.is_zero() else -(-self.h * G).expm1() / self.h

    def below(self) -> tuple[arb, arb, arb]:
        """Lower bounds on A, B and D(1).

        On a panel G lies above its tangent at the middle, and D along that tangent above its own chord.
        """
        total = B = arb(0)
        for start, end in pairwise(EDGES):
            s = (start + end) / 2
            G, g = self.G(s), self.r + self.p * s / (1 - s * self.x) + self.q * s / (1 + s * self.y)
            first, last = self.D(G - g / (2 * PANELS)), self.D(G + g / (2 * PANELS))
            total += (first + last) / 2
            B += (first + last) / 2 * s + (last - first) / (12 * PANELS)
        return (total - B) / PANELS, B / PANELS, self.D(self.G(arb(1)))

    def above(self) -> tuple[arb, arb, arb]:
        """Upper bounds on A, B and D(1).

        On a panel G lies below its chord, and Jensen's inequality takes D along that chord to the centroid of the
        weight. G(1) is infinite at x = 1; there D ≤ 1/h serves, as it does anywhere.
        """

        def D(G: arb) -> arb:
            return self.D(G) if G.is_finite() else 1 / self.h

        A = B = arb(0)
        heights = [self.G(s) for s in EDGES]
        for (start, end), (first, last) in zip(pairwise(EDGES), pairwise(heights), strict=True):
            s, G, tilt = (start + end) / 2, (first + last) / 2, (last - first) / (12 * PANELS)
            A += (1 - s) * D(G - tilt / (1 - s))
            B += s * D(G + tilt / s)
        return A / PANELS, B / PANELS, D(heights[-1])


class Gap:
    """Enclosures of the page's quantities over a box of (h, x̂, ŷ, K), under H(γ)."""

    def __init__(self, gamma: fmpq, box: Box) -> None:
        # Exact lower (i = 0) and upper (i = 1) bounds, from x = x̂·min(h, 1), ξ = x̂/max(h, 1) and c = h(1 − ξ).
        h, x_hat, y_hat, K = box
        x = [x_hat[i] * min(h[i], fmpq(1)) for i in (0, 1)]
        xi = [x_hat[i] / max(h[1 - i], fmpq(1)) for i in (0, 1)]
        r = [1 - xi[1 - i] for i in (0, 1)]
        c = [h[i] * r[i] for i in (0, 1)]
        eta = [y_hat[i] * r[i] / gamma for i in (0, 1)]
        y = [h[i] * eta[i] for i in (0, 1)]
        low, high = (
            Shape(*map(arb, (r[i], (c[i] + K[i]) * xi[i], K[i] * eta[i], x[i], y[1 - i], h[1 - i]))) for i in (0, 1)
        )
        self.A, self.B, self.D1 = map(hull, low.below(), high.above())
        self.h, self.K, self.c, self.x, self.y, self.eta = (hull(*ends) for ends in (h, K, c, x, y, eta))
        self.theta = (self.K + self.h) * (HALF - self.h * self.A)
        self.m_below_2 = self.c + self.K < self.x
        self.k_below_2 = self.y > self.K

    def misses(self, low: fmpq, high: fmpq) -> bool:
        """Certainly m < 2, or θ is outside [low, high]."""
        return self.m_below_2 or self.theta < low or self.theta > high

    def excess(self, theta: fmpq) -> arb:
        """(2.4), which has the sign of λ − θ."""
        A, B, end = self.A, self.B, theta * self.D1  # Gathered by K and y, whose widths then count once.
        return self.K * (A - B) + self.h * A + self.y * (end - B) + end + (HALF - theta) * self.eta - HALF


def gap_e(gamma: fmpq, theta: fmpq, box: Box) -> bool:
    """(E), with 1 for `theta`: if k ≥ 2 and θ = 1, then λ > θ. The page settles c ≥ 2 by hand."""
    gap = Gap(gamma, box)
    return gap.k_below_2 or gap.misses(theta, theta) or gap.c > 2 or gap.excess(theta) > 0


def gap_p(gamma: fmpq, box: Box) -> bool:
    """(P): if θ = 1/2, then λ < 1/2."""
    gap = Gap(gamma, box)
    return gap.misses(HALF, HALF) or gap.excess(HALF) < 0


def gap_n(gamma: fmpq, thetas: Range, box: Box) -> bool:
    """(N): if k ≥ 2 and θ lies in `thetas`, then (2.5) is positive."""
    gap = Gap(gamma, box)
    margin = 1 - 2 * (gap.K + gap.h) * gap.A - 2 * (1 - gap.theta) * (1 + gap.eta) / 3
    return gap.k_below_2 or gap.misses(*thetas) or margin > 0


# Affine arithmetic, for everything that depends on ε ------------------------------------------------------------------

SYMBOLS = 29  # Three for the axes of a box, and two for each of up to 13 gaps.
CUBE = arb_mat([[arb(0, 1)]] * SYMBOLS)
UNITS = [arb_mat([[int(i == j) for j in range(SYMBOLS)]]) for i in range(SYMBOLS)]
TERMS = 24
SERIES = arb_poly([fmpq(1, i + 1) for i in range(TERMS)])
SERIES_1 = SERIES.derivative()
SERIES_2 = SERIES_1.derivative()


class Form:
    """A quantity on a box, enclosed to first order.

    Each point of the box has a vector u in [−1, 1]^SYMBOLS, the same for all Forms, and there the quantity lies in the
    ball centre + slopes·u. So errors that share a symbol cancel, and what is left is of second order in the box.
    """

    def __init__(self, centre: arb, slopes: arb_mat = 0 * UNITS[0]) -> None:
        self.centre, self.slopes = centre, slopes

    def swing(self) -> arb:
        return (self.slopes * CUBE)[0, 0]

    def ball(self) -> arb:
        return self.centre + self.swing()

    def rounded(self) -> Form:
        """A nearby affine function of u, with no error."""
        return Form(self.centre.mid(), self.slopes.mid())

    def named(self, symbol: int) -> Form:
        """The same quantity, with its error as the value of `symbol`, which must not be in use."""
        near = self.rounded()
        return Form(near.centre, near.slopes + UNITS[symbol] * (self - near).ball().abs_upper())

    def __add__(self, other: Form | arb | int) -> Form:
        if isinstance(other, Form):
            return Form(self.centre + other.centre, self.slopes + other.slopes)
        return Form(self.centre + other, self.slopes)

    def __mul__(self, other: Form | arb | int) -> Form:
        if isinstance(other, Form):
            centre = self.centre * other.centre + self.swing() * other.swing()
            return Form(centre, self.slopes * other.centre + other.slopes * self.centre)
        return Form(self.centre * other, self.slopes * other)

    def __neg__(self) -> Form:
        return Form(-self.centre, -self.slopes)

    def __sub__(self, other: Form | arb | int) -> Form:
        return self + -other

    def __rsub__(self, other: int) -> Form:
        return -self + other

    def __truediv__(self, other: Form) -> Form:
        return self * other.through(lambda t: 1 / t, lambda t: -1 / (t * t), lambda t: 2 / t / t / t)

    def through(self, f: Callable[[arb], arb], f1: Callable[[arb], arb], f2: Callable[[arb], arb]) -> Form:
        """f of this quantity, given f′ and f″, by Taylor's theorem. A pole within reach makes f″ fail to be finite."""
        t = self.centre.mid()
        offset = self - t
        reach = offset.ball()
        rest = f(t) + f2(t + reach) * hull(0, reach.abs_upper() ** 2) / 2
        require(rest.is_finite())
        return offset * f1(t) + rest

    def exp(self) -> Form:
        return self.through(arb.exp, arb.exp, arb.exp)

    def log(self) -> Form:
        return self.through(arb.log, lambda t: 1 / t, lambda t: -1 / t / t)


def axes(box: Box) -> list[Form]:
    """The variables of a box, which take the first symbols."""
    return [Form(hull(*ends)).named(i) for i, ends in enumerate(box)]


def log_power(eps: Form, z: Form) -> Form:
    """log(1 − εz)/ε, which is −z at ε = 0.

    It is −z·Σ wⁱ/(i + 1), with w = εz. For |w| < 1/2, the terms from i = TERMS on sum to less than |w|^TERMS.
    """
    w = eps * z
    size = w.ball().abs_upper()
    require(size < HALF)
    return -z * (w.through(SERIES, SERIES_1, SERIES_2) + arb(0, 1) * size**TERMS)


def lower_tail(eps: Form, z: Form, j: int, share: Form | arb | int) -> Form:
    """Pr(X < j) + share·Pr(X = j), for X binomial(1/ε, εz).

    Pr(X = 0) = (1 − εz)^(1/ε), and Pr(X = i + 1)/Pr(X = i) = (1 − iε)z/((i + 1)(1 − εz)).
    """
    odds, term, total = z / (1 - eps * z), log_power(eps, z).exp(), Form(arb(0))
    for i in range(j):
        total, term = total + term, term * (odds * (1 - eps * i) * fmpq(1, i + 1))
    return total + term * share


def root(f: Callable[[Form], Form], guess: Form) -> Form:
    """Enclose a positive zero of the continuous, rising f, at each point of the box.

    Secant steps propose it. Only the change of sign at the end is trusted.
    """
    x, move = guess.rounded(), Form(arb(1) / 16)
    value = f(x)
    for _ in range(8):
        x, before = (x - move).rounded(), value
        value = f(x)
        if abs(move.centre) > 1e-6:  # True at first. Later, a shorter secant would be noise.
            slope = ((before.centre - value.centre) / move.centre).mid()
        move, noise = (value * (1 / slope)).rounded(), value.centre.rad() / slope + 1e-12
        if move.ball().abs_upper() < noise:
            break
    x, error = (x - move).rounded(), (1.25 * noise + move.ball().abs_upper() / 4).abs_upper()
    require((x - error).ball() > 0 and f(x - error).ball() < 0 and f(x + error).ball() > 0)
    return x + hull(-error, error)


# Section 3, and Lemma 2 of section 5: where the limits lie ------------------------------------------------------------

# T_i is F_{m+1} + share·P_m at t = (m − 1)/(n + shift). These are the (shift, share) of T_0 to T_3.
TAILS = [(fmpq(-1), fmpq(0)), (HALF, fmpq(0)), (HALF, HALF), (3 * HALF, HALF)]


def floors(m: int, k: int) -> dict[int, fmpq]:
    """Lemma 2: the lower bound on each T_i that has one."""
    if k == 1:
        return {2: exact("0.11")}
    odd = exact("0.27" if m >= 9 and k >= 14 else "0.2" if m >= 9 and k >= 7 else "0.079")
    return {1: odd, 2: exact("0.132"), 3: odd} | ({0: exact("0.27")} if m >= 9 else {})


def place_first(m: int, i: int, floor: fmpq, box: Box) -> bool:
    """T_i > floor at a fixed m, on a box of ε. Y is binomial(1/ε, εz), with z = nt = (m − 1)/(1 + shift·ε)."""
    (eps,), (shift, share) = axes(box), TAILS[i]
    z = Form(arb(m - 1)) / (eps * shift + 1)
    return (1 - lower_tail(eps, z, m, 1 - share)).ball() > floor


def place_last(k: int, i: int, floor: fmpq, box: Box) -> bool:
    """T_i > floor at a fixed k. Y > m is X < k − 1, and z = n(1 − t) = (k + shift)/(1 + shift·ε)."""
    (eps,), (shift, share) = axes(box), TAILS[i]
    z = Form(arb(k + shift)) / (eps * shift + 1)
    return lower_tail(eps, z, k - 1, share).ball() > floor


@lru_cache(maxsize=4)
def binomials(n: int) -> arb_poly:
    return arb_poly([comb(n, i) for i in range(n + 1)])


def upper_tail(n: int, m: int, share: fmpq, t: arb) -> arb:
    """F_{m+1}(t) + share·P_m(t), for 0 < t < 1, as a sum of positive terms in the odds t/(1 − t)."""
    odds, counts = t / (1 - t), binomials(n)
    return (counts.right_shift(m + 1)(odds) * odds + share * counts[m]) * t**m * (1 - t) ** (n - m)


def located(n: int, m: int, i: int, alpha: fmpq, _: Box) -> bool:
    """T_i > α at one n and m, and so for every smaller α. The box is a point."""
    shift, share = TAILS[i]
    return upper_tail(n, m, share, arb((m - 1) / (n + shift))) > alpha


# Section 5: the first and the last gaps -------------------------------------------------------------------------------

NODES = 5
GAUSS = [((1 + t) / 2, w / 2) for t, w in (arb.legendre_p_root(NODES, i, weight=True) for i in range(NODES))]
GAUSS_ERROR = fmpq(factorial(NODES) ** 4, (2 * NODES + 1) * factorial(2 * NODES) ** 3)


def moments(eps: Form, j: int, z: Form, move: Form) -> tuple[Form, Form, Form]:
    """∫(1 − s)χ, ∫sχ and χ(1), where χ(s) is the density at z + s·move over that at z.

    So χ is the page's ψ in the last gaps, and ψ(1 − s)/ψ(1) in the first. With p = move/z and v = move/(1 − εz),
    χ(s) = (1 + sp)^(j−1)·(1 − sεv)^(1/ε − j). Gauss's rule on [0, 1] errs by GAUSS_ERROR times a derivative of order
    d = 2·NODES. The first exponent is whole and the second exceeds d, so by Leibniz's rule the i-th derivative of χ is
    at most Rⁱ·exp(R) for i ≤ d, with R = (j − 1)|p| + |v|. That of order d of sχ or (1 − s)χ is then at most
    (R + d)·R^(d−1)·exp(R).
    """
    p, v, power = move / z if j > 1 else Form(arb(0)), move / (1 - eps * z), 1 - eps * j

    def chi(s: arb) -> Form:
        return ((p * s + 1).log() * (j - 1) + power * log_power(eps, v * s)).exp()

    R = (j - 1) * p.ball().abs_upper() + v.ball().abs_upper()
    near = far = Form(arb(0, 1) * GAUSS_ERROR * (R + 2 * NODES) * R ** (2 * NODES - 1) * R.exp())
    for s, weight in GAUSS:
        value = chi(s)
        near, far = near + value * (weight * (1 - s)), far + value * (weight * s)
    return near, far, chi(arb(1))


@dataclass
class Step:
    """A gap that exists."""

    end: Form  # z at its far end
    theta: Form
    rho: Form  # δ/λ
    width_over_theta: Form  # δ/θ
    skew: Form  # ∫(2s − 1)χ, which in the first gaps has the sign of ∫(1 − 2s)ψ


def step(eps: Form, j: int, z: Form, lam: Form, first: bool) -> Step:
    """The gap that starts at z with the share λ ≥ 0, among the first gaps or the last.

    Seen from the start, (5.1) is λ = δ·rate(start)·∫(1 − s)χ and θ = δ·rate(end)·∫sχ/χ(1), where an end's rate is the
    density there over the sawtooth's drop.
    """

    def rate(at: Form, inner: bool) -> Form:
        return Form(arb(j)) / at if inner else (1 - eps * (j - 1)) / (1 - eps * at)

    at_start, signed_lam = rate(z, inner=not first), lam if first else -lam
    rho = root(lambda rho: rho * at_start * moments(eps, j, z, rho * signed_lam)[0] - 1, Form(arb(2)) / at_start)
    end = z + rho * signed_lam
    require(end.ball() > 0 and (eps * end).ball() < 1)
    near, far, chi_1 = moments(eps, j, z, rho * signed_lam)
    width_over_theta = chi_1 / (rate(end, inner=first) * far)
    return Step(end, rho * lam / width_over_theta, rho, width_over_theta, far - near)


def chain(eps: Form, js: Sequence[int], z: Form, lam: Form, entered: list[int], first: bool) -> list[Step]:
    """Follow the gaps js. Require that each exists with θ < 1, and that ê > 0 after the first, where it is `entered`.

    The errors in z and λ take fresh symbols at each gap. As mere balls they would be multiplied from gap to gap.
    """
    gaps: list[Step] = []
    e_hats = [Form(arb(e_hat)) for e_hat in entered]
    for i, j in enumerate(js):
        gap = step(eps, j, z.named(3 + 2 * i), lam.named(4 + 2 * i), first)
        require(gap.theta.ball() < 1)
        if gaps:
            e_hats = [1 - e_hat * (gaps[-1].width_over_theta / gap.rho) for e_hat in e_hats]
            require(all(e_hat.ball() > 0 for e_hat in e_hats))
        gaps.append(gap)
        z, lam = gap.end, 1 - gap.theta
    return gaps


def entry(eps: Form, alpha: Form, k: int, lam: Form) -> Form:
    """The z at which gap k starts with the share λ: Pr(X < k) + λ·Pr(X = k) = α."""
    return root(lambda z: alpha - lower_tail(eps, z, k, lam), lam + (k + k**0.5 / 2))


def first_gaps(box: Box) -> bool:
    """On a box of (ε, α): gaps 1 to 9 exist with θ < 1 and ê > 0, and (A.19) holds for 2 ≤ m ≤ 8."""
    eps, alpha = axes(box)
    gaps = chain(eps, range(1, 10), Form(arb(0)), alpha, [1], first=True)
    return all(gap.skew.ball() > 0 for gap in gaps[1:8])


def last_gaps(k: int, box: Box) -> bool:
    """On a box of (ε, α, λ): gaps k to 1 exist with θ < 1, and ê > 0 after gap k, whether it is 0 or 1 there."""
    eps, alpha, lam = axes(box)
    return len(chain(eps, range(k, 0, -1), entry(eps, alpha, k, lam), lam, [0, 1], first=False)) == k


def midp_last(box: Box) -> bool:
    """On a box of (ε, α): the last gap, entered with λ = 1/2, exists with θ > 1/2."""
    (eps, alpha), lam = axes(box), Form(arb(HALF))
    return step(eps, 1, entry(eps, alpha, 1, lam).named(3), lam, first=False).theta.ball() > HALF


# Section 6: mid-p for n up to 200 -------------------------------------------------------------------------------------


def drift(n: int, m: int, t: arb) -> arb:
    """(P_m/2)·dM_m/dα where M_m = t. That is P_m/(f_m + f_{m+1}), and the two densities are multiples of P_m."""
    return 1 / (m / t + (n - m) / (1 - t))


@lru_cache(maxsize=1024)
def midp_limit(n: int, m: int, alpha: fmpq) -> arb:
    """M_m, for m ≥ 1. Newton's method proposes it, and a change of sign certifies it."""
    t, error = m / (n + 1), 1e-13
    for _ in range(30):
        slope = comb(n, m) * t**m * (1 - t) ** (n - m) * (m / t + (n - m) / (1 - t)) / 2
        move = float(upper_tail(n, m, HALF, arb(t)) - alpha) / slope
        t -= move
        if abs(move) < error / 4:
            break
    low, high = arb(t - error), arb(t + error)
    require(low > 0 and high < 1 and upper_tail(n, m, HALF, low) < alpha < upper_tail(n, m, HALF, high))
    return hull(low, high)


def surplus(n: int, m: int, box: Box) -> arb:
    """Enclose I = ∫(F_m − α) over [a, b] = [M_{m−1}, M_m], on a slice of α.

    By parts, F_m has the antiderivative t·F_m − m/(n + 1)·Pr(binomial(n + 1, t) > m), which gives I at the middle of
    the slice. F_m − α is P_m/2 at b and −P_{m−1}/2 at a, so dI/dα is the sum of the two drifts, less b − a. Both limits
    rise with α, so the ends of the slice enclose them, and the mean value theorem does the rest.
    """
    ((low, high),) = box
    alpha = (low + high) / 2

    def integral(t: arb) -> arb:
        return t * (upper_tail(n, m, fmpq(1), t) - alpha) - m * upper_tail(n + 1, m, fmpq(0), t) / (n + 1)

    middle = integral(midp_limit(n, m, alpha)) - integral(midp_limit(n, m - 1, alpha))
    a, b = (hull(midp_limit(n, i, low), midp_limit(n, i, high)) for i in (m - 1, m))
    return middle + (drift(n, m, b) + drift(n, m - 1, a) - (b - a)) * hull(low - alpha, high - alpha)


def loop(n: int, m: int, box: Box) -> bool:
    """On a slice of α: F_m has mean below α over [M_{m−1}, M_m]."""
    return surplus(n, m, box) < 0


# What is proved -------------------------------------------------------------------------------------------------------


@dataclass(frozen=True)
class Check:
    """passes(*case, ·) is to be proved on the whole of `box`, for every case."""

    passes: Callable[..., bool]
    cases: Sequence[tuple]
    box: Box = ()
    weights: Sequence[int] = (1,)
    cuts: int = 0  # Halvings made before any test, so that workers can share one case.


EPS, UNIT = (fmpq(0), fmpq(1, 201)), span("0", "1")
REGION = (span("0", "4"), UNIT, UNIT, span("0", "5"))
SMALL = [(n, m) for n in range(2, 201) for m in range(2, n + 1)]
CHECKS = {
    "gap-e": Check(gap_e, [(exact("1.5"), fmpq(1))], REGION, (1, 2, 1, 1), 6),
    "gap-p": Check(gap_p, [(exact("1.5"),)], REGION, (1, 2, 1, 1), 6),
    "gap-n-high": Check(gap_n, [(exact("1.5"), span("0.5", "1"))], REGION, (1, 2, 1, 1), 6),
    "gap-n-low": Check(gap_n, [(exact("2.5"), span("0", "0.5"))], REGION, (1, 2, 1, 1), 6),
    "located": Check(located, [(n, m, i, exact("0.02")) for n, m in SMALL if m < n for i in (1, 3)]),
    "located-midp": Check(located, [(n, m, 2, exact("0.02")) for n, m in SMALL]),
    "place-first": Check(place_first, [(m, *low) for m in range(2, 50) for low in floors(m, 202 - m).items()], (EPS,)),
    "place-last": Check(place_last, [(k, *low) for k in range(1, 52) for low in floors(202 - k, k).items()], (EPS,)),
    "first-gaps": Check(first_gaps, [()], (EPS, span("0.079", "0.27")), (1, 1), 3),
    "last-gaps-6": Check(last_gaps, [(6,)], (EPS, span("0.079", "0.2"), UNIT), (20, 8, 1), 5),
    "last-gaps-13": Check(last_gaps, [(13,)], (EPS, span("0.2", "0.27"), UNIT), (40, 4, 1), 5),
    "midp-last": Check(midp_last, [()], (EPS, span("0.11", "0.132")), (1, 1)),
    "loop": Check(loop, SMALL, (span("0.1", "0.132"),)),
}


def prove(name: str, case: tuple, box: Box) -> int:
    """One worker's task."""
    check = CHECKS[name]
    try:
        with ctx.workprec(64):
            return cover(partial(check.passes, *case), box, check.weights)
    except NotClosed as where:
        raise NotClosed(f"{name} will not close: case {case}, box {str(where) or 'a point'}") from None


def count(name: str) -> int:
    """Prove a check, and count its boxes."""
    check, total = CHECKS[name], 0
    boxes = [check.box]
    for _ in range(check.cuts):
        boxes = [half for box in boxes for half in halves(box, check.weights)]
    tasks = [delayed(prove)(name, case, box) for case in check.cases for box in boxes]
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)  # Workers inherit this, and leave Ctrl-C to their parent.
    try:
        results = Parallel(n_jobs=-1, return_as="generator")(tasks)
    finally:
        signal.signal(signal.SIGINT, handler)
    for done, passed in enumerate(results, 1):
        total += passed
        if 20 * done // len(tasks) > 20 * (done - 1) // len(tasks):
            print(f"{name}: {done}/{len(tasks)}", end="\r" if done < len(tasks) else "\n", file=sys.stderr, flush=True)
    return total


def main(names: Sequence[str]) -> int:
    if unknown := [name for name in names if name not in CHECKS]:
        print(f"unknown check {unknown[0]!r}. The checks are: {', '.join(CHECKS)}", file=sys.stderr)
        return 2
    try:
        for name in dict.fromkeys(names or CHECKS):
            print(f"{name}: proved on {count(name)} boxes", flush=True)
    except NotClosed as where:
        print(f"\nnot proved: {where}", file=sys.stderr)
        return 3
    return 0


if __name__ == "__main__":
    warnings.filterwarnings("ignore", module="joblib")  # It remarks on the tasks that an interruption cancels.
    logging.disable()  # And it logs a traceback if one of them finishes just then.
    os.environ["PYTHONSAFEPATH"] = "1"  # Workers must not import from the current folder.
    # Arb's balls do not pickle, so workers cannot be sent __main__: they must import this code. Importing the file's
    # own name could find another file, so every process imports a private copy, under a name that nothing else has.
    with TemporaryDirectory(prefix="second_proof_", ignore_cleanup_errors=True) as folder:
        module = Path(folder).name
        Path(folder, f"{module}.py").write_bytes(Path(__file__).read_bytes())
        sys.path.insert(0, folder)
        sys.exit(import_module(module).main(sys.argv[1:]))
