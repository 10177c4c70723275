"""Write a file so that a reader finds the old contents or the new, never a part."""

import os
import uuid
from pathlib import Path

TEMPORARY = ".partial-"  # pyarrow skips names that start with a dot


def write_atomically(path: Path, data: bytes) -> None:
    temporary = path.with_name(f"{TEMPORARY}{uuid.uuid4().hex}")
    try:
        with temporary.open("xb") as file:
            file.write(data)
        os.replace(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)
