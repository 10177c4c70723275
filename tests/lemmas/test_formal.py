"""The Python and the manual agree with what `make formal` proves. These tests only read its sources."""

import re
import shutil
import subprocess
from decimal import Decimal
from fractions import Fraction

from tests.support import ROOT
from verify.api import interval
from verify.methods.interval import IN_COQ_UP_TO

FORMAL = ROOT / "lemmas/formal"


def test_interval_agrees_with_the_limit_that_coq_encloses():
    theorem = r"olc_limit_at_2 l : lower \(olc \(25 / 1000\)\) 2 l -> ([\d.]+) < l 1%nat < ([\d.]+)\.\n"
    low, high = re.search(theorem, (FORMAL / "Examples.v").read_text()).groups()
    assert Decimal(low) < interval(1, 2, digits=20).lower < Decimal(high) <= Decimal(low) + Decimal("1e-12")
    assert f"between {low} and {high}" in (ROOT / "docs/formal.md").read_text()


def test_the_note_cites_coq_exactly_as_far_as_it_goes():
    statement = (FORMAL / "Statement.v").read_text()
    for k in (1, 2):
        top = re.search(rf"proposition_{k} : Prop :=\n.* 0 < alpha <= (\d+) / (\d+) ->", statement).groups()
        assert Fraction(*map(int, top)) == IN_COQ_UP_TO
    inside, outside = (interval(1, 1001, level=level).note for level in ("0.9", "0.8999999"))
    assert "Coq" in inside and "peer" not in inside
    assert "Coq" not in outside and "not been peer reviewed" in outside


def test_the_manual_explains_every_definition_and_file():
    page = (ROOT / "docs/formal.md").read_text()
    names = re.findall(r"^Definition (\w+)", (FORMAL / "Statement.v").read_text(), re.MULTILINE)
    assert names and [name for name in names if not re.search(rf"`{name}[ `]", page)] == []
    assert [path.name for path in FORMAL.glob("*.v") if f"{path.name}`" not in page] == []


def test_without_coq_the_command_that_installs_it_is_printed(tmp_path):
    for tool in ("bash", "dirname", "mktemp", "rm"):
        (tmp_path / tool).symlink_to(shutil.which(tool))
    done = subprocess.run([ROOT / ".ci/formal"], env={"PATH": str(tmp_path)}, capture_output=True, text=True)
    assert done.returncode == 2 and "apt-get install coq libcoq-coquelicot" in done.stderr
