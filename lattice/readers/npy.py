"""NumPy's .npy and .npz files.

The header is matched by a pattern and not evaluated, which is several times faster than
``numpy.load`` for a small matrix, checks the declared size first, and can never unpickle.
"""

import io
import math
import os
import re
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import Any, NamedTuple

import numpy as np

from lattice.bytefile import FilePath
from lattice.compiled import Array
from lattice.errors import LexchartError
from lattice.limits import check_expansion, check_file_size
from lattice.matrix import as_matrix
from lattice.readers.base import Found, Frames

NPY_MAGIC = b"\x93NUMPY"
ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")

_USUAL_HEADER_BYTES = 128
# What lies past a matrix's length is padding. The lengths of inputs and targets are others.
_LENGTHS = re.compile(r"((out|output|logits?|log_probs|encoded)_)?len(gth)?s?\.npy")
_HEADER = re.compile(
    rb"\x93NUMPY(?:\x01\x00(..)|[\x02\x03]\x00(....))\{'descr': ?'([<>|=](?:f[248]|[iu][1248]))',"
    rb" ?'fortran_order': ?(True|False), ?'shape': ?\(([\d, ]{0,60})\)",
    re.DOTALL,
)


class _Header(NamedTuple):
    size: int
    dtype: np.dtype[Any]
    shape: tuple[int, ...]
    fortran: bool

    @property
    def file_size(self) -> int:
        return self.size + math.prod(self.shape) * self.dtype.itemsize


def read_plain_npy(path: FilePath) -> Array | None:
    """The array, read straight into its place; None if this is not the usual kind of file."""
    with io.FileIO(path) as file:
        size = os.fstat(file.fileno()).st_size
        header = _header(file.read(_USUAL_HEADER_BYTES)) if size else None
        if not header or header.size != _USUAL_HEADER_BYTES or header.fortran:
            return None
        if header.file_size != size or 0 in header.shape:
            return None
        check_file_size(size)
        array = np.empty(header.shape, header.dtype)
        return array if file.readinto(array.data) == array.nbytes else None


def parse_npy(data: bytes) -> Array:
    header = _header(data)
    if header is None:
        raise LexchartError("is not a NumPy array of plain numbers, or its header is damaged")
    if header.file_size > len(data):
        raise LexchartError(f"is cut short: the shape {header.shape} needs more bytes than it has")
    check_file_size(math.prod(filter(None, header.shape)))
    flat = np.frombuffer(data, header.dtype, math.prod(header.shape), header.size)
    return flat.reshape(header.shape, order="F" if header.fortran else "C").copy()


def read_npz(data: bytes, name: str) -> Iterator[Found]:
    """Each matrix under its key, or under the file's name if there is but one."""
    import zipfile
    import zlib

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_expansion(len(data), sum(member.file_size for member in archive.infolist()))
            matrices, lengths = [], None
            for member in archive.infolist():
                with archive.open(member) as file:
                    header = _header(file.read(_USUAL_HEADER_BYTES))
                if header and len(header.shape) > 1:  # not the lengths or labels kept beside them
                    matrices.append(member)
                elif header and header.dtype.kind in "iu" and _LENGTHS.fullmatch(member.filename):
                    check_file_size(member.file_size)
                    lengths = parse_npy(archive.read(member)).reshape(-1)
            if not matrices:
                raise LexchartError("is a zip archive that holds no NumPy matrix")
            if lengths is None or len(lengths) != len(matrices):
                lengths = np.full(len(matrices), None)
            for member, length in zip(matrices, lengths.tolist(), strict=True):
                key = str(PurePosixPath(member.filename)).removesuffix(".npy")
                try:
                    check_file_size(member.file_size)
                    with archive.open(member) as file:
                        matrix = as_matrix(parse_npy(file.read(member.file_size)))
                    yield Frames(key if len(matrices) > 1 else name, matrix[:length])
                except LexchartError as error:
                    yield error.within("", key)
    except LexchartError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError) as error:
        raise LexchartError(f"the .npz archive is damaged or cut short ({error})") from None


def _header(data: bytes) -> _Header | None:
    match = _HEADER.match(data)
    if match is None:
        return None
    short, long, dtype, fortran, shape = match.groups()
    size = int.from_bytes(short or long, "little") + (10 if short else 12)
    axes = tuple(map(int, shape.replace(b",", b" ").split()))
    return _Header(size, np.dtype(dtype.decode()), axes, fortran == b"True")
