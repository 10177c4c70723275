"""The list of commands."""

import typer

from verify.cli import intervals, proofs, recheck, tables

app = typer.Typer(
    help="Rerun, with rigorous arithmetic, the computer proofs for locally correct binomial confidence intervals "
    "(Garthwaite, Moustafa and Elfadaly).",
    epilog="Exit status: 0 established, 1 refuted or different, 2 bad input, 3 inconclusive, 130 interrupted.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)

for command in (
    proofs.run,
    proofs.summary,
    proofs.report,
    recheck.recheck,
    proofs.explain,
    proofs.diff,
    proofs.threshold,
    intervals.interval,
    intervals.audit,
    tables.tables,
):
    app.command()(command)
