"""The replay of a slice, as text."""

from collections.abc import Iterator

from lemmas.claims import CLAIMS
from verify import Json
from verify.cli.output import columns, paragraph
from verify.explain import OWNERS
from verify.records.findings import findings, margin_text, total


def _interval(bounds: list[str]) -> str:
    return f"[{bounds[0]}, {bounds[1]}]"


def _refinement(levels: list[Json]) -> Iterator[str]:
    for level in levels:
        undecided = f", {level['undecided']:,} undecided" if level["undecided"] else ""
        yield f"  depth {level['depth']}: {total(level):,} slices, {level['fail']:,} fail{undecided}"
        rows = [
            ["   ", f"α {s['alpha']}", s["status"], margin_text(s, 6), f"at x = {s['x']}"]
            for s in level["slices"] or ()
        ]
        yield from columns(rows, "<<<><") if rows else ()


def _check(name: str, check: Json) -> Iterator[str]:
    yield ""
    yield f"{name}: {check['status']}, with least margin {margin_text(check, 6)} at x = {check['x']}"
    yield from paragraph(f"  {check['inequality']}", "    ")
    if detail := check["detail"]:
        quantities = {**detail["quantities"], "margin": detail["margin"]}
        yield f"  at x = {detail['x']}:"
        yield from columns([["  ", label, _interval(bounds)] for label, bounds in quantities.items()], "<<<")
    else:
        yield "  The check has no inequality at that x."
    yield from _refinement(check["refinement"])


def render(result: Json) -> list[str]:
    name, summary = result["claim"], result["summary"]
    lines = [
        "{claim} at n = {n}, α {alpha}: β = 1 − α runs from r = {r} to s = {s} (Arb, {bits} bits)".format(**result)
    ]
    if claim := CLAIMS.get(name) or OWNERS.get(name):
        lines += paragraph(f"g(x, p) = P(X ≥ x | p). {claim.notation} A check passes if its margin is positive.", "")
    if summary is None:
        return [*lines, *_check(name, result["checks"][name]), "", f"Verdict on this check alone: {result['verdict']}."]
    for check, detail in result["checks"].items():
        lines += _check(check, detail)
    if not result["checks"]:
        lines += ["", f"No inequality applies at this n, only algebra: {CLAIMS[name].identities[0].statement}."]
    reason = "" if result["verdict"] in ("proved", "spot-checked") else findings(name, summary["claims"][name], summary)
    return [*lines, "", *paragraph(f"Verdict on this range, with what it rests on: {result['verdict']}. {reason}")]


def render_box(result: Json) -> list[str]:
    lines = ["{check}, box {box!r} (Arb, {bits} bits). docs/records.md lists its terms.".format(**result)]
    lines += paragraph(f"  {result['inequality']}", "    ")
    lines += columns([["  ", axis, _interval(ends)] for axis, ends in result["ends"].items()], "<<<")
    lines += ["", f"{result['status']}, with margin {margin_text(result, 6)}"]
    if result["quantities"]:
        lines.append(f"  in case {result['case']}:" if result["case"] else "  on the box:")
        lines += columns([["  ", label, _interval(ends)] for label, ends in result["quantities"].items()], "<<<")
    if result["status"] != "pass":
        lines.append(
            "Halved, it gives {pass:,} boxes that pass, {fail:,} that fail and {undecided:,} undecided.".format(
                **result["refined"]
            )
        )
    return [*lines, "", f"Verdict on this box: {result['verdict']}."]
