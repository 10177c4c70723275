"""The manifest: what a folder of records was asked for, which code answered, and the plan that it followed.

The plan says which files to expect and what each should hold. It has no say in what a verdict must cover.
"""

import json
from dataclasses import dataclass, field
from typing import Any

from lemmas.levels import Range, level
from verify import Json
from verify.errors import InputError
from verify.parsing import runs_of, whole_numbers
from verify.provenance import trusted_hash, versions
from verify.records import format1
from verify.records.format import FORMAT
from verify.request import MAX_N, Request, range_text


def check_format(version: Any, what: str) -> None:
    if type(version) is int and version > FORMAT:
        raise InputError(f"{what} is in format {version}, and this release reads up to {FORMAT}; upgrade lcc-verify")
    if type(version) is not int or version < 1:
        raise ValueError(f"{what} has no valid format version")


@dataclass(frozen=True)
class Unit:
    """The work in one record file."""

    name: str
    grid: str  # names its starting slices, or the scope of its boxes
    checks: dict[str, tuple[int, ...]]  # each check, with its n; 0 for an identity or boxes
    alpha: Range = (0, 0)
    split: int = 1  # the starting slices in each slice of the grid
    box: str | None = None  # for a check on boxes, the box that they tile

    def to_json(self) -> Json:
        checks = {check: runs_of(ns) for check, ns in self.checks.items()}
        return {**vars(self), "checks": checks, "alpha": range_text(self.alpha)}

    @staticmethod
    def from_json(data: Json) -> "Unit":
        checks = {
            check: (0,) if ns == "0" else whole_numbers(ns, "n", MAX_N + 1) for check, ns in data["checks"].items()
        }
        low, _, high = data["alpha"].partition(":")
        if not (low + high).replace(".", "").isdigit():
            raise ValueError("α is not a plain decimal")
        alpha, box = (level(low), level(high or low)), data.get("box")
        return Unit(str(data["name"]), str(data["grid"]), checks, alpha, int(data["split"]), box and str(box))


@dataclass(frozen=True)
class Plan:
    grids: dict[str, str]  # every check and identity that the run knew of, with the grids on which it was run
    units: tuple[Unit, ...]

    def to_json(self) -> Json:
        return {"grids": self.grids, "units": [unit.to_json() for unit in self.units]}

    @staticmethod
    def from_json(data: Json) -> "Plan":
        units = tuple(map(Unit.from_json, data["units"]))
        if len({unit.name for unit in units}) < len(units):
            raise ValueError("two units have one name")
        return Plan({check: str(grid) for check, grid in data["grids"].items()}, units)


@dataclass(frozen=True)
class Manifest:
    """Two manifests are equal if one run may keep the other's records."""

    request: Request
    trusted_hash: str
    plan: Plan = field(compare=False)
    versions: dict[str, str] = field(compare=False)
    format: int = FORMAT

    @staticmethod
    def current(request: Request, plan: Plan) -> "Manifest":
        return Manifest(request, trusted_hash(), plan, versions())

    @staticmethod
    def from_json(data: Any) -> "Manifest | None":
        """None if the data are not a manifest."""
        if not isinstance(data, dict) or type(data.get("format")) is not int or data["format"] < 1:
            return None
        check_format(data["format"], "this run")
        try:
            if set(data["request"]) != set(Request.parse().to_json()):
                return None
            request = Request.parse(**data["request"])
            plan = Plan.from_json(format1.plan(request) if data["format"] == 1 else data["plan"])
            packages = {str(name): str(number) for name, number in data.get("versions", {}).items()}
            return Manifest(request, str(data["trusted_hash"]), plan, packages, data["format"])
        except (ArithmeticError, AttributeError, KeyError, TypeError, ValueError):
            return None

    def identity(self) -> Json:
        return {"format": self.format, "request": self.request.to_json(), "trusted_hash": self.trusted_hash}

    def to_bytes(self) -> bytes:
        data = {**self.identity(), "versions": self.versions, "plan": self.plan.to_json()}
        return json.dumps(data, indent=1).encode() + b"\n"

    def label(self, unit: Unit) -> Json:
        """What a record file carries, so that it cannot pass for another unit's or another run's."""
        label = {**self.identity(), "unit": unit.name}
        return label if self.format == 1 else label | {"plan": Plan(self.plan.grids, (unit,)).to_json()}
