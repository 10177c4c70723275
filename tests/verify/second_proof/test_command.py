"""The command runs its own code, its exit status can be believed, and its counts are the committed ones."""

import ast
import os
import shutil
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import psutil
import pytest
from joblib import cpu_count

from verify import second_proof as sp
from verify.second_proof import CHECKS

SOURCE = Path(sp.__file__)
ROOT = Path(__file__).parents[3]


def committed_counts():
    lines = (ROOT / "results/second-proof.txt").read_text().splitlines()
    return {line.partition(":")[0]: line for line in lines}


def start(script, *names, workers=1, folder=None):
    folder = folder or script.parent
    env = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    env["LOKY_MAX_CPU_COUNT"] = str(workers)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    command = [sys.executable, os.path.relpath(script, folder), *names]
    heed_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a test run in the background ignores it
    return subprocess.Popen(command, cwd=folder, env=env, start_new_session=True, preexec_fn=heed_ctrl_c, **pipes)


def finish(process):
    out, err = process.communicate(timeout=300)
    assert "Traceback" not in err
    return process.returncode, out, err


@pytest.fixture
def script(tmp_path):
    return Path(shutil.copy(SOURCE, tmp_path))


def edit(script, old, new):
    text = script.read_text(encoding="utf-8")
    assert text.count(old) == 1
    script.write_text(text.replace(old, new), encoding="utf-8")


def test_it_imports_only_flint_joblib_and_the_standard_library():
    nodes = list(ast.walk(ast.parse(SOURCE.read_text(encoding="utf-8"))))
    modules = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    modules |= {"." * node.level + (node.module or "") for node in nodes if isinstance(node, ast.ImportFrom)}
    assert {module.split(".")[0] for module in modules} - sys.stdlib_module_names == {"flint", "joblib"}


@pytest.mark.parametrize(
    ("workers", "names"),
    [
        (1, ["gap-n-low", "midp-last"]),
        (2, ["gap-n-low", "located", "located-midp", "place-first", "place-last", "first-gaps", "midp-last"]),
    ],
)
def test_a_copy_proves_the_quick_checks_with_the_committed_counts(script, workers, names):
    status, out, err = finish(start(script, *names, workers=workers))
    assert (status, out.splitlines()) == (0, [committed_counts()[name] for name in names])
    assert all(name in err for name in names)


def test_every_check_has_a_committed_count():
    assert list(committed_counts()) == list(CHECKS)


def test_an_unknown_check_exits_2_before_any_work(script):
    status, out, err = finish(start(script, "midp-last", "gap-x"))
    assert (status, out) == (2, "")
    assert "gap-x" in err and all(name in err for name in CHECKS)


@pytest.mark.parametrize(
    ("name", "workers"),
    [("second_proof.new", 2), ("new/second proof.v2.py", 1), ("random.py", 2)],
)
def test_a_copy_with_a_false_range_runs_its_own_code_and_exits_3(script, name, workers):
    """The original is beside the copy, or in the current folder. The message names the box."""
    (script.parent / "new").mkdir()
    copy = Path(shutil.copy(script, script.parent / name))
    edit(copy, 'span("0.11", "0.132")', 'span("0.1326", "0.133")')
    status, out, err = finish(start(copy, "midp-last", workers=workers, folder=script.parent))
    assert (status, out) == (3, "")
    assert "midp-last will not close" in err and "[663/5000, " in err


@pytest.mark.parametrize(
    ("old", "new", "workers"),
    [("from flint import", "from not_installed import", 1), ("check = CHECKS[name]", "check = CHECKS[0]", 2)],
)
def test_a_crash_exits_4(script, old, new, workers):
    edit(script, old, new)
    assert finish(start(script, "midp-last", workers=workers))[:2] == (4, "")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no device that is always full")
@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_output_that_cannot_be_written_exits_4(script, stream, unbuffered):
    env = os.environ | {"PYTHONUNBUFFERED": unbuffered, "LOKY_MAX_CPU_COUNT": "1"}
    with Path("/dev/full").open("w") as full:
        streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, stream: full}
        assert subprocess.run([sys.executable, script, "midp-last"], env=env, check=False, **streams).returncode == 4


def test_ctrl_c_exits_130(script):
    process = start(script, "gap-n-low", "gap-e", workers=2)
    process.stderr.buffer.read(1)  # The first progress.
    os.killpg(process.pid, signal.SIGINT)
    assert finish(process)[:2] == (130, "")


@pytest.mark.skipif(cpu_count() < 2, reason="one core runs no workers")
def test_a_dead_worker_exits_4(script):
    process = start(script, "gap-n-low", "gap-e", workers=2)
    process.stderr.buffer.read(1)
    next(child for child in psutil.Process(process.pid).children() if "popen_loky" in " ".join(child.cmdline())).kill()
    assert finish(process)[:2] == (4, "")
