"""Keep OpenBLAS, of which NumPy and SciPy each load a copy, from failing where memory is short."""

import mmap
import os
import sys

LOADERS = ("scipy.linalg", "scipy.special")
ROOM = 96 * 2**20  # bytes, for the library and its first buffer


class _RoomFirst:
    """As it loads, SciPy's copy asks for its buffer again and again, for ever. This fails first, with an OSError."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> None:
        if name in LOADERS and not sys.modules.keys() & LOADERS:
            mmap.mmap(-1, ROOM, access=mmap.ACCESS_COPY).close()


def restrain() -> None:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # nothing here uses its threads, and each takes a buffer
    if _RoomFirst not in sys.meta_path:
        sys.meta_path.insert(0, _RoomFirst)
