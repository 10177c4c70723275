"""Commands on confidence intervals."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from verify.cli.heartbeat import heartbeat
from verify.cli.options import AsJson
from verify.cli.output import EXIT_STATUS, Json, finish, message

METHOD_HELP = (
    "olc, mid-p, clopper-pearson, wilson, jeffreys, agresti-coull or wald. An unknown name lists the less usual ones."
)


def interval(
    x: Annotated[str, Argument(metavar="X", help="Successes, or all for a CSV table rounded outward.")],
    n: Annotated[str, Argument(metavar="N", help="Trials.")],
    method: Annotated[str, Option(metavar="NAME", help=METHOD_HELP)] = "olc",
    level: Annotated[str, Option(metavar="L", help="The confidence, as 0.95 or 95%.")] = "0.95",
    side: Annotated[str, Option(metavar="two-sided|lower|upper", help="upper gives [0, U].")] = "two-sided",
    digits: Annotated[
        str | None,
        Option(metavar="D", help="Correct significant digits. [default: 4, or enough to tell the limits apart]"),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """A confidence interval for X successes in N trials."""
    from verify.methods.interval import interval, table

    if x.strip().lower() == "all":
        with heartbeat():
            rows = table(n, method, level, side, digits)
        if rows[0].note:
            message(rows[0].note)
        listed = [
            {"x": k, "n": len(rows) - 1, "lower": f"{r.lower:f}", "upper": f"{r.upper:f}"} for k, r in enumerate(rows)
        ]
        lines = ["x,n,lower,upper", *(",".join(map(str, row.values())) for row in listed)]
        finish({"intervals": listed, "method": rows[0].method, "note": rows[0].note}, as_json, lambda _: lines)
    with heartbeat():
        found = interval(x, n, method, level, side, digits)
    if found.note:
        message(found.note)
    result: Json = {
        "lower": f"{found.lower:f}",
        "upper": f"{found.upper:f}",
        "method": found.method,
        "note": found.note,
    }
    finish(result, as_json, lambda _: ["[{lower}, {upper}]".format(**result)])


def audit(
    alpha: Annotated[str, Option(metavar="A", help="The one-tail level: 0.025 for two-sided 95% intervals.")],
    file: Annotated[Path | None, Argument(help="CSV, TSV or xlsx with a row of limits for each x.")] = None,
    method: Annotated[str | None, Option(metavar="NAME", help=METHOD_HELP)] = None,
    n: Annotated[str | None, Option("--n", metavar="N", help="The sample size, at most 5000.")] = None,
    columns: Annotated[
        str | None, Option(metavar="x=NAME,...", help="The headings of x, lower, upper, n or method.")
    ] = None,
    p: Annotated[str | None, Option("--p", metavar="P", help="Also give coverage and expected length at P.")] = None,
    measures: Annotated[bool, Option("--measures", help="Also give mean coverage, its errors, and T_u.")] = False,
    plot: Annotated[Path | None, Option(metavar="FILE", help="Draw coverage and length, as png, svg or pdf.")] = None,
    as_json: AsJson = False,
) -> None:
    """Decide whether a method, or your own table of limits, is locally correct."""
    from verify.auditing.audit import audit_all
    from verify.auditing.subject import only, subjects
    from verify.cli.audit_text import assumptions, render

    with heartbeat():
        found = subjects(alpha, method, n, file, columns)
        if plot:
            from verify.files import check_writable, write_output
            from verify.report.curves import audit_figure
            from verify.report.drawing import as_bytes, format_of

            kind, subject = format_of(plot), only(found, "--plot")
            check_writable(plot)
        result = audit_all(found, p, measures)
        if plot:
            write_output(plot, as_bytes(audit_figure(subject), kind))
    for assumption in assumptions(result):
        message(assumption)
    finish(result, as_json, render, EXIT_STATUS[result["verdict"]])
