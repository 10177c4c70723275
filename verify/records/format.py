"""The record file: Parquet, one row per check, n and slice. docs/records.md describes each column."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from lemmas.boxes import PATH
from lemmas.levels import DECIMALS, PACKED, Packed
from lemmas.verdict.rows import BOX_ROW, SLICE_ROW, STATUSES, Rows, concatenate, status_of
from verify.errors import InputError, raise_if_shortage
from verify.records import format1

FORMAT = 2
LABEL_KEY = b"lcc-verify"

ALPHA = pa.decimal128(38, DECIMALS)
NAME = pa.dictionary(pa.int8(), pa.string())
SCHEMA = pa.schema(
    pa.field(name, kind, nullable=False)
    for name, kind in {
        "check": NAME,
        "n": pa.int32(),
        "alpha_lo": ALPHA,
        "alpha_hi": ALPHA,
        "depth": pa.int8(),
        "probe": pa.bool_(),
        "status": NAME,
        "margin_lo": pa.float64(),
        "margin_hi": pa.float64(),
        "x": pa.int32(),
        "bits": pa.int16(),
        "box": pa.string(),
    }.items()
)


@dataclass(frozen=True)
class Tried:
    """Rows, with how refinement came to them: for all alike, or row by row. A probe is a failure at a single α."""

    rows: Rows
    depth: int | NDArray[np.int8] = 0
    probe: bool | NDArray[np.bool_] = False


def packed_column(table: Any, name: str) -> Packed:
    column = table[name].combine_chunks()
    return np.frombuffer(column.buffers()[1], PACKED, len(column), column.offset * PACKED.itemsize)


def _array(values: Any, kind: Any) -> Any:
    """Straight from NumPy's memory. `pyarrow.array` would import pandas, which is slow to start."""
    data = np.packbits(values, bitorder="little") if kind == pa.bool_() else values.view(np.uint8)
    return pa.Array.from_buffers(kind, len(values), [None, pa.py_buffer(data)])


def _strings(values: NDArray[np.bytes_]) -> Any:
    offsets = np.concatenate(([0], np.cumsum(np.char.str_len(values)))).astype(np.int32)
    letters = values.view(np.uint8)
    return pa.Array.from_buffers(
        pa.string(), len(values), [None, pa.py_buffer(offsets), pa.py_buffer(letters[letters > 0])]
    )


def gather(parts: Iterable[Tried]) -> list[Tried]:
    """One entry for each check and n, as `groups` reads them back. Rows are in order of probe, depth and α."""
    ordered, gathered = sorted(parts, key=lambda part: (part.rows.check, part.rows.n, part.probe, part.depth)), []
    for _, alike in groupby(ordered, lambda part: (part.rows.check, part.rows.n)):
        group = list(alike)
        rows, sizes = concatenate([part.rows for part in group]), [len(part.rows.table) for part in group]
        depths = np.repeat(np.array([part.depth for part in group], np.int8), sizes)
        if rows.table.dtype == BOX_ROW:
            depths = np.char.str_len(rows.table["box"]).astype(np.int8)
        gathered.append(Tried(rows, depths, np.repeat([part.probe for part in group], sizes)))
    return gathered


def encode(parts: Sequence[Tried], label: Mapping[str, Any]) -> bytes:
    """A file's bytes, from what `gather` gave. `label` says whose file it is."""
    names, sizes = sorted({part.rows.check for part in parts}), [len(part.rows.table) for part in parts]
    columns: dict[str, Any] = {name: np.zeros(sum(sizes), PACKED) for name in ("alpha_lo", "alpha_hi")}
    for name in parts[0].rows.table.dtype.names or ():
        columns[name] = np.concatenate([part.rows.table[name] for part in parts])
    columns["bits"] = columns["bits"].astype(np.int16)
    columns["n"] = np.repeat(np.array([part.rows.n for part in parts], np.int32), sizes)
    columns["depth"] = np.concatenate([np.asarray(part.depth) for part in parts])
    columns["probe"] = np.concatenate([np.asarray(part.probe) for part in parts])
    arrays = {"box": _strings(columns.pop("box", np.zeros(sum(sizes), "S1")))}
    arrays |= {name: _array(values, SCHEMA.field(name).type) for name, values in columns.items()}

    checks = np.repeat(np.array([names.index(part.rows.check) for part in parts], np.int8), sizes)
    statuses = status_of(columns["margin_lo"], columns["margin_hi"])
    for name, codes, words in (("check", checks, names), ("status", statuses, STATUSES)):
        arrays[name] = pa.DictionaryArray.from_arrays(_array(codes, pa.int8()), _strings(np.array(words, np.bytes_)))
    schema = SCHEMA.with_metadata({LABEL_KEY: json.dumps(label, sort_keys=True)})
    encodings = dict.fromkeys(("margin_lo", "margin_hi"), "BYTE_STREAM_SPLIT")
    encodings |= {"box": "DELTA_BYTE_ARRAY"} if parts[0].rows.table.dtype == BOX_ROW else {}
    sink = pa.BufferOutputStream()
    pq.write_table(
        pa.Table.from_arrays([arrays[name] for name in SCHEMA.names], schema=schema),
        sink,
        compression="zstd",
        compression_level=-7,  # a third faster than level 1, for files an eighth larger
        write_batch_size=2**14,
        use_dictionary=["check", "status", "n", "depth", "bits", *({"box"} - encodings.keys())],
        column_encoding=encodings,
        write_statistics=False,
    )
    return sink.getvalue().to_pybytes()


