"""Whether a table that is not locally correct misses only by rounding, and whether it is OLC's."""

from fractions import Fraction

from flint import fmpq

from verify import Json
from verify.auditing.properties.gaps import all_pass, gaps_of
from verify.auditing.subject import Subject
from verify.auditing.table import NOISE, Table
from verify.methods.measures import Limits
from verify.methods.values import ZERO, Value, clipped, rational

IN_DOUBLES = fmpq(1, 10**12)  # how closely a chain of roots found in doubles can be expected to agree


def is_near(limits: Limits, olc: Limits | None, distance: Value = IN_DOUBLES) -> bool:
    if olc is None:
        return False
    pairs = zip([*limits.lower, *limits.upper], [*olc.lower, *olc.upper], strict=True)
    return all(abs(limit - exact) <= distance for limit, exact in pairs)


def rounding_of(table: Table, limits: Limits, olc: Limits | None, subject: Subject) -> Json:
    """It explains the miss if the limits pass when each is moved outward by half its last place, or are OLC's."""
    lower_units, upper_units = (
        list(map(rational, table.units(side))) if side else [ZERO] * (table.n + 1)
        for side in (table.lower, table.upper)
    )
    outward = Limits(
        [clipped(limit - unit / 2) for limit, unit in zip(limits.lower, lower_units, strict=True)],
        [clipped(limit + unit / 2) for limit, unit in zip(limits.upper, upper_units, strict=True)],
    )
    printed, units = [*limits.lower, *limits.upper], [*lower_units, *upper_units]
    # A little over half a unit, since printed tables are often rounded from values that are slightly off.
    is_olc = is_near(limits, olc) or (
        olc is not None
        and all(
            100 * abs(limit - exact) <= 51 * unit
            for limit, exact, unit in zip(printed, [*olc.lower, *olc.upper], units, strict=True)
        )
    )
    return {"explains": is_olc or all_pass(gaps_of(subject, outward)), "is_rounded_olc": is_olc}


def is_nearly_equivariant(table: Table) -> bool | None:
    if table.lower is None or table.upper is None:
        return None
    slack = 2 * max(*table.units(table.upper), Fraction(NOISE))
    return all(
        abs(Fraction(a) + Fraction(b) - 1) <= slack for a, b in zip(table.lower, reversed(table.upper), strict=True)
    )
