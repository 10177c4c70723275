"""Commands on confidence intervals."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from verify import Json
from verify.cli.options import AsJson, Jobs, path_argument, path_option
from verify.cli.other_level import MistakenAlpha, MistakenLevel
from verify.cli.output import EXIT_STATUS, finish, stdout_kept_for_the_result
from verify.process.heartbeat import heartbeat
from verify.process.messages import message

METHOD_HELP = (
    "olc, mid-p, clopper-pearson, wilson, jeffreys, agresti-coull or wald. An unknown name lists the less usual ones."
)
FUNCTION_HELP = "Or your own my_ci(x, n, level), as mine.py:my_ci or package.module:my_ci."
REQUIRE_HELP = (
    "What decides the verdict: any of locally-correct, coverage, equivariant, monotone-x, monotone-n and nested. "
    "[default: locally-correct]"
)
SLACK_HELP = "Count a failure only if moving the limits by up to S cannot mend it. 1e-9 suits code in doubles."

Method = Annotated[str, Option(metavar="NAME", help=METHOD_HELP)]
Level = Annotated[str, Option(metavar="L", help="The confidence, as 0.95 or 95%.")]
Side = Annotated[str, Option(metavar="two-sided|lower|upper", help="upper gives [0, U].")]


def _csv(result: Json) -> list[str]:
    rows = (",".join(["" if cell is None else str(cell) for cell in row.values()]) for row in result["intervals"])
    return ["x,n,lower,upper", *rows]


def interval(
    x: Annotated[str, Argument(metavar="X", help="Successes, or all for a CSV table rounded outward.")],
    n: Annotated[str, Argument(metavar="N", help="Trials.")],
    method: Method = "olc",
    level: Level = "0.95",
    side: Side = "two-sided",
    digits: Annotated[
        str | None,
        Option(metavar="D", help="Correct significant digits. [default: 4, or enough to tell the limits apart]"),
    ] = None,
    as_json: AsJson = False,
    alpha: MistakenAlpha = None,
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
        finish({"intervals": listed, "method": rows[0].method, "note": rows[0].note}, as_json, _csv)
    with heartbeat():
        found = interval(x, n, method, level, side, digits)
    if found.note:
        message(found.note)
    result = {"lower": f"{found.lower:f}", "upper": f"{found.upper:f}", "method": found.method, "note": found.note}
    finish(result, as_json, lambda _: ["[{lower}, {upper}]".format(**result)])


def intervals(
    file: Annotated[Path, path_argument(metavar="FILE", help="CSV, TSV or xlsx with columns x and n; - for stdin.")],
    method: Method = "olc",
    level: Level = "0.95",
    side: Side = "two-sided",
    columns: Annotated[
        str | None, Option(metavar="x=NAME,n=NAME", help="Headings of any two of x, n and failures.")
    ] = None,
    as_json: AsJson = False,
    alpha: MistakenAlpha = None,
) -> None:
    """An interval for each row of a file of counts, as CSV in the same order."""
    from verify.counts.limits import intervals_of
    from verify.methods.recipe import Recipe

    recipe = Recipe.parse(method, level, side)
    with heartbeat():
        result = intervals_of(file, recipe, columns)
    for note in filter(None, [*result["assumptions"], result["note"]]):
        message(note)
    finish(result, as_json, _csv)


def audit(
    alpha: Annotated[
        str,
        Option(metavar="A", help="The one-tail level: 0.025 for two-sided 95% intervals. Or a list: 0.05,0.025,0.005."),
    ],
    file: Annotated[Path | None, path_argument(help="CSV, TSV or xlsx with a row of limits for each x.")] = None,
    method: Annotated[str | None, Option(metavar="NAME", help=f"{METHOD_HELP} {FUNCTION_HELP}")] = None,
    n: Annotated[str | None, Option("--n", metavar="N", help="20, 1-100 or 8,20,50, to at most 5000.")] = None,
    require: Annotated[list[str] | None, Option(metavar="NAME,...", help=REQUIRE_HELP)] = None,
    slack: Annotated[str, Option(metavar="S", help=SLACK_HELP)] = "0",
    columns: Annotated[
        str | None,
        Option(metavar="x=NAME,...", help="Headings of x, failures, n, lower, upper, method, level or alpha."),
    ] = None,
    p: Annotated[str | None, Option("--p", metavar="P", help="Also give coverage and expected length at P.")] = None,
    measures: Annotated[bool, Option("--measures", help="Also give mean coverage, its errors, and T_u.")] = False,
    plot: Annotated[
        Path | None, path_option(metavar="FILE", help="Draw coverage and length, as png, svg or pdf.")
    ] = None,
    jobs: Jobs = None,
    as_json: AsJson = False,
    level: MistakenLevel = None,
) -> None:
    """Judge a method, your own function, or a table of limits: its coverage, symmetry and order."""
    from verify.auditing.asked import Asked
    from verify.auditing.audit import Options
    from verify.auditing.batch import audit_all
    from verify.auditing.properties.criteria import LOCALLY_CORRECT, Criteria
    from verify.auditing.subject import subjects
    from verify.cli import audit_text, batch_text
    from verify.parsing import parse_jobs

    asked, workers = Asked.parse(alpha, n), parse_jobs(jobs)
    options = Options(Criteria.parse(require or LOCALLY_CORRECT, slack), p, measures)
    with heartbeat():
        with stdout_kept_for_the_result():
            found = subjects(asked, method, file, columns)
        if plot:
            from verify.report.audit_plots import check_plot, write_plot

            check_plot(plot, found)
        result = audit_all(found, asked, options, workers, with_limits=as_json)
        if plot:
            write_plot(plot, found, result)
    view = batch_text if "audits" in result else audit_text
    for assumption in view.assumptions(result):
        message(assumption)
    finish(result, as_json, view.render, EXIT_STATUS[result["verdict"]])
