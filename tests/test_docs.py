"""The manual's Python examples run, and its links lead somewhere."""

import doctest
import inspect
import os
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
import yaml

from tests.support import ROOT, g, olc
from verify import api
from verify.api import audit


def examples(page, language="python"):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)


def test_the_api_example(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(examples("api.md")[0], {})
    assert capsys.readouterr().out.split() == ["0.100570", "0.466669", "proved", "refuted", "0.919310", "proved"]


@pytest.mark.parametrize("name", [name for name in api.__all__ if name.islower()])
def test_the_example_in_the_docstring_of(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    function = getattr(api, name)
    (example,) = doctest.DocTestFinder().find(function)
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried and not failed
    assert all(parameter in function.__doc__ for parameter in inspect.signature(function).parameters)


def test_the_function_example():
    namespace = {}
    exec(examples("audits.md")[0], namespace)
    assert audit(0.025, namespace["my_ci"], 9)["average_length"] == audit(0.025, "wilson-cc", 9)["average_length"]


@pytest.mark.slow
def test_the_workflow_passes_until_the_method_changes(tmp_path):
    def shell(script):
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        script = script.replace("1-30", "1-4")
        return subprocess.run(["bash", "-ec", script], cwd=tmp_path, env=os.environ | {"PATH": path}).returncode

    (method,), (baselines,), (workflow,) = (examples("ci.md", language) for language in ("python", "sh", "yaml"))
    *_, require, guard_limits, guard_proof = (
        step.get("run") for step in yaml.safe_load(workflow)["jobs"]["guard"]["steps"]
    )
    (tmp_path / "mine.py").write_text(method)
    assert shell(f"set +e; {baselines}") == 0
    assert (shell(require), shell(guard_limits), shell(guard_proof)) == (0, 0, 0)
    (tmp_path / "mine.py").write_text(method.replace("1 - level", "1.0001 - level"))
    assert shell(guard_limits) == 1
    (tmp_path / "mine.py").write_text(method.replace("beta", "jeffreys"))
    assert shell(require) == 1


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


def test_the_price_of_olc_in_the_readme():
    page = " ".join((ROOT / "README.md").read_text().split())
    least = min(audit(0.025, "olc", "1-12")["audits"], key=lambda each: each["minimum_coverage"])
    assert f"as little as {float(least['minimum_coverage']):.1%}, at n = {least['n']}." in page
    olc_length, exact_length = (api.measure("average-length", 0.025, name, 20, digits=3) for name in ("olc", "exact"))
    assert f"that is {olc_length}, against {exact_length} for" in page
