"""Compile the kernels once, before any worker starts, so that each worker only loads them."""

import os
from pathlib import Path

import lemmas
from lemmas.arithmetic.kernel import SOURCE_HASH
from verify.request import Request
from verify.running.plan import plan
from verify.running.worker import tallies_in_memory


def is_compiled() -> bool:
    """Whether numba's cache holds the last kernel that `compile_kernels` reaches. A wrong answer only costs time."""
    beside = Path(lemmas.__file__).parent
    in_home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "numba"
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or (beside if os.access(beside, os.W_OK) else in_home))
    return any(folder.rglob(f"*_closer_{SOURCE_HASH[:16]}*.nbi"))


def compile_kernels() -> None:
    """Run a small request that uses them all. It is wide enough for the loop to skip gaps."""
    tallies_in_memory(plan(Request.parse(n=2, alpha="0.002:0.01")))
