"""Matrices as text: CSV as programs and spreadsheets write it, and Kaldi's ``key [ rows ]``."""

import re
from array import array
from collections.abc import Iterable, Iterator

import numpy as np

from lattice.errors import LexchartError
from lattice.limits import check_file_size
from lattice.matrix import Matrix, as_matrix
from lattice.readers.base import Frames, Reading, at_line
from lattice.textfile import Line

_MAX_HEADINGS = 5
_SPREADSHEET = str.maketrans({'"': None, "\u2212": "-", "\u00a0": " ", "\u202f": " "})


def cells(line: str) -> list[str]:
    """A row's values. Beside any other separator, a comma is a decimal comma."""
    if '","' in line or re.search(r'(^|,)"-?\d+,\d', line):
        line = re.sub(r'"([^",]*),([^",]+)"', r"\1.\2", line)
    if '"' in line or not line.isascii():
        line = line.translate(_SPREADSHEET)
    for separator in ";\t":
        if separator in line:
            return line.replace(",", ".").strip(separator + " ").split(separator)
    return line.strip(", ").split(",") if "," in line else line.split()


def numbers(line: str) -> list[float] | None:
    try:
        return list(map(float, cells(line)))
    except ValueError:
        return None


def read_table(lines: Iterable[Line], reading: Reading) -> Iterator[Frames]:
    rows = _Rows()
    headings = 0
    for number, line in lines:
        if line.startswith("# ") or not line.strip(',;\t" '):
            continue
        if not rows.width and headings < _MAX_HEADINGS and _is_heading(line):
            headings += 1
            continue
        rows.add(number, line)
    matrix = rows.matrix()
    if (
        headings
        and len(matrix) > 2
        and np.array_equal(matrix[:, 0] - matrix[0, 0], np.arange(len(matrix)))
    ):
        matrix = as_matrix(matrix[:, 1:])  # row numbers, as pandas and R write them
    yield Frames(reading.name, matrix)


def read_kaldi_matrices(lines: Iterable[Line], reading: Reading) -> Iterator[Frames]:
    key, rows = None, _Rows()
    for number, line in lines:
        if key is None:
            key, _, line = (part.strip() for part in line.partition("["))
        if values := line.removesuffix("]").strip():
            rows.add(number, values)
        if line.endswith("]"):
            yield Frames(key or reading.name, rows.matrix())
            key, rows = None, _Rows()
    if key is not None:
        raise LexchartError(f"is cut short: the matrix {key[:40]!r} has no closing bracket")


def _is_heading(line: str) -> bool:
    """A title, the tokens' names, or the columns' numbers."""
    values = numbers(line)
    if values is None:
        found = cells(line)
        return 2 * sum(map(_is_number, found)) <= len(found) + 1
    return len(values) < 2 or (len(values) > 2 and values == list(range(len(values))))


def _is_number(cell: str) -> bool:
    try:
        float(cell)
    except ValueError:
        return False
    return True


class _Rows:
    def __init__(self) -> None:
        self.width = 0
        self._values = array("d")

    def add(self, number: int, line: str) -> None:
        values = numbers(line)
        if values is None:
            found = cells(line)
            column = next(i for i, cell in enumerate(found) if not _is_number(cell))
            cause = f"column {column + 1} holds {found[column][:40]!r}, which is not a number"
            raise at_line(LexchartError(cause), number)
        self.width = self.width or len(values)
        if len(values) != self.width:
            cause = f"this row has {len(values)} values, and those before it {self.width}"
            raise at_line(LexchartError(cause), number)
        self._values.extend(values)
        check_file_size(4 * len(self._values))

    def matrix(self) -> Matrix:
        values = np.frombuffer(self._values)
        return as_matrix(values.reshape(-1, self.width) if self.width else values)
