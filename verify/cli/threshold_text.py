"""A threshold, in words."""

from verify import Json
from verify.cli.output import paragraph


def render(result: Json) -> list[str]:
    text = "{claim} at n = {n}: ".format(**result)
    text += "proved for α from {proved_from} to {lower}.".format(**result) if result["lower"] else "nothing is proved."
    if witness := result["witness"]:
        place = "n = {n}, x = {x}".format(**witness)
        if result["at_upper"] == "refuted":
            text += f" Refuted at α = {result['upper']} ({place}): {result['reason']}."
        else:
            text += f" At α = {result['upper']}, {witness['check']} certainly fails ({place}); {result['reason']},"
            text += " so the claim is open there, not refuted."
    if result["verdict"] != "proved":
        text += " The bracket is inconclusive: refinement reached its limit."
    elif not witness:
        text += " It has no threshold below that."
    return paragraph(text)
