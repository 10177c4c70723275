"""Section 5: the first and the last gaps, where section 2 does not reach, by following the chain itself.

Lengths are in units of ε = 1/n, and z is the distance of a gap's start from the nearer end of [0, 1]. `way` is +1
in the first gaps, where z rises and j = m, and −1 in the last, where z falls and j = k. The unknown of a step is
ρ = nΔ/λ, which stays finite as λ and Δ go to 0. From gap to gap the state is λ and w = z + way·λ, near the gap's
middle: an error in λ hardly moves the next w, whereas it would move the next z.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial

import numpy as np

from lemmas.arithmetic.interface import Vector, formula
from lemmas.arithmetic.jets import Jet, at_root, estimates
from lemmas.arithmetic.scalar import Real, given
from lemmas.boxes import Boxes, Case
from lemmas.every_n import FIRST_GAPS
from lemmas.every_n.places import masses
from lemmas.propose.jet_roots import root_estimate

FIRST = range(1, FIRST_GAPS + 1)
TERMS = 20


@cache
def _left_out(terms: int) -> Callable[[Vector, Vector], Vector]:
    """The coefficients of ψ are at most those of exp(S·s). Their tail is below a geometric series."""

    @formula
    def bound(near: Real, far: Real) -> Real:
        S = term = abs(near) + abs(far)
        for i in range(2, terms + 1):
            term = term * S / i
        return given(terms + 1 - S, term * (terms + 1) / (terms + 1 - S))

    return bound


def _step(way: int, j: int, rho: Jet, epsilon: Jet, w: Jet, lam: Jet) -> list[Jet]:
    """The residual of λ's formula; then ρ, nΔ/θ, the next z, the margin of (A.19), and the next w and λ.

    From the gap's inner end to its outer, the density is proportional to ψ(s) = (1 − sx)^(j−1)·(1 + sy)^(n−j).
    Its Taylor coefficients follow from ψ'/ψ, which is rational, and `rates` are the shares of (5.1) over δ.
    """
    z, delta = w - way * lam, rho * lam
    inner, outer = (z + delta, z) if way > 0 else (z, z - delta)
    x_rate, y_rate = w.constant(j > 1) / inner, w.constant(1) / (1 - epsilon * inner)
    near, far = (j - 1) * x_rate, (1 - j * epsilon) * y_rate  # times δ, they are (j − 1)x and (n − j)y
    x, y = delta * x_rate, delta * (epsilon * y_rate)
    c, bend, xy, skew = delta * (near - far), delta * (near * y + far * x), x * y, x - y
    terms = [w.constant(1), c * -1]
    for i in range(1, TERMS - 1):
        terms.append(((i * skew - c) * terms[i] - (bend - (i - 1) * xy) * terms[i - 1]) / (i + 1))
    error = _left_out(TERMS)((delta * near).range, (delta * far).range)

    def total(divisor: Callable[[int], int]) -> Jet:
        return sum((term / divisor(i) for i, term in enumerate(terms)), w.constant(0)).widened(error)

    at_inner, at_outer = total(lambda i: (i + 1) * (i + 2)), total(lambda i: i + 2)  # ∫(1 − s)ψ and ∫sψ
    rates = at_inner * j / inner, at_outer / total(lambda i: 1) * (1 - (j - 1) * epsilon) / (1 - epsilon * outer)
    theta_rate, lam_rate = rates[::way]
    end, lam_next = z + way * delta, 1 - delta * theta_rate
    return [
        rho * lam_rate - 1,
        rho,
        w.constant(1) / theta_rate,
        end,
        at_inner - at_outer,
        end + way * lam_next,
        lam_next,
    ]


def _root(function: Callable[..., list[Jet]], fixed: tuple[int, ...], start: float, *inputs: Jet) -> list[Jet]:
    """The proposer has its own copy of everything, the function's fixed arguments included."""
    guess = root_estimate(partial(function, *fixed), start, estimates(*inputs))
    return at_root(partial(function, *fixed), guess, *inputs)


def _solve(way: int, j: int, *state: Jet) -> list[Jet]:
    return _root(_step, (way, j), 2.0, *state)


def _missed(k: int, z: Jet, epsilon: Jet, alpha: Jet, lam: Jet) -> list[Jet]:
    below, at, _ = masses(np.full(len(z.centre), k), z, epsilon)
    return [below + lam * at - alpha, z - lam]


def _start(k: int, epsilon: Jet, alpha: Jet, lam: Jet) -> Jet:
    """The w at which F_m + λ·P_{m−1} = α, that is P(X < k) + λ·P(X = k) = α."""
    return _root(_missed, (k,), k + 1.0 + k**0.5, epsilon, alpha, lam)[0]


def _chain(way: int, js: range, epsilon: Jet, w: Jet, lam: Jet) -> Iterator[Case]:
    """Each gap exists with θ < 1, and e > 0. `shares` holds ê = e·θ/Δ if it is 1 at the first gap, and if it is 0."""
    shares, before = [w.constant(1), w.constant(0)][: 1 if way > 0 else 2], None
    for j in js:
        rho, over_theta, z, odd, w, lam = _solve(way, j, epsilon, w, lam)
        needed = {"ρ": rho, "z(1 − εz)": z * (1 - epsilon * z), "1 − θ": lam}
        if before:
            shares = [1 - share * before / rho for share in shares]
            needed |= dict(zip(("e·θ/Δ", "e·θ/Δ, entering with e = 0"), shares, strict=False))
        if way > 0 and 2 <= j < FIRST_GAPS:
            needed |= {"(A.19)": odd}
        values = {name: jet.range for name, jet in needed.items()}
        yield from (Case(j, name, [margin], values) for name, margin in values.items())
        before = over_theta


def first_gaps(boxes: Boxes) -> Iterator[Case]:
    """From U_0 = 0, where λ = α."""
    epsilon, alpha = boxes.jets()
    return _chain(1, FIRST, epsilon, alpha, alpha)


def last_gaps(k: int, boxes: Boxes) -> Iterator[Case]:
    """The last k gaps, entered with any λ and any e."""
    epsilon, alpha, lam = boxes.jets()
    return _chain(-1, range(k, 0, -1), epsilon, _start(k, epsilon, alpha, lam), lam)


def midp_last(boxes: Boxes) -> Iterator[Case]:
    """From M_{n−1}, where λ = 1/2, the gap with mean α reaches past M_n: θ > 1/2."""
    epsilon, alpha = boxes.jets()
    half = alpha.constant(1) / 2
    rho, _, z, _, _, lam = _solve(-1, 1, epsilon, _start(1, epsilon, alpha, half), half)
    values = {"ρ": rho.range, "z(1 − εz)": (z * (1 - epsilon * z)).range, "θ − 1/2": (half - lam).range}
    yield from (Case(1, name, [margin], values) for name, margin in values.items())
