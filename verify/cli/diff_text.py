"""The differences between two runs or two audits, as text."""

from itertools import groupby

from verify import Json
from verify.cli.output import rest_in_json

LISTED = 10  # of each sort of difference between audits, since one change to a method can move every n
FIGURES = ("gap", "coverage", "length")


def _line(difference: Json) -> str:
    return "{kind}: {where}: {old} -> {new}".format(**difference)


def _sort_of(difference: Json) -> str:
    return "figure" if difference["kind"] in FIGURES else difference["kind"]


def _of_audits(result: Json) -> list[str]:
    lines = []
    for kind, group in groupby(result["differences"], _sort_of):
        some = list(map(_line, group))
        lines += some[:LISTED] + rest_in_json(some, LISTED)
        if kind == "limit" and result["limits_differing"] > len(some):
            lines.append(f"... and {result['limits_differing'] - len(some):,} more limits differ.")
    unread = [each for each in result["not_compared"] if each != "limits"]
    count, has_limits = result["audits_compared"] - len(unread), "limits" not in result["not_compared"]
    audits = "the audit" if count == 1 else f"all {count:,} audits"
    compared = "limits, " * has_limits + "verdict, worst gap, minimum coverage and length"
    lines = lines or [f"Same: the {compared} agree in {audits}."]
    if not has_limits:
        lines.append("Not compared: the limits, which an earlier release did not record. Make that baseline again.")
    if unread:
        lines.append(f"Not compared, as neither side could audit it: {'; '.join(unread)}.")
    return lines


def _of_runs(result: Json) -> list[str]:
    scope = "all margins" if result["files_compared"] else "the extreme margins"
    lines = list(map(_line, result["differences"]))
    lines = lines or [f"Same: verdicts, counts and every slice's status agree, and {scope} overlap."]
    if skipped := ", ".join(result["not_compared"]):
        lines.append(f"Not compared, as one side lacks them or ran them on another grid: {skipped}.")
    return lines


def render(result: Json) -> list[str]:
    return _of_audits(result) if "audits_compared" in result else _of_runs(result)
