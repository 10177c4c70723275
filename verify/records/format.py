"""The record file: Parquet, one row per check, n and slice. docs/records.md describes each column."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from lemmas.grids import DECIMALS, Level

FORMAT = 1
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
    }.items()
)

# Values of α as Arrow stores them: 128-bit integers, the low word first.
PACKED = np.dtype([("low", "<u8"), ("high", "<u8")])
Packed = NDArray[np.void]


def pack(levels: Sequence[Level]) -> Packed:
    return np.frombuffer(b"".join([level.to_bytes(16, "little") for level in levels]), PACKED)


def unpack(packed: np.void) -> Level:
    return int.from_bytes(packed.tobytes(), "little")


def packed_column(table: Any, name: str) -> Packed:
    column = table[name].combine_chunks()
    return np.frombuffer(column.buffers()[1], PACKED, len(column), column.offset * PACKED.itemsize)


def encode(columns: Mapping[str, Any], names: Mapping[str, Sequence[str]], label: Mapping[str, Any]) -> bytes:
    """A file's bytes. The columns in `names` hold indices into those lists; `label` says whose file it is."""
    arrays = []
    for field in SCHEMA:
        values = columns[field.name]
        if field.type == ALPHA:
            arrays.append(pa.Array.from_buffers(ALPHA, len(values), [None, pa.py_buffer(values.view(np.uint8))]))
        elif field.type == NAME:
            arrays.append(pa.DictionaryArray.from_arrays(values.astype(np.int8), list(names[field.name])))
        else:
            arrays.append(pa.array(values).cast(field.type))
    schema = SCHEMA.with_metadata({LABEL_KEY: json.dumps(label, sort_keys=True)})
    sink = pa.BufferOutputStream()
    pq.write_table(
        pa.Table.from_arrays(arrays, schema=schema),
        sink,
        compression="zstd",
        use_dictionary=list(names),
        use_byte_stream_split=["margin_lo", "margin_hi"],
        write_statistics=False,
    )
    return sink.getvalue().to_pybytes()


def decode(data: bytes) -> tuple[Any, dict[str, Any]]:
    """The table and the label of a file's bytes. Raises ValueError if they are not a record file."""
    try:
        table = pq.ParquetFile(pa.BufferReader(data)).read(use_threads=False)
        label = json.loads(table.schema.metadata[LABEL_KEY])
    except (pa.ArrowException, OSError, KeyError, TypeError, ValueError):
        raise ValueError("is not a readable record file") from None
    if not table.schema.equals(SCHEMA) or not table.num_rows or not isinstance(label, dict):
        raise ValueError("does not have the columns of a record file")
    return table, label
