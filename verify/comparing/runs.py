"""Compare two results. Timings, engine, precision, workers and package versions do not count.

Nor does an upgrade: a check that the earlier plan lacked, or ran on another grid, is listed as not compared.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from lemmas.levels import unpack
from verify import Json
from verify.comparing.saved import Difference, Saved, outcome, whole_or_refused
from verify.records import format1, store
from verify.records.format import packed_column
from verify.records.manifest import check_format
from verify.records.summary import open_run, outward
from verify.request import range_text

COUNTS = ("pass", "fail", "undecided")
BOUNDARY_WITHIN, BOUNDARY_SHARE = Decimal("1e-6"), Decimal("1e-5")  # both, or any two tiny α would be alike
SLICE = ["check", "n", "alpha_lo", "alpha_hi", "probe", "box"]


@dataclass(frozen=True)
class _Fact:
    value: Any
    check: str | None = None  # the check whose slices it depends on


@dataclass(frozen=True)
class _Result:
    format: int
    grids: dict[str, str]
    facts: dict[tuple[str, str], _Fact]  # by kind and place
    problems: list[str]
    files: dict[str, Path]  # empty for a summary


def _check_facts(where: str, counts: Json) -> Iterator[tuple[str, str, Any]]:
    for status in COUNTS:
        yield "count", f"{where} {status}", counts[status]
        yield "count", f"{where} {status} after refinement", counts["refined"][status]
    yield "count", f"{where} first failing n", counts["first_failing_n"]
    yield "status", f"{where} hash of slices and statuses", counts["status_hash"][:16]
    for key in ("tightest", "worst_failure"):
        margin = counts[key] and counts[key]["margin"]
        if margin and not Decimal(margin[0]) <= Decimal(margin[1]):
            raise ValueError("a margin's bounds are out of order")
        yield "margin", f"{where} {key.replace('_', ' ')}", margin


def _claim_facts(name: str, claim: Json) -> Iterator[tuple[tuple[str, str], _Fact]]:
    yield ("request", f"{name} range"), _Fact(f"n {claim['n']}, α {claim['alpha']}")
    yield ("request", f"{name} checks"), _Fact(sorted([*claim["checks"], *claim["identities"]]))
    yield ("verdict", name), _Fact(claim["verdict"])
    yield ("verdict", f"{name} proved on"), _Fact(claim["proved_on"])
    for key in ("counterexample", "fails_at"):
        text = claim[key] and "{check} at n {n}, α {alpha}".format(**claim[key])
        yield ("verdict", f"{name} {key}"), _Fact(text, claim[key] and str(claim[key]["check"]))
    for identity, status in claim["identities"].items():
        yield ("verdict", f"{name} {identity}"), _Fact(status)
    for check, counts in claim["checks"].items():
        for kind, where, value in _check_facts(f"{name} {check}", counts):
            yield (kind, where), _Fact(value, check)


def _result(summary: Json, files: dict[str, Path]) -> _Result:
    facts = {("verdict", "overall"): _Fact(summary["verdict"])}
    for section, suffix in (("claims", ""), ("support", " (support)")):
        for name, claim in summary[section].items():
            facts.update(_claim_facts(name + suffix, claim))
    grids = format1.GRIDS if summary["format"] == 1 else dict(summary["grids"].items())
    problems = [f"{problem['file']} {problem['reason']}" for problem in summary["problems"]]
    return _Result(summary["format"], grids, facts, problems, files)


def _load(saved: Saved) -> _Result:
    if saved.content is None:
        summary, contents = open_run(saved.path)
        return _result(summary, contents.files)
    with whole_or_refused(saved.path):
        check_format(saved.content["format"], str(saved.path))
        return _result(saved.content, {})


def _agree(kind: str, old: Any, new: Any) -> bool:
    if kind == "margin" and old and new:
        return Decimal(old[0]) <= Decimal(new[1]) and Decimal(new[0]) <= Decimal(old[1])
    return bool(old == new)


def _alike(old: Any, new: Any) -> bool:
    """Whether two facts differ only in where refinement found a boundary, which moves a little with the slices."""
    first, second = (re.split(r"(\d+\.\d+)", str(fact)) for fact in (old, new))
    pairs = zip(map(Decimal, first[1::2]), map(Decimal, second[1::2]), strict=False)
    return first[::2] == second[::2] and all(abs(a - b) < min(BOUNDARY_WITHIN, BOUNDARY_SHARE * a) for a, b in pairs)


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


def _changed_by_upgrade(before: _Result, after: _Result) -> tuple[set[str], set[str]]:
    """The checks that only the later release has, and those that it runs on another grid."""
    earlier, later = (after, before) if after.format < before.format else (before, after)
    regridded = {check for check, grid in earlier.grids.items() if later.grids.get(check, grid) != grid}
    return later.grids.keys() - earlier.grids.keys(), regridded


def diff_runs(old: Saved, new: Saved) -> Json:
    """Compare two runs or summaries. Where both are runs, every slice's margins are compared too."""
    before, after = _load(old), _load(new)
    added, regridded = _changed_by_upgrade(before, after)
    found = [Difference("records", "old", problem, None) for problem in before.problems]
    found += [Difference("records", "new", None, problem) for problem in after.problems]
    for kind, where in before.facts | after.facts:
        facts = [result.facts.get((kind, where)) for result in (before, after)]
        pair = [fact and fact.value for fact in facts]
        if where.endswith(" checks"):
            pair = [names and [name for name in names if name not in added] for names in pair]
        excused = added if kind == "verdict" else added | regridded
        comparable = all(fact and fact.check not in excused for fact in facts)
        moved_by_upgrade = kind == "verdict" and (added or regridded) and _alike(*pair)
        if (comparable or kind == "request") and not _agree(kind, *pair) and not moved_by_upgrade:
            found.append(Difference(kind, where, *pair))
    shared = sorted(before.files.keys() & after.files.keys())
    for unit in shared:
        found += _margins_by_slice(before.files[unit], after.files[unit])
    return outcome(found, files_compared=len(shared), not_compared=sorted(added | regridded))
