"""What a run is asked to prove, and the limits on what may be asked."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from lemmas.claims import CLAIMS
from lemmas.levels import DECIMALS, UNIT, Level, Range
from lemmas.propose.grids import SMALLEST_ALPHA
from verify.errors import InputError
from verify.parsing import Number, exact, runs_of, whole, whole_numbers

PAPER_MAX_N, MAX_N = 200, 20_000
HALF = UNIT // 2
MAX_JOBS = 1024
MIN_BITS, DEFAULT_BITS, MAX_BITS = 53, 128, 4096
ENGINES = ("auto", "arb")


def decimal(alpha: Level) -> str:
    whole, part = divmod(alpha, UNIT)
    return f"{whole}.{part:0{DECIMALS}d}".rstrip("0").rstrip(".")


def parse_alpha(value: Number) -> Level:
    scaled = exact(value, "α") * UNIT
    if not 0 < scaled < HALF:
        raise InputError(f"α is the one-tail level and must lie strictly between 0 and 0.5, not {value}")
    if scaled < SMALLEST_ALPHA:
        raise InputError(f"α must be at least 1e-12, not {value}")
    if scaled.denominator != 1:
        raise InputError(f"α has more than {DECIMALS} decimal places; round it")
    return scaled.numerator


def parse_range(text: str) -> Range:
    """`LO:HI`, or a single α."""
    parts = text.split(":")
    if len(parts) > 2 or not all(part.strip() for part in parts):
        raise InputError(f"α must look like 0.025 or 0.0001:0.27, not {text[:40]!r}")
    low, high = parse_alpha(parts[0]), parse_alpha(parts[-1])
    if low > high:
        raise InputError(f"the range of α is reversed; write {range_text((high, low))}")
    return low, high


def range_text(alpha: Range) -> str:
    return ":".join(dict.fromkeys(map(decimal, alpha)))


def parse_claim(name: str) -> str:
    if name.lower() not in CLAIMS:
        raise InputError(f"unknown claim {name[:40]!r}; choose from {', '.join(CLAIMS)}")
    return name.lower()


@dataclass(frozen=True)
class Request:
    claims: tuple[str, ...]
    ns: tuple[int, ...]
    alpha: Range | None  # None: each claim's range in the paper
    engine: str
    bits: int

    @staticmethod
    def parse(
        claims: Iterable[str] = (),
        n: str | int = f"1-{PAPER_MAX_N}",
        alpha: Number | None = None,
        engine: str = "auto",
        bits: Number = DEFAULT_BITS,
    ) -> "Request":
        asked = {parse_claim(name) for name in claims} or set(CLAIMS)
        if engine not in ENGINES:
            raise InputError(f"unknown engine {engine[:40]!r}; choose {' or '.join(ENGINES)}")
        span = None if alpha is None else parse_range(str(alpha))
        return Request(
            tuple(claim for claim in CLAIMS if claim in asked),
            whole_numbers(str(n), "n", MAX_N),
            None if all(CLAIMS[claim].alpha == span for claim in asked) else span,
            engine,
            whole(bits, "bits", MIN_BITS, MAX_BITS),
        )

    def to_json(self) -> dict[str, Any]:
        """The arguments of `parse` that give this request."""
        return {
            "claims": list(self.claims),
            "n": runs_of(self.ns),
            "alpha": None if self.alpha is None else range_text(self.alpha),
            "engine": self.engine,
            "bits": self.bits,
        }

    def alpha_of(self, claim: str) -> Range:
        return self.alpha or CLAIMS[claim].alpha

    def needs(self) -> dict[str, list[int]]:
        """The n for which each claim must be run: those asked for, and those that other claims rest on."""
        needed = {claim: set(self.ns) if claim in self.claims else set() for claim in CLAIMS}
        for claim in reversed(CLAIMS.values()):  # a claim rests only on earlier ones
            for support, shift in claim.rests_on:
                needed[support] |= {n + shift for n in needed[claim.id]}
        return {claim: sorted(ns) for claim, ns in needed.items() if ns}
