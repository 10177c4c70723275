"""Rows and columns of text, on their way to being one table of limits."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from verify.auditing.reading.cells import number_in
from verify.auditing.reading.headings import Chosen
from verify.auditing.table import MAX_N, NOISE, SIDES
from verify.errors import InputError


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    cells: list[str]
    group: tuple[str, ...] = ()  # the headings above and below its name, such as a method or "95% CI"

    @property
    def label(self) -> str:
        return " ".join((*self.group, self.name)).strip()

    def numbers(self) -> list[Decimal]:
        """Of the cells that hold one."""
        return [value for value in map(number_in, self.cells) if value is not None]

    def take(self, places: Sequence[int]) -> "Column":
        return replace(self, cells=[self.cells[j] for j in places])


@dataclass(frozen=True)
class Block:
    source: str  # its name, for messages
    chosen: Chosen  # the user's --columns
    header_row: int
    heading_rows: set[int]  # with its tiers, and any repeats of them
    rows: list[int]  # the number of each, as its owner's editor shows it
    columns: list[Column]  # those that have no role, or none yet
    titles: list[str]
    footnotes: list[str]
    tier_names: dict[str, str]  # for a heading such as 5 or 0.95, what its row of headings says that it is
    roles: dict[str, Column] = field(default_factory=dict)
    labels: tuple[str, ...] = ()  # what tells it from the other tables: a sheet's name, a method
    n: int | None = None  # if the table states it
    notes: tuple[str, ...] = ()

    @property
    def method(self) -> str | None:
        return " ".join(self.labels) or None

    @property
    def limits(self) -> dict[str, Column]:
        return {side: self.roles[side] for side in SIDES if side in self.roles}

    @property
    def is_two_sided(self) -> bool:
        """A side that is all 0, or all 1, is no side."""
        varying = [
            any(abs(value - SIDES[side]) > NOISE for value in column.numbers()) for side, column in self.limits.items()
        ]
        return sum(varying) == 2

    def cells(self, role: str) -> list[str]:
        return self.roles[role].cells if role in self.roles else [""] * len(self.rows)

    def spare_numbers(self) -> dict[str, list[Decimal]]:
        """The columns of numbers that have a heading and no role."""
        found = {column.name: column.numbers() for column in self.columns if column.name}
        return {name: values for name, values in found.items() if len(values) == len(self.rows)}

    def count(self, place: int, role: str) -> int:
        text = self.cells(role)[place]
        if (value := number_in(text)) is None:
            fix = "give a whole number, or delete the row if it is not part of the table"
            raise self.error(place, f"{role} is {shown(text)}; {fix}")
        if not 0 <= value <= MAX_N or value != int(value):
            raise self.error(place, f"{role} is {text}; give a whole number from 0 to {MAX_N:,}")
        return int(value)

    def take(self, places: Sequence[int]) -> "Block":
        """With these rows alone, in this order."""
        return replace(
            self,
            rows=[self.rows[j] for j in places],
            columns=[column.take(places) for column in self.columns],
            roles={role: column.take(places) for role, column in self.roles.items()},
        )

    def with_roles(self, **roles: Column) -> "Block":
        spare = [column for column in self.columns if column not in roles.values()]
        return replace(self, columns=spare, roles=self.roles | roles)

    def noting(self, *notes: str) -> "Block":
        return replace(self, notes=(*self.notes, *notes))

    def error(self, place: int | None, text: str) -> InputError:
        """About the row at this place, or else the header."""
        return InputError(f"{self.source}, row {self.header_row if place is None else self.rows[place]}: {text}")


def shown(cell: str) -> str:
    return repr(cell[:30]) if cell else "empty"
