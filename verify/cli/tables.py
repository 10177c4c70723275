"""The command that recomputes the source papers' printed numbers."""

from pathlib import Path
from typing import Annotated

from typer import Option

from verify import Json
from verify.cli.options import AsJson, path_option
from verify.cli.output import DIFFERENT, OK, columns, finish
from verify.errors import InputError
from verify.process.heartbeat import heartbeat
from verify.process.messages import message


def _cell_row(cell: Json) -> list[str]:
    place = ", ".join(f"{label} {cell[key]}" for key, label in (("alpha", "α"), ("n", "n"), ("at", "at")) if cell[key])
    value = cell["value"] + ("" if cell["certified"] else " (not certified)")
    return [cell["table"], f"{cell['method']} {cell['quantity']}".strip(), place, cell["printed"], value, cell["cause"]]


def _render(result: Json) -> list[str]:
    lines = []
    for kind in ("one-unit-off", "different"):
        if rows := [_cell_row(cell) for cell in result["cells"] if cell["class"] == kind]:
            lines += [*columns([[kind, "", "", "printed", "recomputed", "cause, if known"], *rows], "<<<<<<"), ""]
    counts = [[name, *map(str, row.values())] for name, row in (result["tables"] | {"all": result["counts"]}).items()]
    return [*lines, *columns([["table", *result["counts"]], *counts], "<>>>")]


def tables(
    only: Annotated[str, Option(metavar="TABLE", help="Tables whose name starts so, such as GME or 'BCD 5'.")] = "",
    csv: Annotated[Path | None, path_option(metavar="FILE", help="Also write every cell to this file.")] = None,
    as_json: AsJson = False,
) -> None:
    """Recompute every number printed in the source papers.

    GME is Garthwaite, Moustafa and Elfadaly; BCD is Brown, Cai and DasGupta; MIT is the 18.650 handout. The exit status
    is 1 if any cell is classed as different, as some are.
    """
    from verify.files import check_writable, write_output
    from verify.published.cells import cells

    chosen = [cell for cell in cells() if cell.table.casefold().startswith(only.casefold())]
    if not chosen:
        names = ", ".join(dict.fromkeys(cell.table for cell in cells()))
        raise InputError(f"no table's name starts with {only[:40]!r}; choose from {names}")
    if csv:
        check_writable(csv, "--csv")

    from verify.published.comparison import as_csv, compare

    message(f"Recomputing {len(chosen):,} printed numbers.")
    with heartbeat():
        result = compare(chosen)
    if csv:
        write_output(csv, as_csv(result))
    finish(result, as_json, _render, DIFFERENT if result["verdict"] == "different" else OK)
