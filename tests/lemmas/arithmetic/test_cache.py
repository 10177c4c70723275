"""The compiler's cache can cost time, never truth."""

import importlib.util
import struct
import subprocess
import sys
from types import SimpleNamespace

import llvmlite
import numba
import pytest
from numba import njit

from lemmas.arithmetic import cache
from lemmas.arithmetic.cache import ForgivingCache
from tests.support import ROOT


@pytest.fixture
def compile_again(tmp_path):
    (tmp_path / "kernel.py").write_text("def scaled(x):\n    return x * 1234.5\n")

    def again(unchanged=True):
        spec = importlib.util.spec_from_file_location("os", tmp_path / "kernel.py")  # any name that numba can import
        spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
        dispatcher = njit(module.scaled)
        dispatcher._cache = ForgivingCache(module.scaled, lambda: unchanged)
        return dispatcher(2.0), sum(dispatcher.stats.cache_hits.values())

    return again


def test_code_with_one_constant_damaged_is_not_run(compile_again, tmp_path):
    assert [compile_again(), compile_again()] == [(2469, 0), (2469, 1)]
    (path,) = tmp_path.rglob("*.nbc")
    right, wrong = struct.pack("d", 1234.5), struct.pack("d", 1234.0)
    assert right in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(right, wrong))
    assert [compile_again(), compile_again()] == [(2469, 0), (2469, 1)]


def test_nothing_is_saved_once_the_source_has_changed(compile_again, tmp_path):
    assert compile_again(unchanged=False) == (2469, 0) and not list(tmp_path.rglob("*.nbc"))


@pytest.mark.parametrize("package", [numba, llvmlite])
def test_code_from_another_compiler_is_not_run(compile_again, monkeypatch, package):
    """As after an upgrade whose save replaced the index, and then failed."""
    assert [compile_again(), compile_again()] == [(2469, 0), (2469, 1)]
    monkeypatch.setattr(cache, package.__name__, SimpleNamespace(__version__="99"))
    assert compile_again() == (2469, 0)


@pytest.mark.parametrize(
    "change",
    [
        "c.FunctionCache.__init__ = lambda self, f: None",  # it has no _cache_file
        "c.FunctionCache.load_overload = c.FunctionCache.save_overload = c.FunctionCache.flush = None",
    ],
)
def test_a_run_carries_on_if_numba_changes_its_cache(change):
    code = f"import numba.core.caching as c\n{change}\nfrom lemmas.arithmetic.doubles import doubles\n"
    code += "print(doubles().fractions([1], 4).bounds()[0].round(9))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True, cwd=ROOT).strip() == "[0.25]"
