"""Measure speed and memory, as Markdown tables. `python -m benchmarks [PART ...]` picks some of PARTS."""

import os
import platform
import sys

from benchmarks import audits, counts, intervals, proofs

PARTS = {"intervals": intervals, "counts": counts, "audits": audits, "proofs": proofs}

print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
for name in sys.argv[1:] or PARTS:
    PARTS[name].main()
