"""What the readers yield beside lattices, what they are told, and how they read a number."""

import logging
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from lattice.compiled import Array
from lattice.edges import Alphabet
from lattice.errors import LexchartError
from lattice.graph import Graph
from lattice.labels import LABEL_KINDS
from lattice.matrix import Matrix

UNUSED = "<unused>"  # what a token list has for an id that it skips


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


class Draft(NamedTuple):
    """A lattice that waits for the kind of its file's labels to be known."""

    graph: Graph
    place: str | None = None  # for a fault that only finishing it shows
    labels: str | None = None  # their kind, if the file states it


Found = Frames | Draft | EdgeChunks | LexchartError
"""What a reader yields. An error is that of one utterance, and the others follow it."""


@dataclass(frozen=True)
class Reading:
    """The file's name, and what the user knows that the file does not say."""

    name: str
    symbols: tuple[str, ...] | None = None  # by id, or by column
    labels: str | None = None
    acoustic_scale: float | None = None
    frame_seconds: float | None = None

    def symbol(self, label: str) -> str:
        """The symbol for a label of a file whose labels are numbers. 0 is the empty one."""
        if label == "0" or self.symbols is None or not label.isdecimal():
            return "" if label == "0" else label
        if len(label) > 18 or int(label) >= len(self.symbols) or self.symbols[int(label)] == UNUSED:
            raise LexchartError(f"the label {label[:20]} is not in the symbol table")
        return self.symbols[int(label)]

    def scaled_graph(self, name: str) -> Graph:
        """A graph for a format that has one score an edge, which counts as the acoustic one."""
        graph = Graph(name)
        graph.scales = dict.fromkeys(LABEL_KINDS, self.acoustic_scale or 1.0)
        return graph

    def warn(self, cause: str) -> None:
        logging.getLogger("lexchart").warning("%s: %s", self.name, cause)

    def expect_numbers(self) -> None:
        if self.symbols is None:
            self.warn("the labels are numbers; give their symbol table with --tokens")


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


def in_utterance(error: LexchartError, key: str | None) -> LexchartError:
    """The error with an archive's key before its place."""
    place = ", ".join(filter(None, (key and key[:80], error.place)))
    return LexchartError(error.cause, error.source, place or None)
