"""Clopper-Pearson tables as SciPy and pandas give them, and what the reader should make of them."""

from decimal import Decimal
from fractions import Fraction
from functools import cache

import pandas as pd
from scipy.stats import binomtest

from verify.auditing.reading.tables import read_tables
from verify.auditing.table import Table

ALTERNATIVES = {"both": "two-sided", "lower": "greater", "upper": "less"}


@cache
def exact(n, level=0.95, sides="both"):
    limits = [binomtest(x, n, alternative=ALTERNATIVES[sides]).proportion_ci(level) for x in range(n + 1)]
    return pd.DataFrame(limits, columns=["lower", "upper"]).round(6).rename_axis("x").reset_index()


def expected(n, level=0.95, sides="both"):
    limits = exact(n, level, sides)
    return Table(
        *([Decimal(str(v)) for v in limits[side]] if sides in (side, "both") else None for side in ("lower", "upper"))
    )


def read(source, alphas="0.025", ns=None, columns=None):
    if isinstance(source, pd.DataFrame) and source.index.name is None and source.index.nlevels == 1:
        source = source.reset_index(drop=True)
    return read_tables(source, list(map(Fraction, alphas.split(","))), ns, columns)


def tables(*args, **options):
    return [each.table for each in read(*args, **options)]
