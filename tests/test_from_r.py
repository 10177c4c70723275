"""The recipes of docs/from-r.md work in R, and files that R wrote are read."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT

pytestmark = pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R: apt-get install r-base-core")

PAGE = (ROOT / "docs/from-r.md").read_text()
LIMITS, AUDIT = re.findall(r"```r\n(.*?)```", PAGE, re.DOTALL)
SMALL_AUDIT = AUDIT.replace(":30", ":9")


@pytest.fixture
def r(tmp_path):
    def run(script):
        (tmp_path / "script.R").write_text(script, encoding="utf-8")
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        environment = os.environ | {"PATH": path, "LC_ALL": "C.UTF-8"}
        return subprocess.run(["Rscript", "script.R"], cwd=tmp_path, env=environment, capture_output=True, text=True)

    return run


def test_the_first_recipe_prints_what_the_page_shows(r):
    result = r(LIMITS)
    assert result.returncode == 0 and f"```text\n{result.stdout}```" in PAGE


def test_the_first_recipe_agrees_with_binom_test_and_stops_at_an_impossible_row(r):
    script = """
        x <- c(0, 7, 50000); n <- c(1, 7, 1e5)
        ours <- t(as.matrix(lcc_intervals(x, n, "exact", 0.99)))
        theirs <- mapply(function(x, n) binom.test(x, n, conf.level = 0.99)$conf.int, x, n)
        cat(max(abs(ours - theirs)) < 1e-10)
        lcc_intervals(c(1, 9), 5)
    """
    result = r(LIMITS.partition("trial <-")[0] + script)
    assert (result.returncode, result.stdout) == (1, "TRUE") and "row 3: x must be a whole number" in result.stderr


def test_the_second_recipe_passes_binom_test(r):
    result = r(AUDIT)
    assert result.returncode == 0 and result.stdout.startswith("Verdict: proved")


def test_the_second_recipe_stops_at_a_function_that_covers_too_little(r):
    result = r(SMALL_AUDIT.replace("conf.level = level", "conf.level = 2 * level - 1"))
    assert result.returncode == 1 and result.stdout.startswith("Verdict: refuted")


def test_every_way_that_r_writes_a_data_frame_is_read(r, command, tmp_path):
    script = r"""
        sites <- c("Évry, north", "#2", 'the "old" one', "Total", "two\nlines", NA)
        d <- data.frame(site = sites, x = c(5, NA, 0, 3, 1e5, NA), n = c(20, NA, 1, NA, 3e5, NA), p = 0.25)
        write.csv(d, "a.out")
        write.csv(d, "b.out", row.names = FALSE, na = "", fileEncoding = "latin1")
        write.csv2(d, "c.out", fileEncoding = "UTF-16LE")
        write.csv(d[c("x", "n")], "d.out", row.names = FALSE, na = "")
        write.csv(read.csv("a.out"), "e.out")
        write.table(d[-1], "f.out")
        write.table(d, "g.out", sep = "\t")
        write.table(d, "h.out", sep = "\t", col.names = NA, na = "")
        writeLines(capture.output(d[-1]), "i.out")
    """
    assert r(script).returncode == 0
    files = sorted(tmp_path.glob("*.out"))
    assert len(files) == 9
    for file in files:
        rows = command("intervals", file, "--method", "wald", "--json").json["intervals"]
        expected = [(5, 20), (None, None), (0, 1), (3, None), (100_000, 300_000), (None, None)]
        assert [(row["x"], row["n"]) for row in rows] == expected, file.name
