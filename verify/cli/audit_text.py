"""One audit, as text."""

from collections.abc import Iterator

from verify import Json
from verify.auditing.properties.criteria import COVERAGE, LOCALLY_CORRECT
from verify.cli.output import columns, paragraph
from verify.cli.properties_text import INFERRED, also_failing, is_default, properties, requirement

UNDECIDED = "too close to tell"


def _headline(result: Json) -> str:
    good, bad = ("is locally correct", "is not locally correct") if is_default(result) else ("passes", "fails")
    outcome = {"proved": good, "refuted": bad, "inconclusive": "cannot be decided"}[result["verdict"]]
    start = "Verdict: {verdict}: {subject} at n = {n}, α = {alpha} ".format(**result)
    one_sided = "" if result["two_sided"] else f", as one-sided {result['side']} limits"
    return start + outcome + one_sided + requirement(result) + INFERRED * result["n_inferred"]


def _on_the_gaps(result: Json) -> Iterator[str]:
    if result["by_construction"]:
        yield "Every gap's mean coverage equals 1 − α, by construction."
    if gap := result["worst_gap"]:
        unmoved = " without the slack" if float(result["slack"]) else ""
        failing = f"Failing gaps{unmoved}: {result['failing_gaps']}. " if result["failing_gaps"] else ""
        margin = f"{float(gap['margin']):+.3g} from 1 − α" if gap["margin"] else "too close to 1 − α to tell"
        yield (
            f"{failing}The worst gap is x = {gap['x']} of the {gap['side']} limits, from p = {gap['from']} to "
            f"{gap['to']}. Its mean coverage is {gap['mean_coverage']} ({margin})."
        )


def _on_a_miss(result: Json) -> Iterator[str]:
    """Why the limits are not locally correct, as far as the audit has shown it."""
    if result["two_sided"] and result["properties"][COVERAGE]["verdict"] == "proved":
        yield (
            f"That agrees with a minimum coverage of {float(result['minimum_coverage'] or 'nan'):.4g}, which counts "
            "both tails together. To be locally correct is a matter of each tail alone. If both together are what "
            "the method promises, give --require coverage."
        )
    if not (rounding := result["rounding"]):
        return
    if rounding["is_rounded_olc"]:
        agreement = "as closely as doubles do" if result["is_olc_in_doubles"] else "to their last digit"
        yield (
            f"Rounding explains the miss: these agree with the OLC limits {agreement}, and OLC meets the criterion "
            "with equality. Round upper limits up and lower limits down, as `lcc-verify interval all N` does."
        )
    elif result["properties"][LOCALLY_CORRECT]["mending_slack"]:
        return  # the property's own line says so
    elif rounding["explains"]:
        yield "Rounding could explain the miss: moved outward by half a last digit, the limits pass."
    else:
        yield "Moved outward by half a last digit, the limits still do not pass."


def _sentences(result: Json) -> Iterator[str]:
    yield from _on_the_gaps(result)
    if result["is_olc_in_doubles"]:
        yield "This table is OLC to double precision."
    if result["properties"][LOCALLY_CORRECT]["verdict"] == "refuted":
        yield from _on_a_miss(result)
    if result["side"] == "upper":
        yield "The table has no lower limits, so everything here is for the one-sided intervals [0, upper]."
    if result["side"] == "lower":
        yield "The table has no upper limits, so everything here is for the one-sided intervals [lower, 1]."
    if result["strictly_monotone"] is False:
        yield "The paper's definition assumes strictly increasing limits; here gaps join the distinct limits."
    if result["note"]:
        yield result["note"]


def measure_rows(result: Json) -> list[tuple[str, str]]:
    return [
        (name.replace("-", " "), value or f"undefined, or {UNDECIDED}") for name, value in result["measures"].items()
    ]


def assumptions(result: Json) -> list[str]:
    return result["assumptions"]


def render(result: Json) -> list[str]:
    least = "{minimum_coverage} (near p = {minimum_near})".format(**result)
    length = f"{result['average_length'] or UNDECIDED} (OLC: {result['olc_average_length'] or 'not defined here'})"
    rows = [("minimum coverage", least if result["minimum_coverage"] else UNDECIDED), ("average length", length)]
    return [
        _headline(result),
        *also_failing(result),
        *properties(result),
        "",
        *(line for text in _sentences(result) for line in paragraph(text, "")),
        "",
        *columns(rows + measure_rows(result), "<<"),
    ]
