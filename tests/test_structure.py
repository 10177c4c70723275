"""The layering of the source, and what docs/trust.md says about it."""

import ast
import re
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT
from verify.provenance import LEMMAS, trusted_files, trusted_hash

TRUST = (ROOT / "docs/trust.md").read_text()
PARTS = [
    ([path for pattern in patterns.split() for path in LEMMAS.glob(pattern.strip("`"))], int(lines))
    for patterns, lines in re.findall(r"^\|[^|]+\| (`.+`) \| (\d+) \|$", TRUST, re.MULTILINE)
]


def code_lines(path):
    source = path.read_text()
    lines = dict(enumerate(source.splitlines(), start=1))
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            for number in range(node.lineno, node.end_lineno + 1):
                del lines[number]
    return sum(bool(line.strip()) and not line.strip().startswith("#") for line in lines.values())


def test_the_sizes_of_the_trusted_parts_are_as_documented():
    assert [sum(map(code_lines, files)) for files, _ in PARTS] == [lines for _, lines in PARTS]


def test_the_hash_covers_exactly_the_documented_files():
    assert sorted(path for files, _ in PARTS for path in files) == sorted(trusted_files().values())


@pytest.mark.parametrize(
    ("file", "old", "new", "same"),
    [
        ("optimality.py", "Lemma A8(a), for", "Another docstring for", True),
        ("optimality.py", "- R - R", "- (R) - R  # a comment\n", True),
        ("propose/roots.py", "= 13, 13", "= 12, 12", True),
        ("optimality.py", "- R - R", "- R + R", False),
        ("verdict/rows.py", "lower > 0", "lower >= 0", False),
        ("verdict/rows.py", "lower > 0", "lower > 0.0", False),
        ("claims.py", "needed=False", "needed=None", False),
        ("claims.py", '("prop1", 1)', '("prop2", 1)', False),
    ],
)
def test_only_trusted_code_changes_the_hash(tmp_path, file, old, new, same):
    copy = shutil.copytree(LEMMAS, tmp_path / "lemmas", ignore=shutil.ignore_patterns("__pycache__"))
    source = (copy / file).read_text()
    assert old in source
    (copy / file).write_text(source.replace(old, new))
    assert (trusted_hash(copy) == trusted_hash()) == same


def test_reading_a_run_needs_nothing_from_running():
    code = "import sys, verify.comparing.diff, verify.report.page; print([m for m in sys.modules if '.running' in m])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_lemmas_import_nothing_from_verify_and_no_inexact_library():
    pattern = re.compile(r"^\s*(from|import) (verify|scipy|mpmath)|np\.(exp|log|power)\b|fastmath\W+True", re.MULTILINE)
    assert [name for name, path in trusted_files().items() if pattern.search(path.read_text())] == []
    assert not any(re.search(r"(?m)^\s*(from|import) verify", path.read_text()) for path in LEMMAS.rglob("*.py"))


def test_only_the_command_line_imports_from_it():
    others = [path for path in (ROOT / "verify").rglob("*.py") if "cli" not in path.parts and path.stem != "__main__"]
    assert others and [path for path in others if re.search(r"(from|import) verify\.cli", path.read_text())] == []
