"""Matrices as text: CSV as programs and spreadsheets write it, and Kaldi's ``key [ rows ]``."""

import re
from array import array
from collections.abc import Iterable, Iterator

import numpy as np

from lattice.errors import LexchartError
from lattice.limits import check_file_size
from lattice.matrix import Matrix, as_matrix
from lattice.readers.base import Found, Frames, Reading, at_line, in_utterance
from lattice.readers.heading import token_columns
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
    headings: list[str] = []
    for number, line in lines:
        if line.startswith("# ") or not line.strip(',;\t" '):
            continue
        if not rows.width and len(headings) < _MAX_HEADINGS and _is_heading(line):
            headings.append(line)
            continue
        rows.add(number, line)
    matrix = rows.matrix()
    if (
        headings
        and len(matrix) > 2
        and np.array_equal(matrix[:, 0], matrix[0, 0] + np.arange(len(matrix)))
        and np.isfinite(matrix[0, 0])
    ):
        matrix = as_matrix(matrix[:, 1:])  # row numbers, as pandas and R write them
    if headings and matrix.size:
        matrix = as_matrix(matrix[:, token_columns(headings, matrix.shape[1], reading)])
    yield Frames(reading.name, matrix)


def read_kaldi_matrices(lines: Iterable[Line], reading: Reading) -> Iterator[Found]:
    key, rows, fault = None, _Rows(), None
    for number, line in lines:
        if key is not None and "[" in line:
            yield _unclosed(key)
        if key is None or "[" in line:
            key, _, line = (part.strip() for part in line.partition("["))
            rows, fault = _Rows(), None
        try:
            if not fault and (values := line.removesuffix("]").strip()):
                rows.add(number, values)
        except LexchartError as error:
            fault = in_utterance(error, key)
        if line.endswith("]"):
            yield fault or Frames(key or reading.name, rows.matrix())
            key = None
    if key is not None:
        yield _unclosed(key)


def _unclosed(key: str) -> LexchartError:
    return LexchartError(f"is cut short: the matrix {key[:40]!r} has no closing bracket")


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
