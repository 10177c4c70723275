"""An audit, as text."""

from collections.abc import Iterator

from verify.cli.output import Json, columns, paragraph

HEADLINES = {"proved": "is locally correct", "refuted": "is not locally correct", "inconclusive": "cannot be decided"}
ANSWERS = {True: "yes", False: "no", None: "too close to tell"}


def _sentences(result: Json) -> Iterator[str]:
    if result["by_construction"]:
        yield "Every gap's mean coverage equals 1 − α, by construction."
    if gap := result["worst_gap"]:
        failing = f"Failing gaps: {result['failing_gaps']}. " if result["failing_gaps"] else ""
        margin = f"{float(gap['margin']):+.3g} from 1 − α" if gap["margin"] else "too close to 1 − α to tell"
        yield (
            f"{failing}The worst gap is x = {gap['x']} of the {gap['side']} limits, from p = {gap['from']} to "
            f"{gap['to']}. Its mean coverage is {gap['mean_coverage']} ({margin})."
        )
    if rounding := result["rounding"]:
        if rounding["is_rounded_olc"]:
            yield (
                "Rounding explains the miss: these agree with the OLC limits to their last digit, and OLC meets the "
                "criterion with equality. Round upper limits up and lower limits down to keep it."
            )
        elif rounding["explains"]:
            yield "Rounding could explain the miss: moved outward by half a last digit, the limits pass."
        else:
            yield "The miss is larger than the table's last digit can account for."
    if not result["two_sided"]:
        yield "The table has no lower limits, so everything here is for the one-sided intervals [0, upper]."
    if result["strictly_monotone"] is False:
        yield "The paper's definition assumes strictly increasing limits; here gaps join the distinct limits."
    if result["note"]:
        yield result["note"]


def render(result: Json) -> list[str]:
    headline = "{verdict}: {subject} at n = {n}, α = {alpha} ".format(**result) + HEADLINES[result["verdict"]]
    lines = [f"Verdict: {headline}", *(line for text in _sentences(result) for line in paragraph(text, ""))]
    least = "{minimum_coverage} (near p = {minimum_near})".format(**result)
    rows = [
        ["minimum coverage", least if result["minimum_coverage"] else ANSWERS[None]],
        ["average length", f"{result['average_length']} (OLC: {result['olc_average_length'] or 'not defined here'})"],
        *([["equivariant", ANSWERS[result["equivariant"]]]] if result["two_sided"] else []),
        ["monotone in x", ANSWERS[result["monotone"]]],
        *(
            [name.replace("-", " "), value or "undefined, or too close to tell"]
            for name, value in result["measures"].items()
        ),
    ]
    return [*lines, "", *columns(rows, "<<")]
