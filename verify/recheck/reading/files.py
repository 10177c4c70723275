"""Read one record file, and check its checksum and label."""

import hashlib
import json
import re
import stat
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from verify import Json
from verify.errors import raise_if_shortage, unreadable
from verify.recheck.boxes.domains import LONGEST_PATH
from verify.recheck.expected.claims import PLACES
from verify.recheck.reading.manifest import Manifest
from verify.recheck.reading.rows import CHECKS, ROW, STATUSES, Rows

NAME = re.compile(r"(.+)\.([0-9a-f]{16})\.parquet")
LITTER = re.compile(
    r"\..*|(eh)?thumbs(_vista)?\.db|desktop\.ini|icon\r|.*zone\.identifier"
    r"|__macosx|@eadir|\$recycle\.bin|system volume information|lost\+found",
    re.IGNORECASE,
)
CODED = {"check": CHECKS, "status": STATUSES}


@dataclass
class RecordFile:
    unit: str | None = None
    rows: Rows | None = None  # None if the file is damaged or belongs to another run
    faults: list[str] = field(default_factory=list)
    label: Json | None = None


def record_paths(folder: Path) -> list[Path]:
    """Litter is left out: it is a file manager's, or a write that was cut short."""
    records = folder / "records"
    try:
        return sorted(path for path in records.iterdir() if not LITTER.fullmatch(path.name))
    except OSError as error:
        if isinstance(error, FileNotFoundError | NotADirectoryError) and not records.is_symlink():
            return []
        raise unreadable(records, error) from None


def _column(table: pa.Table, name: str) -> np.ndarray:
    column = table[name]
    # Text goes through plain strings: the width of a dictionary's indices depends on the version of pyarrow.
    if name in CODED:
        column = pc.index_in(column.cast(pa.string()), value_set=pa.array(CODED[name]))
    if column.null_count:
        raise ValueError(f"column {name} has an empty or unknown value")
    if ROW[name].kind != "S":
        return column.cast(pa.from_numpy_dtype(ROW[name])).to_numpy()
    array = column.cast(pa.decimal128(38, PLACES)).combine_chunks()
    little_endian = np.frombuffer(array.buffers()[1], np.uint8, 16 * len(array), 16 * array.offset)
    return little_endian.reshape(-1, 16)[:, ::-1].copy().view("S16")[:, 0]


def _paths(table: pa.Table) -> np.ndarray:
    """The `box` column, no wider than it needs. A path that is too long is cut, but stays too long."""
    column = table["box"].cast(pa.string()).cast(pa.binary())
    if column.null_count:
        raise ValueError("column box has an empty or unknown value")
    width = min(pc.max(pc.binary_length(column)).as_py() or 0, LONGEST_PATH + 1)
    return column.to_numpy().astype(f"S{width}") if width else np.zeros(len(column), ROW["box"])


def _rows(table: pa.Table, number: int, manifest: Manifest) -> Rows:
    """Those of the checks that `recheck` does not know are left out."""
    if manifest.unknown_checks:
        table = table.filter(pc.invert(pc.is_in(table["check"].cast(pa.string()), pa.array(manifest.unknown_checks))))
    has_paths = table.num_rows and (manifest.label["format"] > 1 or "box" in table.column_names)
    paths = _paths(table) if has_paths else np.zeros(table.num_rows, ROW["box"])
    rows = np.zeros(table.num_rows, [*ROW.descr[:-1], ("box", paths.dtype)])
    rows["box"] = paths
    rows["file"], rows["index"] = number, np.arange(len(rows))
    if len(rows):
        for name in (ROW.names or ())[2:-1]:
            rows[name] = _column(table, name)
    return rows


def _label(table: pa.Table) -> Json | None:
    try:
        label = json.loads((table.schema.metadata or {})[b"lcc-verify"])
    except (KeyError, ValueError, RecursionError):
        return None
    return label if isinstance(label, dict) else None


def _plans_its_unit(label: Json) -> bool:
    try:
        return [unit["name"] for unit in label["plan"]["units"]] == [label["unit"]]
    except (KeyError, TypeError):
        return False


def read_file(path: Path, number: int, manifest: Manifest) -> RecordFile:
    """A file that is altered but still reads keeps its rows, so that they can be checked too."""
    name = NAME.fullmatch(path.name)
    try:
        content = path.read_bytes() if name and stat.S_ISREG(path.stat().st_mode) else None
    except OSError as error:
        raise unreadable(path, error) from None
    if not name or content is None:
        return RecordFile(faults=["foreign file: it is not a file named UNIT.CHECKSUM.parquet"])
    file = RecordFile(name[1])
    try:
        if not hashlib.sha256(content).hexdigest().startswith(name[2]):
            file.faults.append("the checksum in the file's name does not match its content")
        table = pq.ParquetFile(pa.BufferReader(content)).read(use_threads=False)
        table.validate(full=True)
        file.label = label = _label(table)
        if label is None:
            file.faults.append("the file has no label")
        elif different := [key for key, value in manifest.label.items() if label.get(key) != value]:
            file.faults.append(f"foreign file: its label differs from the manifest in {' and '.join(different)}")
            return file
        elif label.get("unit") != file.unit:
            file.faults.append(f"the file's label names another unit, {label.get('unit')}")
        elif manifest.label["format"] > 1 and not _plans_its_unit(label):
            file.faults.append("the file's label has no plan of its unit alone")
        file.rows = _rows(table, number, manifest)
    except (OSError, ValueError, KeyError, pa.ArrowException) as error:
        if not file.faults:  # a damaged file may ask for any amount of memory
            raise_if_shortage(error)
        file.faults.append(f"unreadable file: {' '.join(str(error).split())[:120]}")
    return file
