import os
import shutil
import sys

import pytest
from hypothesis import HealthCheck, Phase, settings

from tests.support import Result, arithmetic_named
from verify.cli import run_here
from verify.request import Request
from verify.running.runner import execute

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
if os.environ.get("LCC_FIRST_FAILURE"):  # the planted faults need no smallest example
    settings.register_profile(
        "first", settings.default, phases=[Phase.explicit, Phase.generate], report_multiple_bugs=False
    )
    settings.load_profile("first")


@pytest.fixture(params=["doubles", "arb"])
def arithmetic(request):
    return arithmetic_named(request.param)


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    """Run the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*args):
        monkeypatch.setattr(sys, "argv", ["lcc-verify", *map(str, args)])
        return Result(run_here(), *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def small_request():
    return Request.parse(n="1-3,19-21", alpha="0.009:0.012")


@pytest.fixture(scope="session")
def small_run(small_request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("small") / "run"
    return folder, execute(small_request, folder, jobs=1)


@pytest.fixture
def folder(small_run, tmp_path):
    """A copy of the small run, to damage."""
    return shutil.copytree(small_run[0], tmp_path / "copy")
