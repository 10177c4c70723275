"""The algebra of the proofs by hand, checked exactly and for every n at once.

Each function returns polynomials over the rationals that are zero if the printed formula is right. A
power such as u^n is a symbol of its own, with the derivative that the power has.
"""

from typing import Any, TypeAlias

from flint import fmpq_mpoly_ctx

Polynomial: TypeAlias = Any


def symbols(names: str) -> tuple[Polynomial, ...]:
    return fmpq_mpoly_ctx.get(tuple(names.split()), "lex").gens()


def a2() -> list[Polynomial]:
    """Lemma A2: (A.2), its form (A.4), and the function A that shows du_{n−1}/dβ does not rise."""
    u, n, power = symbols("u n power")  # power = u^(n−1)

    def u_times_derivative(f: Polynomial) -> Polynomial:
        return u * f.derivative("u") + (n - 1) * power * f.derivative("power")

    def quotient_rule(top: Polynomial, k: int) -> Polynomial:
        """The derivative of top/(1 − u)^k, times u·(1 − u)^(k+1)."""
        return u_times_derivative(top) * (1 - u) + k * u * top

    beta_top = 1 - u**2 * power  # (A.3): β = beta_top/((n + 1)(1 − u))
    slope_top = 1 - (n + 1) * u * power + n * u**2 * power  # (A.2): dβ/du = slope_top/((n + 1)(1 − u)²)
    A = 2 - n * (n + 1) * power + 2 * (n**2 - 1) * u * power - (n**2 - n) * u**2 * power
    return [
        quotient_rule(beta_top, 1) - u * slope_top,
        beta_top - (n + 1) * (1 - u) * u * power - slope_top,  # (A.4): dβ/du = (β − u^n)/(1 − u)
        quotient_rule(slope_top, 2) - u * A,
        # dA/du = −n(n² − 1)(1 − u)²·u^(n−2). The supplement prints u^(n−1), which has the same sign.
        u_times_derivative(A) + n * (n**2 - 1) * (1 - u) ** 2 * power,
        A.subs({"u": 1, "power": 1}),
    ]


def a8() -> list[Polynomial]:
    """(A.8) solves the derivative in β of equation (6), ∫ g dp = β·(u_i − u_{i−1})."""
    beta, u, u_below, G, G_below, g, g_below, du = symbols("beta u u_below G G_below g g_below du")
    equation = G - G_below - beta * (u - u_below)  # G is an antiderivative of g
    by_u = equation.derivative("u") + g * equation.derivative("G")
    by_u_below = equation.derivative("u_below") + g_below * equation.derivative("G_below")
    top, bottom = (u - u_below) - (g - beta) * du, beta - g_below  # (A.8): du_{i−1}/dβ = top/bottom
    return [(equation.derivative("beta") + by_u * du) * bottom + by_u_below * top]


def a17() -> list[Polynomial]:
    """(A.17): h'(y) = ψ(y)·(c_1 − c_2·y²), compared after dividing both sides by h."""
    p, y, n, x = symbols("p y n x")
    factors = [p + y, 1 - p - y, p - y, 1 - p + y]
    in_h = [x - 1, n - x, 1 - x, x - n]  # their exponents, as g'(x, p) is a multiple of p^(x−1)(1 − p)^(n−x)
    in_psi = [x - 2, n - x - 1, -x, -n + x - 1]
    c_1, c_2 = p * (1 - p) * (x - 1 - p * (n - 1)), p * (n - 1) - n + x

    product = factors[0] * factors[1] * factors[2] * factors[3]  # ψ/h = 2/product, by the exponents
    log_derivative = sum(k * f.derivative("y") * (product / f) for k, f in zip(in_h, factors, strict=True))
    exponents = [of_h - 1 - of_psi for of_h, of_psi in zip(in_h, in_psi, strict=True)]
    return [log_derivative - 2 * (c_1 - c_2 * y**2), *exponents]


def midp_n1() -> list[Polynomial]:
    """Proposition 4 for n = 1: the one gap's mean coverage is exactly 1 − α, so the loop cannot advance."""
    alpha, p = symbols("alpha p")
    u_0 = 1 - 2 * alpha
    G = p.integral("p")  # g(1, p) = p
    return [
        (1 - u_0) / 2 - alpha,  # equation (11): P(X = 0)/2 = α
        G.subs({"p": 1}) - G.compose(alpha, u_0) - (1 - alpha) * (1 - u_0),
    ]
