"""numba's cache of machine code, as a convenience only: whatever goes wrong with it costs a compilation."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import llvmlite
import numba
from numba.core import serialize
from numba.core.caching import FunctionCache


class _Sealed:
    """Keeps a checksum with each entry, over its code, what that is for, and the compiler that made it.

    Damaged code would still run, and so would old code that a failed save left under a new index.
    """

    def __init__(self, files: Any, name: str) -> None:
        self.files, self.name, self.flush = files, name, files.flush

    def _seal(self, key: Any, code: bytes) -> bytes:
        return hashlib.sha256(f"{numba.__version__} {llvmlite.__version__} {self.name} {key}".encode() + code).digest()

    def save(self, key: Any, data: Any) -> None:
        code = serialize.dumps(data)
        self.files.save(key, (self._seal(key, code), code))

    def load(self, key: Any) -> Any:
        seal, code = self.files.load(key) or (None, b"")
        return pickle.loads(code) if seal == self._seal(key, code) else None


class ForgivingCache(FunctionCache):
    def __init__(self, function: Callable[..., Any], source_is_unchanged: Callable[[], bool]) -> None:
        super().__init__(function)
        self._cache_file: Any = _Sealed(self._cache_file, function.__qualname__)
        self.source_is_unchanged = source_is_unchanged

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(Exception):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        """Code is not saved if the source has changed under this process, as it could be filed under the wrong hash."""
        with suppress(Exception):  # a full disk, or a damaged index that could not be replaced
            if self.source_is_unchanged():
                super().save_overload(sig, data)
