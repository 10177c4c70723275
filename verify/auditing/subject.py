"""What is audited or measured: a named method at some n, or a table from a file."""

from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from verify.auditing.reading.headings import Chosen
from verify.auditing.reading.sheets import Source, is_frame, name_of
from verify.auditing.reading.tables import Found, read_tables
from verify.auditing.table import MAX_N, Table
from verify.errors import InputError
from verify.methods.measures import Limits
from verify.methods.recipe import SMALLEST_ALPHA
from verify.methods.registry import Method, method_named
from verify.methods.values import ONE, ZERO, Value, rational
from verify.parsing import Number, exact, whole

OLC = method_named("olc")


@dataclass(frozen=True)
class Subject:
    name: str
    n: int
    alpha: Fraction
    source: Method | Table
    method: str | None = None  # as a file of several tables labels it

    @property
    def side(self) -> str:
        return "two-sided" if isinstance(self.source, Method) else self.source.side

    @property
    def two_sided(self) -> bool:
        return self.side == "two-sided"

    def level(self, two_sided: bool) -> Value:
        return rational(1 - self.alpha * (2 if two_sided else 1))

    def limits(self) -> Limits:
        """At the working precision."""
        if isinstance(self.source, Method):
            return self.source.limits(self.n, rational(self.alpha))
        lower, upper = (
            [rational(Fraction(value)) for value in side or ()] for side in (self.source.lower, self.source.upper)
        )
        return Limits(lower or [ZERO] * (self.n + 1), upper or [ONE] * (self.n + 1))

    def olc_limits(self) -> Limits | None:
        """OLC's limits on the same sides, to compare with. None where they do not exist."""
        try:
            limits = OLC.limits(self.n, rational(self.alpha))
        except InputError:
            return None
        return limits.one_tail(self.side)


def subjects(
    alpha: Number, method: str | None, n: Number | None, file: Source | None, columns: str | Chosen | None = None
) -> list[Subject | Found]:
    """One subject, or one for each table of a file. A table that cannot be read stays as it was found."""
    if file is None and is_frame(method):
        method, file = None, method
    level = exact(alpha, "α")
    if not SMALLEST_ALPHA <= level < 0.5:
        raise InputError(f"α is the one-tail level and must be at least 1e-30 and below 0.5, not {alpha}")
    size = None if n is None else whole(n, "n", 1, MAX_N)
    if file is not None and method is None:
        found, name = read_tables(file, [level], [size] if size else None, columns), Path(name_of(file)).name
        return [
            Subject((len(found) > 1 and each.method) or name, table.n, each.alpha, table, each.method)
            if isinstance(table := each.table, Table)
            else each
            for each in found
        ]
    if file is not None or method is None or size is None or columns is not None:
        raise InputError("give either a file of limits, or a method and n (--method NAME --n N)")
    chosen = method_named(method)
    return [Subject(chosen.name, size, level, chosen)]


def only(found: list[Subject | Found], purpose: str) -> Subject:
    if len(found) > 1 or not isinstance(found[0], Subject):
        raise InputError(
            f"{purpose} needs one table, and there are {len(found)}; keep the rows of one method and one n"
        )
    return found[0]
