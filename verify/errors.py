"""The errors that a user is meant to see."""

import errno
import inspect
import re
import warnings

_SHORTAGE = re.compile(
    "out of memory|not enough memory|cannot allocate|allocation (error|fail)|bad_alloc|alloc of size"
    "|failed to map segment|cannot map zero-fill|paging file is too small|can't start new thread|launch worker thread",
    re.IGNORECASE,
)


class InputError(ValueError):
    """Bad input. The message names the cause and the fix."""


class RunStoppedError(RuntimeError):
    """A run could not go on. What it finished is kept, and the same command resumes it."""


class OutputError(RuntimeError):
    """A command's result could not be written."""


class UndecidedError(RunStoppedError):
    """Something could not be read or computed, so it was not judged. The message names the cause and the fix."""


def unreadable(path: object, error: OSError) -> UndecidedError:
    fix = "check its permissions" if isinstance(error, PermissionError) else "check the file and its disk"
    return UndecidedError(f"cannot read {path} ({error.strerror}), so it was not judged; {fix}, and try again")


def is_disk_failure(error: OSError) -> bool:
    """Whether a write failed for want of room, or in the disk. Otherwise the place that was named is at fault."""
    return error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)


def is_shortage(error: BaseException | None) -> bool:
    """Whether memory ran out. Libraries report that under many types, and often in the text alone."""
    if error is None:
        return False
    earlier = error.__cause__ or error.__context__  # a worker's error has its whole traceback as its cause
    return isinstance(error, MemoryError) or bool(_SHORTAGE.search(str(error))) or is_shortage(earlier)


def raise_if_shortage(error: BaseException) -> None:
    """Call this before an error is blamed on a file."""
    if is_shortage(error):
        raise MemoryError from error


class Caution(UserWarning):
    """A request is carried out, but it may not be what was meant."""


def caution(text: str) -> None:
    """Warn, naming the line outside this package that made the request."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("verify."):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, Caution, stacklevel=level)
