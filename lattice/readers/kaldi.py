r"""Kaldi's binary archives of matrices: for each, a key, a space, ``\0B``, a type and the values.

Only numbers are read. What other tools put in an archive, such as a pickle, is refused by name.
"""

import re
import struct
from collections.abc import Iterator

import numpy as np

from lattice.compiled import Array
from lattice.errors import LexchartError
from lattice.limits import check_file_size
from lattice.matrix import as_matrix
from lattice.readers.base import Found, Frames, in_utterance

_LONGEST_KEY = 4096
_OTHER_CONTENT = {
    b"\xd6\xfd": "is a binary Kaldi archive of lattices; write it as text, with ark,t:",
    b"PKL": "holds a pickle, which is never opened; write the matrices in Kaldi's own form",
    b"NPY": "holds NumPy files; write the matrices in Kaldi's own form",
    b"RIFF": "holds audio; write it to files, for `lexchart transcribe`",
}
_ENTRY = re.compile(rb"\0B|[^\0- ]+ (\0B|\xd6\xfd|PKL\x80|NPY.{1,9}\x93NUMPY|RIFF....WAVE)", re.S)
_PLAIN = {b"FM": "<f4", b"DM": "<f8"}
_COMPRESSED = {b"CM": "u1", b"CM2": "<u2", b"CM3": "u1"}
_QUARTILE_CODES = (0, 64, 192, 255)  # in type CM, the bytes that stand for a column's quartiles


def is_binary(head: bytes) -> bool:
    return _ENTRY.match(head[:_LONGEST_KEY]) is not None


def read_matrices(chunks: Iterator[bytes], name: str) -> Iterator[Found]:
    """A matrix's size is the only way to the next, so nothing can be read past a damaged one."""
    data = _Bytes(chunks)
    while data.peek(1):
        key = None if data.peek(2) == b"\0B" else data.word().strip().decode(errors="replace")
        try:
            yield Frames(key or name, as_matrix(_matrix(data)))
        except LexchartError as error:
            raise in_utterance(error, key) from None


class _Bytes:
    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks, self._held = chunks, bytearray()

    def peek(self, size: int) -> bytearray:
        while len(self._held) < size and (chunk := next(self._chunks, b"")):
            self._held += chunk
        return self._held[:size]

    def take(self, size: int) -> bytearray:
        check_file_size(size)
        if len(taken := self.peek(size)) < size:
            raise LexchartError("the archive is cut short")
        del self._held[:size]
        return taken

    def word(self) -> bytes:
        """The bytes up to a space, which is passed."""
        while (end := self._held.find(b" ", 0, _LONGEST_KEY)) < 0:
            size = len(self._held)
            if size >= _LONGEST_KEY or len(self.peek(size + 1)) == size:
                raise LexchartError("the archive is cut short or damaged")
        return bytes(self.take(end + 1)[:-1])

    def values(self, dtype: str, rows: int, columns: int) -> Array:
        if min(rows, columns) < 0:
            raise LexchartError("the archive is damaged: a matrix's size is negative")
        size = rows * columns * np.dtype(dtype).itemsize
        return np.frombuffer(self.take(size), dtype).reshape((rows, columns) if size else (0, 0))


def _matrix(data: _Bytes) -> Array:
    for magic, cause in _OTHER_CONTENT.items():
        if data.peek(len(magic)) == magic:
            raise LexchartError(cause)
    if data.take(2) != b"\0B":
        raise LexchartError("the archive is damaged, or mixes text with binary matrices")
    kind = b"" if data.peek(1) == b"\4" else data.word()
    if kind in _PLAIN:
        return data.values(_PLAIN[kind], *struct.unpack("<xixi", data.take(10)))
    if kind in _COMPRESSED:
        with np.errstate(all="ignore"):  # a NaN is refused later, with its frame
            return _decompressed(data, kind)
    raise LexchartError("holds vectors, alignments or posteriors, and no matrix")


def _decompressed(data: _Bytes, kind: bytes) -> Array:
    least, spread, rows, columns = struct.unpack("<ffii", data.take(16))
    if kind != b"CM":
        codes = data.values(_COMPRESSED[kind], rows, columns)
        return np.asarray(least + codes * (spread / np.iinfo(codes.dtype).max))
    quartiles = least + data.values("<u2", columns, 4) * (spread / 65535)
    codes = data.values(_COMPRESSED[kind], columns, rows)
    by_column = zip(codes, quartiles, strict=False)
    return np.array([np.interp(column, _QUARTILE_CODES, at) for column, at in by_column]).T
