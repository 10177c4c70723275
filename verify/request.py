"""What a run is asked to prove, and the limits on what may be asked."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from lemmas.checks import Claim
from lemmas.claims import CLAIMS
from lemmas.every_n import SMALL_N
from lemmas.levels import DECIMALS, UNIT, Level, Range
from lemmas.propose.grids import SMALLEST_ALPHA
from lemmas.verdict.verdicts import ANY_LARGER, EVERY_N
from verify import Json
from verify.errors import InputError
from verify.parsing import Number, exact, runs_of, whole, whole_numbers

PAPER_MAX_N, MAX_N = 200, 20_000
HALF = UNIT // 2
MIN_BITS, DEFAULT_BITS, MAX_BITS = 53, 128, 4096
ENGINES = ("auto", "arb")


def decimal(alpha: Level) -> str:
    ones, part = divmod(alpha, UNIT)
    return f"{ones}.{part:0{DECIMALS}d}".rstrip("0").rstrip(".")


def parse_alpha(value: Number) -> Level:
    scaled = exact(value, "α") * UNIT
    if not 0 < scaled < HALF:
        raise InputError(f"α is the one-tail level and must lie strictly between 0 and 0.5, not {value}")
    if scaled < SMALLEST_ALPHA:
        raise InputError(f"α must be at least 1e-12, not {value}")
    if scaled.denominator != 1:
        raise InputError(f"α has more than {DECIMALS} decimal places; round it")
    return scaled.numerator


def parse_range(text: str, from_zero: bool = False) -> Range:
    """`LO:HI`, or a single α. A range that starts at 0 leaves 0 itself out."""
    parts = text.split(":")
    if len(parts) > 2 or not all(part.strip() for part in parts):
        raise InputError(f"α must look like 0.025 or 0.0001:0.27, not {text[:40]!r}")
    starts_at_zero = len(parts) == 2 and exact(parts[0], "α") == 0
    if starts_at_zero and not from_zero:
        raise InputError("α must lie strictly between 0 and 0.5; start from 1e-12, or from 0 with --n all")
    low, high = 0 if starts_at_zero else parse_alpha(parts[0]), parse_alpha(parts[-1])
    if low > high:
        raise InputError(f"the range of α is reversed; write {range_text((high, low))}")
    return low, high


def range_text(alpha: Range) -> str:
    return ":".join(dict.fromkeys(map(decimal, alpha)))


def parse_ns(text: str, most: int = MAX_N) -> tuple[int, ...]:
    return EVERY_N if text.strip().lower() == "all" else whole_numbers(text, "n", most)


def ns_text(ns: Sequence[int]) -> str:
    """As `--n` takes them, except that a part of `all` may end with "201-", meaning 201 and up."""
    if tuple(ns) == EVERY_N:
        return "all"
    return runs_of(list(ns)).replace(str(ANY_LARGER), f"{SMALL_N + 1}-")


def widest(claim: Claim) -> Range | None:
    """The range of α on which the suite can prove a claim for every n."""
    tops = [route.alpha[1] for route in claim.routes if route.least_n > SMALL_N]
    return (0, max(tops)) if tops else None


def _usual_alpha(claim: str, ns: tuple[int, ...]) -> Range:
    return (ns == EVERY_N and widest(CLAIMS[claim])) or CLAIMS[claim].alpha


def parse_claim(name: str) -> str:
    if name.lower() not in CLAIMS:
        raise InputError(f"unknown claim {name[:40]!r}; choose from {', '.join(CLAIMS)}")
    return name.lower()


@dataclass(frozen=True)
class Request:
    claims: tuple[str, ...]
    ns: tuple[int, ...]
    alpha: Range | None  # None: each claim's range in the paper, or for every n its widest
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
        asked, ns = {parse_claim(name) for name in claims}, parse_ns(str(n))
        asked = asked or {name for name, claim in CLAIMS.items() if ns != EVERY_N or widest(claim)}
        if engine not in ENGINES:
            raise InputError(f"unknown engine {engine[:40]!r}; choose {' or '.join(ENGINES)}")
        span = None if alpha is None else parse_range(str(alpha), from_zero=ns == EVERY_N)
        return Request(
            tuple(claim for claim in CLAIMS if claim in asked),
            ns,
            None if all(_usual_alpha(claim, ns) == span for claim in asked) else span,
            engine,
            whole(bits, "bits", MIN_BITS, MAX_BITS),
        )

    def to_json(self) -> Json:
        """The arguments of `parse` that give this request."""
        return {
            "claims": list(self.claims),
            "n": ns_text(self.ns),
            "alpha": None if self.alpha is None else range_text(self.alpha),
            "engine": self.engine,
            "bits": self.bits,
        }

    @property
    def every_n(self) -> bool:
        return self.ns == EVERY_N

    def alpha_of(self, claim: str) -> Range:
        return self.alpha or _usual_alpha(claim, self.ns)

    def needs(self) -> dict[str, list[int]]:
        """The n for which each claim must be run: those asked for, and those that other claims rest on."""
        needed = {claim: set(self.ns) if claim in self.claims else set() for claim in CLAIMS}
        for claim in reversed(CLAIMS.values()):  # a claim rests only on earlier ones
            for support, shift in claim.rests_on:
                needed[support] |= {min(n + shift, ANY_LARGER) for n in needed[claim.id]}
        return {claim: sorted(ns) for claim, ns in needed.items() if ns}
