"""Several audits, as text: the properties over all of them, and then a block for each method and level."""

import textwrap
from collections.abc import Iterator
from decimal import Decimal
from statistics import fmean

from verify import Json
from verify.auditing.batch import by_level
from verify.cli.audit_text import measure_rows
from verify.cli.output import paragraph
from verify.cli.properties_text import INFERRED, also_failing, is_default, labelled, properties, requirement
from verify.parsing import runs_of

NOTES_OF_A_KIND = 3  # more are told as one
LONGEST_LIST = 150  # characters
SIDES = {"two-sided": "two-sided", "upper": "upper limits at", "lower": "lower limits at"}


def _sizes(audits: list[Json]) -> str:
    runs = runs_of(sorted(each["n"] for each in audits if each["n"])).replace(",", ", ")
    return "n = " + (textwrap.shorten(runs, LONGEST_LIST, placeholder=" ... (--json lists all)") or "?")


def _heading(method: str | None, alpha: str, judged: list[Json]) -> str:
    heading = f"{method or 'the table'}, α = {alpha}"
    if not judged:
        return heading
    side = "two-sided" if any(each["two_sided"] for each in judged) else judged[0]["side"]
    percent = 100 - (200 if side == "two-sided" else 100) * Decimal(alpha)
    return f"{heading} ({SIDES[side]} {percent.normalize():f}%)"


def _verdicts(audits: list[Json], passing: str) -> Iterator[tuple[str, str]]:
    for verdict, label in (("refuted", "fails at"), ("proved", passing), ("inconclusive", "undecided at")):
        if these := [each for each in audits if each["verdict"] == verdict and not each["error"]]:
            yield label, _sizes(these)
    errors = list(dict.fromkeys(each["error"] for each in audits if each["error"]))
    for error in errors[:NOTES_OF_A_KIND]:
        these = [each for each in audits if each["error"] == error]
        yield ("not audited at", f"{_sizes(these)}: {error}") if these[0]["n"] else ("not audited", error)
    if others := [each for each in audits if each["error"] in errors[NOTES_OF_A_KIND:]]:
        yield "not audited at", f"{_sizes(others)}: --json gives the causes"
    missed = [each for each in audits if each["verdict"] == "refuted" and each.get("rounding")]
    if rounded := [each for each in missed if each["rounding"]["is_rounded_olc"]]:
        yield "OLC, rounded, at", f"{_sizes(rounded)}; round the limits outward to keep them locally correct"


def _worst(judged: list[Json]) -> Iterator[tuple[str, str]]:
    if any(each["by_construction"] for each in judged):
        yield "worst gap", "every gap's mean coverage equals 1 − α, by construction"
    if with_gap := [each for each in judged if each["worst_gap"] and each["worst_gap"]["margin"]]:
        worst = min(with_gap, key=lambda each: Decimal(each["worst_gap"]["margin"]))
        gap = worst["worst_gap"]
        mean = f"mean coverage {float(gap['mean_coverage'] or 'nan'):.5f} ({float(gap['margin']):+.3g} from 1 − α)"
        yield "worst gap", f"{mean} at n = {worst['n']}, {gap['side']} x = {gap['x']}"
    if with_minimum := [each for each in judged if each["minimum_coverage"]]:
        least = min(with_minimum, key=lambda each: Decimal(each["minimum_coverage"]))
        yield "minimum coverage", f"{float(least['minimum_coverage']):.5f} at n = {least['n']}"


def _lengths(judged: list[Json]) -> Iterator[tuple[str, str]]:
    """Means over the n at which both lengths are known."""
    pairs = [(each["average_length"], each["olc_average_length"]) for each in judged]
    if known := [(float(own), float(olc)) for own, olc in pairs if own and olc]:
        own, olc = map(fmean, zip(*known, strict=True))
        ratios = [own / olc for own, olc in known]
        spread = f" over all n; ratio {min(ratios):.3f} to {max(ratios):.3f}" if len(known) > 1 else ""
        yield "average length", f"{own:.5f} (OLC: {olc:.5f}){spread}"
    elif alone := [float(own) for own, _ in pairs if own]:
        yield "average length", f"{fmean(alone):.5f} (OLC: not defined here)"


def _headline(result: Json) -> str:
    audits = result["audits"]
    share = f"{sum(each['verdict'] == 'proved' for each in audits):,} of {len(audits):,} audits"
    outcome = f"locally correct in {share}" if is_default(result) else f"{share} pass"
    absent = f", but the file lacks {len(result['absent']):,} of the cases asked for" if result["absent"] else ""
    inferred = INFERRED * any(each.get("n_inferred") for each in audits)
    return f"Verdict: {result['verdict']}: {outcome}{absent}{requirement(result)}{inferred}"


def _absent(result: Json) -> Iterator[str]:
    for (method, alpha), cases in by_level(result["absent"]).items():
        sizes = f" and {_sizes(cases)}" if cases[0]["n"] else ""
        yield f"Not in the file, so not judged: {f'{method} at ' if method else ''}α = {alpha}{sizes}."


def render(result: Json) -> list[str]:
    remarks = [line for text in (*_absent(result), *result["notes"]) for line in paragraph(text)]
    lines = [_headline(result), *also_failing(result), *remarks, *properties(result)]
    groups = by_level(result["audits"])
    for (method, alpha), group in groups.items():
        judged = [each for each in group if not each["error"]]
        rows = [*_verdicts(group, "correct at" if is_default(result) else "passes at"), *_worst(judged)]
        rows += [*_lengths(judged), *(measure_rows(judged[0]) if len(judged) == 1 else ())]
        lines += ["", _heading(method, alpha, judged), *(line for row in rows for line in labelled(*row))]
    if any(len(group) > 1 and each.get("measures") for group in groups.values() for each in group):
        lines += ["", "The measures at each n are in the output of --json."]
    return lines


def _with_its_audits(note: str, audits: list[Json], total: int) -> str:
    if len(audits) == total:
        return note
    likewise = f" Likewise in {len(audits) - 1:,} more of the audits." if len(audits) > 1 else ""
    first = audits[0]
    return f"For {first['method'] or 'the table'} at n = {first['n']} and α = {first['alpha']}: {note}{likewise}"


def assumptions(result: Json) -> list[str]:
    """What was assumed, with the audits that it concerns. A note's kind is its text up to a colon.

    The same thing tends to happen at every n, so of a kind that has many notes only the first is shown.
    """
    judged = [each for each in result["audits"] if not each["error"]]
    kinds: dict[str, dict[str, list[Json]]] = {}
    for each in judged:
        for note in each["assumptions"]:
            kinds.setdefault(note.partition(":")[0], {}).setdefault(note, []).append(each)
    lines = []
    for notes in kinds.values():
        if len(notes) > NOTES_OF_A_KIND:
            lines.append(_with_its_audits(next(iter(notes)), [each for some in notes.values() for each in some], 0))
        else:
            lines += [_with_its_audits(note, audits, len(judged)) for note, audits in notes.items()]
    return lines
