"""Options that several commands share. Numbers stay text until `verify.parsing` reads them exactly."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

AsJson = Annotated[bool, Option("--json", help="Print the result as JSON.")]
Jobs = Annotated[str | None, Option(metavar="N", help="Worker processes. [default: one a core]")]
RunFolder = Annotated[Path, Argument(metavar="DIR", help="The folder of a run.")]
ClaimName = Annotated[str, Argument(metavar="CLAIM", help="One of prop1 to prop5.")]
