import pytest

from tests.verify.auditing.properties.functions import exact, finding, tabled


def out_of_order(x, n, level):
    lower, upper = exact(x, n, level)
    return lower, exact(4, n, level)[1] + 0.002 if x == 3 and n >= 8 else upper


@pytest.mark.parametrize(
    ("name", "method", "alpha", "verdict"),
    [
        ("equivariant", "wald", 0.025, "proved"),
        ("equivariant", "poisson", 0.025, "refuted"),
        ("monotone-x", "wald", 0.025, "proved"),
        ("monotone-x", "hybrid", 0.005, "refuted"),
    ],
)
def test_built_in_methods(name, method, alpha, verdict):
    assert finding(name, alpha, method, 20)["verdict"] == verdict


def test_the_witnesses_are_the_first_that_rounding_cannot_explain():
    falling, lopsided = (finding(name, 0.025, out_of_order, "2-10") for name in ("monotone-x", "equivariant"))
    first, second = falling["witness"], falling["witness"]["other"]
    assert (first["n"], first["x"], second["x"], first["side"], first["level"]) == (8, 3, 4, "upper", "0.95")
    assert [(float(each["lower"]), float(each["upper"])) for each in (first, second)] == [
        out_of_order(x, 8, 0.95) for x in (3, 4)
    ]
    assert (falling["refuted_in"], falling["mending_slack"], lopsided["mending_slack"]) == (3, None, None)
    assert (lopsided["witness"]["n"], lopsided["witness"]["x"], lopsided["witness"]["other"]["x"]) == (8, 5, 3)


@pytest.mark.parametrize(
    ("l_1", "slack", "verdict"),
    [
        ("0.025", 0, "proved"),
        ("0.025" + "0" * 50 + "1", 0, "refuted"),
        ("0.024" + "9" * 50, 0, "refuted"),
        ("0.027", "0.001", "proved"),
        ("0.0270001", "0.001", "refuted"),
    ],
)
def test_equivariance_is_exact(l_1, slack, verdict):
    assert finding("equivariant", 0.025, tabled(("0", "0.975"), (l_1, "1")), 1, slack=slack)["verdict"] == verdict


def test_doubles_are_equivariant_only_with_a_slack():
    plain = finding("equivariant", 0.025, exact, "1-9")
    assert plain["verdict"] == "refuted"
    assert finding("equivariant", 0.025, exact, "1-9", slack=plain["mending_slack"])["verdict"] == "proved"


@pytest.mark.parametrize(
    ("limits", "slack", "verdict"),
    [
        ("0.5 0.5 0.5", 0, "proved"),
        (f"0.5 0.4{'9' * 50} 0.6", 0, "refuted"),
        ("0.5 0.498 0.6", "0.001", "proved"),
        ("0.5 0.4979 0.6", "0.001", "refuted"),
        ("0.5 0.4985 0.497", "0.001", "refuted"),  # each step could be mended, but not both
    ],
)
@pytest.mark.parametrize("side", ["lower", "upper"])
def test_no_limit_may_fall(side, limits, slack, verdict):
    rows = [(limit, "0.9") if side == "lower" else ("0.1", limit) for limit in limits.split()]
    found = finding("monotone-x", 0.025, tabled(*rows), 2, slack=slack)
    assert found["verdict"] == verdict and (verdict == "proved" or found["witness"]["side"] == side)
