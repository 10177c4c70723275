"""Write a run's report: one page, with nothing to fetch and no script."""

import base64
import re
import shlex
from pathlib import Path
from typing import Any

from flint import ctx
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape
from matplotlib.figure import Figure

from lemmas.claims import BOX_CHECKS, CHECKS, CLAIMS, IDENTITIES
from lemmas.every_n import SMALL_N
from verify import Json
from verify.errors import InputError
from verify.files import check_writable, write_output
from verify.provenance import trusted_hash
from verify.records import findings
from verify.records.store import Contents
from verify.records.summary import open_run
from verify.report import curves, maps, regions
from verify.report.drawing import as_bytes, panels
from verify.request import PAPER_MAX_N, range_text, widest

REPORT = "report.html"


def _encoded(figure: Figure) -> str:
    return base64.b64encode(as_bytes(figure)).decode()


def _picture(shown: maps.Map) -> Json:
    figure, (axes,) = panels(1, 1, (4.4, 3.0))
    maps.draw(axes, shown)
    used = [name for shade, name in enumerate(maps.KEY) if (shown.shades == shade).any()]
    return {"title": shown.title, "png": _encoded(figure), "used": used}


def _pictures(name: str, verdict: str, contents: Contents) -> list[Json]:
    """A map is drawn only where it has a failure or a hole to show."""
    if not contents.manifest.request.every_n:
        return [_picture(each) for each in maps.maps(CLAIMS[name], contents) if (each.shades > maps.PASSES).any()]
    if verdict == "proved":
        return []
    figure, (axes,) = panels(1, 1, (6.0, 3.4))
    used = regions.draw(axes, CLAIMS[name], contents)
    return [{"title": name, "png": _encoded(figure), "used": used}]


def _subscripted(formula: str) -> Markup:
    return Markup(re.sub(r"_(?:\{([^}]*)\}|(\w+))", r"<sub>\1\2</sub>", str(escape(formula))))


def _as_prose(text: str) -> Markup:
    """The terminal's sentences, with its backticks as code and its claims by their full names."""
    marked = re.sub(r"`([^`]*)`", r"<code>\1</code>", str(_subscripted(text)))
    return Markup(re.sub(r"\bprop(\d)\b", r"Proposition \1", marked))


def _replay(claim: str, check: str, place: Json) -> str:
    return shlex.join(["lcc-verify", *findings.replay(claim, check, place)])


def _xs_in_words(check: str) -> str:
    """The x that a check covers, read off at one n. Empty if they are only a sample."""
    n = 100
    xs = sorted(CHECKS[check].xs(n))
    if xs != list(range(xs[0], xs[-1] + 1)):
        return ""
    return f"for x = {xs[0]} to n" + (f" − {n - xs[-1]}" if xs[-1] < n else "")


def _by_computation(claim: str) -> str:
    """The α for which `run --n all` proves it."""
    reach = widest(CLAIMS[claim])
    return findings.alpha_words(range_text(reach)) if reach else "in Coq alone"


def _rerun(request: Json) -> str:
    options = [word for key, value in request.items() if key != "claims" and value for word in (f"--{key}", str(value))]
    return shlex.join(["lcc-verify", "run", *request["claims"], *options])


def write_report(folder: Path, out: Path | None = None) -> Json:
    path = out or folder / REPORT
    if path.suffix.lower() not in (".html", ".htm"):  # so that a slip cannot replace one of the run's own files
        raise InputError(f"the report is a web page; give --out a name that ends in .html, not {path}")
    summary, contents = open_run(folder)
    check_writable(path, "--out")
    environment = Environment(
        loader=PackageLoader("verify.report", "."), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters |= {"margin": findings.margin_text, "subscripted": _subscripted, "prose": _as_prose}
    with ctx.workprec(128):
        sawtooth = _encoded(curves.sawtooth())
    context: dict[str, Any] = {
        "summary": summary,
        "caveat": findings.caveat(summary),
        "CLAIMS": CLAIMS,
        "CHECKS": CHECKS,
        "BOX_CHECKS": BOX_CHECKS,
        "IDENTITIES": IDENTITIES,
        "IN_COQ": findings.IN_COQ,
        "PAPER_MAX_N": PAPER_MAX_N,
        "SMALL_N": SMALL_N,
        "sawtooth": sawtooth,
        "xs_in_words": _xs_in_words,
        "by_computation": _by_computation,
        "has_boxes": findings.has_boxes(summary),
        "every_n": contents.manifest.request.every_n,
        "KEY": regions.KEY if contents.manifest.request.every_n else maps.KEY,
        "findings": findings.findings,
        "range_words": findings.range_words,
        "review_note": findings.review_note(summary),
        "slice_counts": findings.slice_counts,
        "replay": _replay,
        "rerun": _rerun(summary["request"]),
        "same_code": summary["trusted_hash"] == trusted_hash(),
        "pictures": {name: _pictures(name, claim["verdict"], contents) for name, claim in summary["claims"].items()},
    }
    page = environment.get_template("page.html.j2").render(context)
    write_output(path, page.encode("utf-8", "replace"))
    headline = summary["verdict"] + context["caveat"]
    return {"verdict": summary["verdict"], "headline": headline, "report": str(path)}
