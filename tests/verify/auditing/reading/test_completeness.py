"""Where n is only inferred, whole tables are read and parts of tables are not."""

from fractions import Fraction
from functools import cache
from itertools import cycle, product

import numpy as np
import pandas as pd
import pytest
from flint import ctx
from scipy.stats import binom

from tests.support import ROOT
from tests.verify.auditing.reading.advice import advice
from verify.api import InputError, audit
from verify.auditing.reading.tables import read_tables
from verify.methods.registry import METHODS, method_named
from verify.methods.values import rational

NAMES = [method.name for method in METHODS]


def blaker(n, alpha):
    p = np.linspace(0, 1, 10_001)
    mass = binom.pmf(np.arange(n + 1)[:, None], n, p)
    tail = np.minimum(mass.cumsum(0), mass[::-1].cumsum(0)[::-1])
    return np.array([p[(mass * (tail <= row * (1 + 1e-9))).sum(0) > 2 * alpha][[0, -1]] for row in tail]).T


@cache
def whole(name, n, alpha="0.025"):
    if name == "blaker":
        lower, upper = blaker(n, float(alpha))
    else:
        with ctx.workprec(128):
            limits = method_named(name).limits(n, rational(Fraction(alpha)))
        lower, upper = list(map(float, limits.lower)), list(map(float, limits.upper))
    return pd.DataFrame({"x": range(n + 1), "n": n, "estimate": np.arange(n + 1) / n, "lower": lower, "upper": upper})


def read(table, columns, places=4):
    (found,) = read_tables(table[columns.split()].round(places).reset_index(drop=True), [Fraction(1, 40)])
    return found.table


@pytest.mark.parametrize("name", [*NAMES, "blaker"])
@pytest.mark.slow
def test_a_whole_table_is_read_at_any_usual_level(name):
    styles = cycle(product(("", "x", "estimate", "n"), ("lower upper", "upper"), (12, 4, 2, 1)))
    alphas = ["0.025", "0.005", "0.05", *["0.1", "0.25"] * (name != "blaker")]
    for n, alpha in product((1, 2, 3, 5, 10, 16), alphas):
        try:
            table = whole(name, n, alpha)
        except InputError:
            continue
        for _ in range(3):
            extra, limits, places = next(styles)
            extra = "" if extra == "estimate" and places == 1 else extra
            if table.upper.iloc[-1] == 1 and table.lower[0] == 0 and table.upper.is_monotonic_increasing:
                found = read(table, f"{extra} {limits}", places)
                assert (found.n, found.n_inferred) == (n, extra != "n")
            else:  # its ends or its order are no guide, as with every table of recentred
                found = read(table, f"x n {limits}", places)
                assert (found.n, found.n_inferred) == (n, False)


PARTS = {
    "every other row": (range(0, 13, 2), "estimate"),
    "every third row": (range(0, 13, 3), ""),
    "the last rows lost": (range(11), "x"),
    "the first row lost": (range(1, 13), ""),
    "an inner row lost": ([x for x in range(13) if x != 3], ""),
}


@pytest.mark.parametrize("name", NAMES)
def test_part_of_a_table_gets_no_verdict(name):
    for (xs, extra), limits in product(PARTS.values(), ("lower upper", "upper")):
        with pytest.raises(InputError, match="missing rows"):
            read(whole(name, 12).loc[xs], f"{extra} {limits}")


@pytest.mark.parametrize(
    ("xs", "cause"),
    [
        (range(0, 31, 2), "too narrow"),
        (range(1, 31), "symmetric"),
        ([x for x in range(31) if x not in (4, 5)], "symmetric"),
    ],
)
def test_part_of_another_methods_table_gets_no_verdict(xs, cause):
    with pytest.raises(InputError, match=cause):
        read(whole("blaker", 30).loc[xs], "lower upper", 2 if xs[0] else 4)


def test_rows_lost_symmetrically_show_as_jumps():
    with pytest.raises(InputError, match="jump"):
        read(whole("exact", 30, "0.03").drop([8, 22]), "lower upper")
    assert len(read(whole("blaker", 27, "0.005"), "lower upper").upper) == 28  # its own jump is at the middle


@pytest.mark.parametrize(
    ("title", "extra", "cause"),
    [
        ("Limits for n = 12\n", {}, "says n = 12"),
        ("", {"group size": 12}, "'group size' suggests n = 12"),
        ("", {"failures": lambda t: 12 - t.x}, "'failures' suggests n = 12"),
        ("", {"estimate": lambda t: t.x / 12}, "counts over 12"),
    ],
)
def test_other_cells_can_contradict_n(tmp_path, title, extra, cause):
    (tmp_path / "t").write_text(title + whole("exact", 10)[["x", "lower", "upper"]].assign(**extra).to_csv(index=False))
    with pytest.raises(InputError, match=cause):
        audit("0.025", file=tmp_path / "t")
    assert audit("0.025", n=10, file=tmp_path / "t")["verdict"] == "proved"


def test_both_pieces_of_advice_on_missing_rows_work(command, tmp_path):
    thinned = ROOT / "tests/data/limits/thinned.csv"
    refused = command("audit", thinned, "--alpha", "0.025")
    assert refused.status == 2 and "those of n = 10" in refused.err and not refused.out
    stated = command("audit", thinned, "--alpha", "0.025", *advice(refused.err)[0])
    assert stated.status == 1 and "at n = 5" in stated.out and "inferred" not in stated.out
    assert "from 0 to 10" in command("audit", thinned, "--alpha", "0.025", "--n", 10).err
    whole("exact", 10)[["estimate", "lower", "upper"]].to_csv(tmp_path / "t.csv", index=False)
    filled = command("audit", "t.csv", "--alpha", "0.025")
    assert filled.status == 0 and filled.out.splitlines()[0].endswith("(n inferred from the rows)")


def test_the_advice_on_a_last_limit_below_1_works(command, tmp_path):
    whole("recentred", 5)[["x", "lower", "upper"]].to_csv(tmp_path / "t.csv")
    (option,) = advice(command("audit", "t.csv", "--alpha", "0.025").err)
    assert command("audit", "t.csv", "--alpha", "0.025", *option).status == 1


@pytest.mark.parametrize("form", ["{}/10", "{} of 10", "{0}/10 ({0}0%)"])
def test_a_count_over_n_states_n(form):
    table = whole("exact", 10).assign(cases=lambda t: t.x.map(form.format))[["cases", "lower", "upper"]]
    result = audit("0.025", table)
    assert (result["verdict"], result["n"], result["n_inferred"]) == ("proved", 10, False)
    with pytest.raises(InputError, match="no row for x = 7"):
        audit("0.025", table.drop(7))
    with pytest.raises(InputError, match="out of 10, but n is 12"):
        audit("0.025", table.assign(n=12))


def test_fractions_in_lowest_terms_do_not_state_n():
    table = whole("exact", 10).assign(estimate=lambda t: [Fraction(x, 10) for x in t.x])
    assert audit("0.025", table[["estimate", "lower", "upper"]])["n"] == 10
