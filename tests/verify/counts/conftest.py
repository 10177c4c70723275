import io

import pandas as pd
import pytest
from openpyxl import Workbook


@pytest.fixture
def intervals(command, tmp_path):
    """Run `intervals` on text, on bytes, or on a workbook's sheets. Its result gains the `counts` that it printed."""

    def run(contents, *options, method="wilson"):
        path = tmp_path / "counts.csv"
        if isinstance(contents, dict):
            book = Workbook()
            book.remove(book.active)
            for title, rows in contents.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            book.save(path)
        else:
            path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        result = command("intervals", path.name, "--method", method, *options)
        if result.status == 0 and "--json" not in options:
            result.table = pd.read_csv(io.StringIO(result.out), dtype=str, keep_default_na=False)
            result.counts = " ".join(result.table.x + "/" + result.table.n)
        return result

    return run
