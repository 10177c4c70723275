"""The layering of the source, and what docs/trust.md says about it."""

import ast
import re

from tests.support import ROOT

LEMMAS = [path for path in (ROOT / "lemmas").rglob("*.py") if path.name != "__init__.py"]
TRUST = (ROOT / "docs/trust.md").read_text()


def code_lines(path):
    source = path.read_text()
    lines = dict(enumerate(source.splitlines(), start=1))
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            for number in range(node.lineno, node.end_lineno + 1):
                del lines[number]
    return sum(bool(line.strip()) and not line.strip().startswith("#") for line in lines.values())


def test_the_sizes_of_the_trusted_parts_are_as_documented():
    rows = re.findall(r"^\|[^|]+\| (`.+`) \| (\d+) \|$", TRUST, re.MULTILINE)
    found = [sum(code_lines(ROOT / name.strip("`")) for name in files.split()) for files, _ in rows]
    assert rows and found == [int(lines) for _, lines in rows]


def test_every_file_of_lemmas_is_accounted_for():
    assert [path.name for path in LEMMAS if f"`{path.relative_to(ROOT).as_posix()}`" not in TRUST] == []


def test_lemmas_import_nothing_from_verify_and_no_inexact_library():
    pattern = re.compile(r"^\s*(from|import) (verify|scipy|mpmath)|np\.(exp|log|power)|fastmath\W+True", re.MULTILINE)
    assert [path.name for path in LEMMAS if pattern.search(path.read_text())] == []
