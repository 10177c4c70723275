"""Commands on confidence intervals."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from verify.cli.heartbeat import heartbeat
from verify.cli.options import AsJson, Jobs
from verify.cli.output import EXIT_STATUS, finish, message, stdout_kept_for_the_result

METHOD_HELP = (
    "olc, mid-p, clopper-pearson, wilson, jeffreys, agresti-coull or wald. An unknown name lists the less usual ones."
)
FUNCTION_HELP = "Or your own my_ci(x, n, level), as mine.py:my_ci or package.module:my_ci."
ROWS_ON_A_SCREEN = 30  # a file's tables get a row each, up to so many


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
    result = {"lower": f"{found.lower:f}", "upper": f"{found.upper:f}", "method": found.method, "note": found.note}
    finish(result, as_json, lambda _: ["[{lower}, {upper}]".format(**result)])


def audit(
    alpha: Annotated[
        str,
        Option(metavar="A", help="The one-tail level: 0.025 for two-sided 95% intervals. Or a list: 0.05,0.025,0.005."),
    ],
    file: Annotated[Path | None, Argument(help="CSV, TSV or xlsx with a row of limits for each x.")] = None,
    method: Annotated[str | None, Option(metavar="NAME", help=f"{METHOD_HELP} {FUNCTION_HELP}")] = None,
    n: Annotated[str | None, Option("--n", metavar="N", help="20, 1-100 or 8,20,50, to at most 5000.")] = None,
    columns: Annotated[
        str | None,
        Option(metavar="x=NAME,...", help="Headings of x, failures, n, lower, upper, method, level or alpha."),
    ] = None,
    p: Annotated[str | None, Option("--p", metavar="P", help="Also give coverage and expected length at P.")] = None,
    measures: Annotated[bool, Option("--measures", help="Also give mean coverage, its errors, and T_u.")] = False,
    plot: Annotated[Path | None, Option(metavar="FILE", help="Draw coverage and length, as png, svg or pdf.")] = None,
    jobs: Jobs = None,
    as_json: AsJson = False,
) -> None:
    """Decide whether a method, your own function, or your own table of limits is locally correct."""
    from verify.auditing.asked import Asked
    from verify.auditing.batch import audit_all
    from verify.auditing.subject import subjects
    from verify.cli import audit_text, ranges_text
    from verify.parsing import parse_jobs

    asked, workers = Asked.parse(alpha, n), parse_jobs(jobs)
    with heartbeat():
        with stdout_kept_for_the_result():
            found = subjects(asked, method, file, columns)
        if plot:
            from verify.report.audit_plots import check_plot, write_plot

            check_plot(plot, found)
        result = audit_all(found, asked.several, p, measures, workers)
        if plot:
            write_plot(plot, found, result)
    by_level = "audits" in result and (method is not None or len(found) > ROWS_ON_A_SCREEN)
    view = ranges_text if by_level else audit_text
    for assumption in view.assumptions(result):
        message(assumption)
    finish(result, as_json, view.render, EXIT_STATUS[result["verdict"]])
