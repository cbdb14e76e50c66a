"""Kaldi's script files, which say where each utterance is: ``key file:offset[rows,columns]``."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from lattice.errors import LexchartError
from lattice.matrix import Matrix, as_matrix

_RANGE = r"(\d{1,18}:\d{1,18}|:|)"
_PLACE = re.compile(rf"(.+):(\d{{1,18}})(?:\[{_RANGE}(?:,{_RANGE})?\])?")
_SCRIPT_ROW = re.compile(r"(?!- )[^\s:=]+\s+(?![\d\[]\S*\s)(\S*[./].*:\d+(\[[\d:,]*\])?|\S+ .* \|)")
_CHUNK_BYTES = 1 << 15
_OVERSHOOT = 3  # Kaldi lets a range of rows end this far past the matrix, for rounded times


class Place(NamedTuple):
    """Where an utterance lies in an archive."""

    file: str
    offset: int
    rows: str | None
    columns: str | None

    def cut(self, matrix: Matrix) -> Matrix:
        height, width = matrix.shape
        return as_matrix(
            matrix[_slice(self.rows, height + _OVERSHOOT), _slice(self.columns, width)]
        )


def place_of(path: str) -> Place | None:
    """None for the path of a whole file, even if its name ends as a place does."""
    match = _PLACE.fullmatch(path) if ":" in path else None
    if match is None or os.path.exists(path):  # noqa: PTH110 (a Path raises for a long name)
        return None
    return Place(match[1], int(match[2]), match[3], match[4])


def file_of(path: str) -> str:
    """The file that is read for `path`."""
    return place.file if (place := place_of(path)) else path


def locate(path: str, folder: Path) -> str:
    """A relative path starts at the list's folder or, failing that, at the current one."""
    beside = str(folder / path)
    return path if not exists(beside) and exists(path) else beside


def exists(path: str) -> bool:
    return os.path.exists(file_of(path))  # noqa: PTH110


def chunks_from(place: Place) -> Iterator[bytes]:
    with open(place.file, "rb") as file:  # noqa: PTH123
        if place.offset >= os.fstat(file.fileno()).st_size:
            raise LexchartError(f"the offset {place.offset} lies past the archive's end")
        file.seek(max(place.offset - 1, 0))
        if place.offset and file.read(1) != b" ":
            raise LexchartError(f"no utterance begins at {place.offset}; is the list out of date?")
        yield from iter(lambda: file.read(_CHUNK_BYTES), b"")


def is_script_row(line: str) -> bool:
    """Whether a key is followed by a place in an archive, or by a command."""
    return _SCRIPT_ROW.fullmatch(line) is not None


def _slice(bounds: str | None, size: int) -> slice:
    if not bounds or bounds == ":":
        return slice(None)
    first, last = map(int, bounds.split(":"))
    if not first <= last < size:
        raise LexchartError(f"the range {bounds} does not lie within the matrix")
    return slice(first, last + 1)
