"""Tune the C library's heap for tables that are made and dropped again and again.

This cannot be undone, so it is for the command line and the workers, and never for a process that calls the API.
"""

import ctypes
import sys
from contextlib import suppress
from functools import cache

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


@cache
def keep_freed_memory() -> None:
    """glibc returns each table to the system and faults it in again, which costs a third of the time."""
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            mallopt = ctypes.CDLL(None).mallopt
            mallopt(_M_TRIM_THRESHOLD, 2**29)
            mallopt(_M_MMAP_THRESHOLD, 2**25)
