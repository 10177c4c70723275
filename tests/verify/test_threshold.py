from dataclasses import replace
from fractions import Fraction

import pytest

from lemmas.claims import CLAIMS
from tests.support import g, mean_g, midp, olc
from verify.running import refine
from verify.threshold import threshold


def test_midp_at_n_2_stops_at_two_minus_root_three(command):
    result = command("threshold", "prop4", "--n", 2, "--json")
    lower, upper = Fraction(result.json["lower"]), Fraction(result.json["upper"])
    assert (result.status, result.json["at_upper"], upper - lower) == (0, "refuted", Fraction(1, 10**6))
    assert (2 - upper) ** 2 < 3 < (2 - lower) ** 2


def test_the_bracket_agrees_with_exact_arithmetic():
    result = threshold("prop4", 10)
    assert (result["lower"], result["upper"]) == ("0.160306", "0.160307")
    for alpha, correct in ((result["lower"], True), (result["upper"], False)):
        beta, x = 1 - Fraction(alpha), result["witness"]["x"]
        assert (mean_g(10, x, midp(10, x - 1, beta), midp(10, x, beta)) > beta) == correct


def test_optimality_is_left_open_where_its_condition_fails(command):
    result = threshold("prop2", 5)
    assert (result["verdict"], result["at_upper"], result["witness"]["check"]) == ("proved", "condition-fails", "a21")
    for alpha, holds in ((result["lower"], True), (result["upper"], False)):
        beta = 1 - Fraction(alpha)
        u = olc(5, beta)
        assert all(2 * beta > g(5, x, u[x]) + g(5, x, u[x - 1]) for x in range(1, 5)) == holds
    assert "open there, not refuted" in " ".join(command("threshold", "prop2", "--n", 5).out.split())


def test_prop3_is_refuted_where_the_limits_change_order():
    result = threshold("prop3", 10)
    assert (result["at_upper"], result["witness"]["check"]) == ("refuted", "upper")
    for alpha, ordered in ((result["lower"], True), (result["upper"], False)):
        before, after = (olc(n, 1 - Fraction(alpha)) for n in (10, 11))
        assert all(after[x] < before[x] for x in range(11)) == ordered


def test_optimality_at_n_2_stops_at_five_twelfths():
    result = threshold("prop2", 2)
    assert Fraction(result["lower"]) < Fraction(5, 12) < Fraction(result["upper"]) == Fraction("0.416667")
    assert (result["at_upper"], result["witness"]["check"]) == ("condition-fails", "nonempty")


def test_a_claim_stops_where_its_support_does(monkeypatch):
    monkeypatch.setitem(CLAIMS, "prop2", replace(CLAIMS["prop2"], checks=CLAIMS["prop2"].checks[:3]))
    result = threshold("prop2", 2)
    assert result["at_upper"] == "condition-fails" and "prop1" in result["reason"]
    assert result["upper"] == threshold("prop1", 2)["upper"]


def test_a_claim_that_never_fails_has_no_upper_end():
    result = threshold("prop4", 1)
    assert (result["verdict"], result["lower"], result["upper"]) == ("proved", "0.499999", None)


def test_lower_is_never_beyond_what_slices_prove(monkeypatch, command):
    monkeypatch.setattr(refine, "MAX_DEPTH", 2)
    result = command("threshold", "prop4", "--n", 10, "--json")
    assert result.status == 3 and Fraction(result.json["lower"]) < Fraction("0.1603")


@pytest.mark.parametrize("args", ["prop5 --n 5", "prop9 --n 5", "prop1 --n 0"])
def test_bad_input(command, args):
    assert command("threshold", *args.split()).status == 2


@pytest.mark.parametrize(("stop", "status"), [(KeyboardInterrupt, 130), (MemoryError, 3)])
@pytest.mark.parametrize("as_json", [False, True])
def test_each_n_is_shown_as_it_finishes_and_survives_a_stop(command, capsys, monkeypatch, stop, status, as_json):
    shown = []

    def stopping(name, n):
        if n == 4:
            shown.extend(capsys.readouterr())
            raise stop
        return threshold(name, n)

    monkeypatch.setattr("verify.threshold.threshold", stopping)
    result = command("threshold", "prop4", "--n", "2-5", *["--json"] * as_json)
    assert result.status == status and "at n = 2" in shown[as_json] and "at n = 3" in shown[as_json]
    assert ("--n 4-5" in result.err) == (status == 130)
    if as_json:
        assert not shown[0] and result.json == {"thresholds": [threshold("prop4", n) for n in (2, 3)]}


def test_a_long_search_starts_with_an_estimate(command, monkeypatch):
    def stop(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("verify.threshold.threshold", stop)
    result = command("threshold", "prop4", "--n", "1-200", "--json")
    assert (result.status, result.out) == (130, "") and "Estimate: about" in result.err