def _kinds(schema: Any) -> list[tuple[str, Any, bool]]:
    """Before release 20, pyarrow reads a dictionary's indices back as int32, so their width is ignored."""
    return [(field.name, getattr(field.type, "value_type", field.type), field.nullable) for field in schema]


def decode(data: bytes) -> tuple[Any, dict[str, Any]]:
    """The table, in today's columns, and the label of a file's bytes. Raises ValueError if it is no record file."""
    try:
        table = pq.ParquetFile(pa.BufferReader(data), read_dictionary=["check", "status"]).read(use_threads=False)
        label = json.loads(table.schema.metadata[LABEL_KEY])
    except (pa.ArrowException, OSError, KeyError, RecursionError, TypeError, ValueError) as error:
        raise_if_shortage(error)
        raise ValueError("is not a readable record file") from None
    if isinstance(label, dict) and label.get("format") == 1:
        table = format1.upgrade_table(table)
    if _kinds(table.schema) != _kinds(SCHEMA) or not table.num_rows or not isinstance(label, dict):
        raise ValueError("does not have the columns of a record file")
    return table, label


def _coded(table: Any, name: str) -> tuple[NDArray[np.int64], list[str]]:
    column = table[name].unify_dictionaries().combine_chunks()
    return column.indices.to_numpy().astype(np.int64), column.dictionary.to_pylist()


def _column(table: Any, name: str) -> Any:
    if name != "box":
        return packed_column(table, name) if name.startswith("alpha") else table[name].to_numpy()
    paths = np.array(table[name].to_pylist(), np.bytes_)
    if paths.itemsize > PATH.itemsize:
        raise ValueError("has a box whose path is too long")
    return paths


def groups(table: Any, scope: str | None = None) -> Iterator[Tried]:
    """A table's rows for each check and n: boxes of that scope, or else slices.

    Raises ValueError if a status does not follow from its margin.
    """
    rows = np.empty(table.num_rows, SLICE_ROW if scope is None else BOX_ROW)
    for name in rows.dtype.names or ():
        rows[name] = _column(table, name)
    (checks, names), (statuses, words) = _coded(table, "check"), _coded(table, "status")
    stated = np.array([STATUSES.index(word) if word in STATUSES else -1 for word in words])[statuses]
    if (stated != status_of(rows["margin_lo"], rows["margin_hi"])).any():
        raise ValueError("has a status that its margin does not support")

    ns, depth, probe = (table[name].to_numpy() for name in ("n", "depth", "probe"))
    keys = (checks << 32) + ns
    if (keys[1:] < keys[:-1]).any():
        order = np.argsort(keys, kind="stable")
        keys, checks, ns, depth, probe, rows = (column[order] for column in (keys, checks, ns, depth, probe, rows))
    starts = [0, *(np.flatnonzero(np.diff(keys)) + 1).tolist()]
    for a, b in zip(starts, [*starts[1:], len(keys)], strict=True):
        yield Tried(Rows(names[checks[a]], int(ns[a]), rows[a:b], scope or ""), depth[a:b], probe[a:b])


def check_reader() -> None:
    """Before a file is called damaged, make sure that the installed pyarrow can read a good one."""
    rows = np.zeros(1, SLICE_ROW)
    try:
        (read,) = groups(decode(encode(gather([Tried(Rows("test", 1, rows))]), {}))[0])
        works = read.rows.table.tobytes() == rows.tobytes()
    except (ImportError, SystemError):  # no fault of pyarrow's release
        raise
    except Exception as error:
        raise_if_shortage(error)
        works = False
    if not works:
        raise InputError(
            f"pyarrow {pa.__version__} cannot read back a record file that it writes, so no file was judged; "
            "run `pip install --upgrade pyarrow`"
        )
