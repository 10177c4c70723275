"""The `lcc-verify` lines in the manual's `sh` blocks work, in order. test_docs.py runs those of ci.md."""

import re
import shlex

import pytest

from tests.support import ROOT

PAGES = [page for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))) if page.name != "ci.md"]
REFUTED = ("--method wilson --n", "--method jeffreys --n")


def lines_of(page):
    blocks = re.findall(r"```sh\n(.*?)```", page.read_text(), re.DOTALL)
    return [line for block in blocks for line in block.splitlines() if line.startswith("lcc-verify ")]


@pytest.mark.parametrize("page", list(filter(lines_of, PAGES)), ids=lambda page: page.name)
def test_the_examples_of(page, command, tmp_path):
    (tmp_path / "results").symlink_to(ROOT / "results")
    for line in lines_of(page):
        typed, _, comment = line.partition("#")
        words, _, file = typed.partition(">")
        result = command(*shlex.split(words)[1:])
        assert result.status == any(part in typed for part in REFUTED) and result.out, (line, result.err)
        if file:
            (tmp_path / file.strip()).write_text(result.out)
        if comment.startswith(" ["):
            assert result.out.strip() == comment.strip()
