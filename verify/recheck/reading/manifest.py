"""Read a run's manifest."""

import json
import re
from dataclasses import dataclass
from pathlib import Path

from verify import Json
from verify.errors import InputError, unreadable
from verify.recheck.boxes.domains import LAST_SLICED_N
from verify.recheck.expected.claims import CLAIMS, NONEMPTY, ONE, units
from verify.recheck.expected.request import Request
from verify.recheck.reading.rows import CHECKS

MANIFEST = "manifest.json"
FORMAT = 2
UNRECORDED = {1: (NONEMPTY, "located", "loop-inner"), 2: ()}  # by format, the checks that have no rows
MOST_N = 20_000
LABEL = ("format", "request", "trusted_hash")  # what each record file repeats


@dataclass(frozen=True)
class Manifest:
    request: Request  # of the claims that `recheck` knows
    label: Json  # what each of the run's files must carry
    plan: Json  # which has no say in coverage
    unknown_claims: list[str]  # added to the suite, and not yet to `recheck`
    unknown_checks: list[str]


def _request(fields: Json, record_format: int) -> Request:
    claims = tuple(claim for claim in fields["claims"] if claim in CLAIMS)
    sizes: set[int] = set()
    every_n, unrecorded = record_format > 1 and fields["n"] == "all", UNRECORDED[record_format]
    for part in (f"1-{LAST_SLICED_N}" if every_n else fields["n"]).split(","):
        first, _, last = part.partition("-")
        if not 1 <= int(first) <= int(last or first) <= MOST_N:
            raise ValueError("n is out of range")
        sizes.update(range(int(first), int(last or first) + 1))
    if fields["alpha"] is None:
        return Request(claims, frozenset(sizes), None, unrecorded, every_n)
    match = re.fullmatch(r"([\d.]+)(?::([\d.]+))?", fields["alpha"])
    if not match or not (lo := units(match[1])) <= (hi := units(match[2] or match[1])) < ONE // 2:
        raise ValueError("alpha is out of range")
    if (hi if every_n else lo) == 0:
        raise ValueError("alpha is 0")
    return Request(claims, frozenset(sizes), (lo, hi), unrecorded, every_n)


def _manifest(fields: Json) -> Manifest:
    """Raises ValueError, or the error of a missing or mistyped field, if they are damaged."""
    record_format, claims = fields["format"], fields["request"]["claims"]
    if type(record_format) is not int or record_format not in UNRECORDED:
        raise ValueError("unknown format")
    if not isinstance(claims, list) or not claims or not all(isinstance(claim, str) for claim in claims):
        raise ValueError("no list of claims")
    plan = fields["plan"] if record_format > 1 else {}
    if not isinstance(plan, dict):
        raise ValueError("no plan")
    grids = plan["grids"] if isinstance(plan.get("grids"), dict) else {}
    return Manifest(
        _request(fields["request"], record_format),
        {key: fields[key] for key in LABEL},
        plan,
        unknown_claims=[claim for claim in claims if claim not in CLAIMS],
        unknown_checks=[check for check in grids if check not in CHECKS],
    )


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    fix = "restore it, or make the run again in a new folder"
    try:
        fields = json.loads(path.read_bytes())
        if fields["format"] > FORMAT:
            raise InputError(
                f"{folder} has record format {fields['format']}, and this version reads up to {FORMAT}; "
                "upgrade lcc-verify"
            )
        return _manifest(fields)
    except InputError:
        raise
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(
            f"{folder} is not a run: it has no manifest.json; give a folder that `lcc-verify run` wrote"
        ) from None
    except OSError as error:
        raise unreadable(path, error) from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{path} is damaged, or is not a run's manifest; {fix}") from None
