"""Read a run's manifest."""

import json
import re
from pathlib import Path

from verify import Json
from verify.errors import InputError, unreadable
from verify.recheck.boxes.domains import LAST_SLICED_N
from verify.recheck.expected.claims import CLAIMS, NONEMPTY, ONE, units
from verify.recheck.expected.request import Request

MANIFEST = "manifest.json"
FORMAT = 2
UNRECORDED = {1: (NONEMPTY, "located", "loop-inner"), 2: ()}  # by format, the checks that have no rows
MOST_N = 20_000
LABEL = ("format", "request", "trusted_hash")  # what each record file repeats


def _request(fields: Json, record_format: int) -> Request:
    claims = tuple(fields["claims"])
    if not claims or not set(claims) <= set(CLAIMS):
        raise ValueError("unknown claims")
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


def read_manifest(folder: Path) -> tuple[Request, Json, Json]:
    """The request, the label that the run's files must carry, and the plan, which has no say in coverage."""
    path = folder / MANIFEST
    fix = "restore it, or make the run again in a new folder"
    try:
        manifest = json.loads(path.read_bytes())
        if manifest["format"] > FORMAT:
            raise InputError(
                f"{folder} has record format {manifest['format']}, and this version reads up to {FORMAT}; "
                "upgrade lcc-verify"
            )
        if type(manifest["format"]) is not int or manifest["format"] not in UNRECORDED:
            raise ValueError("unknown format")
        plan = manifest["plan"] if manifest["format"] > 1 else {}
        if not isinstance(plan, dict):
            raise ValueError("no plan")
        return _request(manifest["request"], manifest["format"]), {key: manifest[key] for key in LABEL}, plan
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
