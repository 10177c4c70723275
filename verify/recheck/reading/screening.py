"""What every row must satisfy by itself, without being recomputed."""

import numpy as np

from verify.recheck.boxes.domains import DOMAINS, LONGEST_PATH, alphabet
from verify.recheck.reading.manifest import Manifest
from verify.recheck.reading.rows import CHECKS, FAIL, PASS, UNCALLED, UNDECIDED, Disagreement, Rows, about_rows, pack


def _names_a_box(check: str, rows: Rows) -> np.ndarray:
    lengths = np.char.str_len(rows["box"])
    letters_fit = np.char.strip(rows["box"], alphabet(check).encode()) == b""
    return letters_fit & (lengths <= LONGEST_PATH) & (lengths == rows["depth"]) & ~rows["probe"]


def screen(rows: Rows, file: str, manifest: Manifest) -> tuple[Rows, list[Disagreement]]:
    """The rows that belong to the run, and what is wrong with any row."""
    request = manifest.request
    belongs, bad_box, stray_box = np.zeros(len(rows), bool), np.zeros(len(rows), bool), rows["box"] != b""
    for code in np.unique(rows["check"]):
        lo, hi = pack(*request.reach(CHECKS[code]))
        mine = rows["check"] == code
        starts, stops = rows["alpha_lo"][mine], rows["alpha_hi"][mine]
        inside = (lo <= starts) & (starts <= stops) & (stops <= hi)
        belongs[mine] = inside & np.isin(rows["n"][mine], request.allowed_n.get(CHECKS[code], []))
        if CHECKS[code] in DOMAINS:
            bad_box[mine], stray_box[mine] = ~_names_a_box(CHECKS[code], rows[mine]), False
    ordered = rows["margin_lo"] <= rows["margin_hi"]
    implied = np.select([rows["margin_lo"] > 0, rows["margin_hi"] < 0], [PASS, FAIL], UNDECIDED)
    faults = {
        UNCALLED: ~belongs,
        "the row stands for a box, but its check has none": stray_box,
        "the row's path, depth and probe do not name a box of its check": bad_box,
        "margin_lo and margin_hi are not an interval": ~ordered,
        "the status does not follow from the recorded margin": ordered & (rows["status"] != implied),
    }
    if manifest.unknown_claims:  # which may rest on any row
        del faults[UNCALLED]
    found = [item for reason, wrong in faults.items() for item in about_rows(reason, file, rows[wrong])]
    return rows[belongs & ~stray_box & ~bad_box], found
