"""Collate a run's tallies into its summary: plain JSON data, as docs/records.md describes."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from pathlib import Path

from lemmas.checks import Claim, Route
from lemmas.claims import CHECKS, CLAIMS
from lemmas.levels import Range
from lemmas.verdict.coverage import Place
from lemmas.verdict.rows import FAIL, STATUSES
from lemmas.verdict.verdicts import EVERY_N, INCONCLUSIVE, PROVED, REFUTED, Evidence, overall
from verify import Json
from verify.records import format1
from verify.records.manifest import Manifest
from verify.records.store import Contents, Problem, read_contents, read_manifest
from verify.records.tally import Tally, least
from verify.request import ns_text, range_text


def outward(bounds: tuple[float, float]) -> list[str]:
    """Bounds as decimal strings that still enclose the value."""
    modes = (ROUND_FLOOR, ROUND_CEILING)
    return [f"{Context(17, mode).create_decimal(bound):g}" for bound, mode in zip(bounds, modes, strict=True)]


def _place(place: Place | None) -> Json | None:
    if place is None:
        return None
    if place.box is not None:
        return {"n": "all", "alpha": None, "x": place.x, "margin": outward(place.margin), "box": place.box}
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
        "first_failing_n": min((tally.coverage.n for tally in tallies if tally.start[FAIL]), default=0) or None,
        "tightest": _place(least(tally.tightest for tally in tallies)),
        "worst_failure": _place(least(tally.worst for tally in tallies)),
        "status_hash": hashlib.sha256("".join(tally.statuses for tally in tallies).encode()).hexdigest(),
    }


def witness_json(witness: Place) -> Json:
    return {"check": witness.check, **(_place(witness) or {})}


def _counterexample(witnesses: list[Place]) -> Json | None:
    """At the least n. The largest α there is the furthest from the boundary, so the easiest to confirm."""
    if not witnesses:
        return None
    witness = [each for each in witnesses if each.n == witnesses[0].n][-1]
    return {**witness_json(witness), "shows": CHECKS[witness.check].refutes}


def evidence_of(manifest: Manifest, tallies: Iterable[Tally]) -> Evidence:
    found = [tally.coverage for tally in tallies]
    return Evidence(found + format1.missing_evidence(manifest.request, found) if manifest.format == 1 else found)


class _Collator:
    """Writes each claim's part of the summary. If the folder is `suspect`, nothing is called proved."""

    def __init__(self, manifest: Manifest, tallies: Sequence[Tally], suspect: bool) -> None:
        self.manifest, self.evidence, self.suspect = manifest, evidence_of(manifest, tallies), suspect
        self.tallies: dict[tuple[str, int], list[Tally]] = defaultdict(list)
        for tally in tallies:
            self.tallies[tally.coverage.check, tally.coverage.n].append(tally)

    def _checks(self, names: Iterable[str], ns: Sequence[int]) -> Json:
        planned = (name for name in names if name in self.manifest.plan.grids)
        return {name: _check([tally for n in ns for tally in self.tallies[name, n]]) for name in planned}

    def _was_planned(self, route: Route) -> bool:
        names = [check.id for check in route.checks] + [check.id for check in route.boxes]
        return all(name in self.manifest.plan.grids for name in names)

    def _proved_parts(self, claim: Claim, ns: Sequence[int], alpha: Range, verdict: str) -> list[Json]:
        if self.suspect or claim.samples:
            return []
        if verdict == PROVED:  # which means the whole range, and that is slow to find again
            return [{"n": ns_text(ns), "alpha": [range_text(alpha)]}]
        groups: dict[tuple[str, ...], list[int]] = defaultdict(list)
        for n in ns:
            ranges = tuple(map(range_text, self.evidence.established(claim, n, alpha)))
            groups[ranges].append(n)
        return [{"n": ns_text(group), "alpha": list(ranges)} for ranges, group in groups.items() if ranges]

    def claim(self, claim: Claim, ns: Sequence[int]) -> Json:
        evidence, alpha = self.evidence, self.manifest.request.alpha_of(claim.id)
        verdict, witnesses = evidence.verdict(claim, ns, alpha), evidence.witnesses(claim, ns, alpha)
        routes = [route for route in claim.routes if self._was_planned(route)]
        parts: list[Claim | Route] = [claim, *routes]
        algebra = self._checks((identity.id for part in parts for identity in part.identities), [0])
        on_slices = self._checks((check.id for part in parts for check in part.checks), ns)
        on_boxes = self._checks((check.id for route in routes for check in route.boxes), [0])
        return {
            "verdict": INCONCLUSIVE if self.suspect and verdict != REFUTED else verdict,
            "n": ns_text(ns),
            "alpha": range_text(alpha),
            "counterexample": _counterexample(evidence.counterexamples(claim, ns, alpha)),
            "fails_at": witness_json(witnesses[0]) if witnesses else None,
            "proved_on": self._proved_parts(claim, ns, alpha, verdict),
            "checks": on_slices | on_boxes,
            "identities": {name: next((s for s in STATUSES if row[s]), "missing") for name, row in algebra.items()},
        }


def collate(manifest: Manifest, tallies: Sequence[Tally], problems: Sequence[Problem]) -> Json:
    """A lost unit leaves a hole in the claims that need it. Any other problem puts the whole folder in doubt."""
    request = manifest.request
    collator = _Collator(manifest, tallies, suspect=any(problem.unit is None for problem in problems))
    claims = {name: collator.claim(CLAIMS[name], request.ns) for name in request.claims}
    needs = {name: EVERY_N if request.every_n else ns for name, ns in request.needs().items()}
    unasked = {name: sorted(set(ns) - set(request.ns if name in claims else ())) for name, ns in needs.items()}
    verdicts = [claim["verdict"] for claim in claims.values()] + [INCONCLUSIVE for _ in problems]
    return {
        "verdict": overall(verdicts),
        **manifest.identity(),
        "versions": manifest.versions,
        **({} if manifest.format == 1 else {"grids": manifest.plan.grids}),
        "claims": claims,
        "support": {name: collator.claim(CLAIMS[name], ns) for name, ns in unasked.items() if ns},
        "problems": [{"file": problem.file, "reason": problem.reason} for problem in problems],
    }


def open_run(folder: Path) -> tuple[Json, Contents]:
    """A run's summary, worked out afresh from its records, and what its files hold."""
    manifest, problems = read_manifest(folder)
    contents = read_contents(folder, manifest)
    return collate(manifest, contents.in_order(), problems + contents.problems), contents


def summarise(folder: str | Path) -> Json:
    """The summary of the run in a folder."""
    return open_run(Path(folder))[0]
