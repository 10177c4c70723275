"""Write a file so that a reader finds the old contents or the new, never a part."""

import os
import uuid
from pathlib import Path

from verify.errors import InputError, OutputError, is_disk_failure

TEMPORARY = ".partial-"  # pyarrow skips names that start with a dot


def write_atomically(path: Path, data: bytes) -> None:
    temporary = path.with_name(f"{TEMPORARY}{uuid.uuid4().hex}")
    try:
        with temporary.open("xb") as file:
            file.write(data)
        os.replace(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)


def check_writable(path: Path, option: str) -> None:
    """Refuse a file that plainly cannot be written, before any long work. `option` is the one that names it."""
    if os.path.isdir(path) or not os.path.isdir(path.parent) or not os.access(path.parent, os.W_OK):
        raise InputError(f"cannot write {path}; with {option}, name a file in a folder that exists and is writable")


def write_output(path: Path, data: bytes) -> None:
    try:
        write_atomically(path, data)
    except OSError as error:
        cause = f"cannot write {path} ({error.strerror})"
        if is_disk_failure(error):
            raise OutputError(f"{cause}; free some space, or write to another disk") from None
        raise InputError(f"{cause}; check its permissions, or name another file") from None
