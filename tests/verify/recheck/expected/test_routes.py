import pytest

from verify.recheck.expected.claims import units
from verify.recheck.expected.request import Request

LEMMA_1 = "gap-e gap-n-high gap-n-low place-first place-last"


@pytest.mark.parametrize(
    ("claim", "lo", "hi", "checks", "reaches"),
    [
        ("prop2", "0", "0.02", f"{LEMMA_1} located", True),
        ("prop1", "0.02", "0.079", f"{LEMMA_1} lemma-a1 lemma-a3", True),
        ("prop1", "0", "0.08", f"{LEMMA_1} located lemma-a1 lemma-a3 first-gaps last-gaps-6", True),
        ("prop1", "0.21", "0.28", f"{LEMMA_1} lemma-a1 lemma-a3 first-gaps last-gaps-13", False),
        ("prop3", "0", "0.01", f"{LEMMA_1} located upper lower lower-printed", False),
        ("prop4", "0.11", "0.11", "gap-p place-first place-last loop", True),
        ("prop4", "0", "0.132", "gap-p place-first place-last located-midp loop midp-last", True),
    ],
)
def test_each_range_needs_the_checks_of_its_routes(claim, lo, hi, checks, reaches):
    request = Request((claim,), frozenset(range(1, 201)), (units(lo), units(hi)), every_n=True)
    assert {check for check, _ in request.needs(claim) if not check.startswith("identity")} == set(checks.split())
    assert request.reaches_every_n(claim) == reaches
