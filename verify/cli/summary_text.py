"""A summary on one screen."""

from lemmas.claims import CLAIMS
from verify import Json
from verify.cli.output import columns, paragraph, rest_in_json
from verify.provenance import trusted_hash
from verify.records.findings import caveat, findings, margin_text, range_words, review_note, total

MOST_PROBLEMS = 50


def _verdict_row(name: str, claim: Json, title: str) -> list[str]:
    return [name, claim["verdict"], range_words(claim["n"], claim["alpha"]), title]


def _check_row(check: str, counts: Json) -> list[str]:
    refined, place = counts["refined"], counts["tightest"]
    numbers = [f"{k:,}" for k in (total(counts), counts["fail"], total(refined), total(refined) - refined["pass"])]
    if place is None:
        return [check, *numbers, "-", ""]
    if "box" in place:
        return [check, *numbers, margin_text(place), f"box {place['box'] or repr('')}"]
    low = place["alpha"].partition(":")[0]
    alpha = place["alpha"] if len(place["alpha"]) <= 24 else f"≈{float(low):.6g}"
    return [check, *numbers, margin_text(place), f"{place['n']}, {place['x']}, {alpha}"]


def render(summary: Json) -> list[str]:
    claims, support = summary["claims"], summary["support"]
    verdicts = [_verdict_row(name, claim, CLAIMS[name].title) for name, claim in claims.items()]
    verdicts += [
        _verdict_row(name, claim, "(run as support, and not counted below)") for name, claim in support.items()
    ]
    lines = [f"Verdict: {summary['verdict']}{caveat(summary)}", *columns(verdicts, "<<<<"), ""]

    table = [["check", "slices", "failed", "refined", "open", "tightest", "at n, x, α"]]
    checks = {check: counts for claim in claims.values() for check, counts in claim["checks"].items()}
    table += [_check_row(check, counts) for check, counts in checks.items()]
    lines += columns(table, "<>>>>><")
    algebra = {key: status for claim in (support | claims).values() for key, status in claim["identities"].items()}
    if algebra:
        listed = ", ".join(f"{key.removeprefix('identity-')} {status}" for key, status in algebra.items())
        lines += paragraph(f"Exact algebra: {listed}.")

    lines.append("")
    unproved = [(name, claim) for name, claim in support.items() if claim["verdict"] != "proved"]
    for name, claim in [*claims.items(), *unproved]:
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
    return lines if lines[-1] else lines[:-1]
