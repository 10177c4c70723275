"""Hold the verdicts in summary.json against the tiling, and its scopes against our own."""

import json
from pathlib import Path

from verify.errors import unreadable
from verify.recheck.reading.manifest import Manifest
from verify.recheck.reading.rows import Disagreement
from verify.recheck.reading.scopes import Scopes

SUMMARY = "summary.json"
ESTABLISHED = ("proved", "spot-checked")
UNCOVERED = "its passing rows do not cover its range"
BEYOND = "the proof for every n does not reach all of its range"


def check_summary(
    folder: Path, manifest: Manifest, tiles: dict[str, bool], causes: dict[str, str], scopes: Scopes
) -> list[Disagreement]:
    """`causes` says why a claim is not covered, where there is more to say than that."""
    try:
        summary = json.loads((folder / SUMMARY).read_bytes())
        foreign = any(summary[key] != value for key, value in manifest.label.items())
        verdicts = {name: claim["verdict"] for name, claim in summary["claims"].items()}
        overall = summary["verdict"]
    except FileNotFoundError:
        return []  # it is derived from the records, so a run is whole without it
    except OSError as error:
        raise unreadable(folder / SUMMARY, error) from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return [Disagreement("unreadable file: it is not a run's summary", SUMMARY)]
    if foreign:
        return [Disagreement("foreign file: it is the summary of another run", SUMMARY)]
    scopes.add_summary(summary, SUMMARY)
    uncovered = [name for name in verdicts if not tiles.get(name) and name not in manifest.unknown_claims]
    wrong = {name: verdicts[name] for name in uncovered if verdicts[name] in ESTABLISHED}
    if not wrong and overall in ESTABLISHED and not all(tiles.values()):
        wrong["the run"] = overall
    return [
        Disagreement(f"{name} is called {verdict}, but {causes.get(name, UNCOVERED)}", SUMMARY)
        for name, verdict in wrong.items()
    ]
