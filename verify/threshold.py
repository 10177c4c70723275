"""Bracket the α at which a claim first stops being provable, for one n."""

from collections.abc import Sequence
from math import sqrt

from lemmas.checks import Claim
from lemmas.claims import CHECKS, CLAIMS
from lemmas.levels import Level, level
from lemmas.verdict.coverage import Place
from lemmas.verdict.verdicts import Evidence
from verify import Json
from verify.errors import InputError
from verify.records.summary import witness_json
from verify.request import DEFAULT_BITS, HALF, Request, decimal, range_text
from verify.running.estimate import STARTING, estimate
from verify.running.plan import plan
from verify.running.units import tallies_in_memory

STEP = level("0.000001")
TOP = HALF - STEP
SAMPLED = 16  # how many n are planned for an estimate


def _claim_with_a_threshold(name: str) -> Claim:
    if CLAIMS[name].samples:
        raise InputError(f"{name} is proved by hand for every α, so it has no threshold; choose another claim")
    return CLAIMS[name]


def _request(claim: Claim, n: int, low: Level, high: Level) -> Request:
    return Request((claim.id,), (n,), (low, high), "auto", DEFAULT_BITS)


def _seconds_at(claim: Claim, n: int) -> float:
    """Closing in on the boundary costs a multiple of one pass over α. The multiple is fitted to n up to 400."""
    units = plan(_request(claim, n, claim.alpha[0], TOP)).plan.units
    return min(1.1 * sqrt(n), 20) * sum(estimate(unit, "auto", DEFAULT_BITS).seconds for unit in units)


def seconds_for(name: str, ns: Sequence[int]) -> float:
    """Roughly how long these thresholds take."""
    claim, count = _claim_with_a_threshold(name), min(len(ns), SAMPLED)
    sample = [ns[(2 * k + 1) * len(ns) // (2 * count)] for k in range(count)]
    return STARTING + sum(_seconds_at(claim, n) for n in sample) * len(ns) / count


def _prove(claim: Claim, n: int, low: Level, high: Level) -> tuple[Evidence, list[Place]]:
    """The evidence, and single α at which a check of the claim, or of one it rests on, certainly fails."""
    request = _request(claim, n, low, high)
    stage = f"Proving {claim.id} at n = {n}, α {range_text((low, high))}"
    evidence = Evidence(tally.coverage for tally in tallies_in_memory(plan(request), stage))
    needs = request.needs().items()
    return evidence, [place for name, ns in needs for place in evidence.witnesses(CLAIMS[name], ns, (low, high))]


def _narrow(claim: Claim, n: int, proved: Level, failing: Level) -> tuple[Level, Level]:
    """Bisect on multiples of STEP, to a failing α and the multiple just below it."""
    below = proved // STEP * STEP
    rounded_up = -(-failing // STEP) * STEP
    if _prove(claim, n, rounded_up, rounded_up)[1]:
        failing = rounded_up
    while failing - below > STEP:
        middle = below + max((failing - below) // (2 * STEP), 1) * STEP
        below, failing = (below, middle) if _prove(claim, n, middle, middle)[1] else (middle, failing)
    return below, failing


def _at_upper(claim: Claim, n: int, upper: Level) -> Json:
    evidence, failures = _prove(claim, n, upper, upper)
    if examples := evidence.counterexamples(claim, [n], (upper, upper)):
        reason = CHECKS[examples[0].check].refutes
        return {"at_upper": "refuted", "witness": witness_json(examples[0]), "reason": reason}
    witness = failures[0]
    owner = next(other.id for other in CLAIMS.values() if CHECKS[witness.check] in other.checks)
    reason = "it is only a sufficient condition" if owner == claim.id else f"it belongs to {owner}, on which this rests"
    return {"at_upper": "condition-fails", "witness": witness_json(witness), "reason": reason}


def threshold(name: str, n: int) -> Json:
    """The claim is proved from the bottom of the paper's range to `lower`, and certainly fails at `upper`.

    Point checks only guide the search: `lower` is always the end of a range that slices have tiled.
    """
    claim = _claim_with_a_threshold(name)
    start = proved = claim.alpha[0]
    lower, upper = TOP, None
    while proved < lower:
        evidence, failures = _prove(claim, n, proved, lower)
        ranges = evidence.established(claim, n, (proved, lower))
        proved = max((high for low, high in ranges if low == proved), default=proved)
        if proved < lower:
            if not failures:
                break
            lower, upper = _narrow(claim, n, proved, min(witness.alpha[0] for witness in failures))

    at_upper = dict.fromkeys(("at_upper", "witness", "reason")) if upper is None else _at_upper(claim, n, upper)
    return {
        "verdict": "proved" if start < lower <= proved else "inconclusive",
        "claim": name,
        "n": n,
        "proved_from": decimal(start),
        "lower": decimal(min(lower, proved // STEP * STEP)) if proved > start else None,
        "upper": None if upper is None else decimal(upper),
        **at_upper,
    }
