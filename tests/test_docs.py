"""The manual's Python examples run, and its links lead somewhere."""

import re
from fractions import Fraction

from lemmas import checks, claims
from tests.support import ROOT, g, olc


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


def test_the_numbers_on_the_page_for_every_n():
    def gap(alpha, m, n=20):
        a, b = (1 - olc(n, 1 - alpha)[n - j] for j in (m - 1, m))
        x, y = (b - a) / b, (b - a) / (1 - b)
        theta = (g(n, m, b) - alpha) / (g(n, m, b) - g(n, m + 1, b))
        lam = (alpha - g(n, m, a)) / (g(n, m - 1, a) - g(n, m, a))
        return map(float, (a, b, theta, lam, x, y, (n - m) * y))

    page = (ROOT / "docs/every-n.md").read_text()
    a, b, theta, lam, x, y, K = gap(Fraction(1, 40), 5)
    assert f"[{a:.4f}, {b:.4f}]" in page and f"θ = {theta:.3f} and λ = {lam:.3f}" in page
    assert f"x = {x:.3f}, y = {y:.4f}, K = {K:.3f} and c = {4 * x - K:.3f}" in page
    assert f"{2 * theta:.3f} > {K + 2 / 3 * (1 - theta) * (5 * x - K + y):.3f}" in page
    a, b, *_ = gap(Fraction(1, 40), 2)
    assert f"ζ = {(1 / a - 18 / (1 - a)) * (b - a):.1f}" in page
