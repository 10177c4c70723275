"""The compiler's cache can cost time, never truth."""

import importlib.util
import struct

import pytest
from numba import njit

from lemmas.arithmetic.cache import ForgivingCache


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
