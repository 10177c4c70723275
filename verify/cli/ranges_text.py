"""Audits over many n, as one screen of text: a block for each method and level."""

import textwrap
from collections.abc import Iterator
from decimal import Decimal
from statistics import fmean

from verify import Json
from verify.auditing.batch import by_level
from verify.cli.audit_text import INFERRED
from verify.cli.output import paragraph
from verify.parsing import runs_of

LABELS = 20  # columns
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


def _verdicts(audits: list[Json]) -> Iterator[tuple[str, str]]:
    for verdict, label in (("refuted", "fails at"), ("proved", "correct at"), ("inconclusive", "undecided at")):
        if these := [each for each in audits if each["verdict"] == verdict and not each["error"]]:
            yield label, _sizes(these)
    if refused := [each for each in audits if each["error"]]:
        yield "not audited at", f"{_sizes(refused)}: {refused[0]['error']}"
    if rounded := [each for each in audits if each.get("rounding") and each["rounding"]["explains"]]:
        yield "rounding", f"could explain the miss at {_sizes(rounded)}; round the limits outward"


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
        yield "average length", f"{own:.5f} (OLC: {olc:.5f}) over all n; ratio {min(ratios):.3f} to {max(ratios):.3f}"
    elif alone := [float(own) for own, _ in pairs if own]:
        yield "average length", f"{fmean(alone):.5f} (OLC: not defined here)"


def render(result: Json) -> list[str]:
    audits = result["audits"]
    proved = sum(each["verdict"] == "proved" for each in audits)
    inferred = INFERRED if any(each.get("n_inferred") for each in audits) else ""
    lines = [f"Verdict: {result['verdict']}: locally correct in {proved:,} of {len(audits):,} audits{inferred}"]
    lines += ["The criterion is that each gap of each tail has mean coverage at least 1 − α."]
    for (method, alpha), group in by_level(audits).items():
        judged = [each for each in group if not each["error"]]
        lines += ["", _heading(method, alpha, judged)]
        for label, text in (*_verdicts(group), *_worst(judged), *_lengths(judged)):
            lines += paragraph(f"  {label}".ljust(LABELS) + text, " " * LABELS)
    if any(each.get("measures") for each in audits):
        lines += ["", "The measures at each n are in the output of --json."]
    return lines


def assumptions(result: Json) -> list[str]:
    """One note of each kind, since the same thing tends to happen at every n. Its kind is its text up to a colon."""
    kinds: dict[str, list[tuple[Json, str]]] = {}
    for each in result["audits"]:
        for note in each.get("assumptions", ()):
            kinds.setdefault(note.partition(":")[0], []).append((each, note))
    notes = []
    for (first, note), *others in kinds.values():
        alike = f" Likewise in {len(others):,} more of the audits." if others else ""
        notes.append(f"At n = {first['n']} and α = {first['alpha']}: {note}{alike}")
    return notes
