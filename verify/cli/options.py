"""Options that several commands share. Numbers stay text until `verify.parsing` reads them exactly."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option


def path_argument(**settings: Any) -> Any:
    """Typer would refuse an unreadable path as bad input. What that means is for the command to say."""
    return Argument(readable=False, **settings)


def path_option(**settings: Any) -> Any:
    return Option(readable=False, **settings)


AsJson = Annotated[bool, Option("--json", help="Print the result as JSON.")]
Jobs = Annotated[str | None, Option(metavar="N", help="Worker processes. [default: one a core]")]
RunFolder = Annotated[Path, path_argument(metavar="DIR", help="The folder of a run.")]
ClaimName = Annotated[str, Argument(metavar="CLAIM", help="One of prop1 to prop5.")]
