"""Replay one slice: each quantity of each inequality at its worst x, and what refinement makes of it."""

from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

import numpy as np

from lemmas.arithmetic.balls import Balls
from lemmas.arithmetic.interface import Vector
from lemmas.claims import CLAIMS, Check
from lemmas.grids import UNIT, decimal
from lemmas.margins import STATUSES, evaluate
from lemmas.slices import Slices
from verify.errors import InputError
from verify.records.summary import Json, outward
from verify.request import Request, range_text
from verify.running.ladder import Batch, ladder
from verify.running.plan import slices_per_n
from verify.running.refine import Rows, refine
from verify.running.runner import prove

MOST_LIMITS = 2 * 10**7
LISTED_SLICES = 8  # a level with more is only counted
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
    steps = [step for step in check.steps(slices, n) if (step.check, step.x) == (check.id, x)]
    if not steps:
        return None
    step = min(steps, key=lambda step: step.margin.bounds()[1][0])
    quantities = {name: _enclosure(value, complement=True) for name, value in step.complements.items()}
    quantities |= {name: _enclosure(value) for name, value in step.values.items()}
    return {"x": x, "quantities": quantities, "margin": _enclosure(step.margin)}


def _slices(rows: Rows) -> Iterable[Json]:
    margins = rows.outcome.margins
    for k, j in enumerate(np.flatnonzero(rows.kept).tolist()):
        yield {
            "alpha": range_text((rows.lows[j], rows.highs[j])),
            "status": STATUSES[margins.status[k]],
            "x": int(margins.x[k]),
            "margin": outward((float(margins.lower[k]), float(margins.upper[k]))),
        }


def _level(rows: Rows) -> Json:
    counts = np.bincount(rows.outcome.margins.status, minlength=len(STATUSES)).tolist()
    listed = list(_slices(rows)) if sum(counts) <= LISTED_SLICES else None
    return {"depth": rows.depth, **dict(zip(STATUSES, counts, strict=True)), "slices": listed}


def explain(request: Request, x: int | None = None) -> Json:
    """The request's one claim, at its one n, with its range of α taken as a single slice."""
    (name,), (n,) = request.claims, request.ns
    claim, (low, high) = CLAIMS[name], request.alpha_of(name)
    if claim.by_hand and low < high:
        raise InputError(f"{name} is sampled at single values of α; give one, such as --alpha {decimal(high)}")
    if slices_per_n(claim.family, (low, high)) * n > MOST_LIMITS:
        raise InputError("this range is too wide to replay as one slice; narrow it, or use `run`")

    checks = [check for check in claim.checks if n >= check.smallest_n]
    slices = Slices(Balls(request.bits), [low], [high])
    margins = evaluate(checks, slices, n)
    levels = list(refine(Batch([low], [high], ladder(request.engine, request.bits)), n, checks))
    explained = {}
    for check in checks:
        own = margins[check.id]
        explained[check.id] = {
            "inequality": check.inequality,
            "status": STATUSES[own.status[0]],
            "x": int(own.x[0]),
            "margin": outward((float(own.lower[0]), float(own.upper[0]))),
            "detail": _at_x(check, slices, n, int(own.x[0]) if x is None else x),
            "refinement": [_level(rows) for rows in levels if rows.check == check.id and rows.depth and not rows.probe],
        }
    summary = prove(request)
    return {
        "verdict": summary["verdict"],
        "claim": name,
        "n": n,
        "alpha": range_text((low, high)),
        "r": decimal(UNIT - high),
        "s": decimal(UNIT - low),
        "bits": request.bits,
        "checks": explained,
        "summary": summary,
    }
