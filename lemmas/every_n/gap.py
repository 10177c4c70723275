"""Section 2: the inequalities (E), (P) and (N) about a single gap, whatever n and α.

The margins vanish at h = c + x = 0, so they are divided by h. They need three integrals of D = (1 − φ)/h:
A = ∫(1 − s)D, B = ∫sD and D(1). Here φ = exp(−hG), and G is the integral of

    g(s) = (ĉ + Kξs)/(1 − sx) + Kηs/(1 + sy),      (ĉ, ξ, η) = (c, x, y)/h.

D rises with ĉ, ξ, η, K and x, and falls with y and h, so two corners bound it on a box. The first term of g is
convex in s, the second is concave, and both rise. No exponential or logarithm is computed.
"""

from collections.abc import Iterator

from lemmas.arithmetic.interface import Vector, formula
from lemmas.arithmetic.scalar import Real, minimum, plus_minus
from lemmas.boxes import Boxes, Case, Domain
from lemmas.limits.roots import one, zero

FAR, MOST_K, STEEP = 4, 5, 2  # for h, K, and in (E) for c: beyond them, section 2 argues by hand
DOMAIN: Domain = {"h": (0, FAR), "u": (0, 1), "v": (0, 1), "K": (0, MOST_K)}  # u and v are the page's x̂ and ŷ
PANELS = 16


@formula
def _corner(
    tenths: int, unit: Real, h: Real, u: Real, v: Real, h_other: Real, u_other: Real
) -> tuple[Real, Real, Real, Real, Real]:
    """ĉ, ξ, η, x and y, each at its greatest if h, u and v are, and the others least; or the reverse."""
    xi, c_hat = u / -minimum(-h_other, -unit), 1 - u_other / -minimum(-h, -unit)
    eta = v * c_hat * 10 / tenths
    return c_hat, xi, eta, u * minimum(h, unit), h * eta


def _gain_at_most(h: Real, pace: Real) -> Real:
    """(1 − e^{−hz})/h for z = 1/pace, from above: e^{−w} is at least 0 and at least (2 − w)/(2 + w)."""
    return -1 / minimum(-h, -pace - h / 2)


def _gain_at_least(h: Real, z: Real) -> Real:
    """(1 − e^{−hz})/h from below: e^w ≥ 1 + w + w²/2."""
    part = z + z * z * h / 2
    return part / (1 + h * part)


@formula
def _panel_above(
    j: int, J: int, c_hat: Real, xi: Real, eta: Real, K: Real, x: Real, y: Real, h: Real, A: Real, B: Real, D: Real
) -> tuple[Real, Real, Real]:
    """Carry upper bounds across s from j/J to (j + 1)/J.

    The trapezoid rule overestimates g's convex term, and the midpoint rule its concave term; `pace` is one over
    their total, and stays finite at x = 1. G lies below its chord, and D is concave in G, so by Jensen a weighted mean
    of D is at most its value on the chord at the weight's centroid.
    """
    room = J - (j + 1) * x
    known = (J * c_hat + j * K * xi) / (J - j * x) + 2 * (2 * j + 1) * K * eta / (2 * J + (2 * j + 1) * y)
    pace = 2 * J * room / (known * room + J * c_hat + (j + 1) * K * xi)
    phi, left = 1 - h * D, J - j
    mean_A = D + phi * _gain_at_most(h, pace * (6 * left - 3) / (3 * left - 2))
    mean_B = D + phi * _gain_at_most(h, pace * (6 * j + 3) / (3 * j + 2))
    D_next = D + phi * _gain_at_most(h, pace)
    return A + mean_A * (2 * left - 1) / (2 * J * J), B + mean_B * (2 * j + 1) / (2 * J * J), D_next


@formula
def _panel_below(
    j: int, J: int, c_hat: Real, xi: Real, eta: Real, K: Real, x: Real, y: Real, h: Real, A: Real, B: Real, D: Real
) -> tuple[Real, Real, Real]:
    """Carry lower bounds across the panel, with the two rules exchanged.

    G lies above its tangent at the panel's start, and D along that tangent lies above its own chord.
    """
    concave = j * K * eta / (J + j * y)
    tangent = ((J * c_hat + j * K * xi) / (J - j * x) + concave) / J
    middle = (2 * J * c_hat + (2 * j + 1) * K * xi) / (2 * J - (2 * j + 1) * x)
    rise = (middle + (concave + (j + 1) * K * eta / (J + (j + 1) * y)) / 2) / J
    phi, left = 1 - h * D, J - j
    gain = phi * _gain_at_least(h, tangent)
    A_next = A + (D * (6 * left - 3) + gain * (3 * left - 2)) / (6 * J * J)
    B_next = B + (D * (6 * j + 3) + gain * (3 * j + 2)) / (6 * J * J)
    return A_next, B_next, D + phi * _gain_at_least(h, rise)


