"""The manual's Python examples run, and its links lead somewhere."""

import re

from lemmas import checks, claims
from tests.support import ROOT


def examples(page):
    return re.findall(r"```python\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)


def test_the_api_example(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(examples("api.md")[0], {})
    assert capsys.readouterr().out.split() == ["0.100570", "0.466669", "proved", "0.919310", "proved"]


def test_a_claim_needs_only_a_module_and_an_entry(command, monkeypatch):
    module, entry = examples("development.md")
    namespace = {"__name__": "example", "Claim": checks.Claim, "Check": checks.Check}
    exec(module, namespace)
    claim = eval(entry, namespace)
    monkeypatch.setitem(claims.CLAIMS, claim.id, claim)
    monkeypatch.setitem(claims.CHECKS, claim.checks[0].id, claim.checks[0])
    assert command("run", "prop6", "--n", 5, "--alpha", "0.01:0.011", "--engine", "arb", "--out", "run").status == 0
    assert command("report", "run").status == 0


def test_links_lead_to_files_and_headings():
    broken = []
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / file if file else page
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE) if anchor else []
            anchors = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
            broken += [] if target.is_file() and anchor in ["", *anchors] else [(page.name, file, anchor)]
    assert broken == []
