import shutil
from functools import cache

import pytest

from verify.request import Request
from verify.running.runner import execute


@pytest.fixture(scope="session")
def tiny_run(tmp_path_factory):
    """Every check, with some refinement, in few enough rows to be rechecked many times."""
    folder = tmp_path_factory.mktemp("tiny") / "run"
    execute(Request.parse(n="20", alpha="0.00995:0.0112"), folder, jobs=1)
    return folder


@pytest.fixture
def run(tiny_run, tmp_path):
    """A copy of the tiny run, to damage."""
    return shutil.copytree(tiny_run, tmp_path / "copy")


@pytest.fixture(scope="session")
def every_n_runs(tmp_path_factory):
    """Runs for every n, each made once, when first asked for."""

    @cache
    def made(claim, alpha):
        folder = tmp_path_factory.mktemp("every-n") / "run"
        execute(Request.parse(claims=[claim], n="all", alpha=alpha), folder, jobs=1)
        return folder

    return made
