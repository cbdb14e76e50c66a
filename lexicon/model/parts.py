"""The container of models and profiles: a msgpack header, then memory-mapped arrays.

    8 bytes  "LEXCHART"
    4 bytes  the header's length, little-endian
    4 bytes  the header's CRC-32
    header   {"format": version, "parts": {name: {"meta": ..., "arrays": {name: description}}}}
    arrays   each on a 64-byte line, at its offset from the first line after the header

Kernels trust their indices, so there are two checks: checksums here, against damage, and
`require` in the reader of each part, against a file that is whole but wrong.
"""

import mmap
import os
import struct
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import msgpack
import numpy as np
from numpy.lib.format import descr_to_dtype, dtype_to_descr

from lattice.cache import whole_file
from lattice.compiled import Array
from lattice.errors import LexchartError

FORMAT_VERSION = 2
"""The newest that can be read. A file gets the lowest version whose readers know all it holds."""
_MAGIC = b"LEXCHART"
_PREAMBLE = struct.Struct("<8sII")
_LINE = 64


@dataclass(frozen=True, eq=False)
class Part:
    """One component of a model: plain values for the header, and flat arrays."""

    meta: dict[str, Any]
    arrays: dict[str, Array]


class Strings:
    """A table of strings as two arrays, so that opening it costs nothing."""

    def __init__(self, arrays: Mapping[str, Array], name: str) -> None:
        text, ends = arrays[f"{name}.text"], arrays[f"{name}.ends"]
        require(text.dtype == np.uint8 and ends.dtype == np.int32 and len(ends) > 0, name)
        self._text, self._ends = text.data, ends.data

    @staticmethod
    def pack(strings: Iterable[str], name: str) -> dict[str, Array]:
        """The arrays that hold `strings` in a part, under `name`."""
        encoded = [string.encode() for string in strings]
        return {
            f"{name}.text": np.frombuffer(bytearray(b"".join(encoded)), np.uint8),
            f"{name}.ends": np.cumsum([0, *map(len, encoded)], dtype=np.int32),
        }

    def __len__(self) -> int:
        return len(self._ends) - 1

    def __getitem__(self, index: int) -> str:
        return str(self._text[self._ends[index] : self._ends[index + 1]], "utf-8", "replace")

    def __iter__(self) -> Iterator[str]:
        return map(self.__getitem__, range(len(self)))


def require(condition: object, what: str) -> None:
    """Refuse a part in which `what` is not as its kernels assume."""
    if not condition:
        raise LexchartError(f"the file is damaged ({what}); build or copy it again")


def in_range(values: Array, low: float, high: float) -> bool:
    """Whether ``low <= value < high`` for all values. A NaN is in no range."""
    return values.size == 0 or bool(low <= values.min() and values.max() < high)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Write a user's file, which appears whole or not at all."""
    try:
        with whole_file(path) as file:
            yield file
    except OSError as error:
        raise LexchartError(f"cannot be written: {error.strerror}", path) from None


def write_parts(path: str | os.PathLike[str], parts: Mapping[str, Part], version: int = 1) -> None:
    with replacing(Path(path)) as file:
        pack_parts(file, parts, version)


def pack_parts(file: BinaryIO, parts: Mapping[str, Part], version: int = 1) -> None:
    described: dict[str, Any] = {}
    blocks: list[Array] = []
    offset = 0
    for name, part in parts.items():
        described[name] = {"meta": part.meta, "arrays": {}}
        for key, values in part.arrays.items():
            block = np.ascontiguousarray(values).reshape(-1).view(np.uint8)
            described[name]["arrays"][key] = {
                "dtype": dtype_to_descr(values.dtype),
                "aligned": values.dtype.isalignedstruct,
                "shape": values.shape,
                "offset": offset,
                "crc": zlib.crc32(block.data),
            }
            blocks.append(block)
            offset = _next_line(offset + len(block))
    header = msgpack.packb({"format": version, "parts": described})
    file.write(_PREAMBLE.pack(_MAGIC, len(header), zlib.crc32(header)) + header)
    for block in blocks:
        file.write(bytes(_next_line(file.tell()) - file.tell()))
        file.write(block.data)


def read_parts(path: str | os.PathLike[str]) -> dict[str, Part]:
    try:
        with Path(path).open("rb") as file:
            if file.read(len(_MAGIC)) != _MAGIC:
                raise LexchartError("not a lexchart model or profile")
            # Copy-on-write: pages are shared, and numba sees ordinary, writable arrays.
            return unpack_parts(memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)))
    except OSError as error:
        raise LexchartError(f"cannot be read: {error.strerror}", path) from None
    except LexchartError as error:
        raise error.within(path) from None


@contextmanager
def checking(source: str | os.PathLike[str], what: str) -> Iterator[None]:
    """Report whatever a malformed `what` makes its reader raise as damage to `source`."""
    try:
        yield
    except LexchartError as error:
        raise error.within(source) from None
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, OverflowError) as error:
        cause = f"the file is damaged ({what} is malformed); build or copy it again"
        raise LexchartError(cause, source) from error


def _next_line(offset: int) -> int:
    return -(-offset // _LINE) * _LINE


def unpack_parts(data: memoryview) -> dict[str, Part]:
    require(len(data) >= _PREAMBLE.size, "it is cut short")
    _, length, crc = _PREAMBLE.unpack_from(data)
    packed = data[_PREAMBLE.size : _PREAMBLE.size + length]
    require(len(packed) == length, "it is cut short")
    require(zlib.crc32(packed) == crc, "its header fails its checksum")
    body = data[_next_line(_PREAMBLE.size + length) :]
    with checking("", "its header"):
        header = msgpack.unpackb(packed, strict_map_key=False)
        if header["format"] not in range(1, FORMAT_VERSION + 1):
            raise LexchartError(
                f"it has format version {header['format']}, and this lexchart reads up to "
                f"{FORMAT_VERSION}; upgrade lexchart"
            )
        return {
            name: Part(part["meta"], {k: _view(body, k, a) for k, a in part["arrays"].items()})
            for name, part in header["parts"].items()
        }


def _view(body: memoryview, name: str, described: dict[str, Any]) -> Array:
    descr: Any = described["dtype"]
    descr = descr if isinstance(descr, str) else [tuple(field) for field in descr]
    dtype = descr_to_dtype(descr)
    if described["aligned"]:
        dtype = np.dtype([(field, dtype[field]) for field in dtype.names or ()], align=True)
    require(not dtype.hasobject, f"{name} holds objects")
    size = dtype.itemsize * int(np.prod(described["shape"]))
    block = body[described["offset"] : described["offset"] + size]
    require(len(block) == size, "it is cut short")
    require(zlib.crc32(block) == described["crc"], f"{name} fails its checksum")
    return np.frombuffer(block, dtype).reshape(described["shape"])
