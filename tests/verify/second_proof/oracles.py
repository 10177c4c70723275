"""True values from the definitions, in mpmath, and small helpers."""

from math import comb

import mpmath as mp
from flint import arb

from verify import second_proof as sp
from verify.second_proof import exact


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


def undecided(function, *args):
    """Whether the call gives up, so that its box would be halved."""
    try:
        function(*args)
    except sp.Undecided:
        return True
    return False


def straddling(value, side):
    """A Form whose centre is above `value` (side 1) or below it (side −1), but which reaches just across it."""
    return sp.Form(arb(value) + side * arb("0.01"), sp.UNITS[0] * arb("0.0100001"))


def spy(monkeypatch, name):
    """Record the arguments of each call of one of the proof's functions."""
    calls, function = [], getattr(sp, name)

    def recorded(*args):
        calls.append(args)
        return function(*args)

    monkeypatch.setattr(sp, name, recorded)
    return calls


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
