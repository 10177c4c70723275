"""Results go to stdout, messages to stderr, and the verdict to the exit status."""

import json
import sys
import textwrap
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

OK, DIFFERENT, BAD_INPUT, INCONCLUSIVE, INTERRUPTED = 0, 1, 2, 3, 130
EXIT_STATUS = {"proved": OK, "spot-checked": OK, "refuted": DIFFERENT, "inconclusive": INCONCLUSIVE}
WIDTH = 100

Json = dict[str, Any]


def message(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def finish(result: Json, as_json: bool, render: Callable[[Json], list[str]], status: int = OK) -> NoReturn:
    text = json.dumps(result, indent=1) if as_json else "\n".join(render(result))
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    sys.exit(status)


def paragraph(text: str, indent: str = "  ") -> list[str]:
    return textwrap.wrap(text, WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)


def columns(rows: Sequence[Sequence[str]], align: str) -> list[str]:
    """A table as lines. `align` has < or > for each column."""
    widths = [max(len(row[k]) for row in rows) for k in range(len(align))]
    return [
        "  ".join(f"{cell:{side}{width}}" for cell, side, width in zip(row, align, widths, strict=True)).rstrip()
        for row in rows
    ]
