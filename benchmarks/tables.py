"""Print Markdown tables."""


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(*headings: str) -> None:
    print()
    row(*headings)
    print("|" + "---|" * len(headings))


def target(what: str, value: float, unit: str, relation: str, goal: float) -> None:
    met = value <= goal if relation == "≤" else value >= goal
    row(what, f"{value:.3g}{unit}", f"{relation} {goal:.3g}{unit}", "yes" if met else "no")
