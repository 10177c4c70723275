import json
import re
from html.parser import HTMLParser

import numpy as np
import pytest
from flint import ctx, fmpq

from lemmas.claims import CLAIMS
from lemmas.levels import level
from verify.methods.registry import method_named
from verify.records.summary import open_run
from verify.report import curves, figures, maps
from verify.report.drawing import panels


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_the_page_is_self_contained_and_its_commands_replay_its_margins(command, folder):
    assert command("report", folder).status == 0
    page = Page(folder / "report.html")
    assert all(link.startswith(("#", "data:image/png")) for link in page.links) and "script" not in page.tags
    assert (
        page.text.index("spot-checked", page.text.index("Locally"))
        < page.text.index("lemma-a1")
        < page.text.index("Provenance")
    )
    opening = page.text[: page.text.index("The verdicts of this run")]
    assert all(term in opening for term in ("10.1111/sjos.12672", "optimal locally correct", "mid-p", "slices", "Coq"))
    assert page.text.index("dp = 1 − α") < page.text.index("Equation (6) has") and "<code>" not in page.text
    assert "g(x, vx) ≥ s, for x = 0 to n − 1" in page.text and "< L(x, n, s), for x = 1 to n\n" in page.text
    replays = re.findall(r"([\w-]+), [a-z ]+: (\S+) at n = \d+, x = \d+\nlcc-verify (explain .*)", page.text)
    assert len(replays) >= 12
    for check, margin, args in replays:
        replayed = command(*args.split(), "--json").json["checks"][check]["margin"]
        assert float(replayed[1]) == pytest.approx(float(margin), rel=0.01, abs=0)


def test_only_checks_that_fail_somewhere_have_a_map(command, folder):
    command("report", folder)
    page = (folder / "report.html").read_text()
    assert re.findall("Map of (.*) over", page) == ["a21", "a22, a22-wide"] and page.count("starting grid fails") == 1


def test_text_from_the_folder_stays_text(command, folder):
    markup = "<img src=x onerror=alert(1)>"
    (folder / "records" / markup).write_text("")
    manifest = json.loads((folder / "manifest.json").read_text())
    manifest["versions"]["<script>"] = "</dd><script>alert(1)</script>"
    (folder / "manifest.json").write_text(json.dumps(manifest))
    assert command("report", folder).status == 3
    page = Page(folder / "report.html")
    assert (
        markup in page.text and "<script>alert(1)" in page.text and "script" not in page.tags and "x" not in page.links
    )


@pytest.mark.parametrize(("alpha", "status"), [("0.17", 1), ("0.1:0.48", 1), ("0.05", 0)])
def test_a_refuted_run_and_a_single_alpha_have_reports(command, tmp_path, alpha, status):
    command("run", "--n", "1,10", "--alpha", alpha, "--out", "run", "--jobs", 1)
    assert command("report", "run").status == status
    assert ("Counterexample" in Page(tmp_path / "run/report.html").text) == bool(status)


def test_the_map_shows_a_known_failure_and_a_lost_file(small_request, folder):
    def shade(n, alpha):
        shown = maps.maps(CLAIMS["prop2"], open_run(folder)[1])[0]
        return list(maps.KEY)[shown.shades[shown.ns.index(n), shown.bins(float(level(alpha)))]]

    assert [shade(20, "0.0105"), shade(20, "0.0115"), shade(1, "0.0105")] == ["1 halving", "passes as it is", "not run"]
    next(folder.glob("records/coarse*")).unlink()
    assert shade(21, "0.0115") == "left open"


def test_the_saw_tooth_has_its_spikes_at_the_limits_and_its_means_at_the_level():
    _, (axes,) = panels(1, 1)
    with ctx.workprec(128):
        limits = method_named("olc").limits(8, fmpq(1, 40))
        curves.draw_upper_tail(axes, "", limits, 0.975)
    p, coverage = axes.lines[0].get_data()
    assert p[1:][np.diff(coverage) < -1e-3] == pytest.approx([float(u) for u in limits.upper[:-1]])
    assert [segment[0][1] for segment in axes.collections[0].get_segments()] == pytest.approx([0.975] * 8)


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")])
def test_audit_plots_a_table(command, tmp_path, name, start):
    (tmp_path / "$x^$.csv").write_text("x,upper\n0,0.96\n1,1\n")
    assert command("audit", "$x^$.csv", "--alpha", 0.025, "--plot", name).status == 0
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize("name", ["limits.csv", "absent/a.png"])
def test_a_bad_plot_file_is_bad_input(command, name):
    assert command("audit", "--method", "wald", "--n", 5, "--alpha", 0.025, "--plot", name).status == 2


@pytest.mark.slow
def test_every_figure_is_drawn(small_run, tmp_path):
    figures.write_figures(small_run[0], tmp_path)
    assert len({path.read_bytes() for path in tmp_path.glob("*.png")}) == len(figures.FIGURES) + 1
