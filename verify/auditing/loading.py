"""Load the function that `--method mine.py:my_ci` or `--method package.module:my_ci` names."""

import importlib
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import reduce
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any, cast

from verify.errors import InputError, raise_if_shortage

Function = Callable[..., Any]  # called as function(x, n, level=0.95), and returns a pair of limits


def is_reference(method: str) -> bool:
    """Whether it is like mine.py:my_ci or package.module:my_ci, or plainly meant to be."""
    return ":" in method or method.endswith((".py", ".R", ".r"))


@contextmanager
def blaming(what: str, fix: str) -> Iterator[None]:
    """The user's code may fail in any way, even by calling exit()."""
    try:
        yield
    except (Exception, SystemExit) as error:
        raise_if_shortage(error)
        detail = " ".join(str(error).split())[:200]
        raise InputError(f"{what} raised {type(error).__name__}{detail and f' ({detail})'}; {fix}") from error


@contextmanager
def _importing_from(*folders: Path) -> Iterator[None]:
    sys.path[:0] = map(str, folders)
    try:
        yield
    finally:
        for folder in folders:
            with suppress(ValueError):
                sys.path.remove(str(folder))


def _root(file: Path) -> Path:
    """The folder above any package that holds the file."""
    return next((folder for folder in file.parents if not (folder / "__init__.py").is_file()), file.parent)


def _package_of(file: Path) -> list[str]:
    """The parts of its name. It is imported before the file is, as `import` would. One that fails is done without."""
    parts = list(file.parent.relative_to(_root(file)).parts)
    with suppress(Exception, SystemExit):
        if parts and str(file.parent) in importlib.import_module(".".join(parts)).__path__:
            return parts
    return []


def _module_name(file: Path) -> str:
    """The name under which `import` finds the file, unless another file has taken it, as with a user's random.py."""
    name = ".".join([*_package_of(file), file.stem]).removesuffix(".__init__")
    holder = sys.modules.get(name)
    is_taken = holder is not None and Path(getattr(holder, "__file__", None) or "").resolve() != file.resolve()
    return f"_audited_{name}" if is_taken else name


@contextmanager
def _registered(file: Path) -> Iterator[ModuleType]:
    """An empty module for the file. It is in `sys.modules`, where pickle and numba's cache look for its functions."""
    name = _module_name(file)
    module = module_from_spec(cast(Any, spec_from_file_location(name, file)))
    before, sys.modules[name] = sys.modules.get(name), module
    try:
        yield module
    finally:
        sys.modules.pop(name, None)
        if before is not None:
            sys.modules[name] = before


@contextmanager
def _module(place: str) -> Iterator[ModuleType]:
    fix = "check that it imports in the Python environment where lcc-verify is installed"
    if not place.endswith(".py"):
        with _importing_from(Path.cwd()):
            with blaming(f"loading {place}", fix):
                module = importlib.import_module(place)
            yield module
        return
    given = Path(place).expanduser()
    if not given.is_file():
        raise InputError(f"there is no file {place}; give its path from the current folder")
    file = given.parent.resolve() / given.name
    with _importing_from(_root(file), file.parent), _registered(file) as module:
        with blaming(f"loading {place}", fix):
            # From the source, since Python's cache of bytecode can miss an edit made within the second.
            exec(compile(file.read_bytes(), file, "exec", dont_inherit=True), vars(module))
        yield module


def _require_python(place: str) -> None:
    """A name such as stats.r could be a module, unless there is a file of that name."""
    is_other_file = not place.endswith(".py") and "." in place and Path(place).expanduser().is_file()
    if is_other_file or place.endswith(".R"):
        raise InputError(
            f"{place[:80]} is not a Python module, so its function cannot be called from here. Have it write a CSV "
            "with the columns x, n, lower and upper, for x = 0 to n, and run `lcc-verify audit FILE --alpha A`. "
            "docs/from-r.md has a recipe in R"
        )


@contextmanager
def loaded(reference: str) -> Iterator[Function]:
    """The function that a reference names. Meanwhile it can import from beside its file, or from the current folder."""
    place, _, name = reference.rpartition(":")
    _require_python(place or name)
    if not place or not all(part.isidentifier() for part in name.split(".")) or name.endswith(".py"):
        raise InputError(f"name the function too, as in mine.py:my_ci or package.module:my_ci, not {reference[:80]!r}")
    with _module(place) as module:
        function = reduce(lambda owner, part: getattr(owner, part, None), name.split("."), cast(Any, module))
        if not callable(function):
            raise InputError(f"{place} has no function {name!r}; check its name")
        yield function
