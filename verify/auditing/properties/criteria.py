"""The properties by name, and which of them the user requires."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from verify.errors import InputError
from verify.methods.values import precisions
from verify.parsing import Number, exact

LOCALLY_CORRECT, COVERAGE, EQUIVARIANT = "locally-correct", "coverage", "equivariant"
MONOTONE_X, MONOTONE_N, NESTED = "monotone-x", "monotone-n", "nested"
NAMES = (LOCALLY_CORRECT, COVERAGE, EQUIVARIANT, MONOTONE_X, MONOTONE_N, NESTED)

# Of precisions, for what the verdict does not need. A property that holds with equality would use them all in vain.
FEW_TRIES = 2


@dataclass(frozen=True)
class Criteria:
    required: tuple[str, ...] = (LOCALLY_CORRECT,)  # in the order of NAMES
    slack: Fraction = Fraction(0)  # how far each limit may be moved to mend a failure

    @staticmethod
    def parse(require: str | Iterable[str], slack: Number) -> "Criteria":
        texts = require if isinstance(require, Iterable) and not isinstance(require, str) else [require]
        names = [part.strip().casefold().replace("_", "-") for text in texts for part in str(text).split(",")]
        for name in names or [""]:
            if name not in NAMES:
                raise InputError(f"unknown property {name[:40]!r}; require one or more of {', '.join(NAMES)}")
        distance = exact(slack, "the slack")
        if not 0 <= distance < 1:
            raise InputError(f"the slack is how far a limit may move, such as 1e-9, from 0 to below 1; not {slack}")
        return Criteria(tuple(name for name in NAMES if name in names), distance)

    def precisions(self, name: str) -> list[int]:
        return list(precisions())[: None if name in self.required else FEW_TRIES]
