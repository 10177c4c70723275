"""The list of commands."""

from typing import Annotated

import typer

from verify.cli import intervals, proofs, recheck, tables
from verify.cli.failures import guarded
from verify.cli.output import OK, Finished, write

app = typer.Typer(
    help="Rerun, with rigorous arithmetic, the computer proofs for locally correct binomial confidence intervals "
    "(Garthwaite, Moustafa and Elfadaly).",
    epilog="Exit status: 0 established, 1 refuted or different, 2 bad input, 3 inconclusive or could not finish, "
    "130 interrupted.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        write(f"lcc-verify {version('lcc-verify')}\n")
        raise Finished(OK)


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


for command in (
    proofs.run,
    proofs.summary,
    proofs.report,
    recheck.recheck,
    proofs.explain,
    proofs.diff,
    proofs.threshold,
    intervals.interval,
    intervals.intervals,
    intervals.audit,
    tables.tables,
):
    app.command()(guarded(command))
