"""A summary on one screen."""

import shlex
import shutil
import sys
from pathlib import Path

from lemmas.claims import CLAIMS
from verify import Json
from verify.cli.output import columns, paragraph, rest_in_json
from verify.provenance import trusted_hash
from verify.records.findings import (
    caveat,
    findings,
    has_boxes,
    margin_text,
    range_words,
    replay,
    review_note,
    slice_counts,
)

MOST_PROBLEMS = 50
HEADINGS = [
    ["", "starting", "failed", "slices after", "left", "tightest", ""],
    ["  check", "slices", "at first", "halving", "open", "margin", "at n, x, α"],
]
ON_SLICES = (
    "A check is an inequality, tried at each n on slices of the level 1 − α, each from r to s. A slice "
    "that fails at first is halved, to see if its parts pass. docs/glossary.md has the other terms."
)
ON_BOXES = "A box is the like in several variables, for every n at once."


def _verdict_row(name: str, claim: Json, title: str) -> list[str]:
    return [name, claim["verdict"], range_words(claim["n"], claim["alpha"]), title]


def _tightest(place: Json | None) -> list[str]:
    if place is None:
        return ["-", ""]
    if "box" in place:
        return [margin_text(place), f"box {place['box'] or repr('')}"]
    low = place["alpha"].partition(":")[0]
    alpha = place["alpha"] if len(place["alpha"]) <= 24 else f"≈{float(low):.6g}"
    return [margin_text(place), f"{place['n']}, {place['x']}, {alpha}"]


def _table(summary: Json) -> list[str]:
    """Each claim's verdict, with its checks below it. The two kinds of line are each aligned among themselves."""
    claims, support = summary["claims"], summary["support"]
    verdicts = [_verdict_row(name, claim, CLAIMS[name].title) for name, claim in claims.items()]
    verdicts += [
        _verdict_row(name, claim, "(run as support, and not counted above)") for name, claim in support.items()
    ]
    checks = [
        [f"  {check}", *slice_counts(check, counts), *_tightest(counts["tightest"])]
        for claim in claims.values()
        for check, counts in claim["checks"].items()
    ]
    verdict_lines, check_lines = iter(columns(verdicts, "<<<<")), iter(columns(HEADINGS + checks, "<>>>>><"))
    lines = [next(check_lines) for _ in HEADINGS]
    for claim in claims.values():
        lines += [next(verdict_lines), *(next(check_lines) for _ in claim["checks"])]
    return [*lines, *verdict_lines]


def _statuses(identities: Json) -> str:
    return ", ".join(f"{name.removeprefix('identity-')} {status}" for name, status in identities.items())


def _below_the_table(summary: Json) -> list[str]:
    claims = summary["support"] | summary["claims"]
    algebra = [f"{_statuses(claim['identities'])} ({name})" for name, claim in claims.items() if claim["identities"]]
    lines = paragraph(f"Exact algebra: {'; '.join(algebra)}.") if algebra else []
    return lines + paragraph(f"{ON_SLICES} {ON_BOXES}" if has_boxes(summary) else ON_SLICES, indent="")


def _findings(summary: Json) -> list[str]:
    lines = []
    unproved = [(name, claim) for name, claim in summary["support"].items() if claim["verdict"] != "proved"]
    for name, claim in [*summary["claims"].items(), *unproved]:
        if text := findings(name, claim, summary):
            lines += paragraph(f"{name}: {text}")
    lines += paragraph(review_note(summary))

    problems = summary["problems"]
    lines += [f"{problem['file']} {problem['reason']}" for problem in problems[:MOST_PROBLEMS]]
    lines += rest_in_json(problems, MOST_PROBLEMS)
    if problems:
        lines.append("Repeat the `run` command to recompute just these.")
    if summary["trusted_hash"] != trusted_hash():
        lines.append(f"These records were made by other trusted code (hash {summary['trusted_hash'][:12]}).")
    return lines


def _program() -> list[str]:
    """As the user must type it: `make verify` leaves it off the PATH."""
    typed = Path(sys.argv[0])
    if typed.name == "__main__.py":
        return [sys.executable, "-m", "verify"]
    on_path = shutil.which(typed.name)
    return [typed.name if on_path and Path(on_path).resolve() == typed.resolve() else sys.argv[0]]


def _worth_explaining(summary: Json) -> list[str] | None:
    """A counterexample, or else the place where a proof stops, or the worst failure, or the tightest pass."""
    for kind in ("counterexample", "fails_at"):
        for name, claim in summary["claims"].items():
            if place := claim[kind]:
                return replay(name, place["check"], place)
    for kind in ("worst_failure", "tightest"):
        for name, claim in summary["claims"].items():
            for check, counts in claim["checks"].items():
                if place := counts[kind]:
                    return replay(name, check, place)
    return None


def _next_steps(summary: Json, folder: Path) -> list[str]:
    steps = {
        "For one page to pass around:": ["report", str(folder)],
        "To see one case in full:": _worth_explaining(summary),
        "To check by independent code:": ["recheck", str(folder)],
    }
    return columns([[aim, shlex.join(_program() + words)] for aim, words in steps.items() if words], "<<")


def render(summary: Json, folder: Path) -> list[str]:
    lines = [f"Verdict: {summary['verdict']}{caveat(summary)}", *_table(summary), *_below_the_table(summary)]
    for part in filter(None, [_findings(summary), _next_steps(summary, folder)]):
        lines += ["", *part]
    return lines
