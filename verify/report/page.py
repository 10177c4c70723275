"""Write a run's report: one page, with nothing to fetch and no script."""

import base64
import re
import shlex
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from lemmas.claims import BOX_CHECKS, CHECKS, CLAIMS, IDENTITIES
from verify import Json
from verify.errors import InputError
from verify.files import check_writable, write_output
from verify.provenance import trusted_hash
from verify.records import findings
from verify.records.store import Contents
from verify.records.summary import open_run
from verify.report import maps, regions
from verify.report.drawing import as_bytes, panels

REPORT = "report.html"


def _picture(shown: maps.Map) -> Json:
    figure, (axes,) = panels(1, 1, (4.4, 3.0))
    maps.draw(axes, shown)
    used = [name for shade, name in enumerate(maps.KEY) if (shown.shades == shade).any()]
    return {"title": shown.title, "png": base64.b64encode(as_bytes(figure)).decode(), "used": used}


def _pictures(name: str, verdict: str, contents: Contents) -> list[Json]:
    """A map is drawn only where it has a failure or a hole to show."""
    if not contents.manifest.request.every_n:
        return [_picture(each) for each in maps.maps(CLAIMS[name], contents) if (each.shades > maps.PASSES).any()]
    if verdict == "proved":
        return []
    figure, (axes,) = panels(1, 1, (6.0, 3.4))
    used = regions.draw(axes, CLAIMS[name], contents)
    return [{"title": name, "png": base64.b64encode(as_bytes(figure)).decode(), "used": used}]


def _subscripted(formula: str) -> Markup:
    return Markup(re.sub(r"_(?:\{([^}]*)\}|(\w+))", r"<sub>\1\2</sub>", str(escape(formula))))


def _replay(claim: str, check: str, place: Json) -> str:
    if "box" in place:
        return shlex.join(["lcc-verify", "explain", check, "--box", place["box"]])
    own = not check or CHECKS[check] in CLAIMS[claim].checks
    return f"lcc-verify explain {claim if own else check} --n {place['n']} --alpha {place['alpha']}"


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
    environment.filters |= {"margin": findings.margin_text, "total": findings.total, "count": "{:,}".format}
    environment.filters["subscripted"] = _subscripted
    context: dict[str, Any] = {
        "summary": summary,
        "caveat": findings.caveat(summary),
        "CLAIMS": CLAIMS,
        "CHECKS": CHECKS,
        "BOX_CHECKS": BOX_CHECKS,
        "IDENTITIES": IDENTITIES,
        "every_n": contents.manifest.request.every_n,
        "KEY": regions.KEY if contents.manifest.request.every_n else maps.KEY,
        "findings": findings.findings,
        "range_words": findings.range_words,
        "review_note": findings.review_note(summary),
        "replay": _replay,
        "rerun": _rerun(summary["request"]),
        "same_code": summary["trusted_hash"] == trusted_hash(),
        "pictures": {name: _pictures(name, claim["verdict"], contents) for name, claim in summary["claims"].items()},
    }
    page = environment.get_template("page.html.j2").render(context)
    write_output(path, page.encode("utf-8", "replace"))
    headline = summary["verdict"] + context["caveat"]
    return {"verdict": summary["verdict"], "headline": headline, "report": str(path)}
