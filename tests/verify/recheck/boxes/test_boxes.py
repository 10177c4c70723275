"""The geometry of boxes, and the margins at the edges of their domains."""

from fractions import Fraction

import numpy as np
import pytest

from verify.recheck.binomial import area_and_below, mp
from verify.recheck.boxes.gap import Gap
from verify.recheck.boxes.margins import margins_at, points
from verify.recheck.boxes.tiling import BoxTiling
from verify.recheck.comparison import holds


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (["a Ab AB"], []),
        (["ab AB", "Ba bA"], []),
        (["ab Bc AC aBC Abc"], []),  # no first cut divides these
        (["a Ab"], [("missing", "AB")]),
        (["a A", "A"], [("overlap", "A")]),
        (["a A A"], [("overlap", "A")]),
        (["a b"], [("overlap", "a"), ("missing", "AB")]),  # the volumes sum to 1
    ],
)
def test_boxes_tile_by_their_geometry(files, expected):
    tiling = BoxTiling()
    for paths in files:
        tiling.add("gap-e", np.array([(path, 0) for path in paths.split()], [("box", "S9"), ("status", "i1")]), "file")
    assert [(item.reason.split()[-1], item.box) for item in tiling.finish("gap-e")] == expected
    assert bool(tiling.unproved) == bool(expected)


def test_epsilon_is_only_zero_or_the_reciprocal_of_a_whole_number():
    assert {(Fraction(0),), (Fraction(1, 201),)} < set(points("place-last", "", 0))
    inner = [epsilon for (epsilon,) in points("place-last", "AaA", 0)]
    assert {epsilon.numerator for epsilon in inner} == {1}
    assert (min(inner), max(inner)) == (Fraction(1, 321), Fraction(1, 268))
    assert points("place-last", "A" * 12 + "a", 0) == []


def test_the_seed_fixes_the_random_point():
    assert points("gap-e", "aB", 1) == points("gap-e", "aB", 1) != points("gap-e", "aB", 2)


def test_the_counts_match_the_incomplete_beta_and_gamma_functions():
    z = mp.mpf("3.7")
    tails = {
        mp.zero: lambda z: mp.gammainc(5, z, regularized=True),
        mp.one / 250: lambda z: 1 - mp.betainc(5, 246, 0, z / 250, regularized=True),
    }
    for epsilon, below in tails.items():
        assert abs(area_and_below(epsilon, 5, z)[1] - below(z)) < 1e-80
        before, after = (area_and_below(epsilon, 5, z + step)[0] for step in (-1e-20, 1e-20))
        assert abs((before - after) / 2e-20 - below(z)) < 1e-35


@pytest.mark.parametrize(
    ("check", "point"),
    [
        ("gap-p", ("0", "1/3", "1/2", "1")),
        ("gap-n-low", ("0", "1/3", "1/2", "1/2")),
        ("gap-e", ("1", "0", "0", "2")),
        ("first-gaps", ("0", "1/4")),
        ("last-gaps-6", ("0", "1/10", "0")),
    ],
)
def test_the_margin_at_a_zero_is_its_limit(check, point):
    at = tuple(map(Fraction, point))
    near = margins_at(check, tuple(value or Fraction(1, 10**12) for value in at))
    assert all(abs(margin - near[case]) < 1e-10 for case, margin in margins_at(check, at).items())


def test_quadrature_takes_the_singular_end():
    power = mp.mpf("0.01")  # φ = (1 − s)^power
    assert abs(Gap(mp.one, mp.zero, mp.zero, power).theta - (1 + power) / (2 + power)) < 1e-30


def test_a_slightly_wrong_gap_breaks_its_identity(monkeypatch):
    right = Gap.side_4
    monkeypatch.setattr(Gap, "side_4", lambda gap, value: right(gap, value) + 1e-20)
    assert not holds.__wrapped__("identity-gap")
