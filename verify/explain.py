"""Replay one slice: each quantity of each inequality at its worst x, and what refinement makes of it."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from math import sqrt

import numpy as np

from lemmas.arithmetic.balls import Balls
from lemmas.arithmetic.interface import Vector
from lemmas.boxes import PATH, Boxes
from lemmas.checks import Check, Claim
from lemmas.claims import BOX_CHECKS, CHECKS, CLAIMS, IDENTITIES
from lemmas.levels import UNIT, Range
from lemmas.slices import Slices, Step
from lemmas.verdict.coverage import coverage, place
from lemmas.verdict.evaluator import evaluate, evaluate_boxes
from lemmas.verdict.rows import PASS, STATUSES, Rows
from lemmas.verdict.verdicts import union
from verify import Json
from verify.errors import InputError
from verify.records.format import Tried
from verify.records.summary import outward
from verify.request import Request, decimal, range_text
from verify.running.ladder import Batch, ladder
from verify.running.plan import slices_per_n
from verify.running.refine import refine
from verify.running.runner import prove
from verify.running.subdivide import subdivide

MOST_LIMITS = 2 * 10**7
LISTED_SLICES = 8  # a depth with more is only counted
OWNERS = {check.id: claim for claim in CLAIMS.values() for check in claim.checks}  # a route's checks have none
_EXACT = Context(prec=1200)


def _enclosure(vector: Vector, complement: bool = False) -> list[str]:
    low, high = (float(bound[0]) for bound in vector.bounds())
    if not complement or not np.isfinite([low, high]).all():
        return outward((low, high))
    places = Decimal(10) ** max(Decimal(abs(high)).adjusted() - 16, -30)  # those that the complement has
    ends = zip((high, low), (ROUND_FLOOR, ROUND_CEILING), strict=True)
    return [
        f"{_EXACT.subtract(1, Decimal(end)).quantize(places, mode, _EXACT).normalize(_EXACT):f}" for end, mode in ends
    ]


def _at_x(check: Check, slices: Slices, n: int, x: int) -> Json | None:
    def row_of(step: Step, vector: Vector) -> Vector:
        return vector[np.flatnonzero(step.x == x), :] if vector.shape[0] > 1 else vector

    steps = [step for step in check.steps(slices, n) if step.check == check.id and x in step.x]
    if not steps:
        return None
    step = min(steps, key=lambda step: row_of(step, step.margin).bounds()[1][0])
    rivals = {f"g(x{side:+}, p)": f"g({x + side}, p)" for side in (-1, 1)}
    quantities = {
        rivals.get(name, name): _enclosure(row_of(step, value), complement=name in step.complements)
        for name, value in {**step.complements, **step.values}.items()
    }
    return {"x": x, "quantities": quantities, "margin": _enclosure(row_of(step, step.margin))}


def _row(rows: Rows, j: int) -> Json:
    at = place(rows, j)
    return {"status": STATUSES[rows.status[j]], "x": at.x, "margin": outward(at.margin)}


def _counts(rows: Rows) -> dict[str, int]:
    return dict(zip(STATUSES, np.bincount(rows.status, minlength=len(STATUSES)).tolist(), strict=True))


def _one_depth(tried: Tried) -> Json:
    rows, listed = tried.rows, None
    if len(rows.table) <= LISTED_SLICES:
        listed = [{"alpha": range_text(place(rows, j).alpha), **_row(rows, j)} for j in range(len(rows.table))]
    return {"depth": tried.depth, **_counts(rows), "slices": listed}


def _require_one_slice(claim: Claim, n: int, alpha: Range) -> None:
    """Below the paper's range, the printed (A.22) needs about 1/√α slices."""
    low, high = alpha
    if claim.samples and low < high:
        raise InputError(f"{claim.id} is sampled at single values of α; give one, such as --alpha {decimal(high)}")
    needed = slices_per_n(claim.grid, alpha) + (claim.grid == "coarse") * 3 * (sqrt(UNIT / low) - sqrt(UNIT / high))
    if needed * n > MOST_LIMITS:
        raise InputError("this range is too wide to replay as one slice; narrow it, or use `run`")


