"""What every row must satisfy by itself, without being recomputed."""

import numpy as np

from verify.recheck.claims import Request
from verify.recheck.rows import CHECKS, FAIL, PASS, UNDECIDED, Disagreement, Rows, about_rows, pack


def screen(rows: Rows, file: str, request: Request, sizes: dict[str, list[int]]) -> tuple[Rows, list[Disagreement]]:
    """The rows that belong to the run, and what is wrong with any row. `sizes` has the n wanted of each check."""
    belongs = np.zeros(len(rows), bool)
    for code in np.unique(rows["check"]):
        lo, hi = pack(*request.span(CHECKS[code]))
        mine = rows["check"] == code
        starts, stops = rows["alpha_lo"][mine], rows["alpha_hi"][mine]
        inside = (lo <= starts) & (starts <= stops) & (stops <= hi)
        belongs[mine] = inside & np.isin(rows["n"][mine], sizes.get(CHECKS[code], []))
    ordered = rows["margin_lo"] <= rows["margin_hi"]
    implied = np.select([rows["margin_lo"] > 0, rows["margin_hi"] < 0], [PASS, FAIL], UNDECIDED)
    faults = {
        "the request does not call for this row": ~belongs,
        "the row stands for a box, and only slices can be rechecked": rows["box"],
        "margin_lo and margin_hi are not an interval": ~ordered,
        "the status does not follow from the recorded margin": ordered & (rows["status"] != implied),
    }
    found = [item for reason, wrong in faults.items() for item in about_rows(reason, file, rows[wrong])]
    return rows[belongs & ~rows["box"]], found
