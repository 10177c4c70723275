"""The registry: every claim, its checks and what it rests on. Plans, summaries and reports read it."""

from lemmas import identities, midp_closest, midp_loop, monotonicity, optimality, slice_bounds
from lemmas.checks import Check, Claim, Identity, Route
from lemmas.every_n import routes
from lemmas.levels import PAPER_ALPHA, PAPER_MIDP_ALPHA

_BELOW_THE_PAPER = (0, PAPER_ALPHA[0])


def _gaps(n: int) -> range:
    return range(1, n + 1)


def _inner(n: int) -> range:
    return range(1, n)


_PROP1 = Claim(
    "prop1",
    "the OLC limits exist and are monotone in α",
    "Equation (6) has exactly one solution 0 < u_0 < ... < u_n = 1, and each u_x with x < n falls as α rises.",
    "fine",
    (
        Check(
            "lemma-a1",
            "(A.1): g(x, v_x) ≥ s",
            slice_bounds.lemma_a1,
            range,
            chain=True,
            refutes="g(x, u_x) < 1 − α, so equation (6) has no solution u_{x-1} below u_x",
        ),
        Check(
            "lemma-a3",
            "(A.2), then (A.5): [v_{x+1} − w_x − {g(x+1, w_{x+1}) − r}(du_{x+1}/dβ)_max] / [s − g(x+1, v_x)] > 0",
            slice_bounds.lemma_a3,
            range,
            chain=True,
            refutes="u_x does not exist, or rises with α",
        ),
    ),
    (
        Identity("identity-a2", "(A.2), (A.4) and the rest of Lemma A2", identities.a2),
        Identity("identity-a8", "(A.8) follows from equation (6)", identities.a8),
    ),
    notation="v and w are the OLC upper limits at β = r and β = s.",
    routes=routes.PROP1,
)

_NONEMPTY = Check(
    "nonempty",
    "l_x < u_x at level r",
    optimality.nonempty,
    _inner,
    printed=False,
    by_hand_up_to=optimality.nonempty_up_to,
)
_A22 = "r > the mean of g(x, p) from (w_x + w_{x-1})/2 − ξ_min to (w_x + w_{x-1})/2 + ξ_max"
_PROP2 = Claim(
    "prop2",
    "the OLC intervals are the shortest",
    "No OLC interval is empty. Among locally correct intervals with strictly increasing limits, one-tail or "
    "equal-tail, OLC's have the least average expected length.",
    "coarse",
    (
        Check("a21", "(A.21): 2r > g(x, w_x) + g(x, w_{x-1})", optimality.a21, _inner),
        Check("a22", f"(A.22): {_A22}", optimality.a22, _inner),
        Check(
            "a22-wide",
            f"(A.22) with 1 for v_{{x+1}} and w_{{x+1}}: {_A22}",
            optimality.a22,
            _inner,
            printed=False,
        ),
        _NONEMPTY,
    ),
    (Identity("identity-a17", "(A.17), the derivative in Lemma A6", identities.a17),),
    rests_on=(("prop1", 0),),
    notation="v and w are the OLC upper limits at β = r and β = s, and g = 1 past p = 1. "
    "g(x−1, p_min) = r and g(x−1, p_max) = s, with both 0 for x = 1. "
    "ξ_min = min{v_{x+1} − (w_x + w_{x-1})/2, (v_x + v_{x-1})/2 − p_max}; ξ_max swaps v with w, and p_max with p_min.",
    note="a22-wide is added: it replaces a step of Lemma A4(ii) that the supplement does not justify.",
    routes=(*routes.prop2(_NONEMPTY), Route((routes.LOCATED, _NONEMPTY), alpha=_BELOW_THE_PAPER)),
)

_PROP3 = Claim(
    "prop3",
    "the OLC limits are monotone in n",
    "For x = 0 to n, L(x, n+1, α) ≤ L(x, n, α) and U(x, n+1, α) < U(x, n, α).",
    "fine",
    (
        Check(
            "upper",
            "U(x, n+1, s) < U(x, n, r)",
            monotonicity.upper,
            lambda n: range(n + 1),
            limits_of=(0, 1),
            refutes="U(x, n+1) > U(x, n)",
        ),
        Check(
            "lower-printed",
            "L(x, n+1, s) < L(x, n, r)",
            monotonicity.lower_printed,
            _gaps,
            limits_of=(0, 1),
            needed=False,
        ),
        Check(
            "lower",
            "L(x, n+1, r) < L(x, n, s)",
            monotonicity.lower,
            _gaps,
            limits_of=(0, 1),
            printed=False,
            refutes="L(x, n+1) > L(x, n)",
        ),
    ),
    rests_on=(("prop1", 0), ("prop1", 1)),
    notation="U(x, n, β) and L(x, n, β) = 1 − U(n−x, n, β) are the OLC limits.",
    note="lower-printed has r and s the wrong way round, so proves nothing; lower corrects it.",
)

_N1 = Identity("identity-n1", "for n = 1 the mean coverage is exactly 1 − α", identities.midp_n1)
_INNER = Check(
    "loop-inner", "the loop's inequality, for x < n", midp_loop.loop_inner, _inner, limits_of=(), printed=False
)
_PROP4 = Claim(
    "prop4",
    "the mid-p intervals are locally correct",
    "The mid-p method's mean coverage between consecutive spikes is at least 1 − α.",
    "loop",
    (
        Check(
            "loop",
            "the mean of g(x, p) from u_{x-1} to u_x, at level r, is at least s",
            midp_loop.loop,
            lambda n: _gaps(n) if n > 1 else (),
            limits_of=(),
            refutes="the mean coverage between u_{x-1} and u_x is below 1 − α",
            is_coverage=True,
        ),
    ),
    (_N1,),
    alpha=PAPER_MIDP_ALPHA,
    notation="u are the mid-p upper limits.",
    note="The printed loop cannot advance at n = 1, which exact algebra settles instead.",
    note_at=1,
    routes=(*routes.PROP4, Route((_INNER,), (), (_N1,), _BELOW_THE_PAPER, grid="inner")),
)

_PROP5 = Claim(
    "prop5",
    "mid-p's coverage is the closest to 1 − α",
    "At every p, no non-randomised method with ordered limits has one-tail coverage closer to 1 − α.",
    "samples",
    (
        Check(
            "closest",
            "|g(x, p) − β| < |g(x ± 1, p) − β| for p in mid-p's gap x",
            midp_closest.closest,
            midp_closest.sampled_gaps,
            limits_of=(),
            printed=False,
            refutes="another method's coverage is closer at some p in gap x",
        ),
    ),
    samples=midp_closest.sampled_alphas,
    notation="Gap x runs from the mid-p upper limit u_{x-1} to u_x.",
    note="The paper's proof is by hand; these are samples.",
)

CLAIMS = {claim.id: claim for claim in (_PROP1, _PROP2, _PROP3, _PROP4, _PROP5)}
_PARTS: list[Claim | Route] = [*CLAIMS.values(), *(route for claim in CLAIMS.values() for route in claim.routes)]
CHECKS = {check.id: check for part in _PARTS for check in part.checks}
IDENTITIES = {identity.id: identity for part in _PARTS for identity in part.identities}
BOX_CHECKS = {check.id: check for claim in CLAIMS.values() for route in claim.routes for check in route.boxes}
