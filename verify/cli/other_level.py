"""`interval` takes a confidence level and `audit` a one-tail α. Given the other, each says what to type."""

from fractions import Fraction
from typing import Annotated

from typer import Option

from verify.errors import InputError


def _number(text: str, name: str) -> Fraction:
    from verify.parsing import exact

    text = text.strip()
    return exact(text[:-1], name) / 100 if text.endswith("%") else exact(text, name)


def _listed(numbers: list[Fraction]) -> str:
    from verify.parsing import decimal_text

    return ",".join(map(decimal_text, numbers))


def _refuse_level(given: str | None) -> None:
    if given is None:
        return
    levels = [_number(part, "the level") for part in given.split(",")]
    misses = [1 - (level / 100 if level > 1 else level) for level in levels]
    start = "audit takes --alpha, the chance of a miss in one tail"
    if not all(0 < miss < 0.5 for miss in misses):
        raise InputError(f"{start}; for two-sided 95% intervals, give --alpha 0.025")
    two_sided = _listed([miss / 2 for miss in misses])
    raise InputError(
        f"{start}. For --level {given}, give --alpha {two_sided}; or {_listed(misses)} for one-sided limits"
    )


def _refuse_alpha(given: str | None) -> None:
    if given is None:
        return
    alpha, start = _number(given, "α"), "this takes --level, the confidence"
    if not 0 < alpha < 0.5:
        raise InputError(f"{start}; for a 95% interval, give --level 0.95")
    raise InputError(
        f"{start}. For a one-tail α of {given}, give --level {_listed([1 - 2 * alpha])}. Give --level "
        f"{_listed([1 - alpha])} if α is for both tails together, or with --side upper or lower"
    )


# Eager, so that each speaks before Typer complains of a missing option.
MistakenLevel = Annotated[str | None, Option("--level", hidden=True, is_eager=True, callback=_refuse_level)]
MistakenAlpha = Annotated[str | None, Option("--alpha", hidden=True, is_eager=True, callback=_refuse_alpha)]
