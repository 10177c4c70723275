"""Lemma 1 of docs/every-n.md at one point, from θ and λ as (2.2) defines them, by quadrature of φ."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

from verify.recheck.binomial import Real, mp
from verify.recheck.boxes.domains import SETTLED_C

QUADRATURE_BITS = 128
# The margins are smooth at h = 0. Taking this h for it moves them by about 1e-18, and dividing by it leaves 68 bits.
LEAST_H = mp.ldexp(1, -60)


def _power(z: Real, exponent: Real, s: Real) -> Real:
    """(1 + sz)^(exponent/z), with its limit at z = 0."""
    if s * z <= -1:
        return mp.zero if exponent else mp.one
    return mp.exp(exponent * (mp.log1p(s * z) / z if z else s))


@dataclass(frozen=True)
class Gap:
    x: Real
    y: Real
    K: Real
    c: Real

    @property
    def h(self) -> Real:
        return self.c + self.x

    @cached_property
    def phi(self) -> Callable[[Real], Real]:
        return cache(lambda s: _power(-self.x, -(self.c + self.K), s) * _power(self.y, self.K, s))

    def integral(self, weight: Callable[[Real], Real]) -> Real:
        """∫ weight·φ. As x nears 1, φ has a singularity at or just past s = 1, which only tanh-sinh can take."""
        method = "gauss-legendre" if self.x <= 0.75 else "tanh-sinh"
        with mp.workprec(QUADRATURE_BITS):
            return mp.quad(lambda s: weight(s) * self.phi(s), [0, 1], method=method)

    @cached_property
    def theta(self) -> Real:
        return (self.K + self.h) * self.integral(lambda s: 1 - s)

    def lambda_past(self, value: Real) -> Real:
        """(λ − value)(1 + y)φ(1), which is finite even where φ(1) = 0."""
        return (self.K + self.y) * self.integral(lambda s: s) - value * (1 + self.y) * self.phi(mp.one)

    def side_4(self, value: Real) -> Real:
        """The right side of (2.4) with `value` for θ. `identity-gap` holds this against the printed form."""
        return (self.lambda_past(value) + value - self.theta) / self.h

    def margin_n(self) -> Real:
        return 2 * self.theta - self.K - 2 * (1 - self.theta) * (self.h + self.y) / 3


def _gap(gamma: float, h: Real, u: Real, v: Real, K: Real) -> Gap:
    h = max(h, LEAST_H)
    x = u * min(h, 1)
    return Gap(x, v * (h - x) / gamma, K, h - x)


def _margin(gap: Gap, lo: str, hi: str, *terms: Real) -> dict[int, Real]:
    """The greatest of the terms, of θ's distance outside [lo, hi], and of m's shortfall from 2."""
    return {0: max(*terms, mp.mpf(lo) - gap.theta, gap.theta - mp.mpf(hi), gap.x - gap.c - gap.K)}


def gap_e(*point: Real) -> dict[int, Real]:
    gap = _gap(1.5, *point)
    return _margin(gap, "0.99", "1.01", gap.side_4(mp.one), gap.y - gap.K, gap.c - SETTLED_C)


def gap_p(*point: Real) -> dict[int, Real]:
    gap = _gap(1.5, *point)
    return _margin(gap, "0.49", "0.51", -gap.side_4(mp.one / 2))


def gap_n_high(*point: Real) -> dict[int, Real]:
    gap = _gap(1.5, *point)
    return _margin(gap, "0.5", "1", gap.margin_n() / gap.h, gap.y - gap.K)


def gap_n_low(*point: Real) -> dict[int, Real]:
    gap = _gap(2.5, *point)
    return _margin(gap, "0", "0.5", gap.margin_n() / gap.h, gap.y - gap.K)
