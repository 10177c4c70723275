"""Commands on the paper's proofs."""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from verify import Json
from verify.cli.failures import RESUME
from verify.cli.options import AsJson, ClaimName, Jobs, RunFolder, path_argument, path_option
from verify.cli.output import DIFFERENT, EXIT_STATUS, INCONCLUSIVE, OK, Finished, finish, show
from verify.errors import InputError
from verify.process.heartbeat import heartbeat, notify
from verify.process.messages import message
from verify.process.progress import duration


def run(
    claims: Annotated[
        list[str] | None, Argument(help="Any of prop1 to prop5. [default: all; with --n all, 1, 2 and 4]")
    ] = None,
    n: Annotated[str, Option(metavar="N", help="20, 1-200 or 8,20,50, to at most 20000; or all.")] = "1-200",
    alpha: Annotated[
        str | None,
        Option(
            metavar="LO:HI",
            help="One-tail α or a range, from 1e-12 to below 0.5; from 0 with --n all. "
            "[default: the paper's; with --n all, the widest]",
        ),
    ] = None,
    engine: Annotated[str, Option(metavar="auto|arb", help="auto starts in certified doubles.")] = "auto",
    bits: Annotated[str, Option(metavar="N", help="Arb's first precision, from 53 to 4096.")] = "128",
    jobs: Jobs = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")] = None,
    out: Annotated[Path | None, path_option(metavar="DIR", help="Folder for the records. [default: in runs/]")] = None,
    as_json: AsJson = False,
) -> None:
    """Rerun the proofs, and give a verdict on each claim.

    The same command resumes a run that was cut short.
    """
    from verify.parsing import parse_jobs
    from verify.request import Request

    request = Request.parse(claims or (), n, alpha, engine, bits)
    workers = parse_jobs(jobs)
    if workers and scheduler is not None:
        message("--jobs is ignored with --scheduler: the cluster decides how many workers there are.")

    from verify.cli.summary_text import render
    from verify.running.runner import default_folder, execute

    folder = out or default_folder(request)
    try:
        with heartbeat():
            result = execute(request, folder, workers, scheduler, notify)
    except KeyboardInterrupt:
        message(f"Interrupted. {RESUME}")
        raise
    message(f"Records are in {folder}")
    finish(result, as_json, partial(render, folder=folder), EXIT_STATUS[result["verdict"]])


def summary(folder: RunFolder, as_json: AsJson = False) -> None:
    """Check a run's records, and give its verdicts."""
    from verify.cli.summary_text import render
    from verify.records.summary import summarise

    with heartbeat():
        result = summarise(folder)
    finish(result, as_json, partial(render, folder=folder), EXIT_STATUS[result["verdict"]])


def explain(
    claim: Annotated[
        str, Argument(metavar="CLAIM", help="prop1 to prop5; or a check such as a21, or gap-e with --box.")
    ],
    n: Annotated[str | None, Option("--n", metavar="N", help="The sample size.")] = None,
    alpha: Annotated[str | None, Option(metavar="LO:HI", help="The slice, or a single α.")] = None,
    box: Annotated[str | None, Option(metavar="PATH", help="A box of the proof for every n, such as dAaD.")] = None,
    x: Annotated[str | None, Option("--x", metavar="X", help="Show this x. [default: the worst]")] = None,
    bits: Annotated[str, Option(metavar="N", help="Arb's precision.")] = "128",
    as_json: AsJson = False,
) -> None:
    """Replay one slice or one box, showing every quantity."""
    from lemmas.claims import CHECKS
    from verify.cli.explain_text import render, render_box
    from verify.explain import explain, explain_box, explain_check, require_known
    from verify.parsing import whole
    from verify.request import MAX_BITS, MAX_N, MIN_BITS, Request, parse_range

    name, precision = claim.lower(), whole(bits, "bits", MIN_BITS, MAX_BITS)
    if box is not None and alpha is None and n in (None, "all"):
        case = None if x is None else whole(x, "x", 0, MAX_N)
        with heartbeat():
            result = explain_box(name, box, case, precision)
        finish(result, as_json, render_box, EXIT_STATUS[result["verdict"]])
    if box is None:
        require_known(name)
    if n is None or n == "all" or alpha is None or box is not None:
        example = f"explain {name if box is None else 'prop2'} --n 20 --alpha 0.01:0.011"
        raise InputError(f"give a slice as `{example}`, or a box as `explain gap-e --box dAaD`")
    size = whole(n, "n", 1, MAX_N)
    chosen = None if x is None else whole(x, "x", 0, size)
    with heartbeat():
        if name in CHECKS:
            span = parse_range(alpha, from_zero=name.startswith("located"))
            result = explain_check(name, size, span, chosen, precision)
        else:
            result = explain(Request.parse([claim], size, alpha, bits=precision), chosen)
    finish(result, as_json, render, EXIT_STATUS[result["verdict"]])


def diff(
    old: Annotated[Path, path_argument(help="A run's folder, its summary, or the output of audit --json.")],
    new: Annotated[Path, path_argument(help="Another of the same kind.")],
    as_json: AsJson = False,
) -> None:
    """Compare two runs, a run with a committed summary, or two audits."""
    from verify.cli.diff_text import render
    from verify.comparing.diff import diff

    with heartbeat():
        result = diff(old, new)
    finish(result, as_json, render, DIFFERENT if result["differences"] else OK)


def threshold(
    claim: ClaimName,
    n: Annotated[str, Option("--n", metavar="N", help="One sample size, or several as for `run`.")],
    as_json: AsJson = False,
) -> None:
    """Bracket, to 1e-6, the α at which a claim stops being provable."""
    from verify.request import Request, ns_text

    request = Request.parse([claim], n)
    if request.every_n:
        raise InputError(f"a threshold is for one n at a time; for every n, use `run {request.claims[0]} --n all`")

    from verify.cli.threshold_text import render
    from verify.running.estimate import WORTH_AN_ESTIMATE
    from verify.threshold import seconds_for, threshold

    name, ns = request.claims[0], request.ns
    with heartbeat():
        seconds = seconds_for(name, ns)
    if seconds > WORTH_AN_ESTIMATE:
        message(f"Estimate: about {duration(seconds)}." + " Each n is shown as it finishes." * (len(ns) > 1))
    found: list[Json] = []
    try:
        for each in ns:
            with heartbeat():
                found.append(threshold(name, each))
            if not as_json:
                show(found[-1], False, render)
            elif len(ns) > 1:
                message("\n".join(render(found[-1])))
    except KeyboardInterrupt:
        if 0 < len(found) < len(ns):
            message(f"Interrupted. To go on, give --n {ns_text(ns[len(found) :])}.")
        raise
    finally:
        if as_json and found:
            show(found[0] if len(ns) == 1 else {"thresholds": found}, True, render)
    raise Finished(OK if all(result["verdict"] == "proved" for result in found) else INCONCLUSIVE)


def report(
    folder: RunFolder,
    out: Annotated[
        Path | None, path_option(metavar="FILE", help="Write the page here. [default: DIR/report.html]")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Write DIR/report.html, one page for a referee."""
    from verify.report.page import write_report

    with heartbeat():
        result = write_report(folder, out)
    line = "Verdict: {headline}. Wrote {report}".format(**result)
    finish(result, as_json, lambda _: [line], EXIT_STATUS[result["verdict"]])
