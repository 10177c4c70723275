"""Plant a fault in a copy of the project, and run tests on the copy. The lists of faults share this."""

import gc
import io
import multiprocessing
import os
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stdout
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
OPTIONS = ["-x", "-q", "--tb=line"]
ENVIRONMENT = {"COLUMNS": "300", "LCC_FIRST_FAILURE": "1"}


def copy_project(paths, copy):
    """Copy these files and folders, with pytest's settings."""
    for path in ("pyproject.toml", *paths):
        (copy / path).parent.mkdir(parents=True, exist_ok=True)
        if (ROOT / path).is_dir():
            shutil.copytree(ROOT / path, copy / path, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / path, copy / path)


def plant(file, right, wrong):
    source = file.read_text(encoding="utf-8")
    assert source.count(right) == 1, f"{file.name} must hold this exactly once: {right}"
    file.write_text(source.replace(right, wrong), encoding="utf-8")


def run_tests(copy, *arguments):
    """Run pytest up to its first failure. `python -m` puts the copy ahead of any installed project."""
    return subprocess.run(
        [sys.executable, "-m", "pytest", *OPTIONS, *arguments],
        cwd=copy,
        env=os.environ | ENVIRONMENT,
        capture_output=True,
        text=True,
    )


def run_tests_forked(copy, *arguments):
    """The same, without plugins, for tests so quick that starting Python would take most of their time.

    The process is forked from a server that has imported the libraries, and nothing of the project.
    """
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["pytest", "flint", "joblib", "mpmath"])
    with ProcessPoolExecutor(1, context) as process:
        return process.submit(_run_here, copy, arguments).result()


def _run_here(copy, arguments):
    gc.freeze()  # Spare the collector the libraries' objects.
    os.chdir(copy)
    os.environ.update(ENVIRONMENT, PYTEST_DISABLE_PLUGIN_AUTOLOAD="1")
    sys.path.insert(0, str(copy))
    for name in [name for name in sys.modules if name.partition(".")[0] == "tests"]:
        del sys.modules[name]  # Finding this function imported the original package.
    with redirect_stdout(io.StringIO()) as out:
        status = pytest.main([*OPTIONS, "--assert=plain", *arguments])
    return subprocess.CompletedProcess(arguments, status, out.getvalue(), "")


def require_failed_assertion(result):
    """An assertion must catch a fault: one that merely crashes shows nothing about the tests."""
    verdicts = [line for line in result.stdout.splitlines() if line.startswith("FAILED")]
    assert result.returncode == 1 and verdicts and "assert" in verdicts[0].lower(), result.stdout + result.stderr
