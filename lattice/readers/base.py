"""What the readers yield beside lattices, what they are told, and how they read a number."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from lattice.compiled import Array
from lattice.edges import Alphabet
from lattice.errors import LexchartError
from lattice.matrix import Matrix


class Frames(NamedTuple):
    """A CTC matrix, which needs a token list to become edges."""

    name: str
    matrix: Matrix

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        """It may stand wherever a matrix does."""
        return np.array(self.matrix, dtype) if copy else np.asarray(self.matrix, dtype)


class EdgeChunks(NamedTuple):
    """Chunks of edges, each with its mark. Use them up before asking for the next input."""

    name: str
    alphabet: Alphabet
    chunks: Iterator[tuple[Array, int]]


@dataclass(frozen=True)
class Reading:
    """The file's name, and what the user knows that the file does not say."""

    name: str
    symbols: Mapping[str, str] | None = None  # from an id, as written, to its symbol
    labels: str | None = None
    acoustic_scale: float | None = None

    def symbol(self, label: str) -> str:
        if self.symbols is None or not label.isdecimal():
            return label
        if label not in self.symbols:
            raise LexchartError(f"the label {label[:20]} is not in the symbol table")
        return self.symbols[label]


def whole_number(text: str) -> int:
    if not text.isdecimal():
        raise LexchartError(f"expected a whole number, not {text[:40]!r}")
    return int(text) if len(text) < 30 else 10**30  # beyond every limit


def real_number(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        raise LexchartError(f"expected a number, not {text[:40]!r}") from None
    if math.isnan(number):
        raise LexchartError("a number is NaN")
    return number


def at_line(error: LexchartError, number: int) -> LexchartError:
    return error.within("", f"line {number}")
