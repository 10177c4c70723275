"""Hold each scope that a run states for a check on boxes against our own.

A path names a box only within a domain, so boxes that were computed for another scope say nothing about ours.
"""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import zip_longest

import numpy as np

from verify import Json
from verify.recheck.boxes.domains import SCOPES, Scope
from verify.recheck.reading.manifest import MANIFEST
from verify.recheck.reading.rows import CHECKS, Disagreement, Rows

NUMBER = re.compile(r"-?[0-9]+(?:/[0-9]+|\.[0-9]+)?")
FIELD = re.compile(r"\w+ #:#|#(?: to #)?")  # with # for a number: an axis or the range of x, or a constant
LONGEST_SCOPE = 500

Statement = tuple[str, object]  # a check, and what stands where its scope should; None if nothing does


def scope_text(scope: Scope) -> str:
    """The scope as a run records it."""
    ranges = [*scope.axes.items(), ("x", (scope.cases[0], scope.cases[-1]))]
    constants = [f"{value[0]} to {value[1]}" if isinstance(value, tuple) else str(value) for value in scope.constants]
    return ", ".join([*(f"{name} {lo}:{hi}" for name, (lo, hi) in ranges), *constants])


def _fields(text: object) -> list[str] | None:
    """The fields, with each number in lowest terms so that equal fields read alike. None if it is not a scope."""
    if not isinstance(text, str) or len(text) > LONGEST_SCOPE or "#" in text:
        return None
    fields = [field.strip() for field in text.split(",")]
    if not all(FIELD.fullmatch(NUMBER.sub("#", field)) for field in fields):
        return None
    try:
        return [NUMBER.sub(lambda number: str(Fraction(number[0])), field) for field in fields]
    except ZeroDivisionError:
        return None


def _shown(recorded: object) -> str:
    if not isinstance(recorded, str):
        return "a value that is not text"
    quoted = json.dumps(recorded[:LONGEST_SCOPE], ensure_ascii=not recorded.isprintable())
    return quoted + "..." * (len(recorded) > LONGEST_SCOPE)


def scope_fault(check: str, recorded: object) -> str | None:
    """Why the recorded scope is not ours, or None if it is."""
    expected = scope_text(SCOPES[check])
    if recorded == expected:
        return None
    if recorded is None:
        return f'the scope of {check} is not recorded: expected "{expected}"'
    both = f'recorded {_shown(recorded)}, expected "{expected}"'
    if (fields := _fields(recorded)) is None:
        return f"the scope of {check} cannot be read: {both}"
    for theirs, ours in zip_longest(fields, expected.split(", "), fillvalue="nothing"):
        if theirs != ours:
            return f"the scope of {check} has {theirs} in place of {ours}: {both}"
    return None


def _mapping(value: object) -> Json:
    return value if isinstance(value, dict) else {}


def _units(plan: Json) -> list[Json]:
    units = plan.get("units")
    return [_mapping(unit) for unit in units] if isinstance(units, list) else []


def _in_grids(holder: Json) -> list[Statement]:
    return [(check, grid) for check, grid in _mapping(holder.get("grids")).items() if check in SCOPES]


def _in_plan(plan: Json) -> Iterator[Statement]:
    yield from _in_grids(plan)
    for unit in _units(plan):
        yield from ((check, unit.get("grid")) for check in _mapping(unit.get("checks")) if check in SCOPES)


def _behind(plan: Json, check: str, name: str | None) -> list[object]:
    """The scopes that a plan gives a check's boxes in the unit of that name, whichever checks the unit lists."""
    own = [unit.get("grid") for unit in _units(plan) if unit.get("name") == name]
    return [_mapping(plan.get("grids")).get(check), *own]


class Scopes:
    """Compares the scopes of the manifest's plan, and then of each file that goes by."""

    def __init__(self, plan: Json) -> None:
        self.plan = plan
        self.files: dict[tuple[str, str], set[str]] = defaultdict(set)  # by check and fault
        self._agree(MANIFEST, list(_in_plan(plan)))

    def _agree(self, file: str, statements: list[Statement]) -> bool:
        faults = [(check, fault) for check, recorded in statements if (fault := scope_fault(check, recorded))]
        for key in faults:
            self.files[key].add(file)
        return not faults

    def admit(self, rows: Rows, file: str, unit: str | None, label: Json | None) -> Rows:
        """A file's rows, less the boxes for which the manifest or its label does not state our scope."""
        plan = _mapping(_mapping(label).get("plan"))
        self._agree(file, list(_in_plan(plan)))
        for code in np.unique(rows["check"]):
            if (check := CHECKS[code]) in SCOPES:
                in_manifest = self._agree(MANIFEST, [(check, grid) for grid in _behind(self.plan, check, unit)])
                grids = _behind(plan, check, unit)
                # A label must state the scope of its own unit. The manifest need not list the unit at all.
                in_label = self._agree(file, [(check, grid) for grid in (grids if grids[1:] else [*grids, None])])
                if not (in_manifest and in_label):
                    rows = rows[rows["check"] != code]
        return rows

    def add_summary(self, summary: Json, file: str) -> None:
        """A summary is derived from the records, so its scopes have no say in which boxes count."""
        self._agree(file, _in_grids(summary))

    def disagreements(self) -> list[Disagreement]:
        """One for each wrong scope. Every label repeats the scopes, so one file is named and the rest counted."""
        found = []
        for (check, fault), files in self.files.items():
            others = len(files) - 1
            more = f" (and in {others:,} more file{'s' * (others > 1)})" if others else ""
            found.append(Disagreement(fault + more, min(files), check))
        return found
