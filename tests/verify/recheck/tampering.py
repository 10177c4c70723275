"""Alter a run's files, as a careless or a dishonest person might."""

import hashlib
import shutil
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq


def stored(name, tmp_path):
    """A copy of a run that an earlier release wrote."""
    return shutil.copytree(Path(__file__).parents[2] / "data" / name, tmp_path / name)


def file_with(folder, check):
    paths = sorted((folder / "records").iterdir())
    return next(path for path in paths if check in pq.read_table(path, columns=["check"])["check"].to_pylist())


def seal(path, table):
    """Write a table in a file's place, under the right checksum."""
    pq.write_table(table, path)
    checksum = hashlib.sha256(path.read_bytes()).hexdigest()[:16]
    return path.rename(path.with_name(f"{path.name.split('.')[0]}.{checksum}.parquet"))


def relabel(path, change):
    table = pq.read_table(path)
    return seal(path, table.replace_schema_metadata({"lcc-verify": change(table.schema.metadata[b"lcc-verify"])}))


def alter(folder, check, change, reseal=True):
    """Let `change` edit the list of a check's rows in the first file that has any. Returns the file and its result."""
    path = file_with(folder, check)
    table = pq.read_table(path)
    rows = table.to_pylist()
    mine = [row for row in rows if row["check"] == check]
    others = [row for row in rows if row["check"] != check]
    outcome = change(mine)
    table = pa.Table.from_pylist(others + mine, table.schema)
    if reseal:
        path = seal(path, table)
    else:
        pq.write_table(table, path)
    return f"records/{path.name}", outcome


def tightest(rows):
    return min((row for row in rows if row["status"] == "pass"), key=lambda row: row["margin_lo"])


def shrink(rows):
    """Move the tightest pass's bounds down by twice their width, so that they only just miss the margin."""
    row = tightest(rows)
    shift = 2 * (row["margin_hi"] - row["margin_lo"])
    row.update(margin_lo=row["margin_lo"] - shift, margin_hi=row["margin_hi"] - shift)
    return row


def slice_of(row):
    return ":".join(f"{end:f}".rstrip("0").rstrip(".") for end in dict.fromkeys((row["alpha_lo"], row["alpha_hi"])))


def recheck(command, folder, sample=0, *options):
    done = command("recheck", folder, "--sample", sample, "--json", *options)
    result = done.json
    assert (done.status, result["verdict"]) == ((1, "different") if result["disagreements"] else (0, "confirmed"))
    return result


def reasons(result):
    return "\n".join(item["reason"] for item in result["disagreements"])
