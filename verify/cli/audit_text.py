"""An audit, as text."""

from collections.abc import Iterator

from verify import Json
from verify.cli.output import columns, paragraph

HEADLINES = {"proved": "is locally correct", "refuted": "is not locally correct", "inconclusive": "cannot be decided"}
INFERRED = " (n inferred from the rows)"
NEAR_LEVEL = 0.001  # programs find Blaker's and Sterne's limits only roughly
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
    least, level = result["minimum_coverage"], 1 - 2 * float(result["alpha"])
    if result["verdict"] == "refuted" and result["two_sided"] and least and float(least) > level - NEAR_LEVEL:
        yield (
            f"That agrees with a minimum coverage of {float(least):.4g}, which counts both tails together. "
            "The criterion is for each tail alone, and these intervals let one tail miss by more than α where the "
            "other misses by less."
        )
    if result["is_olc_in_doubles"]:
        yield "This table is OLC to double precision." + (
            " Rounding explains the miss, as OLC meets the criterion with equality. `lcc-verify interval all N` "
            "rounds outward, which keeps it."
        ) * (result["verdict"] == "refuted")
    elif rounding := result["rounding"]:
        if rounding["is_rounded_olc"]:
            yield (
                "Rounding explains the miss: these agree with the OLC limits to their last digit, and OLC meets the "
                "criterion with equality. Round upper limits up and lower limits down to keep it."
            )
        elif rounding["explains"]:
            yield "Rounding could explain the miss: moved outward by half a last digit, the limits pass."
        else:
            yield "The miss is larger than the table's last digit can account for."
    if result["side"] == "upper":
        yield "The table has no lower limits, so everything here is for the one-sided intervals [0, upper]."
    if result["side"] == "lower":
        yield "The table has no upper limits, so everything here is for the one-sided intervals [lower, 1]."
    if result["strictly_monotone"] is False:
        yield "The paper's definition assumes strictly increasing limits; here gaps join the distinct limits."
    if result["note"]:
        yield result["note"]


def _has_several_levels(audits: list[Json]) -> bool:
    return len({each["alpha"] for each in audits}) > 1


def _comparison(result: Json) -> list[str]:
    audits = result["audits"]
    extra = list(next(each["measures"] for each in audits if not each["error"]))
    keys = {"method": "method", "n": "n"} | ({"alpha": "α"} if _has_several_levels(audits) else {})
    rows = [
        [*keys.values(), "verdict", "failing gaps", "worst mean", "minimum coverage", "average length", "OLC's", *extra]
    ]
    notes = []
    for each in audits:
        label = [str(each[key] or "-") for key in keys]
        if each["error"]:
            rows.append([*label, "not read", *[""] * (len(rows[0]) - len(keys) - 1)])
            notes += paragraph(each["error"])
            continue
        numbers = [(each["worst_gap"] or {}).get("mean_coverage"), each["minimum_coverage"], each["average_length"]]
        numbers += [each["olc_average_length"], *each["measures"].values()]
        verdict = each["verdict"] + " (OLC, rounded)" * bool(each["rounding"] and each["rounding"]["is_rounded_olc"])
        rows.append([*label, verdict, str(each["failing_gaps"]), *(f"{float(v):.5f}" if v else "-" for v in numbers)])
    proved = sum(each["verdict"] == "proved" for each in audits)
    return [
        f"Verdict: {result['verdict']}: {proved} of {len(audits)} tables are locally correct"
        + INFERRED * any(each.get("n_inferred") for each in audits),
        *paragraph(
            "The criterion is that each gap of each tail has mean coverage at least 1 − α. "
            "Minimum coverage counts both tails.",
            "",
        ),
        "",
        *columns(rows, "<>".ljust(len(keys) + 1, "<").ljust(len(rows[0]), ">")),
        *(["", *notes] if notes else []),
    ]


def assumptions(result: Json) -> list[str]:
    """What was assumed in reading. With several tables, each note is given once, with those that it concerns."""
    if "audits" not in result:
        return result["assumptions"]
    read = [each for each in result["audits"] if not each["error"]]
    concerning: dict[str, list[str]] = {}
    for each in read:
        level = f" and α = {each['alpha']}" if _has_several_levels(read) else ""
        for note in each["assumptions"]:
            concerning.setdefault(note, []).append(f"{each['method'] or 'the table'} at n = {each['n']}{level}")
    return [
        note if len(names) == len(read) else f"For {', '.join(names)}: {note}" for note, names in concerning.items()
    ]


def render(result: Json) -> list[str]:
    if "audits" in result:
        return _comparison(result)
    headline = "{verdict}: {subject} at n = {n}, α = {alpha} ".format(**result) + HEADLINES[result["verdict"]]
    headline += INFERRED * result["n_inferred"]
    lines = [f"Verdict: {headline}", *(line for text in _sentences(result) for line in paragraph(text, ""))]
    nearly = result["equivariant"] is False and result["equivariant_to_rounding"]
    least = "{minimum_coverage} (near p = {minimum_near})".format(**result)
    rows = [
        ["minimum coverage", least if result["minimum_coverage"] else ANSWERS[None]],
        [
            "average length",
            f"{result['average_length'] or ANSWERS[None]} (OLC: {result['olc_average_length'] or 'not defined here'})",
        ],
        *(
            [["equivariant", "to the table's last digit" if nearly else ANSWERS[result["equivariant"]]]]
            if result["two_sided"]
            else []
        ),
        ["monotone in x", ANSWERS[result["monotone"]]],
        *(
            [name.replace("-", " "), value or "undefined, or too close to tell"]
            for name, value in result["measures"].items()
        ),
    ]
    return [*lines, "", *columns(rows, "<<")]
