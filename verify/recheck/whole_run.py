"""Recheck a run: every file and scope, every row's status, the tiling, and a selection of margins."""

from collections import Counter
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pathlib import Path

from verify import Json
from verify.errors import UndecidedError
from verify.recheck.comparison import compare
from verify.recheck.expected.claims import NONEMPTY
from verify.recheck.reading.files import read_file, record_paths
from verify.recheck.reading.manifest import read_manifest
from verify.recheck.reading.rows import CHECKS, Disagreement
from verify.recheck.reading.scopes import Scopes
from verify.recheck.reading.screening import screen
from verify.recheck.reading.summary import BEYOND, check_summary
from verify.recheck.selection import Selection
from verify.recheck.slices.emptiness import empty_interval
from verify.recheck.tiling import Tiling

Progress = Callable[[str, int, int], None]  # the stage, the steps done, and the steps in all


def _covered(tiling: Tiling, progress: Progress) -> tuple[dict[str, bool], dict[str, str]]:
    """Whether passing rows cover each claim; and why not, where there is more to say than that."""
    request = tiling.request
    tiles = {claim: tiling.tiles(claim) for claim in request.claims}
    causes = {claim: BEYOND for claim in request.claims if not request.reaches_every_n(claim)}
    if gaps := [n for check, n in tiling.unproved if check == NONEMPTY]:
        causes["prop2"] = (
            f"an equal-tail interval may be empty at n = {min(gaps)}: "
            f"passing {NONEMPTY} rows do not cover its range past the bound by hand"
        )
    elif NONEMPTY in request.unrecorded and tiles.get("prop2"):
        cause = empty_interval(request, partial(progress, "Looking for empty intervals"))
        if cause:
            tiles["prop2"], causes["prop2"] = False, cause
    return tiles, causes


def recheck(folder: Path, sample: int, seed: int, progress: Progress) -> Json:
    """The result, as `lcc-verify recheck --json` prints it."""
    manifest = read_manifest(folder)
    paths = record_paths(folder)
    names = [f"records/{path.name}" for path in paths]
    scopes, tiling, selection = Scopes(manifest.plan), Tiling(manifest.request), Selection(sample, seed)
    of_files: list[Disagreement] = []
    of_rows: list[Disagreement] = []
    units: dict[str | None, str] = {}
    total = 0
    for number, (path, name) in enumerate(zip(paths, names, strict=True)):
        progress("Reading files", number, len(paths))
        file = read_file(path, number, manifest)
        of_files += [Disagreement(fault, name) for fault in file.faults]
        if file.rows is None:
            continue
        total += len(file.rows)
        rows, faults = screen(file.rows, name, manifest)
        of_rows += faults
        rows = scopes.admit(rows, name, file.unit, file.label)
        selection.add(rows)
        if units.setdefault(file.unit, name) == name:
            of_rows += tiling.add(rows, name)
        else:
            of_files.append(Disagreement(f"duplicated file: {units[file.unit]} holds the same unit", name))
    holes = tiling.finish()
    tiles, causes = _covered(tiling, progress)

    chosen, drawn = selection.chosen()
    of_margins, undecided = [], []
    for done, row in enumerate(chosen):
        progress("Recomputing records", done, len(chosen))
        try:
            if disagreement := compare(row, names[row["file"]], seed):
                of_margins.append(disagreement)
        except UndecidedError as error:
            undecided.append(error)

    of_summary = check_summary(folder, manifest, tiles, causes, scopes)
    found = of_files + scopes.disagreements() + of_margins + of_summary + of_rows + holes
    if undecided and not found:  # a disagreement elsewhere is a result all the same
        raise undecided[0]
    counts = Counter(chosen["check"].tolist())
    not_rechecked = manifest.unknown_claims + manifest.unknown_checks
    unless_different = "incomplete" if not_rechecked else "confirmed"
    return {
        "verdict": "different" if found else unless_different,
        "request": manifest.label["request"],
        "seed": seed,
        "counts": {
            "files": len(paths),
            "rows": total,
            "recomputed": len(chosen),
            "sampled": drawn,
            "disagreements": len(found),
        },
        "recomputed": {CHECKS[code]: counts[code] for code in sorted(counts)},
        "not_rechecked": not_rechecked,
        "tiles": tiles,
        "disagreements": [asdict(item) for item in found],
    }
