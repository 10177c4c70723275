"""Say in plain words what a summary shows. The terminal and the report use the same sentences."""

import re
from decimal import Decimal

from lemmas.claims import BOX_CHECKS, CHECKS, CLAIMS
from verify import Json
from verify.request import MAX_N, PAPER_MAX_N, decimal, parse_ns, parse_range, widest

MOST_RANGES = 3
IN_COQ = {  # for every n, as lemmas/formal/Statement.v has it
    "prop1": "0 < α ≤ 0.05",
    "prop2": "0 < α ≤ 0.05",
    "prop3": "0 < α ≤ 0.05",
    "prop4": "0 < α ≤ 0.1",
    "prop5": "0 < α < 1/2",
}


def margin_text(place: Json, digits: int = 3) -> str:
    """One number, unless the enclosure leaves the sign open."""
    low, high = map(float, place["margin"])
    if low == float("-inf"):
        return "none (the OLC limits do not exist)" if high < 0 else "unknown"
    ends = dict.fromkeys(f"{end:.{digits - 1}e}" for end in (low, high))
    return " to ".join(ends) if low <= 0 <= high or len(ends) == 1 else f"≈{(low + high) / 2:.{digits - 1}e}"


def caveat(summary: Json) -> str:
    """What must be said beside an overall verdict of proved."""
    sampled = [name for name, claim in summary["claims"].items() if claim["verdict"] == "spot-checked"]
    return f", except {' and '.join(sampled)} (only spot-checked)" if sampled and summary["verdict"] == "proved" else ""


def alpha_words(alpha: str) -> str:
    low, _, high = alpha.partition(":")
    return f"{low} {'<' if low == '0' else '≤'} α ≤ {high}" if high else f"α = {low}"


def range_words(n: str, *alphas: str) -> str:
    """A summary's ranges as a reader would write them, such as "every n, 0 < α ≤ 0.27"."""
    ns = "every n" if n == "all" else "n = " + re.sub("-$", " and up", n).replace(",", ", ")
    return f"{ns}, {' and '.join(map(alpha_words, alphas))}"


def replay(claim: str, check: str, place: Json) -> list[str]:
    """The arguments of the command that shows a place in full."""
    if "box" in place:
        return ["explain", check, "--box", place["box"]]
    is_own = CHECKS[check] in CLAIMS[claim].checks
    return ["explain", claim if is_own else check, "--n", str(place["n"]), "--alpha", place["alpha"]]


def has_boxes(summary: Json) -> bool:
    return any(check in BOX_CHECKS for claim in summary["claims"].values() for check in claim["checks"])


def review_note(summary: Json) -> str:
    """What must be said, once, where any verdict rests on the proof for every n."""
    parts = [part["n"] for claim in summary["claims"].values() for part in claim["proved_on"]]
    if not any(ns == "all" or ns.endswith("-") for ns in parts):
        return ""
    return "The proof for every n (docs/extension.md) is this project's own, and has not been peer reviewed."


def _in_coq(name: str) -> str:
    return f"`make formal` proves it in Coq, for every n and {IN_COQ[name]}." if name in IN_COQ else ""


def total(counts: Json) -> int:
    return counts["pass"] + counts["fail"] + counts["undecided"]


def slice_counts(check: str, counts: Json) -> list[str]:
    """At the start, failed at first, after any halving, and left open. Of boxes, only the last halves are recorded."""
    refined = counts["refined"]
    left_open = f"{total(refined) - refined['pass']:,}"
    if check in BOX_CHECKS:
        return ["-", "-", f"{total(refined):,} box{'es' * (total(refined) != 1)}", left_open]
    return [f"{total(counts):,}", f"{counts['fail']:,}", f"{total(refined):,}" if counts["depth"] else "-", left_open]


def _in_paper(name: str, claim: Json) -> bool:
    """Whether the claim was run inside the paper's range, so that its starting grid is the stated one."""
    (low, high), paper = parse_range(claim["alpha"], from_zero=True), CLAIMS[name].alpha
    return parse_ns(claim["n"], MAX_N + 1)[-1] <= PAPER_MAX_N and paper[0] <= low < high <= paper[1]


