"""Write to stderr, which may be closed or full."""

import os
import sys
from typing import Any


def discard(stream: Any) -> None:
    """If a stream cannot take what it holds, drop that, or Python would complain of it on the way out."""
    try:
        if stream:
            stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def message(text: str, end: str = "\n") -> None:
    """A message that cannot be shown is no reason to stop."""
    try:
        if sys.stderr:
            print(text, end=end, file=sys.stderr, flush=True)
    except OSError:
        discard(sys.stderr)