@formula
def _between(low: Real, high: Real) -> Real:
    return (low + high + plus_minus(high - low)) / 2


def theta_of(h: Real, K: Real, A: Real) -> Real:
    return (K + h) * (1 - 2 * h * A) / 2


def excess_of(halves: int, h: Real, K: Real, eta: Real, y: Real, A: Real, B: Real, D: Real) -> Real:
    """(2.4): (λ − θ)(1 + y)φ(1)/h, wherever θ = halves/2."""
    return (K + h) * A - (K + y) * B + (halves * (1 + y) * D + (1 - halves) * eta - 1) / 2


def spare_of(h: Real, K: Real, eta: Real, A: Real) -> Real:
    """(2.5): the margin of (N), over h."""
    return 1 - 2 * (K + h) * A - 2 * (1 - theta_of(h, K, A)) * (1 + eta) / 3


def enclosures(boxes: Boxes, tenths: int) -> list[Vector]:
    """h, K, η, x, y, A, B and D(1) on each box, under H(γ) with γ = tenths/10."""
    (h_lo, u_lo, v_lo, K_lo), (h_hi, u_hi, v_hi, K_hi) = boxes.lows, boxes.highs
    c_lo, xi_lo, eta_lo, x_lo, y_lo = _corner(tenths, one(h_lo), h_lo, u_lo, v_lo, h_hi, u_hi)
    c_hi, xi_hi, eta_hi, x_hi, y_hi = _corner(tenths, one(h_lo), h_hi, u_hi, v_hi, h_lo, u_lo)
    below = above = [zero(h_lo)] * 3
    for j in range(PANELS):
        below = _panel_below(j, PANELS, c_lo, xi_lo, eta_lo, K_lo, x_lo, y_hi, h_hi, *below)
        above = _panel_above(j, PANELS, c_hi, xi_hi, eta_hi, K_hi, x_hi, y_lo, h_lo, *above)
    return list(map(_between, [h_lo, K_lo, eta_lo, x_lo, y_lo, *below], [h_hi, K_hi, eta_hi, x_hi, y_hi, *above]))


@formula
def _hypotheses(
    low: int, high: int, h: Real, K: Real, x: Real, y: Real, A: Real
) -> tuple[Real, Real, Real, Real, Real]:
    """θ, then margins that are positive where θ is outside low/100 to high/100, where m < 2, and where k < 2."""
    theta = theta_of(h, K, A)
    return theta, (low - 100 * theta) / 100, (100 * theta - high) / 100, 2 * x - h - K, y - K


@formula
def _excess(sign: int, halves: int, h: Real, K: Real, eta: Real, y: Real, A: Real, B: Real, D: Real) -> Real:
    return sign * excess_of(halves, h, K, eta, y, A, B, D)


@formula
def _spare(h: Real, K: Real, eta: Real, A: Real) -> Real:
    return spare_of(h, K, eta, A)


@formula
def _steep(steep: int, h: Real, x: Real) -> Real:
    return h - x - steep


def _case(conclusion: Vector, window: tuple[int, int], least_k: int, on_box: list[Vector], *by_hand: Vector) -> Case:
    h, K, _, x, y, A, B, D = on_box
    theta, *outside, one_k = _hypotheses(*window, h, K, x, y, A)
    values = {"x": x, "y": y, "A": A, "B": B, "D(1)": D, "θ": theta, "conclusion": conclusion}
    return Case(0, "conclusion", [conclusion, *outside, *[one_k] * (least_k - 1), *by_hand], values)


def exceeds(boxes: Boxes, tenths: int = 15) -> Iterator[Case]:
    """(E): for k ≥ 2 under H(1.5), θ = 1 gives λ > 1. A band about θ = 1 lets a false variant certainly fail."""
    h, K, eta, x, y, A, B, D = on_box = enclosures(boxes, tenths)
    yield _case(_excess(1, 2, h, K, eta, y, A, B, D), (99, 101), 2, on_box, _steep(STEEP, h, x))


def falls_short(boxes: Boxes, tenths: int = 15) -> Iterator[Case]:
    """(P): for k ≥ 1 under H(1.5), θ = 1/2 gives λ < 1/2."""
    h, K, eta, _, y, A, B, D = on_box = enclosures(boxes, tenths)
    yield _case(_excess(-1, 1, h, K, eta, y, A, B, D), (49, 51), 1, on_box)


def nests(window: tuple[int, int], tenths: int, boxes: Boxes) -> Iterator[Case]:
    """(N): for k ≥ 2 under H(γ), and θ in the window (in hundredths), 2θ > K + (2/3)(1 − θ)(c + x + y)."""
    h, K, eta, _, _, A, _, _ = on_box = enclosures(boxes, tenths)
    yield _case(_spare(h, K, eta, A), window, 2, on_box)
