"""The printed numbers. Each file in data/ opens with its citation, and has one cell a row.

`alpha` is always the one-tail level, and `at` is the x, p or other argument of the quantity. A printed value that
starts with >= or <= is a bound that the source asserts.
"""

import csv
from dataclasses import dataclass
from importlib.resources import files

SOURCES = ("gme", "gme_appendix", "bcd", "mit")
BITS = 128  # at which a cell is recomputed


@dataclass(frozen=True)
class Cell:
    table: str
    quantity: str
    method: str
    alpha: str
    n: str
    at: str
    printed: str
    remark: str


def _lines(source: str) -> list[str]:
    return files("verify.published").joinpath(f"data/{source}.csv").read_text(encoding="utf-8").splitlines()


def cells() -> list[Cell]:
    return [Cell(**row) for source in SOURCES for row in csv.DictReader(_lines(source)[1:])]


def citations() -> list[str]:
    return [_lines(source)[0].removeprefix("# ") for source in SOURCES]
