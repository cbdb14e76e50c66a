"""The bytes of a file or pipe, unpacked if they are gzipped, in chunks as they arrive."""

import io
import os
import stat
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import cast

from lattice.errors import LexchartError
from lattice.limits import check_expansion, check_file_size

FilePath = str | os.PathLike[str]

CHUNK_BYTES = 1 << 18
_GZIP = b"\x1f\x8b"


def source_name(path: FilePath) -> str:
    """What messages call ``path``."""
    name = os.fspath(path)
    return "standard input" if name == "-" else name


@contextmanager
def naming(path: FilePath) -> Iterator[None]:
    """Make the errors raised inside name ``path``."""
    try:
        yield
    except LexchartError as error:
        raise error.within(source_name(path)) from None
    except FileNotFoundError:
        raise LexchartError("no such file", source_name(path)) from None
    except IsADirectoryError:
        raise LexchartError("is a folder, not a file", source_name(path)) from None
    except PermissionError:
        raise LexchartError("may not be read: check its permissions", source_name(path)) from None


def byte_chunks(path: FilePath, whole: bool = False) -> Iterator[bytes]:
    """The content of ``path``; "-" is standard input. ``whole`` says that all will be kept."""
    if os.fspath(path) == "-":
        yield from _content(cast(io.BufferedReader, sys.stdin.buffer))
        return
    with open(path, "rb") as file:  # noqa: PTH123
        status = os.fstat(file.fileno())
        if stat.S_ISREG(status.st_mode):
            size = _unpacked_size(file, status.st_size)
            if whole:
                check_file_size(size)
        yield from _content(file)


def check_whole(path: FilePath) -> None:
    """Refuse a file on disk that is too large to be kept whole."""
    if os.fspath(path) != "-" and os.path.isfile(path):  # noqa: PTH113
        next(byte_chunks(path, whole=True), None)


def join_chunks(chunks: Iterable[bytes]) -> bytes:
    """All of the chunks, within the limit on a file's size."""
    kept, size = [], 0
    for chunk in chunks:
        size += len(chunk)
        check_file_size(size)
        kept.append(chunk)
    return b"".join(kept)


def _unpacked_size(file: io.BufferedReader, size: int) -> int:
    """The size that a gzip trailer declares. `_unpack` checks again, since a trailer can lie."""
    if size < 18 or not file.peek(2).startswith(_GZIP):
        return size
    file.seek(-4, os.SEEK_END)
    declared = int.from_bytes(file.read(4), "little")
    file.seek(0)
    if declared > 1032 * size:  # beyond what gzip can do: the file is cut, which `_unpack` reports
        return size
    check_expansion(size, declared)
    return declared


def _content(file: io.BufferedReader) -> Iterator[bytes]:
    chunks = iter(lambda: file.read1(CHUNK_BYTES), b"")
    head = next(chunks, b"")
    if head == _GZIP[:1]:
        head += next(chunks, b"")
    if head.startswith(_GZIP):
        yield from _unpack(chain([head], chunks))
    elif head:
        yield head
        yield from chunks


def _unpack(chunks: Iterable[bytes]) -> Iterator[bytes]:
    member = zlib.decompressobj(wbits=31)
    packed = unpacked = 0
    for data in chunks:
        packed += len(data)
        while data:
            if member.eof:  # gzip files may be joined end to end, and padded with zeros
                if not (data := data.lstrip(b"\0")):
                    break
                member = zlib.decompressobj(wbits=31)
            try:
                chunk = member.decompress(data, CHUNK_BYTES)
            except zlib.error:
                raise LexchartError("the gzip data is damaged; copy the file again") from None
            data = member.unused_data if member.eof else member.unconsumed_tail
            unpacked += len(chunk)
            check_expansion(packed - len(data), unpacked)
            if chunk:
                yield chunk
    if not member.eof:
        raise LexchartError("the gzip data is cut short; copy the file again")
