"""What an audit required, and each property with its witness, as text."""

from collections.abc import Iterator
from decimal import Decimal

from verify import Json
from verify.auditing.properties.criteria import COVERAGE, EQUIVARIANT, LOCALLY_CORRECT
from verify.cli.output import paragraph

INFERRED = " (n inferred from the rows)"
LABELS = 20  # columns


def labelled(label: str, text: str) -> list[str]:
    return paragraph(f"  {label} ".ljust(LABELS) + text, " " * LABELS)


def is_default(result: Json) -> bool:
    return result["required"] == [LOCALLY_CORRECT]


def _slack_text(slack: str) -> str:
    """As it would be typed: 0.005, or 1e-9."""
    number = Decimal(slack).normalize()
    return f"{number:e}" if number < Decimal("0.001") else f"{number:f}"


def requirement(result: Json) -> str:
    """The end of the verdict's line."""
    slack = f"; with a slack of {_slack_text(result['slack'])}" if Decimal(result["slack"]) else ""
    return f" (required: {', '.join(result['required'])}{slack})"


def also_failing(result: Json) -> list[str]:
    names = [
        name + " (perhaps only by rounding)" * bool(each["mending_slack"])
        for name, each in result["properties"].items()
        if each["verdict"] == "refuted" and name not in result["required"]
    ]
    return paragraph(f"Refuted, but not required: {', '.join(names)}.") if names else []


def _interval(witness: Json) -> str:
    return "x = {x}, n = {n}, level {level} gives [{lower}, {upper}]".format(**witness)


def _witness(name: str, witness: Json) -> str:
    if name == LOCALLY_CORRECT:
        return (
            "at n = {n} and level {level}, the {side} limits' gap x = {x}, from p = {from} to {to}, "
            "has mean coverage {mean_coverage}"
        ).format(**witness)
    if name == COVERAGE:
        return "at n = {n} and level {level}, the coverage at p = {p} is {coverage}".format(**witness)
    side, other = witness["side"], witness["other"]
    if name == EQUIVARIANT:
        return "at n = {n} and level {level}, the lower limit for x = {x} is {lower}".format(
            **witness
        ) + " and the upper for x = {x} is {upper}, which do not sum to 1".format(**other)
    rises = Decimal(other[side] or 0) > Decimal(witness[side] or 0)
    return f"{_interval(witness)}, and {_interval(other)}: the {side} limit {'rises' if rises else 'falls'}"


def _finding(name: str, finding: Json, names_methods: bool) -> Iterator[str]:
    if witness := finding["witness"]:
        count = f" in {finding['refuted_in']:,} of the audits" if finding.get("refuted_in", 0) > 1 else ""
        method = f"for {witness['method']}, " if names_methods else ""
        yield f"refuted{count}: {method}{_witness(name, witness)}."
    elif finding.get("not_judged_in"):
        yield f"inconclusive: {finding['not_judged_in']:,} of the audits could not show it"
    else:
        yield "proved" if finding["verdict"] == "proved" else "inconclusive: too close to tell; try another --slack"
    if finding["mending_slack"]:
        yield f"Rounding could explain this: --slack {_slack_text(finding['mending_slack'])} mends it."


def properties(result: Json) -> list[str]:
    names_methods = len({each["method"] for each in result.get("audits", ())}) > 1
    return [
        line
        for name, finding in result["properties"].items()
        for line in labelled(name, " ".join(_finding(name, finding, names_methods)))
    ]
