"""The kinds of entry in the registry."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from lemmas import identities
from lemmas.boxes import Boxes, Case, Domain
from lemmas.levels import PAPER_ALPHA, UNIT, Level, Range
from lemmas.slices import Slices, Step


@dataclass(frozen=True, eq=False)
class Check:
    """An inequality on a slice."""

    id: str
    inequality: str
    steps: Callable[[Slices, int], Iterator[Step]]
    xs: Callable[[int], Sequence[int]]  # for each n, the x that a pass must cover; with none, it does not apply
    limits_of: tuple[int, ...] = (0,)  # it uses the OLC limits of n plus each of these
    chain: bool = False  # each x relies on the one before, so it stops at the first that does not pass
    printed: bool = True  # the paper states it
    needed: bool = True  # the verdict depends on it
    refutes: str | None = None  # what a failure at a single α shows, if it contradicts the proposition
    by_hand_up_to: Callable[[int], Level] | None = None  # for each n, an α up to which docs/trust.md proves it
    is_coverage: bool = False  # at a single α, the margin is a coverage less 1 − α


@dataclass(frozen=True)
class Identity:
    """Algebra that is checked exactly, once for all n and α."""

    id: str
    statement: str
    residuals: Callable[[], list[identities.Polynomial]]


@dataclass(frozen=True, eq=False)
class BoxCheck:
    """An inequality on a domain of real variables, which holds once passing boxes tile the domain."""

    id: str
    inequality: str
    cases: Callable[[Boxes], Iterator[Case]]
    domain: Domain
    xs: Sequence[int] = (0,)
    needs: Callable[[int], Sequence[str]] = lambda x: ("conclusion",)  # the cases that a pass must cover at each x
    constants: tuple[object, ...] = ()  # that its margins depend on

    @property
    def scope(self) -> str:
        """What a box's path is relative to. Stored boxes count only for the scope on which they were computed."""
        axes = [f"{axis} {low}:{high}" for axis, (low, high) in self.domain.items()]
        return ", ".join([*axes, f"x {self.xs[0]}:{self.xs[-1]}", *map(str, self.constants)])


@dataclass(frozen=True)
class Route:
    """Proves a claim at one n, within `alpha`, where its checks pass, if its boxes tile and its algebra holds."""

    checks: tuple[Check, ...] = ()
    boxes: tuple[BoxCheck, ...] = ()
    identities: tuple[Identity, ...] = ()
    alpha: Range = (0, UNIT)
    least_n: int = 1
    grid: str = "whole"  # names the starting slices of its checks


@dataclass(frozen=True)
class Claim:
    id: str
    title: str
    statement: str
    grid: str  # names the starting slices
    checks: tuple[Check, ...]
    identities: tuple[Identity, ...] = ()
    alpha: Range = PAPER_ALPHA
    rests_on: tuple[tuple[str, int], ...] = ()  # (claim, k): that claim at n + k, over the same α
    samples: Callable[[Level, Level], list[Level]] | None = None  # run at these α only, which proves nothing
    notation: str = ""  # of the quantities that its steps show
    note: str = ""  # where the printed proof needs care, whatever the run finds
    note_at: int | None = None  # the only n that the note concerns
    routes: tuple[Route, ...] = ()  # other proofs than the paper's

    @property
    def paper_route(self) -> Route:
        return Route(tuple(check for check in self.checks if check.needed), identities=self.identities)
