"""Check the halves and probes of one check at one n. A file holds them beside the slices that they come from."""

from collections import defaultdict
from collections.abc import Iterator

from verify.recheck.reading.rows import FAIL, PASS, UNDECIDED, Rows, unpack


def _slices(rows: Rows) -> Iterator[tuple[int, int, int]]:
    starts, stops = map(unpack, rows["alpha_lo"].tolist()), map(unpack, rows["alpha_hi"].tolist())
    return zip(rows["depth"].tolist(), starts, stops, strict=True)


def check_refinement(rows: Rows, may_refine: bool) -> tuple[list[int], dict[str, Rows]]:
    """The upper ends of the slices that neither pass nor have both halves, and the faulty rows by reason."""
    # Nearly all rows are starting slices that pass, and need no more thought.
    rows = rows[(rows["depth"] != 0) | (rows["status"] != PASS) | rows["probe"]]
    slices, probes = rows[~rows["probe"]], rows[rows["probe"]]
    faults: dict[str, list[int]] = defaultdict(list)
    place: dict[tuple[int, int, int], int] = {}
    for k, key in enumerate(_slices(slices)):
        if place.setdefault(key, k) != k and key[0] != 0:
            faults["the slice is recorded twice"].append(k)

    status = slices["status"].tolist()
    reached = {key for key in place if key[0] == 0}
    failed_ends: set[int] = set()
    open_ends = []
    for (depth, lo, hi), k in sorted(place.items()):
        if (depth, lo, hi) not in reached:
            faults["the slice is not a half of a failed slice"].append(k)
        elif status[k] == UNDECIDED:
            open_ends.append(hi)
        elif status[k] == FAIL:
            failed_ends |= {lo, hi}
            middle = (lo + hi) // 2
            halves = {(depth + 1, lo, middle), (depth + 1, middle, hi)} if may_refine and lo < middle else set()
            halves = {half for half in halves if half in place}
            reached |= halves
            if len(halves) < 2:
                open_ends.append(hi)
            if len(halves) == 1:
                faults["one half of this failed slice is missing"].append(k)

    found = {reason: slices[places] for reason, places in faults.items()}
    seen: set[tuple[int, int, int]] = set()
    stray = []
    for k, key in enumerate(_slices(probes)):
        if key in seen or key[1] != key[2] or key[1] not in failed_ends or probes["status"][k] != FAIL:
            stray.append(k)
        seen.add(key)
    return open_ends, found | {"the probe is repeated, or is not a failure at an end of a failed slice": probes[stray]}
