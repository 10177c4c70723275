import json
import sys

import pytest

from tests.support import cli
from verify.api import audit


def figures(result):
    return [result[key] for key in ("verdict", "minimum_coverage", "average_length")]


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "pack").mkdir()
    (tmp_path / "pack/beside.py").write_text("from scipy.stats import binomtest\n")
    (tmp_path / "pack/module.py").write_text(
        "from .beside import binomtest\ndef my_ci(x, n, level): return binomtest(x, n).proportion_ci(level)\n"
    )
    (tmp_path / "pack/script.py").write_text(
        "print('loading')\n"
        "def my_ci(x, n, level):\n"
        "    from beside import binomtest\n"
        "    print(x)\n"
        "    return binomtest(x, n).proportion_ci(level)\n"
        "def nan(x, n, level): return 0, float('nan')\n"
        "if __name__ == '__main__': raise SystemExit(1)\n"
    )
    (tmp_path / "broken.py").write_text("def my_ci(:\n")
    (tmp_path / "f.jl").write_text("my_ci(x, n) = (0, 1)\n")
    yield
    for name in ("beside", "pack", "pack.beside", "pack.module"):
        sys.modules.pop(name, None)


@pytest.mark.parametrize("method", ["pack/script.py:my_ci", "pack.module:my_ci"])
def test_a_function_in_a_file_or_a_module(command, project, method):
    path = list(sys.path)
    result = command("audit", "--method", method, "--n", "3-4", "--alpha", 0.025, "--json")
    assert result.status == 0 and sys.path == path
    assert list(map(figures, result.json["audits"])) == [figures(audit(0.025, "exact", n)) for n in (3, 4)]


@pytest.mark.parametrize(
    ("method", "cause"),
    [
        ("pack/script.py", "name the function too"),
        ("pack/script.py:", "name the function too"),
        ("pack/script.py:other", "has no function 'other'"),
        ("pack/script.py:nan", "at x = 0, n = 3"),
        ("absent.py:my_ci", "there is no file absent.py"),
        ("absent.module:my_ci", "ModuleNotFoundError"),
        ("broken.py:my_ci", "SyntaxError"),
        ("f.R:my_ci", "write a CSV"),
        ("f.R", "write a CSV"),
        ("f.jl:my_ci", "write a CSV"),
        ("statsmodels.stats.proportion:proportion_confint", "alpha=1 - level"),
    ],
)
def test_bad_references(command, project, method, cause):
    result = command("audit", "--method", method, "--n", 3, "--alpha", 0.025)
    assert (result.status, result.out) == (2, "") and cause in result.err and "Traceback" not in result.err


def test_a_file_in_a_package_may_import_from_it(project, tmp_path):
    (tmp_path / "pack/__init__.py").write_text("from .module import my_ci\n")
    assert figures(audit(0.025, f"{tmp_path}/pack/module.py:my_ci", 4)) == figures(audit(0.025, "exact", 4))


@pytest.mark.parametrize("name", ["mine", "json", "my-ci", "ci.v2"])
def test_a_file_is_read_afresh_and_displaces_no_module(tmp_path, name):
    before = sys.modules.get(name)
    for u_0, verdict in ((0.95, "proved"), (0.94, "refuted")):
        source = f"import json\ndef my_ci(x, n, level): return json.loads('[[0, {u_0}], [0, 1]]')[x]\n"
        (tmp_path / f"{name}.py").write_text(source)
        assert audit(0.025, f"{tmp_path}/{name}.py:my_ci", 1)["verdict"] == verdict
    assert sys.modules.get(name) is before


def audit_in_a_process(folder, source):
    if not (folder / "mine.py").exists():
        (folder / "mine.py").write_text(source)
    result = cli("audit", "--method", "mine.py:my_ci", "--n", 1, "--alpha", 0.025, "--json", cwd=folder)
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout), result.stderr


def test_a_function_that_numba_caches(tmp_path):
    source = (
        "import numba\n"
        "@numba.njit(cache=True)\n"
        "def upper(x): return [0.975, 1.0][x]\n"
        "def my_ci(x, n, level): return 1 - upper(n - x), upper(x)\n"
    )
    compiled, cached = (audit_in_a_process(tmp_path, source)[0] for _ in range(2))
    assert compiled == cached and cached["average_length"] == "0.97500000"


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_a_function_that_uses_a_pool_of_processes(tmp_path, start):
    source = (
        "from multiprocessing import get_context\n"
        "def upper(x): return [0.975, 1.0][x]\n"
        "def my_ci(x, n, level):\n"
        f"    with get_context({start!r}).Pool(1) as pool: return 0, pool.apply(upper, (x,))\n"
    )
    assert audit_in_a_process(tmp_path, source)[0]["average_length"] == "0.98750000"


def test_nothing_that_a_function_prints_reaches_the_result(tmp_path):
    source = (
        "import atexit, ctypes, os, sys\n"
        "atexit.register(print, 'from a handler')\n"
        "def my_ci(x, n, level):\n"
        "    os.system('echo from a child')\n"
        "    ctypes.CDLL(None).printf(b'from C')\n"
        "    sys.__stdout__.write('from Python')\n"
        "    return 0, 1\n"
    )
    result, messages = audit_in_a_process(tmp_path, source)
    assert result["verdict"] == "proved"
    assert all(f"from {who}" in messages for who in ("a handler", "a child", "C", "Python"))
