import ast
import subprocess
import sys
from pathlib import Path

import verify.recheck

LIBRARIES = {*sys.stdlib_module_names, "mpmath", "numpy", "pandas", "pyarrow"} - {"importlib"}

SCRIPT = """
import sys
from verify.cli import main
try:
    main()
finally:
    print(*sys.modules, file=sys.stderr)
"""


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield "." * node.level + (node.module or "")


def test_the_source_imports_nothing_of_the_project_but_its_errors():
    paths = list(Path(verify.recheck.__file__).parent.rglob("*.py"))
    assert {"recheck", "expected", "reading", "slices", "boxes"} <= {path.parent.name for path in paths}
    names = {name for path in paths for name in imports(path)}
    outside = {name for name in names if name.split(".")[0] not in LIBRARIES and not name.startswith("verify.recheck.")}
    assert outside == {"verify", "verify.errors"}  # the package itself holds only the type Json


def test_a_real_recheck_never_loads_the_code_under_test(tiny_run):
    arguments = [sys.executable, "-c", SCRIPT, "recheck", tiny_run, "--sample", "10"]
    done = subprocess.run(arguments, capture_output=True, text=True)
    assert done.returncode == 0 and "Confirmed" in done.stdout
    loaded = set(done.stderr.split())
    assert {"mpmath", "verify.recheck.slices.margins"} <= loaded
    assert not loaded & {"lemmas", "flint", "numba", "verify.running", "verify.records", "verify.request"}
