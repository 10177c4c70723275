"""Measure speed and memory, and print Markdown tables. It takes about seven minutes on two idle cores."""

import os
import platform

from benchmarks import intervals, proofs
from benchmarks.commands import cost_of

print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
cost_of("run", "prop2", "prop4", "--n", "3")  # fills the compiler's cache
intervals.main()
proofs.main()
