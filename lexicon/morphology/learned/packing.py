"""Tables in few bytes, for the built-in languages to keep in the project.

Rows are sorted by key, so only the gaps between keys are kept; the table is then turned on its
side, a byte of the row at a time, which puts like bytes together for the compressor.
"""

import lzma
from pathlib import Path
from typing import Any

import numpy as np

from lattice.compiled import Array


def write_table(path: Path, rows: Array) -> None:
    rows = rows.copy()
    if "key" in (rows.dtype.names or ()):
        rows["key"] = np.diff(rows["key"], prepend=0)
    path.write_bytes(lzma.compress(rows.view(np.uint8).reshape(len(rows), -1).T.tobytes()))


def read_table(path: Path, dtype: np.dtype[Any]) -> Array:
    sideways = np.frombuffer(lzma.decompress(path.read_bytes()), np.uint8)
    rows = sideways.reshape(dtype.itemsize, -1).T.copy().reshape(-1).view(dtype)
    if "key" in (dtype.names or ()):
        rows["key"] = np.cumsum(rows["key"])
    return rows
