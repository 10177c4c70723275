"""Commands on the paper's proofs."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from verify.cli.options import AsJson, RunFolder
from verify.cli.output import EXIT_STATUS, finish, message

MAX_JOBS = 1024


def run(
    claims: Annotated[list[str] | None, Argument(help="Any of prop1 to prop5. [default: all]")] = None,
    n: Annotated[str, Option(metavar="N", help="20, 1-200 or 8,20,50; at most 20000.")] = "1-200",
    alpha: Annotated[
        str | None,
        Option(metavar="LO:HI", help="One-tail α or a range, from 1e-12 to below 0.5. [default: the paper's]"),
    ] = None,
    engine: Annotated[str, Option(metavar="auto|arb", help="auto starts in certified doubles.")] = "auto",
    bits: Annotated[str, Option(metavar="N", help="Arb's first precision, from 53 to 4096.")] = "128",
    jobs: Annotated[str | None, Option(metavar="N", help="Worker processes. [default: one a core]")] = None,
    out: Annotated[Path | None, Option(metavar="DIR", help="Folder for the records. [default: in runs/]")] = None,
    as_json: AsJson = False,
) -> None:
    """Rerun the proofs, and give a verdict on each claim.

    The same command resumes a run that was cut short.
    """
    from verify.parsing import whole
    from verify.request import Request

    request = Request.parse(claims or (), n, alpha, engine, bits)
    workers = None if jobs is None else whole(jobs, "--jobs", 1, MAX_JOBS)

    from verify.cli.progress import progress_bar
    from verify.cli.summary_text import render
    from verify.running.runner import default_folder, execute

    folder = out or default_folder(request)
    with progress_bar() as observer:
        result = execute(request, folder, workers, observer)
    message(f"Records are in {folder}")
    finish(result, as_json, render, EXIT_STATUS[result["verdict"]])


def summary(folder: RunFolder, as_json: AsJson = False) -> None:
    """Check a run's records, and give its verdicts."""
    from verify.cli.summary_text import render
    from verify.records.summary import summarise

    result = summarise(folder)
    finish(result, as_json, render, EXIT_STATUS[result["verdict"]])