def _replay(checks: list[Check], n: int, alpha: Range, x: int | None, bits: int) -> tuple[Json, list[Tried]]:
    low, high = alpha
    slices = Slices(Balls(bits), [low], [high])
    margins = evaluate(checks, slices, n)
    depths = list(refine(Batch.of([low], [high], ladder("auto", bits)), n, checks))
    explained = {}
    for check in checks:
        row = _row(margins[check], 0)
        explained[check.id] = {
            "inequality": check.inequality,
            **row,
            "detail": _at_x(check, slices, n, row["x"] if x is None else x),
            "refinement": [_one_depth(t) for t in depths if t.rows.check == check.id and t.depth and not t.probe],
        }
    ends = {"alpha": range_text(alpha), "r": decimal(UNIT - high), "s": decimal(UNIT - low)}
    return {"n": n, **ends, "bits": bits, "checks": explained}, depths


def require_known(name: str) -> None:
    """A claim, or a check on slices."""
    if name in BOX_CHECKS:
        raise InputError(f"{name} is checked on boxes; give one from a run, or the whole domain with --box ''")
    if name in IDENTITIES:
        raise InputError(f"{name} is exact algebra, with no slice to replay. It checks: {IDENTITIES[name].statement}")
    if name not in CLAIMS and name not in CHECKS:
        raise InputError(f"unknown claim or check {name[:40]!r}; choose from {', '.join([*CLAIMS, *CHECKS])}")


def explain_check(name: str, n: int, alpha: Range, x: int | None, bits: int) -> Json:
    """One check, on one slice. The verdict is on that check alone."""
    if not CHECKS[name].xs(n):
        raise InputError(f"{name} has no inequality at n = {n}; give a larger n")
    if name in OWNERS:
        _require_one_slice(OWNERS[name], n, alpha)
    result, depths = _replay([CHECKS[name]], n, alpha, x, bits)
    passed = union(span for tried in depths for span in coverage(tried.rows).passed)
    return {"verdict": "proved" if passed == [alpha] else "inconclusive", "claim": name, **result, "summary": None}


def explain(request: Request, x: int | None = None) -> Json:
    """The request's one claim, at its one n, with its range of α taken as a single slice."""
    (name,), (n,) = request.claims, request.ns
    claim, alpha = CLAIMS[name], request.alpha_of(name)
    _require_one_slice(claim, n, alpha)
    result, _ = _replay([check for check in claim.checks if check.xs(n)], n, alpha, x, request.bits)
    summary = prove(request)
    return {"verdict": summary["verdict"], "claim": name, **result, "summary": summary}


def explain_box(name: str, path: str, x: int | None, bits: int) -> Json:
    """One box: its ends, each quantity of its worst case (or of case x), and what halving makes of it."""
    if name not in BOX_CHECKS:
        raise InputError(f"with --box, name a check on boxes and not {name[:40]!r}: {', '.join(BOX_CHECKS)}")
    check = BOX_CHECKS[name]
    letters = "abcd"[: len(check.domain)] + "ABCD"[: len(check.domain)]
    if len(path) > PATH.itemsize or path.strip(letters):
        raise InputError(
            f"a box of {name} is a path of up to {PATH.itemsize} of the letters {letters}; copy one from a run"
        )
    if x is not None and x not in check.xs:
        raise InputError(f"the cases of {name} are x = {check.xs[0]} to {check.xs[-1]}, not {x}")
    paths = np.array([path], PATH)
    boxes, rows = Boxes(Balls(bits), check.domain, paths), evaluate_boxes(check, Balls(bits), paths)
    row = _row(rows, 0)
    cases = [case for case in check.cases(boxes) if case.x == (row["x"] if x is None else x)]
    halved = subdivide(check, ladder("auto", bits)[0], path) if rows.status[0] != PASS else rows
    return {
        "verdict": "proved" if (halved.status == PASS).all() else "inconclusive",
        "check": name,
        "inequality": check.inequality,
        "box": path,
        "bits": bits,
        "ends": {
            axis: [f"{float(end.estimate()[0]):.15g}" for end in (low, high)]
            for axis, low, high in zip(check.domain, boxes.lows, boxes.highs, strict=True)
        },
        **row,
        "case": cases[0].x if cases else None,
        "quantities": {label: _enclosure(value) for case in cases for label, value in case.values.items()},
        "refined": _counts(halved),
    }