def _grid_failures(name: str, claim: Json) -> list[str]:
    failing = {check: counts for check, counts in claim["checks"].items() if counts["fail"] and check in CHECKS}
    if not failing or ":" not in claim["alpha"] or claim["n"] == "all":
        return []
    printed = [check for check in failing if CHECKS[check].printed and _in_paper(name, claim)]
    listed = ", ".join(f"check `{each}` from n = {failing[each]['first_failing_n']}" for each in printed or failing)
    if printed:
        sentences = [f"The printed computation fails on the stated grid: {listed}."]
    elif _in_paper(name, claim):
        sentences = [f"The stated grid is too coarse for {listed}."]
    else:
        sentences = [f"Some starting slices fail: {listed}."]
    if claim["verdict"] == "proved":
        depth = max(counts["depth"] for counts in failing.values())
        times = {1: "once", 2: "at most twice"}.get(depth, f"at most {depth} times")
        sentences.append(f"Halving each failed slice {times} closes it, so the proposition stands.")
    return sentences


def _refutation(example: Json) -> str:
    text = f"Counterexample at n = {example['n']}, α = {example['alpha']}, x = {example['x']}: {example['shows']}"
    if CHECKS[example["check"]].is_coverage:
        coverage = 1 - Decimal(example["alpha"]) + Decimal(example["margin"][1])
        return f"{text} (it is {coverage:.6f}; margin {margin_text(example)})."
    return f"{text} (margin {margin_text(example)})."


def _why_open(name: str, claim: Json, summary: Json) -> str:
    if summary["problems"]:
        return "Records are missing or damaged."
    if point := claim["fails_at"]:
        cause = "the OLC limits do not exist" if point["margin"][0] == "-Infinity" else f"`{point['check']}` fails"
        return (
            f"At n = {point['n']}, α = {point['alpha']}, {cause}, so halving cannot help. "
            "That stops this proof; it does not show the proposition false."
        )
    if broken := [identity for identity, status in claim["identities"].items() if status != "pass"]:
        return f"The algebra of {', '.join(broken)} is not confirmed."
    refined = {check: counts["refined"] for check, counts in claim["checks"].items()}
    needed = [check for check in refined if check not in CHECKS or CHECKS[check].needed]
    if unclosed := [check for check in needed if total(refined[check]) > refined[check]["pass"]]:
        return f"Parts of {', '.join(unclosed)} still fail or are undecided at the limit of refinement or precision."
    if claim["n"] == "all":
        if not (reach := widest(CLAIMS[name])):
            return f"`run` has no proof of it for every n, so each small n was run on its own. {_in_coq(name)}".strip()
        if parse_range(claim["alpha"], from_zero=True)[1] > reach[1]:
            top = decimal(reach[1])
            return f"The proof for every n stops at α = {top}. That does not show the proposition false beyond."
    if not CLAIMS[name].rests_on:
        return "The records do not cover the whole range."
    supports = " and ".join(dict.fromkeys(support for support, _ in CLAIMS[name].rests_on))
    return f"Its own checks pass, but it rests on {supports}, which is not proved on the whole range."


def _proved_part(claim: Json) -> str:
    parts = [range_words(part["n"], alpha) for part in claim["proved_on"] for alpha in part["alpha"]]
    more = f"; and {len(parts) - MOST_RANGES} more ranges (see --json)" if len(parts) > MOST_RANGES else ""
    return f"Proved for {'; '.join(parts[:MOST_RANGES])}{more}." if parts else "No part of the range is proved."


def _note(name: str) -> str:
    """With the names of checks marked, as some are English words."""
    checks = {check.id for check in CLAIMS[name].checks}
    return " ".join(f"`{word}`" if word in checks else word for word in CLAIMS[name].note.split())


def findings(name: str, claim: Json, summary: Json) -> str:
    """Where the computation fails for one claim, and whether the proposition stands."""
    sentences = _grid_failures(name, claim)
    if claim["verdict"] == "refuted":
        sentences += _refutation(claim["counterexample"]), _proved_part(claim)
    elif claim["verdict"] == "inconclusive":
        sentences += _why_open(name, claim, summary), _proved_part(claim)
    elif claim["n"] != "all" and CLAIMS[name].note_at in (None, *parse_ns(claim["n"], MAX_N + 1)):
        sentences.append(_note(name))
    if claim["verdict"] == "spot-checked":
        sentences.append(_in_coq(name))
    return " ".join(filter(None, sentences))
