"""Arrays to Arrow and back, without a copy. pyarrow's own ways import pandas, which takes long."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa


def to_arrow(values: np.ndarray, *, nan_is_null: bool = False) -> pa.Array:
    values = np.ascontiguousarray(values)
    valid = pa.py_buffer(np.packbits(values == values, bitorder="little")) if nan_is_null else None
    return pa.Array.from_buffers(
        pa.from_numpy_dtype(values.dtype), len(values), [valid, pa.py_buffer(values)]
    )


def texts_to_arrow(texts: Sequence[str]) -> pa.Array:
    encoded = [text.encode() for text in texts]
    ends = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    return pa.Array.from_buffers(
        pa.string(), len(encoded), [None, pa.py_buffer(ends), pa.py_buffer(b"".join(encoded))]
    )


def to_numpy(values: pa.Array) -> np.ndarray:
    """Of numbers without nulls."""
    kind = "f" if pa.types.is_floating(values.type) else "i"
    dtype = np.dtype(f"<{kind}{values.type.byte_width}")
    return np.frombuffer(
        values.buffers()[1] or b"", dtype, len(values), values.offset * dtype.itemsize
    )
