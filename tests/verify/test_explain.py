from fractions import Fraction

import pytest

from tests.support import g, mean_g

SLICE = ("explain", "prop2", "--n", 20, "--alpha", "0.01:0.011")


def quantities(check):
    return {name: Fraction(bounds[0]) for name, bounds in check["detail"]["quantities"].items()}


def test_a_reader_can_redo_a21_from_what_is_shown(command):
    result = command(*SLICE, "--json")
    check = result.json["checks"]["a21"]
    shown, r = quantities(check), Fraction(result.json["r"])
    assert (result.status, result.json["verdict"], check["status"], check["x"]) == (0, "proved", "fail", 10)
    assert mean_g(20, 10, shown["w_{x-1}"], shown["w_x"]) == pytest.approx(0.99, abs=1e-14)
    by_hand = 2 * r - g(20, 10, shown["w_x"]) - g(20, 10, shown["w_{x-1}"])
    assert float(by_hand) == pytest.approx(float(check["margin"][0]), rel=1e-9)
    assert [[half["status"] for half in level["slices"]] for level in check["refinement"]] == [["pass", "pass"]]


def test_a_reader_can_redo_a22_at_a_chosen_x(command):
    check = command(*SLICE, "--x", 12, "--json").json["checks"]["a22"]
    shown = quantities(check)
    mean = mean_g(20, 12, shown["lower limit of the integral"], shown["upper limit of the integral"])
    assert float(Fraction("0.989") - mean) == pytest.approx(float(check["detail"]["margin"][0]), rel=1e-9)
    assert float(check["detail"]["margin"][0]) == pytest.approx(-2.0609e-4, rel=3e-5)


@pytest.mark.parametrize(
    ("args", "status", "text"),
    [
        ("prop1 --n 5 --alpha 0.1:0.1001", 0, "(du_{x+1}/dβ)_max"),
        ("prop2 --n 20 --alpha 0.01:0.011", 0, "-8.83261e-05"),
        ("prop3 --n 200 --alpha 0.0001:0.000101", 0, "-4.97612e-09"),
        ("prop4 --n 10 --alpha 0.17", 1, "0.82882"),
        ("prop4 --n 1 --alpha 0.05", 0, "only algebra"),
        ("a21 --n 20 --alpha 0.01:0.011", 0, "a21: fail, with least margin -8.83261e-05"),
        ("a21 --n 200 --alpha 0.28", 3, "alone: inconclusive"),
        ("A21", 2, "`explain a21 --n 20 --alpha 0.01:0.011`"),
        ("lower --n 200 --alpha 0.0001:0.000101", 0, "-4.97612e-09"),
        ("lemma-a3 --n 5 --alpha 0.1:0.1001", 0, "v and w are"),
        ("loop --n 10 --alpha 0.17", 3, "0.82882"),
        ("closest --n 10 --alpha 0.05", 0, "closest: pass"),
        ("closest --n 10 --alpha 0.01:0.05", 2, "single values"),
        ("a22 --n 20000 --alpha 1e-9:0.2", 2, "too wide"),
        ("gap-e --n 3 --alpha 0.1", 2, "checked on boxes"),
        ("identity-a8", 2, "exact algebra"),
        ("a23 --n 3 --alpha 0.1", 2, "prop5, lemma-a1"),
        ("located --n 3 --alpha 0:0.02", 0, "(L1)"),
        ("located --n 3 --alpha 0.024", 3, "located: fail"),
        ("loop-inner --n 9 --alpha 1e-9:2e-9", 0, "depth 1"),
        ("prop5 --n 10 --alpha 0.05", 0, "spot-checked"),
        ("prop3 --n 200 --alpha 0.48", 3, "do not exist"),
        ("prop3 --n 100 --alpha 0.499", 3, "upper: fail, with least margin none"),
        ("prop5 --n 10 --alpha 0.01:0.05", 2, "single values"),
        ("prop2 --n 20000 --alpha 1e-9:0.2", 2, "too wide"),
        ("prop2 --n 2-3 --alpha 0.1", 2, "n must be"),
    ],
)
def test_every_claim_can_be_replayed(command, args, status, text):
    result = command("explain", *args.split())
    assert result.status == status and text in " ".join((result.out + result.err).split())
