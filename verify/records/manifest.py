"""The manifest: what a folder of records was asked for, and which code answered."""

import json
from dataclasses import dataclass, field
from typing import Any

from verify.errors import InputError
from verify.provenance import trusted_hash, versions
from verify.records.format import FORMAT
from verify.request import Request


def check_format(version: Any, what: str) -> None:
    if type(version) is int and version > FORMAT:
        raise InputError(f"{what} is in format {version}, and this release reads up to {FORMAT}; upgrade lcc-verify")
    if version != FORMAT:
        raise ValueError(f"{what} has no valid format version")


@dataclass(frozen=True)
class Manifest:
    request: Request
    trusted_hash: str
    versions: dict[str, str] = field(compare=False)

    @staticmethod
    def current(request: Request) -> "Manifest":
        return Manifest(request, trusted_hash(), versions())

    @staticmethod
    def from_json(data: Any) -> "Manifest | None":
        """None if the data are not a manifest."""
        if not isinstance(data, dict) or type(data.get("format")) is not int or data["format"] < 1:
            return None
        check_format(data["format"], "this run")
        try:
            if set(data["request"]) != set(Request.parse().to_json()):
                return None
            packages = {str(name): str(number) for name, number in data.get("versions", {}).items()}
            return Manifest(Request.parse(**data["request"]), str(data["trusted_hash"]), packages)
        except (AttributeError, KeyError, TypeError, ValueError):
            return None

    def to_json(self) -> dict[str, Any]:
        return {**self._identity(), "versions": self.versions}

    def to_bytes(self) -> bytes:
        return json.dumps(self.to_json(), indent=1).encode() + b"\n"

    def label(self, unit: str) -> dict[str, Any]:
        """What a record file carries, so that it cannot pass for another unit's or another run's."""
        return {**self._identity(), "unit": unit}

    def _identity(self) -> dict[str, Any]:
        return {"format": FORMAT, "request": self.request.to_json(), "trusted_hash": self.trusted_hash}
