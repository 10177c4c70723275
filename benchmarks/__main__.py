"""Measure speed and memory, and print Markdown tables. `python -m benchmarks [intervals] [proofs]` picks a part."""

import os
import platform
import sys

from benchmarks import intervals, proofs

print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
for name in sys.argv[1:] or ["intervals", "proofs"]:
    {"intervals": intervals, "proofs": proofs}[name].main()
