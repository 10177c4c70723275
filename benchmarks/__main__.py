"""Measure speed and memory, as Markdown tables. `python -m benchmarks [intervals] [audits] [proofs]` picks a part."""

import os
import platform
import sys

from benchmarks import audits, intervals, proofs

print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
for name in sys.argv[1:] or ["intervals", "audits", "proofs"]:
    {"intervals": intervals, "audits": audits, "proofs": proofs}[name].main()
