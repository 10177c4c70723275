"""Records as NumPy arrays, and the disagreements that name them."""

import math
from dataclasses import dataclass

import numpy as np

from verify import Json
from verify.recheck.boxes.domains import DOMAINS
from verify.recheck.expected.claims import FIRST_N, IDENTITIES, span_text

CHECKS = (*FIRST_N, *DOMAINS, *IDENTITIES)
STATUSES = ("pass", "fail", "undecided")
PASS, FAIL, UNDECIDED = range(3)
NAMED = 10  # rows named for one fault in one place; the rest are counted
MISSING = "no record covers this: a file or row is missing"
UNCALLED = "the request does not call for this row"

# An α is its 16 big-endian bytes, which NumPy sorts and compares exactly and in numerical order.
ROW = np.dtype(
    [
        ("file", "i4"),
        ("index", "i4"),
        ("check", "i1"),
        ("n", "i4"),
        ("alpha_lo", "S16"),
        ("alpha_hi", "S16"),
        ("depth", "i1"),
        ("probe", "?"),
        ("status", "i1"),
        ("margin_lo", "f8"),
        ("margin_hi", "f8"),
        ("x", "i4"),
        ("box", "S1"),  # widened in a file that has paths
    ]
)

Rows = np.ndarray
Row = np.void


def pack(*alphas: int) -> np.ndarray:
    return np.array([alpha.to_bytes(16) for alpha in alphas], "S16")


def unpack(alpha: bytes) -> int:
    return int.from_bytes(alpha.ljust(16, b"\0"), signed=True)  # NumPy drops trailing zero bytes


def ends(row: Row) -> tuple[int, int]:
    return unpack(row["alpha_lo"]), unpack(row["alpha_hi"])


@dataclass(frozen=True)
class Disagreement:
    reason: str
    file: str | None = None
    check: str | None = None
    n: int | None = None
    slice: str | None = None
    recorded: Json | None = None
    recomputed: Json | None = None
    box: str | None = None


def _number(value: float) -> float | str:
    return float(value) if math.isfinite(value) else str(value)  # JSON has no infinity


def about_row(reason: str, file: str, row: Row, recomputed: Json | None = None) -> Disagreement:
    recorded = {
        "status": STATUSES[row["status"]],
        "margin_lo": _number(row["margin_lo"]),
        "margin_hi": _number(row["margin_hi"]),
        "x": int(row["x"]),
    }
    check, n = CHECKS[row["check"]], int(row["n"])
    if check in DOMAINS:
        return Disagreement(reason, file, check, n, None, recorded, recomputed, row["box"].decode(errors="replace"))
    return Disagreement(reason, file, check, n, span_text(*ends(row)), recorded, recomputed)


def about_rows(reason: str, file: str, rows: Rows) -> list[Disagreement]:
    found = [about_row(reason, file, row) for row in rows[:NAMED]]
    if len(rows) > NAMED:
        found.append(Disagreement(f"{reason} ({len(rows) - NAMED:,} more rows)", file))
    return found
