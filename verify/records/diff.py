"""Compare two results. Timings, engine, precision, workers and package versions do not count."""

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from verify.errors import InputError
from verify.records import store
from verify.records.format import packed_column, unpack
from verify.records.manifest import check_format
from verify.records.summary import Json, open_run, outward
from verify.request import range_text

COUNTS = ("pass", "fail", "undecided")
SLICE = ["check", "n", "alpha_lo", "alpha_hi", "probe"]


@dataclass(frozen=True)
class Difference:
    kind: str  # request, verdict, count, status, margin or records
    where: str
    old: Any
    new: Any


@dataclass(frozen=True)
class _Result:
    facts: dict[tuple[str, str], Any]  # by kind and place
    problems: list[str]
    files: dict[str, Path]  # empty for a summary


def _claim_facts(name: str, claim: Json) -> Iterator[tuple[tuple[str, str], Any]]:
    yield ("request", f"{name} range"), f"n {claim['n']}, α {claim['alpha']}"
    yield ("request", f"{name} checks"), sorted([*claim["checks"], *claim["identities"]])
    yield ("verdict", name), claim["verdict"]
    yield ("verdict", f"{name} proved on"), claim["proved_on"]
    for key in ("counterexample", "fails_at"):
        yield ("verdict", f"{name} {key}"), claim[key] and "{check} at n {n}, α {alpha}".format(**claim[key])
    for identity, status in claim["identities"].items():
        yield ("verdict", f"{name} {identity}"), status
    for check, counts in claim["checks"].items():
        for status in COUNTS:
            yield ("count", f"{name} {check} {status}"), counts[status]
            yield ("count", f"{name} {check} {status} after refinement"), counts["refined"][status]
        yield ("count", f"{name} {check} first failing n"), counts["first_failing_n"]
        yield ("status", f"{name} {check} hash of slices and statuses"), counts["status_hash"][:16]
        for key in ("tightest", "worst_failure"):
            margin = counts[key] and counts[key]["margin"]
            if margin and not Decimal(margin[0]) <= Decimal(margin[1]):
                raise ValueError("a margin's bounds are out of order")
            yield ("margin", f"{name} {check} {key.replace('_', ' ')}"), margin


def _result(summary: Json, files: dict[str, Path]) -> _Result:
    facts = {("verdict", "overall"): summary["verdict"]}
    for section, suffix in (("claims", ""), ("support", " (support)")):
        for name, claim in summary[section].items():
            facts.update(_claim_facts(name + suffix, claim))
    return _Result(facts, [f"{problem['file']} {problem['reason']}" for problem in summary["problems"]], files)


def _load(path: Path) -> _Result:
    if path.is_dir():
        summary, contents = open_run(path)
        return _result(summary, contents.files)
    try:
        summary = json.loads(path.read_bytes())
        check_format(summary["format"], str(path))
        return _result(summary, {})
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"cannot read {path} ({error.strerror}); give a run's folder or a summary file") from None
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError):
        raise InputError(
            f"{path} is not a whole summary; give a run's folder, its summary.json, or the output of `summary --json`"
        ) from None


def _agree(kind: str, old: Any, new: Any) -> bool:
    if kind == "margin" and old and new:
        return Decimal(old[0]) <= Decimal(new[1]) and Decimal(new[0]) <= Decimal(old[1])
    return bool(old == new)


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
        where = f"{old['check'][j]} at n {old['n'][j]}, α {range_text(alpha)}{others}"
        yield Difference("margin", where, *(outward((float(low[j]), float(high[j]))) for low, high in bounds))


def diff(old: str | Path, new: str | Path) -> Json:
    """Compare two runs or summaries. Where both are runs, every slice's margins are compared too."""
    before, after = _load(Path(old)), _load(Path(new))
    found = [Difference("records", "old", problem, None) for problem in before.problems]
    found += [Difference("records", "new", None, problem) for problem in after.problems]
    for kind, where in before.facts | after.facts:
        pair = before.facts.get((kind, where)), after.facts.get((kind, where))
        in_both = (kind, where) in before.facts and (kind, where) in after.facts
        if (in_both or kind == "request") and not _agree(kind, *pair):
            found.append(Difference(kind, where, *pair))
    shared = sorted(before.files.keys() & after.files.keys())
    for unit in shared:
        found += _margins_by_slice(before.files[unit], after.files[unit])
    return {
        "verdict": "different" if found else "same",
        "files_compared": len(shared),
        "differences": [asdict(difference) for difference in found],
    }
