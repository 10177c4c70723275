"""Collate a run's tallies into its summary: plain JSON data, as docs/records.md describes."""

import hashlib
from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from pathlib import Path
from typing import Any

from lemmas.claims import CHECKS, CLAIMS, Claim
from lemmas.margins import FAIL, STATUSES
from verify.parsing import runs_of
from verify.records.manifest import Manifest
from verify.records.store import Contents, Problem, read_contents, read_manifest
from verify.records.tally import Place, Tally, least
from verify.records.verdicts import INCONCLUSIVE, REFUTED, Evidence, Witness, overall
from verify.request import range_text
from verify.running.plan import plan

Json = dict[str, Any]


def outward(bounds: tuple[float, float]) -> list[str]:
    """Bounds as decimal strings that still enclose the value."""
    modes = (ROUND_FLOOR, ROUND_CEILING)
    return [f"{Context(17, mode).create_decimal(bound):g}" for bound, mode in zip(bounds, modes, strict=True)]


def _place(place: Place | None) -> Json | None:
    if place is None:
        return None
    return {"n": place.n, "alpha": range_text(place.alpha), "x": place.x, "margin": outward(place.margin)}


def _counts(counts: Iterable[Sequence[int]]) -> dict[str, int]:
    columns = zip(*counts, [0] * len(STATUSES), strict=True)
    return dict(zip(STATUSES, map(sum, columns), strict=True))


def _check(tallies: list[Tally]) -> Json:
    return {
        **_counts(tally.start for tally in tallies),
        "refined": _counts(tally.final for tally in tallies),
        "depth": max((tally.depth for tally in tallies), default=0),
        "bits": max((tally.bits for tally in tallies), default=0),
        "first_failing_n": min((tally.n for tally in tallies if tally.start[FAIL]), default=None),
        "tightest": _place(least(tally.tightest for tally in tallies)),
        "worst_failure": _place(least(tally.worst for tally in tallies)),
        "status_hash": hashlib.sha256("".join(tally.statuses for tally in tallies).encode()).hexdigest(),
    }


def witness_json(witness: Witness) -> Json:
    return {"check": witness.check, **(_place(witness.place) or {})}


def _counterexample(witnesses: list[Witness]) -> Json | None:
    """At the least n. The largest α there is the furthest from the boundary, so the easiest to confirm."""
    if not witnesses:
        return None
    witness = [each for each in witnesses if each.place.n == witnesses[0].place.n][-1]
    return {**witness_json(witness), "shows": CHECKS[witness.check].refutes}


def _proved_parts(evidence: Evidence, claim: Claim, ns: Sequence[int]) -> list[Json]:
    groups: dict[tuple[str, ...], list[int]] = {}
    for n in () if claim.by_hand else ns:
        groups.setdefault(tuple(map(range_text, evidence.established(claim, n))), []).append(n)
    return [{"n": runs_of(group), "alpha": list(ranges)} for ranges, group in groups.items() if ranges]


def _claim(evidence: Evidence, claim: Claim, ns: Sequence[int], suspect: bool) -> Json:
    verdict, witnesses = evidence.verdict(claim, ns), evidence.witnesses(claim, ns)
    algebra = {identity.id: _check(evidence.tallies(identity.id, [0])) for identity in claim.identities}
    return {
        "verdict": INCONCLUSIVE if suspect and verdict != REFUTED else verdict,
        "n": runs_of(list(ns)),
        "alpha": range_text(evidence.request.alpha_of(claim.id)),
        "counterexample": _counterexample(evidence.counterexamples(claim, ns)),
        "fails_at": witness_json(witnesses[0]) if witnesses else None,
        "proved_on": [] if suspect else _proved_parts(evidence, claim, ns),
        "checks": {check.id: _check(evidence.tallies(check.id, ns)) for check in claim.checks},
        "identities": {name: next((s for s in STATUSES if row[s]), "missing") for name, row in algebra.items()},
    }


def collate(manifest: Manifest, tallies: Iterable[Tally], problems: Sequence[Problem]) -> Json:
    """A lost unit leaves a hole in the claims that need it. Any other problem puts the whole folder in doubt."""
    request = manifest.request
    evidence, suspect = Evidence(request, tallies), any(problem.unit is None for problem in problems)
    claims = {name: _claim(evidence, CLAIMS[name], request.ns, suspect) for name in request.claims}
    unasked = {
        name: sorted(set(ns) - set(request.ns if name in claims else ())) for name, ns in request.needs().items()
    }
    verdicts = [claim["verdict"] for claim in claims.values()] + [INCONCLUSIVE for _ in problems]
    return {
        "verdict": overall(verdicts),
        **manifest.to_json(),
        "claims": claims,
        "support": {name: _claim(evidence, CLAIMS[name], ns, suspect) for name, ns in unasked.items() if ns},
        "problems": [{"file": problem.file, "reason": problem.reason} for problem in problems],
    }


def open_run(folder: Path) -> tuple[Json, Contents]:
    """A run's summary, worked out afresh from its records, and what its files hold."""
    manifest, problems = read_manifest(folder)
    units = plan(manifest.request)
    contents = read_contents(folder, manifest, units)
    tallies = [tally for unit in units for tally in contents.tallies.get(unit.name, ())]
    return collate(manifest, tallies, problems + contents.problems), contents


def summarise(folder: str | Path) -> Json:
    """The summary of the run in a folder."""
    return open_run(Path(folder))[0]
