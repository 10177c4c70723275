"""The Python and the manual agree with what `make formal` proves. These tests only read its sources."""

import json
import re
import shutil
import subprocess
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import pytest

from tests.support import ROOT
from verify.api import interval
from verify.methods.interval import IN_COQ_UP_TO
from verify.records.findings import IN_COQ, findings

FORMAL = ROOT / "lemmas/formal"


def test_interval_agrees_with_the_limit_that_coq_encloses():
    theorem = r"olc_limit_at_2 l : lower \(olc \(25 / 1000\)\) 2 l -> ([\d.]+) < l 1%nat < ([\d.]+)\.\n"
    low, high = re.search(theorem, (FORMAL / "Examples.v").read_text()).groups()
    assert Decimal(low) < interval(1, 2, digits=20).lower < Decimal(high) <= Decimal(low) + Decimal("1e-12")
    assert f"between {low} and {high}" in (ROOT / "docs/formal.md").read_text()


def test_the_note_cites_coq_exactly_as_far_as_it_goes():
    statement = (FORMAL / "Statement.v").read_text()
    for k in (1, 2, 3):
        top = re.search(rf"proposition_{k} : Prop :=\n.* 0 < alpha <= (\d+) / (\d+) ->", statement).groups()
        assert Fraction(*map(int, top)) == IN_COQ_UP_TO
    inside, outside = (interval(1, 1001, level=level).note for level in ("0.9", "0.8999999"))
    assert "Coq" in inside and "peer" not in inside
    assert "Coq" not in outside and "not been peer reviewed" in outside


@pytest.mark.parametrize("claim", IN_COQ)
def test_the_report_cites_coq_exactly_as_far_as_it_goes(claim):
    stated = rf"proposition_{claim[4:]} : Prop :=\n.* 0 < alpha (<=?) (\d+) / (\d+) ->"
    relation, *top = re.search(stated, (FORMAL / "Statement.v").read_text()).groups()
    *_, cited_relation, cited_top = IN_COQ[claim].replace("≤", "<=").split()
    assert (cited_relation, Fraction(cited_top)) == (relation, Fraction(*map(int, top)))


def test_the_manual_explains_every_definition_and_file():
    page = (ROOT / "docs/formal.md").read_text()
    names = re.findall(r"^Definition (\w+)", (FORMAL / "Statement.v").read_text(), re.MULTILINE)
    assert names and [name for name in names if not re.search(rf"`{name}[ `]", page)] == []
    pages = page + (ROOT / "docs/proposition-3.md").read_text()
    assert [path.name for path in FORMAL.rglob("*.v") if f"{path.name}`" not in pages] == []


def test_make_formal_requires_every_assertion_and_example():
    claims = (ROOT / ".ci/claims.v").read_text()
    assertions = re.findall(r"^Definition (proposition\w+)", (FORMAL / "Statement.v").read_text(), re.MULTILINE)
    examples = re.findall(r"^Theorem (\w+)", (FORMAL / "Examples.v").read_text(), re.MULTILINE)
    assert re.findall(r"_ : (proposition\w+);", claims) == assertions
    assert re.findall(r"LCC\.Examples\.(\w+)", claims) == examples


def test_no_two_lemmas_share_a_name():
    sources = "".join(path.read_text() for path in FORMAL.rglob("*.v"))
    names = Counter(
        re.findall(r"(?m)^ *(?:Local )?(?:Lemma|Theorem|Definition|Fixpoint|Record|Ltac) ([\w']+)", sources)
    )
    assert len(names) > 200 and [name for name, uses in names.items() if uses > 1] == []


@pytest.mark.parametrize(
    ("claim", "n", "stated", "said"),
    [("prop3", "all", "0 < alpha <= 5 / 100", "0 < α ≤ 0.05"), ("prop5", 2, "0 < alpha < 1 / 2", "0 < α < 1/2")],
)
def test_a_run_names_make_formal_and_its_range(claim, n, stated, said):
    assert re.search(rf"proposition_{claim[-1]} : Prop :=\n.* {stated} ->", (FORMAL / "Statement.v").read_text())
    summary = json.loads((ROOT / "results/default.json").read_text())
    own = summary["claims"][claim] | ({"n": "all", "verdict": "inconclusive"} if n == "all" else {})
    assert f"`make formal` proves it in Coq, for every n and {said}." in findings(claim, own, summary)


@pytest.mark.parametrize("error", [None, "Compiled library makes inconsistent assumptions"])
def test_without_a_working_coq_the_cause_and_the_fix_are_printed(tmp_path, error):
    for tool in ("bash", "dirname", "mkdir", "mktemp", "rm"):
        (tmp_path / tool).symlink_to(shutil.which(tool))
    if error:
        (tmp_path / "coqc").write_text(f"#!/bin/sh\necho {error} >&2; exit 1\n")
        (tmp_path / "coqc").chmod(0o755)
    done = subprocess.run([ROOT / ".ci/formal"], env={"PATH": str(tmp_path)}, capture_output=True, text=True)
    assert done.returncode == 2 and "apt-get install coq libcoq-coquelicot" in done.stderr
    assert (error or "This needs Coq") in done.stderr
