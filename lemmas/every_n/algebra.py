"""The algebra of the proof, exactly. Each function returns polynomials that are zero if the text is right."""

from fractions import Fraction

from flint import fmpq

from lemmas.every_n import OLC_TOP, SMALL_N, gap, places
from lemmas.identities import Polynomial, symbols


def one_gap() -> list[Polynomial]:
    """Section 2: the slope of log φ, identity (2.3), H(γ), and the margins as `gap` computes them."""
    s, x, y, c, K, h, eta, A, B, D, m, k, b, gamma = symbols("s x y c K h eta A B D m k b gamma")
    slope = (c + K) * (1 + s * y) - K * (1 - s * x)  # −φ'/φ, times (1 − sx)(1 + sy)
    derivative = ((1 - s) * (1 - s * x)).derivative("s") * (1 + s * y) - (1 - s) * slope
    residuals = [
        slope - (c + K * x * s) * (1 + s * y) - K * y * s * (1 - s * x),
        derivative + (1 - s * x + (c + K + x) * (1 - s)) * (1 + s * y) - K * (1 - s) * (1 - s * x),
        (m - 1) * (1 - b) - (k - 1 + gamma) * b - ((m - 1) - b * (m + k - 2 + gamma)),  # (c − γy)·b(1 − b)/Δ
        m * x - (k - 2) * y - (((m - 1) * x - (k - 1) * y) + x + y),  # ℓΔ = c + x + y
    ]
    y, theta = h * eta, (K + h) * (fmpq(1, 2) - h * A)
    for halves in (1, 2):
        excess = (K + y) * (fmpq(1, 2) - h * B) - fmpq(halves, 2) * (1 + y) * (1 - h * D)
        residuals.append(h * gap.excess_of(halves, h, K, eta, y, A, B, D) - excess + (theta - fmpq(halves, 2)))
    spare = 2 * theta - K - fmpq(2, 3) * (1 - theta) * (h + y)
    return [*residuals, gap.theta_of(h, K, A) - theta, h * gap.spare_of(h, K, eta, A) - spare]


def end_gaps() -> list[Polynomial]:
    """Section 4: (N) at m = 1, and the last gap. Section 5: the slope behind (A.19)."""
    K, y, theta, a, n, power, z, w, m, k = symbols("K y theta a n power z w m k")  # power = a^(n−1)
    spare, q = 2 * theta - K - fmpq(2, 3) * (1 - theta) * (1 - K + y), 1 - a
    Z0, Z1, Z2 = a * a * power, (n + 1) * q * a * power, (n + 1) * n * q * q * power / 2
    near, far = z * z - w * w, (1 - z) ** 2 - w * w
    slope = (m - 1) * ((z - w) + (z + w)) * far - (k - 1) * ((1 - z + w) + (1 - z - w)) * near
    return [
        spare - (2 - 2 * K - y) / 3 - (2 * theta - 1) * (4 - K + y) / 3,
        (1 - a * a * power) - (n + 1) * q * (a + n * q) * power - ((1 - Z0 - Z1 - Z2) - Z2),
        slope - slope.subs({"w": 0}) - 2 * w * w * ((k - 1) * (1 - z) - (m - 1) * z),
    ]


def cut_offs() -> list[Polynomial]:
    """The boxes reach as far as the arguments by hand need. Each residual is 1 where a condition is false."""
    far, steep, middle = Fraction(gap.FAR), Fraction(gap.STEEP), Fraction(places.MIDDLE)
    reciprocals = 1 / middle + 1 / (SMALL_N - middle)
    conditions = [
        far > 2 and far / (far - 2) <= far - 2,  # (N), and so (P)
        far - 1 >= steep and 1 / Fraction(2) + steep / 6 + steep**2 / 24 >= 1,  # (E)
        2 + far / Fraction("1.5") <= gap.MOST_K,
        Fraction("3.5") ** 2 * reciprocals / Fraction("6.28") <= (Fraction("0.5") - OLC_TOP) ** 2,
    ]
    return [symbols("z")[0] * 0 + (not condition) for condition in conditions]
