"""Which code and which packages made a result."""

import ast
import hashlib
import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import lemmas

PACKAGES = ("lcc-verify", "numpy", "numba", "llvmlite", "python-flint", "joblib", "pandas", "pyarrow")
LEMMAS = Path(lemmas.__file__).parent


def trusted_files(folder: Path = LEMMAS) -> dict[str, Path]:
    """All of lemmas/ but propose/, by name. Hidden files, such as the ._claims.py of macOS, are not code."""
    files = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*.py")}
    return {name: files[name] for name in sorted(files) if not name.startswith("propose/") and "/." not in f"/{name}"}


def _is_inert(node: Any, parent: ast.AST) -> bool:
    """A docstring, or the empty text that some releases of Python leave in an f-string."""
    if isinstance(parent, ast.JoinedStr):
        return isinstance(node, ast.Constant) and node.value == ""
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant) and isinstance(node.value.value, str)


def _code(node: Any) -> Any:
    """A syntax tree as nested lists. Empty fields are left out, as new releases of Python add some."""
    if isinstance(node, ast.Constant):
        return [node.value]
    if not isinstance(node, ast.AST):
        return node
    fields = {
        name: [_code(item) for item in value if not _is_inert(item, node)] if isinstance(value, list) else _code(value)
        for name, value in ast.iter_fields(node)
    }
    return [type(node).__name__, *((name, value) for name, value in sorted(fields.items()) if value not in (None, []))]


@cache
def trusted_hash(folder: Path = LEMMAS) -> str:
    """SHA-256 of the trusted code. Comments, docstrings and layout do not count."""
    trees = [(name, _code(ast.parse(path.read_bytes()))) for name, path in trusted_files(folder).items()]
    return hashlib.sha256(ascii(trees).encode()).hexdigest()


def versions() -> dict[str, str]:
    return {"python": platform.python_version(), **{name: version(name) for name in PACKAGES}}
