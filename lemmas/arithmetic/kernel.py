"""Compile with numba, late and cached. Importing this module does not import numba."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: LLVM must neither reorder nor fuse operations. Division by zero gives ∞ or NaN.
OPTIONS = {"error_model": "numpy", "fastmath": False}

_unregistered: list[Callable[..., Any]] = []


def callable_from_kernels(function: Function) -> Function:
    """Mark a function that compiled code calls."""
    _unregistered.append(function)
    return function


def _hash_source() -> str:
    """SHA-256 of the package's source. Reading it is the only input or output in lemmas/."""
    digest = hashlib.sha256()

    def visit(folder: Traversable) -> None:
        for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
            if entry.name.startswith("."):  # such as the ._ twin that macOS leaves beside a file
                continue
            if entry.is_dir():
                visit(entry)
            elif entry.name.endswith(".py"):
                digest.update(f"{entry.name}\0{entry.read_text(encoding='utf-8')}\0".encode())

    visit(files("lemmas"))
    return digest.hexdigest()


SOURCE_HASH = _hash_source()  # as imported


@cache
def compiled(function: Callable[..., Any], signature: Any = None) -> Callable[..., Any]:
    """The machine-code form of a function, for the one signature if that is given.

    numba's cache misses edits to the files that a function calls into, so the name under which it is
    cached carries the hash of all of lemmas/.
    """
    from numba import njit
    from numba.extending import register_jitable

    while _unregistered:
        register_jitable(forceinline=True, **OPTIONS)(_unregistered.pop())
    function.__qualname__ = f"{function.__name__}_{SOURCE_HASH[:16]}"
    dispatcher = njit(nogil=True, no_cfunc_wrapper=True, **OPTIONS)(function)
    with suppress(Exception):  # no folder can hold the cache, or numba has changed the private classes that it uses
        from lemmas.arithmetic.cache import ForgivingCache

        dispatcher._cache = ForgivingCache(function, lambda: _hash_source() == SOURCE_HASH)
    if signature:
        dispatcher.compile(signature)
        dispatcher.disable_compile()
    return dispatcher
