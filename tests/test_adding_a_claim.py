"""Follow "Adding a claim" in docs/development.md, in a copy of the source, as a maintainer would."""

import json
import os
import re
import shutil
import subprocess
import sys

from lemmas.arithmetic.kernel import SOURCE_HASH
from tests.support import ROOT, Result
from tests.verify.recheck.tampering import alter, reasons, shrink
from verify.request import Request
from verify.running.runner import execute

MANUAL = (ROOT / "docs/development.md").read_text().partition("## Adding a claim")[2].partition("\n## ")[0]
N, ALPHA = "3", "0.01:0.0102"

# Runs several commands in one process. The claim alters no kernel, so the compiled code that was copied is used again.
SESSION = f"""
import contextlib, io, json, sys
from lemmas.arithmetic import kernel
from verify.cli import run_here

kernel.SOURCE_HASH = "{SOURCE_HASH}"
results = []
for line in sys.argv[1:]:
    sys.argv = ["lcc-verify", *line.split()]
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()) as err:
        results.append([run_here(), out.getvalue(), err.getvalue()])
print(json.dumps(results))
"""


def commands_in(source, *lines):
    environment = os.environ | {"PYTHONPATH": str(source)}
    printed = subprocess.check_output([sys.executable, "-c", SESSION, *lines], cwd=source, env=environment, timeout=300)
    return [Result(*each) for each in json.loads(printed)]


def edit(source, file, old, new):
    assert f"`{file}`" in MANUAL
    text = (source / file).read_text()
    assert text.count(old) == 1
    (source / file).write_text(text.replace(old, new))


def add_the_claim(source):
    module, claim, _ = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)
    (source / re.search(r"a new module, `(.*?)`", MANUAL)[1]).write_text(module)
    edit(source, "lemmas/claims.py", "\nCLAIMS = ", f"\n{claim}\nCLAIMS = ")
    edit(source, "lemmas/claims.py", "_PROP5)}", "_PROP5, _PROP6)}")


def state_it_for_recheck(source):
    *_, margin = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)
    formula, claim = re.findall(r'`("\w+": .*?)`', MANUAL)
    edit(source, "verify/recheck/slices/margins.py", "\nCHAINS = ", f"\n{margin}\nCHAINS = ")
    edit(source, "verify/recheck/slices/margins.py", '"closest": _closest,', f'"closest": _closest, {formula},')
    edit(source, "verify/recheck/expected/claims.py", "}\nGRID_OF", f"{claim}}}\nGRID_OF")


def test_the_manuals_claim_works_from_end_to_end(command, tmp_path):
    """`command` runs the source as it is, which does not know the claim; `commands_in` runs the copy."""
    execute(Request.parse(n=N, alpha=ALPHA), tmp_path / "baseline", jobs=1)
    for package in ("lemmas", "verify"):
        shutil.copytree(ROOT / package, tmp_path / package)

    add_the_claim(tmp_path)
    results = commands_in(
        tmp_path,
        f"run --n {N} --alpha {ALPHA} --jobs 1 --out all",
        f"run prop6 --n {N} --alpha {ALPHA} --jobs 1 --out alone",
        "summary all --json",
        f"explain prop6 --n {N} --alpha {ALPHA} --json",
        "threshold prop6 --n 1 --json",
        "report all",
        "diff baseline all --json",
        "diff baseline/summary.json all",
    )
    assert [result.status for result in results] == [0] * len(results), [result.err for result in results]
    _, _, summary, explained, threshold, _, diff, diff_text = results
    assert summary.json["claims"]["prop6"]["verdict"] == threshold.json["verdict"] == "proved"
    assert explained.json["checks"]["above"]["status"] == "pass"
    assert "exceed the estimate" in (tmp_path / "all/report.html").read_text()
    assert diff.json["not_compared"] == ["above", "prop6"] and "above, prop6" in diff_text.out
    assert command("diff", "all/summary.json", "baseline").status == 1  # the claim has vanished

    # Before step 3, what is known is rechecked, and nothing is confirmed.
    partial = command("recheck", "all", "--sample", 0, "--json")
    assert (partial.status, partial.json["verdict"]) == (3, "incomplete")
    assert partial.json["not_rechecked"] == ["prop6", "above"]
    assert partial.json["tiles"] == {f"prop{number}": True for number in range(1, 6)}
    alone = command("recheck", "alone")
    assert alone.status == 3 and "Not rechecked: prop6, above." in alone.out and "Confirmed" not in alone.out
    for check in ("upper", "above"):
        alter(shutil.copytree(tmp_path / "all", tmp_path / f"false-{check}"), check, shrink)
    assert command("recheck", "false-upper", "--sample", 0).status == 1

    state_it_for_recheck(tmp_path)
    lines = (f"recheck {folder} --sample 0 --json" for folder in ("all", "alone", "false-above"))
    *true, false = commands_in(tmp_path, *lines)
    for result in true:
        assert (result.status, result.json["verdict"]) == (0, "confirmed")
        assert result.json["tiles"]["prop6"] and result.json["recomputed"]["above"] > 0
    assert false.status == 1 and "outside the recorded bounds" in reasons(false.json)
