"""Each check's margin at every x, in the supplement's symbols.

r < s are the levels at a slice's ends, and v and w the OLC upper limits there. The margin is −∞ at an x that needs a
limit which does not exist.
"""

from collections.abc import Callable, Iterator
from functools import partial

from verify.recheck.binomial import Real, mean_tail, mp, tail
from verify.recheck.boxes.places import L1, L2, L3, tail_at
from verify.recheck.slices.limits import crossings, mid_p, olc

Margins = Iterator[tuple[int, Real]]


def g(n: int, x: int, p: Real) -> Real:
    """P(X ≥ x | p)."""
    return 1 - tail(n, x, p)


def a2(n: int, u: Real) -> Real:
    """The right side of (A.2)."""
    return (n + 1) * (1 - u) ** 2 / (1 - (n + 1) * u**n + n * u ** (n + 1))


def _lemma_a1(n: int, r: Real, s: Real) -> Margins:
    v = olc(n, 1 - r)
    for x in range(n - 1, -1, -1):
        yield x, mp.ninf if v[x] is None else g(n, x, v[x]) - s


def _lemma_a3(n: int, r: Real, s: Real) -> Margins:
    v: tuple[Real, ...] = olc(n, 1 - r)
    w: tuple[Real, ...] = olc(n, 1 - s)
    least, most = a2(n, w[n - 1]), a2(n, v[n - 1])
    yield n - 1, least
    for i in range(n - 1, 0, -1):
        x = i - 1
        if (excess := g(n, i, v[i]) - s) <= 0:
            yield x, excess
        elif v[x] is None or w[x] is None:
            yield x, mp.ninf
        elif min(below := (s - g(n, i, v[x]), r - g(n, i, w[x]))) <= 0:
            yield x, min(below)
        else:
            a5 = (v[i] - w[x] - (g(n, i, w[i]) - r) * most) / below[0]
            a6 = (w[i] - v[x] - excess * least) / below[1]
            least, most = a5, a6
            yield x, least


def _a21(n: int, r: Real, s: Real) -> Margins:
    w = olc(n, 1 - s)
    for x in range(1, n):
        yield x, mp.ninf if w[x - 1] is None else 2 * r - g(n, x, w[x]) - g(n, x, w[x - 1])


def _a22(n: int, r: Real, s: Real, wide: bool) -> Margins:
    v: tuple[Real, ...] = olc(n, 1 - r)
    w: tuple[Real, ...] = olc(n, 1 - s)
    p_min, p_max = crossings(n, 1 - r), crossings(n, 1 - s)
    for x in range(1, n):
        if v[x - 1] is None or w[x - 1] is None:
            yield x, mp.ninf
            continue
        v_mid, w_mid = (v[x] + v[x - 1]) / 2, (w[x] + w[x - 1]) / 2
        v_next, w_next = (1, 1) if wide else (v[x + 1], w[x + 1])
        xi_min = min(v_next - w_mid, v_mid - p_max[x - 1])
        xi_max = min(w_next - v_mid, w_mid - p_min[x - 1])
        if xi_max + xi_min <= 0:
            yield x, xi_max + xi_min
        else:
            yield x, r - (1 - mean_tail(n, x, w_mid - xi_min, w_mid + xi_max))


def _nonempty(n: int, r: Real, s: Real) -> Margins:
    # The interval at x runs from l_x = 1 − u_{n−x} to u_x, and is shortest at the lower level.
    v = olc(n, 1 - r)
    for x in range(1, n):
        upper, mirrored = v[x], v[n - x]
        yield x, mp.ninf if upper is None or mirrored is None else upper - (1 - mirrored)


def _difference(larger: Real | None, smaller: Real | None) -> Real:
    return mp.ninf if larger is None or smaller is None else larger - smaller


def _upper(n: int, r: Real, s: Real) -> Margins:
    now, then = olc(n, 1 - r), olc(n + 1, 1 - s)
    for x in range(n + 1):
        yield x, _difference(now[x], then[x])


def _lower_printed(n: int, r: Real, s: Real) -> Margins:
    # L(x, n) = 1 − U(n − x, n), since (7) is (6) with successes and failures exchanged.
    now, then = olc(n, 1 - r), olc(n + 1, 1 - s)
    for x in range(1, n + 1):
        yield x, _difference(then[n + 1 - x], now[n - x])


def _lower(n: int, r: Real, s: Real) -> Margins:
    return _lower_printed(n, s, r)


def _loop(n: int, r: Real, s: Real) -> Margins:
    u = mid_p(n, 1 - r)
    for x in range(1, n + 1):
        yield x, 1 - mean_tail(n, x, u[x - 1], u[x]) - s


def _loop_inner(n: int, r: Real, s: Real) -> Margins:
    return ((x, margin) for x, margin in _loop(n, r, s) if x < n)


def _located(n: int, r: Real, s: Real) -> Margins:
    for m in range(2, n):
        yield m, min(tail_at(n, m, L1), tail_at(n, m, L3)) - (1 - r)


def _located_midp(n: int, r: Real, s: Real) -> Margins:
    for m in range(2, n + 1):
        yield m, tail_at(n, m, L2) - (1 - r)


def _closest(n: int, r: Real, s: Real) -> Margins:
    u = (mp.zero, *mid_p(n, 1 - r))  # u[x] is the paper's u_{x−1}
    for x in sorted({k * n // 8 for k in range(9)}):
        points = [u[x] + (u[x + 1] - u[x]) * tenths / 10 for tenths in (1, 9)]
        rivals = [j for j in (x - 1, x + 1) if 0 <= j <= n]
        yield x, min(abs(g(n, j, p) - r) - abs(g(n, x, p) - r) for p in points for j in rivals)


CHAINS = ("lemma-a1", "lemma-a3")
FORMULAS: dict[str, Callable[[int, Real, Real], Margins]] = {
    "lemma-a1": _lemma_a1,
    "lemma-a3": _lemma_a3,
    "a21": _a21,
    "a22": partial(_a22, wide=False),
    "a22-wide": partial(_a22, wide=True),
    "nonempty": _nonempty,
    "upper": _upper,
    "lower-printed": _lower_printed,
    "lower": _lower,
    "loop": _loop,
    "loop-inner": _loop_inner,
    "located": _located,
    "located-midp": _located_midp,
    "closest": _closest,
}


def margins(check: str, n: int, alpha_lo: Real, alpha_hi: Real) -> dict[int, Real]:
    """The margin at each x. A chain ends at the first x that does not pass."""
    found = {}
    for x, margin in FORMULAS[check](n, 1 - alpha_hi, 1 - alpha_lo):
        found[x] = margin
        if check in CHAINS and margin <= 0:
            break
    return found
