"""Read each row's cells as counts, and give its limits."""

import re
from functools import lru_cache
from pathlib import Path

from verify import Json
from verify.auditing.reading.cells import count_in, number_in
from verify.auditing.reading.headings import kind_of_level, listed, role_of
from verify.auditing.reading.labels import is_summary
from verify.counts.header import Header, columns_of, find_header, is_numeric, parse_choice
from verify.counts.layouts import Layout, layouts_of
from verify.counts.rows import Body, body_of, is_missing
from verify.errors import InputError
from verify.methods.bulk import DIGITS, limits_in_doubles
from verify.methods.certify import Pair
from verify.methods.interval import olc_note
from verify.methods.recipe import Recipe
from verify.parsing import denoised, runs_of

MOST_NAMED = 10  # rows in one message
LARGEST = 2**53  # doubles hold every count below it, and no method takes so large an n
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:[.,' ’]\d{3})+")  # 1,000 and 1.000 may each be one or a thousand

Counts = tuple[int | None, int | None]  # x and n, with None for one that is missing


@lru_cache(maxsize=2**16)  # counts repeat
def _count(cell: str, role: str) -> int | None:
    if is_missing(cell):
        return None
    if _GROUPED.fullmatch(cell):
        raise InputError(f"{role} is {cell[:30]!r}, but must be written with no separator of thousands and no decimals")
    value = None if "%" in cell else number_in(cell)
    if value is not None and 0 <= value < LARGEST and isinstance(count := denoised(float(value)), int):
        return count
    raise InputError(f"{role} must be a count, such as 0 or 25, not {cell[:30]!r}")


def _counts(roles: list[str], texts: list[str]) -> Counts:
    """From the cells of any two roles, or from an x such as 3/10."""
    if roles == ["x", "n"] and texts[0].isdecimal():  # the usual case, in fewer steps
        return _count(texts[0], "x"), _count(texts[1], "n")
    cells = dict(zip(roles, texts, strict=True))
    both = count_in(cells["x"]) if "x" in cells else None
    found = {role: _count(both.x if both and role == "x" else cell, role) for role, cell in cells.items()}
    x, n, failures = found.get("x"), found.get("n"), found.get("failures")
    if failures is not None and x is not None:
        n = x + failures
    elif failures is not None and n is not None:
        x = n - failures
    if both and both.n:
        if n not in (None, int(both.n)):
            raise InputError(f"{cells['x'][:30]!r} is out of {both.n[:30]}, but n is {n}")
        return x, _count(both.n, "n")
    return x, n


def _rows_in_words(numbers: list[int]) -> str:
    runs = runs_of(numbers).split(",")
    shown = ", ".join(runs[:MOST_NAMED]) + (f", ... ({len(numbers):,} in all)" if len(runs) > MOST_NAMED else "")
    return f"row{'s' * (len(numbers) > 1)} {shown}"


def _refuse(name: str, errors: dict[int, InputError]) -> None:
    if errors:
        first, *others = sorted(errors)
        more = f" See also {_rows_in_words(others)}." if others else ""
        raise InputError(f"{name}, row {first}: {errors[first]}. Correct it, or make its counts empty or NA.{more}")


def _all_counts(name: str, body: Body, roles: list[str], recipe: Recipe) -> list[Counts]:
    found, errors = [], {}
    for row in body.rows:
        try:
            x, n = _counts(roles, row.cells)
            if n == 0 and x is not None:
                raise InputError("n is 0, and no trials give no interval")
            if x is not None and n is not None:
                recipe.counts(x, n)
            found.append((x, n))
        except InputError as error:
            errors[row.number] = error
    _refuse(name, errors)
    return found


def _digits(limit: float) -> str:
    """A limit that would round to 1 gets more, as many as a double has."""
    text = f"{limit:.{DIGITS}g}"
    if text == "1" and limit < 1:
        return next(longer for more in range(DIGITS, 18) if (longer := f"{limit:.{more}g}") != "1")
    return text


def _limits(name: str, body: Body, counts: list[Counts], recipe: Recipe) -> dict[Pair, list[str]]:
    first_rows: dict[Pair, int] = {}
    for row, (x, n) in zip(body.rows, counts, strict=True):
        if x is not None and n is not None:
            first_rows.setdefault((n, x), row.number)
    found = {}
    for pair, limits in limits_in_doubles(recipe, first_rows):
        if isinstance(limits, InputError):
            _refuse(name, {first_rows[pair]: limits})
        else:
            found[pair] = list(map(_digits, limits))
    return found


def _assumptions(layouts: list[Layout], header: Header, columns: dict[str, int], body: Body) -> list[str]:
    notes = []
    if [header.headings[k] for k in columns.values()] != ["x", "n"]:
        taken = [f"{header.headings[k][:30]!r} to be {role}" for role, k in columns.items()]
        notes.append(f"Took {' and '.join(taken)}.")
    if body.has_row_names:
        notes.append("Took the first column, which has no heading, to be row names.")
    others = [each for each in layouts if each.sheet and each is not header.layout]
    if sheets := [each.sheet for each in others if any(is_numeric(cell) for _, row in each.head for cell in row)]:
        notes.append(f"Read the sheet {header.layout.sheet!r} alone, and not {listed(sheets)}.")
    if body.left_out:
        notes.append(f"Left out {_rows_in_words(body.left_out)}, as titles, comments or footnotes.")
    if settings := [heading for heading in header.headings if kind_of_level(heading) or role_of(heading) == "method"]:
        notes.append(f"Ignored {listed(settings)}: --method and --level apply to every row.")
    return notes


def _surprises(header: Header, body: Body, counts: list[Counts]) -> list[str]:
    """What may surprise a user who puts the result beside the file."""
    if not body.rows:
        return ["No row follows the headings."]
    notes = []
    if empty := [number for number in header.layout.empty_lines if header.row < number < body.rows[-1].number]:
        notes.append(f"Skipped the empty {_rows_in_words(empty)}, as R and pandas do.")
    if totals := [row.number for row in body.rows if not row.label.isdecimal() and is_summary(row.label)]:
        notes.append(f"Kept {_rows_in_words(totals)}, which may be a total.")
    if missing := [row.number for row, pair in zip(body.rows, counts, strict=True) if None in pair]:
        notes.append(f"A count is missing in {_rows_in_words(missing)}, so the limits there are empty.")
    return notes


def intervals_of(file: Path, recipe: Recipe, choice: str | None) -> Json:
    """What `intervals --json` prints."""
    chosen, layouts = parse_choice(choice), layouts_of(file)
    header = find_header(layouts, chosen)
    name, columns = header.layout.name, columns_of(header, chosen)
    body = body_of(header, list(columns.values()))
    counts = _all_counts(name, body, list(columns), recipe)
    limits = _limits(name, body, counts, recipe)
    listing = []
    for x, n in counts:
        lower, upper = (None, None) if x is None or n is None else limits[n, x]
        listing.append({"x": x, "n": n, "lower": lower, "upper": upper})
    return {
        "intervals": listing,
        "method": recipe.method.name,
        "note": olc_note(max(limits)[0], recipe.alpha) if limits and recipe.method.name == "olc" else None,
        "assumptions": _assumptions(layouts, header, columns, body) + _surprises(header, body, counts),
    }
