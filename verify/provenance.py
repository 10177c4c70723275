"""Which code and which packages made a result."""

import hashlib
import platform
from functools import cache
from importlib.metadata import version
from importlib.resources import files

from lemmas.arithmetic.kernel import source_hash

# With lemmas/, the files that decide what a record holds.
RECORD_MAKERS = ("running/ladder.py", "running/refine.py", "running/compute.py", "records/format.py")
PACKAGES = ("lcc-verify", "numpy", "numba", "llvmlite", "python-flint", "joblib", "pandas", "pyarrow")


@cache
def trusted_hash() -> str:
    sources = [files("verify").joinpath(name).read_text(encoding="utf-8") for name in RECORD_MAKERS]
    return hashlib.sha256("\0".join([source_hash(), *sources]).encode()).hexdigest()


def versions() -> dict[str, str]:
    return {"python": platform.python_version(), **{name: version(name) for name in PACKAGES}}
