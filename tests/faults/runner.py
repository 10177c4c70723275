"""Plant a fault in a copy of the project, and run tests on the copy. The lists of faults share this."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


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
        [sys.executable, "-m", "pytest", "-x", "-q", "--tb=line", *arguments],
        cwd=copy,
        env={**os.environ, "COLUMNS": "300", "LCC_FIRST_FAILURE": "1"},
        capture_output=True,
        text=True,
    )


def require_failed_assertion(result):
    """An assertion must catch a fault: one that merely crashes shows nothing about the tests."""
    verdicts = [line for line in result.stdout.splitlines() if line.startswith("FAILED")]
    assert result.returncode == 1 and verdicts and "assert" in verdicts[0].lower(), result.stdout + result.stderr
