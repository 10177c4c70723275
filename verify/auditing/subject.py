"""What is audited or measured: a built-in method at some n, or a table from a file or a function."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from pathlib import Path

from flint import ctx

from verify.auditing.asked import Asked
from verify.auditing.function import function_name, tables_of
from verify.auditing.loading import Function, is_reference, loaded
from verify.auditing.reading.headings import Chosen
from verify.auditing.reading.sheets import Source, is_frame, name_of
from verify.auditing.reading.tables import Found, read_tables
from verify.auditing.table import SIDES, Doubles, Table
from verify.errors import InputError
from verify.methods.measures import Limits
from verify.methods.olc import chain
from verify.methods.registry import Method, method_named
from verify.methods.values import Value, is_rational, rational, rounded
from verify.parsing import runs_of

OLC = method_named("olc")
ROOT_FINDER = Fraction(1, 10**9)  # about how far a program's limits may be off, however many digits it gives
COARSEST = Fraction(1, 100)  # of last places that pass for rounding


@dataclass(frozen=True)
class Subject:
    name: str
    n: int
    alpha: Fraction
    source: Method | Table
    method: str | None = None  # its label among several

    @property
    def side(self) -> str:
        return "two-sided" if isinstance(self.source, Method) else self.source.side

    @property
    def two_sided(self) -> bool:
        return self.side == "two-sided"

    @property
    def confidence(self) -> Fraction:
        """The level that the intervals claim."""
        return 1 - self.alpha * (2 if self.two_sided else 1)

    @property
    def rounding_slack(self) -> Fraction:
        """How far rounding could have moved the limits."""
        if isinstance(self.source, Method):
            return Fraction(0)
        unit = self.source.coarsest_unit
        return max(unit / 2, ROOT_FINDER) if unit <= COARSEST else ROOT_FINDER

    def level(self, two_sided: bool) -> Value:
        return rational(1 - self.alpha * (2 if two_sided else 1))

    def limits(self) -> Limits:
        """At the working precision."""
        if isinstance(self.source, Method):
            return self.source.limits(self.n, rational(self.alpha))
        lower, upper = ([rational(Fraction(value)) for value in self.source.filled(side)] for side in SIDES)
        return Limits(lower, upper)

    def limit(self, side: str, x: int) -> Value:
        if isinstance(self.source, Method):
            return getattr(self.source, side)(self.n, x, rational(self.alpha))
        return rational(Fraction(self.source.filled(side)[x]))

    def limit_text(self, side: str, x: int) -> str | None:
        """A table's own digits, or as many of a double's as are certain."""
        if isinstance(self.source, Table):
            return f"{self.source.filled(side)[x]:f}"
        limit = self.limit(side, x)
        return next((f"{text:f}" for digits in range(17, 0, -1) if (text := rounded(limit, digits)) is not None), None)

    def doubles(self, limits: Limits) -> Doubles:
        """`limits` are this subject's own."""
        if isinstance(self.source, Table):
            return self.source.doubles
        radii = (float(limit.rad()) for limit in (*limits.lower, *limits.upper) if not is_rational(limit))
        return Doubles.of(limits.lower, [] if limits.equivariant else limits.upper, max(radii, default=0.0))

    def olc_limits(self, in_doubles: bool = False) -> Limits | None:
        """OLC's limits on the same sides, to compare with. None where they do not exist, or are not intervals."""
        lower = chain.lower_limits(self.n, rational(self.alpha), chain.DOUBLES if in_doubles else ctx.prec)
        if lower is None:
            return None
        limits = Limits(lower, [1 - limit for limit in reversed(lower)], equivariant=True)
        is_empty = any(low > high for low, high in zip(limits.lower, limits.upper, strict=True))
        return None if is_empty else limits.one_tail(self.side)


def _of_file(file: Source, asked: Asked, columns: str | Chosen | None) -> list[Subject | Found]:
    found, name = read_tables(file, asked.alphas, asked.ns, columns), Path(name_of(file)).name
    sizes = {each.table.n if isinstance(each.table, Table) else each.n for each in found}
    if None not in sizes and (absent := [n for n in asked.ns or () if n not in sizes]):
        present = [n for n in asked.ns or () if n in sizes]
        raise InputError(f"{name} has no table for n = {runs_of(absent)[:60]}; give --n {runs_of(present)}")
    return [
        Subject((len(found) > 1 and each.method) or name, each.table.n, each.alpha, each.table, each.method)
        if isinstance(each.table, Table)
        else each
        for each in found
    ]


def _of_function(function: Function, name: str, cases: list[tuple[Fraction, int]]) -> list[Subject | Found]:
    tables = tables_of(function, name, cases)
    return [Subject(name, n, alpha, table, name) for (alpha, n), table in zip(cases, tables, strict=True)]


def subjects(
    asked: Asked, method: str | Function | None, file: Source | None, columns: str | Chosen | None = None
) -> list[Subject | Found]:
    """A subject for each α and n, or for each table of a file. A table that cannot be read stays as it was found."""
    if file is None and is_frame(method):
        method, file = None, method
    if file is not None and method is None:
        return _of_file(file, asked, columns)
    if file is not None or method is None or asked.ns is None or columns is not None:
        raise InputError("give either a file of limits, or a method and n (--method NAME --n N)")
    cases = list(product(asked.alphas, asked.ns))
    if callable(method):
        return _of_function(method, function_name(method), cases)
    if is_reference(str(method)):
        with loaded(str(method)) as function:
            return _of_function(function, str(method).rpartition(":")[2], cases)
    chosen = method_named(method)
    return [Subject(chosen.name, n, alpha, chosen, chosen.name) for alpha, n in cases]


def only(found: list[Subject | Found], purpose: str) -> Subject:
    unread = [each.table for each in found if isinstance(each, Found) and isinstance(each.table, InputError)]
    if len(unread) == len(found) - 1 > 0:
        raise unread[0]
    if len(found) > 1 or not isinstance(found[0], Subject):
        raise InputError(
            f"{purpose} needs one table, and there are {len(found)}; keep to one method, one n and one level"
        )
    return found[0]
