"""Compare two runs, fact by fact. Timings, engine, precision, workers and package versions do not count.

Nor does an upgrade: a claim or check that it adds, or a check that it runs on another grid, is listed as not compared.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from lemmas.levels import unpack
from lemmas.verdict.rows import STATUSES
from verify import Json
from verify.comparing.saved import Difference, Saved, finite, outcome, whole_or_refused
from verify.records import format1, store
from verify.records.format import packed_column
from verify.records.manifest import check_format
from verify.records.summary import open_run, outward
from verify.request import range_text

BOUNDARY_WITHIN, BOUNDARY_SHARE = Decimal("1e-6"), Decimal("1e-5")  # both, or any two tiny α would be alike
SLICE = ["check", "n", "alpha_lo", "alpha_hi", "probe", "box"]


@dataclass(frozen=True)
class _Run:
    path: Path
    summary: Json
    files: dict[str, Path]  # by unit; empty if only a summary was given
    claims: set[str]  # those asked for, and those that they rest on
    grids: dict[str, str]  # by check
    problems: list[str]


@dataclass(frozen=True)
class _Upgrade:
    new_claims: set[str]
    new_checks: set[str]
    changed_checks: set[str]  # the new checks, and those on another grid


@dataclass(frozen=True)
class _Fact:
    kind: str
    where: str
    value: Any  # as a difference shows it
    boundaries: dict[tuple[Any, ...], Decimal] = field(default_factory=dict)  # each α in it, by its place there


def _load(saved: Saved) -> _Run:
    if saved.content is None:
        summary, contents = open_run(saved.path)
        files = contents.files
    else:
        summary, files = saved.content, {}
    with whole_or_refused(saved.path):
        check_format(summary["format"], str(saved.path))
        grids = format1.GRIDS if summary["format"] == 1 else dict(summary["grids"].items())
        problems = [f"{problem['file']} {problem['reason']}" for problem in summary["problems"]]
        return _Run(saved.path, summary, files, {*summary["claims"], *summary["support"]}, grids, problems)


def _upgrade(old: _Run, new: _Run) -> _Upgrade:
    earlier, later = (new, old) if new.summary["format"] < old.summary["format"] else (old, new)
    new_checks = later.grids.keys() - earlier.grids.keys()
    regridded = {check for check, grid in earlier.grids.items() if later.grids.get(check, grid) != grid}
    # If the old code had the claim too, then it is the request that has changed. All code has those of format 1.
    same_code = old.summary.get("trusted_hash") == new.summary.get("trusted_hash")
    new_claims = set() if same_code else new.claims - old.claims - format1.CLAIMS.keys()
    return _Upgrade(new_claims, new_checks, new_checks | regridded)


def _check_facts(where: str, counts: Json) -> Iterator[_Fact]:
    for status in STATUSES:
        yield _Fact("count", f"{where} {status}", counts[status])
        yield _Fact("count", f"{where} {status} after refinement", counts["refined"][status])
    yield _Fact("count", f"{where} first failing n", counts["first_failing_n"])
    yield _Fact("status", f"{where} hash of slices and statuses", counts["status_hash"][:16])
    for key in ("tightest", "worst_failure"):
        margin = counts[key] and counts[key]["margin"]
        if margin and not Decimal(margin[0]) <= Decimal(margin[1]):
            raise ValueError("a margin's bounds are out of order")
        yield _Fact("margin", f"{where} {key.replace('_', ' ')}", margin)


def _ends(parts: list[Json]) -> Iterator[tuple[tuple[Any, ...], Decimal]]:
    """Each end of each range of α in `proved_on`, after its place there."""
    for i, part in enumerate(parts):
        for j, span in enumerate(part["alpha"]):
            for k, end in enumerate(span.split(":")):
                yield (str(part["n"]), i, j, k), finite(end)


def _claim_facts(name: str, claim: Json, upgrade: _Upgrade) -> Iterator[_Fact]:
    checks = [check for check in [*claim["checks"], *claim["identities"]] if check not in upgrade.new_checks]
    yield _Fact("request", f"{name} range", f"n {claim['n']}, α {claim['alpha']}")
    yield _Fact("request", f"{name} checks", sorted(checks))
    yield _Fact("verdict", name, claim["verdict"])
    yield _Fact("verdict", f"{name} proved on", claim["proved_on"], dict(_ends(claim["proved_on"])))
    for key in ("counterexample", "fails_at"):
        if not (point := claim[key]):
            yield _Fact("verdict", f"{name} {key}", None)
        elif point["check"] not in upgrade.new_checks:
            text = "{check} at n {n}, α {alpha}".format(**point)
            yield _Fact("verdict", f"{name} {key}", text, {(point["check"], point["n"]): finite(point["alpha"])})
    for identity, status in claim["identities"].items():
        yield _Fact("verdict", f"{name} {identity}", status)
    for check, counts in claim["checks"].items():
        if check not in upgrade.changed_checks:
            yield from _check_facts(f"{name} {check}", counts)


def _facts(run: _Run, upgrade: _Upgrade) -> dict[tuple[str, str], _Fact]:
    """What the upgrade leaves to compare, by kind and place."""
    with whole_or_refused(run.path):
        facts = [_Fact("verdict", "overall", run.summary["verdict"])]
        for section, suffix in (("claims", ""), ("support", " (support)")):
            for name, claim in run.summary[section].items():
                if name not in upgrade.new_claims:
                    facts += _claim_facts(name + suffix, claim, upgrade)
    return {(fact.kind, fact.where): fact for fact in facts}


def _agree(old: _Fact, new: _Fact, upgrade: _Upgrade) -> bool:
    if old.kind == "margin" and old.value and new.value:
        return Decimal(old.value[0]) <= Decimal(new.value[1]) and Decimal(new.value[0]) <= Decimal(old.value[1])
    if upgrade.changed_checks and old.boundaries and old.boundaries.keys() == new.boundaries.keys():
        # Refinement finds a boundary, so it moves a little with the slices.
        pairs = ((alpha, new.boundaries[place]) for place, alpha in old.boundaries.items())
        return all(a == b or abs(a - b) < min(BOUNDARY_WITHIN, BOUNDARY_SHARE * a) for a, b in pairs)
    return bool(old.value == new.value)


def _changed_facts(before: _Run, after: _Run, upgrade: _Upgrade) -> Iterator[Difference]:
    old_facts, new_facts = _facts(before, upgrade), _facts(after, upgrade)
    for key, fact in (old_facts | new_facts).items():
        old, new = old_facts.get(key), new_facts.get(key)
        # A claim or check on one side alone shows in the request, so its other facts need no lines of their own.
        differs = not _agree(old, new, upgrade) if old and new else fact.kind == "request"
        if differs:
            yield Difference(fact.kind, fact.where, old and old.value, new and new.value)


def _margins_by_slice(old_file: Path, new_file: Path) -> Iterator[Difference]:
    """The first slice in a unit whose margins do not overlap, among those that both files hold."""
    old, new = store.read_table(old_file), store.read_table(new_file)
    if not old.select(SLICE).equals(new.select(SLICE)):
        old, new = (table.set_column(0, "check", table["check"].cast("string")) for table in (old, new))
        both = old.join(new, SLICE, join_type="inner", right_suffix="_new", use_threads=False)
        names = ["margin_lo", "margin_hi"]
        old, new = both, both.select([f"{name}_new" for name in names]).rename_columns(names)
    bounds = [[table[name].to_numpy() for name in ("margin_lo", "margin_hi")] for table in (old, new)]
    apart = np.flatnonzero((bounds[0][1] < bounds[1][0]) | (bounds[1][1] < bounds[0][0])).tolist()
    for j in apart[:1]:
        alpha = unpack(packed_column(old, "alpha_lo")[j]), unpack(packed_column(old, "alpha_hi")[j])
        others = f" (and {len(apart) - 1:,} more in this unit)" if len(apart) > 1 else ""
        place = f"in box {box}" if (box := old["box"][j].as_py()) else f"at n {old['n'][j]}, α {range_text(alpha)}"
        where = f"{old['check'][j]} {place}{others}"
        yield Difference("margin", where, *(outward((float(low[j]), float(high[j]))) for low, high in bounds))


def diff_runs(old: Saved, new: Saved) -> Json:
    """Compare two runs or summaries. Where both are runs, every slice's margins are compared too."""
    before, after = _load(old), _load(new)
    upgrade = _upgrade(before, after)
    found = [Difference("records", "old", problem, None) for problem in before.problems]
    found += [Difference("records", "new", None, problem) for problem in after.problems]
    found += _changed_facts(before, after, upgrade)
    shared = sorted(before.files.keys() & after.files.keys())
    for unit in shared:
        found += _margins_by_slice(before.files[unit], after.files[unit])
    return outcome(found, files_compared=len(shared), not_compared=sorted(upgrade.new_claims | upgrade.changed_checks))
