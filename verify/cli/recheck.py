"""The command that checks a run independently."""

from typing import Annotated

from typer import Option

from verify import Json
from verify.cli.options import AsJson, RunFolder
from verify.cli.output import DIFFERENT, INCONCLUSIVE, OK, columns, finish, paragraph, rest_in_json
from verify.process import progress
from verify.process.heartbeat import heartbeat

MOST_SAMPLE = 1_000_000
MOST_SEED = 2**63 - 1
SHOWN = 30
STATUS = {"confirmed": OK, "different": DIFFERENT, "incomplete": INCONCLUSIVE}


def _describe(item: Json) -> list[str]:
    place = [item["file"], item["check"]]
    if item["box"] is not None:
        place.append(f"box {item['box']}" if item["box"] else "the whole domain")
    elif item["n"]:
        place += [f"n = {item['n']}", f"α = {item['slice']}"]
    lines = [", ".join(filter(None, place)), *paragraph(f"  {item['reason']}")]
    if item["recorded"]:
        lines.append("  recorded:   {status}, margin in [{margin_lo}, {margin_hi}], x = {x}".format(**item["recorded"]))
    if item["recomputed"]:
        lines.append("  recomputed: {status}, margin {margin}, x = {x}".format(**item["recomputed"]))
        if point := item["recomputed"].get("point"):
            lines += paragraph(f"  at the point ({', '.join(point)})")
    return lines


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def render(result: Json) -> list[str]:
    counts, found = result["counts"], result["disagreements"]
    lines = paragraph(
        f"Read {_count(counts['rows'], 'record')} in {_count(counts['files'], 'file')}. "
        f"Recomputed {counts['recomputed']:,} in mpmath: the tightest of each check, "
        f"and {counts['sampled']:,} drawn at random with seed {result['seed']}.",
        indent="",
    )
    every_n = result["request"]["n"] == "all"
    table = [["Claim", "Passing slices and boxes cover every n" if every_n else "Passing slices tile the range"]]
    for claim, tiles in result["tiles"].items():
        if claim == "prop5" and not every_n:
            table.append([claim, "sampled only: " + ("every point passes" if tiles else "not every point passes")])
        else:
            table.append([claim, "yes" if tiles else "no"])
    lines += ["", *columns(table, "<<"), ""] if result["tiles"] else [""]
    if unknown := ", ".join(result["not_rechecked"]):
        lines += paragraph(
            f"Not rechecked: {unknown}. recheck has no statement of its own for these. Upgrade lcc-verify, "
            'or add one as docs/development.md says under "Adding a claim".',
            indent="",
        )
    if result["verdict"] == "confirmed":
        return [*lines, "Confirmed: no disagreement with the records."]
    if result["verdict"] == "incomplete":
        return [*lines, "Incomplete: no disagreement in what was rechecked."]
    for item in found[:SHOWN]:
        lines += _describe(item)
    return [*lines, *rest_in_json(found, SHOWN), "", f"Different: {_count(len(found), 'disagreement')}."]


def recheck(
    folder: RunFolder,
    sample: Annotated[str, Option(metavar="K", help="How many records to draw at random; 0 for none.")] = "100",
    seed: Annotated[str, Option(metavar="N", help="The seed of the draw.")] = "0",
    as_json: AsJson = False,
) -> None:
    """Check a run again in mpmath, with independent code.

    Recomputes each check's tightest passes and failures and a random sample, and checks every file and the tiling.
    """
    from verify.parsing import whole

    size, start = whole(sample, "--sample", 0, MOST_SAMPLE), whole(seed, "--seed", 0, MOST_SEED)

    from verify.recheck import whole_run

    with heartbeat():
        result = whole_run.recheck(folder, size, start, progress.note)
    finish(result, as_json, render, STATUS[result["verdict"]])
