"""Cut a request into units of work, one record file each.

The cut depends on the request alone. The summariser repeats it to learn which files and slices to
expect, so it is part of the record format: changing it needs a new format version.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from itertools import groupby, pairwise

from lemmas.claims import CLAIMS, Check, Identity
from lemmas.grids import COARSE, FINE, UNIT, Grid, Level
from lemmas.midp_closest import sampled_alphas
from verify.errors import InputError
from verify.request import Range, Request

GRIDS = {"fine": FINE, "coarse": COARSE}
N_PER_UNIT = {"fine": 10, "coarse": 4, "loop": 5, "samples": 50}
CELLS = 1_500_000  # limits held in memory for one n
GRID_SLICES = 10_000  # in one unit, for one n
LOOP_SPAN = 40_000  # of 1/α in one unit; the loop takes about 1.5 steps for each

STATED_WIDTHS_UP_TO = 1024  # the n past which the fine grid starts narrower

MAX_SLICES = 5 * 10**8
MAX_LIMITS = 2 * 10**10

Ends = tuple[list[Level], list[Level]]  # the lower and the upper ends of slices


@dataclass(frozen=True)
class Unit:
    name: str
    family: str
    claims_at: tuple[tuple[int, tuple[str, ...]], ...] = ()  # each n, with the claims to check there
    alpha: Range = (0, 0)
    split: int = 1  # the starting slices in each slice of the grid
    identities: tuple[Identity, ...] = ()

    def checks(self) -> dict[int, list[Check]]:
        return {
            n: [check for claim in claims for check in CLAIMS[claim].checks if n >= check.smallest_n]
            for n, claims in self.claims_at
        }

    def grid(self) -> Ends | None:
        """The starting slices, or None where the loop makes its own."""
        if self.family == "samples":
            return sampled_alphas(*self.alpha), sampled_alphas(*self.alpha)
        if self.family in GRIDS:
            ends = _grid_ends(self.family, self.alpha, self.split)
            return ends[:-1], ends[1:]
        return None


def _split(family: str, n: int) -> int:
    """Lemma A3 needs slices about n/160 times narrower. At large n, doubles cannot decide many of those that fail."""
    return 1 << ((n - 1) // 160).bit_length() if family == "fine" and n > STATED_WIDTHS_UP_TO else 1


@lru_cache(maxsize=2)
def _grid_ends(family: str, alpha: Range, split: int) -> list[Level]:
    return Grid(tuple((end, str(Fraction(width) / split)) for end, width in GRIDS[family].bands)).ends(*alpha)


def slices_per_n(family: str, alpha: Range, split: int = 1) -> int:
    """The number of starting slices; for the loop, roughly."""
    if family == "loop":
        return 3 * (UNIT // alpha[0] - UNIT // alpha[1]) // 2 + 1
    return len(_grid_ends(family, alpha, split)) - 1 if family in GRIDS else len(sampled_alphas(*alpha))


def _cuts(family: str, alpha: Range, largest_n: int) -> list[Level]:
    low, high = alpha
    if family in GRIDS:
        ends = _grid_ends(family, alpha, _split(family, largest_n))
        parts = -(-(len(ends) - 1) // min(CELLS // largest_n, GRID_SLICES))
        return [ends[(len(ends) - 1) * k // parts] for k in range(parts + 1)]
    if family == "loop":
        inverses = range(UNIT // high + LOOP_SPAN, UNIT // low - 1, LOOP_SPAN)
        return [low, *(UNIT // inverse for inverse in reversed(inverses)), high]
    return [low, high]


def _work(request: Request) -> dict[tuple[str, Range], dict[int, list[str]]]:
    """The claims to check at each n, for each grid. Claims on one grid share their limits."""
    work: dict[tuple[str, Range], dict[int, list[str]]] = {}
    for name, ns in request.needs().items():
        claim = CLAIMS[name]
        for n in ns:
            if any(n >= check.smallest_n for check in claim.checks):
                work.setdefault((claim.family, request.alpha_of(name)), {}).setdefault(n, []).append(name)
    return work


def _refuse_if_too_large(work: dict[tuple[str, Range], dict[int, list[str]]]) -> None:
    slices = limits = 0
    for (family, alpha), claims_at in work.items():
        count = slices_per_n(family, alpha)
        slices += count * sum(_split(family, n) for n in claims_at)
        limits += count * sum(claims_at) // (1 if family in GRIDS else 30)  # the loop skips most gaps
    if slices > MAX_SLICES or limits > MAX_LIMITS:
        loop = " (prop4 takes about 1.5/α steps for each n)" if any(f == "loop" for f, _ in work) else ""
        raise InputError(
            f"this plan starts from {slices:.1e} slices and {limits:.1e} limits, and the most allowed are "
            f"{MAX_SLICES:.0e} and {MAX_LIMITS:.0e}{loop}; ask for fewer claims, fewer n or a narrower range of α"
        )


def plan(request: Request) -> list[Unit]:
    work = _work(request)
    _refuse_if_too_large(work)
    identities = tuple(identity for claim in request.needs() for identity in CLAIMS[claim].identities)
    units = [Unit("algebra", "algebra", identities=identities)] if identities else []
    for (family, alpha), claims_at in work.items():
        for split, alike in groupby(sorted(claims_at), partial(_split, family)):
            ns = list(alike)
            for start in range(0, len(ns), N_PER_UNIT[family]):
                group = ns[start : start + N_PER_UNIT[family]]
                claims, name = tuple((n, tuple(claims_at[n])) for n in group), f"{family}_n{group[0]:05}-{group[-1]:05}"
                spans = pairwise(_cuts(family, alpha, group[-1]))
                units += [Unit(f"{name}_{part:03}", family, claims, span, split) for part, span in enumerate(spans)]
    return units
