"""Edges: the one form that every input takes on its way to the chart.

An edge runs from a vertex to a later one and carries a symbol with a score. Vertex numbers need
not be consecutive. Edges come in order of their start vertex, and a *mark* ``m`` says that every
edge that starts before ``m`` has been given.
"""

from dataclasses import dataclass
from typing import Annotated, Literal, get_args

import numpy as np

from lattice.compiled import Array
from lattice.errors import LexchartError

EMPTY = -1
"""The symbol of an edge that carries none."""

REPEAT = -2
"""An edge with the symbol ``REPEAT - n`` carries none either: CTC's token ``n`` lasts a frame more.

Only a path that has just taken that token, or repeated it, may take the edge; and that path may
not take the same token as a new one into the same vertex.
"""

BOUNDARY = "<wb>"
"""The symbol that stands between words, in inputs that have one."""

EDGE = np.dtype(
    [
        ("start", np.int64),
        ("end", np.int64),
        ("start_time", np.float64),  # seconds; characters for text
        ("end_time", np.float64),
        ("symbol", np.int32),  # an index into the alphabet, or EMPTY
        ("score", np.float32),  # a natural logarithm
        ("boundary", np.float32),  # log odds that a word boundary comes just before this edge
    ],
    align=True,
)

Edges = Annotated[Array, EDGE]
NO_EDGES = np.zeros(0, EDGE)

AlphabetKind = Literal["phones", "letters", "pieces", "words"]


@dataclass(frozen=True)
class Alphabet:
    """The symbols that the edges of one input may carry."""

    symbols: tuple[str, ...]
    kind: AlphabetKind
    certain: bool = False
    """Whether the symbols were written down, and not recognised."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "symbols", tuple(self.symbols))
        if self.kind not in get_args(AlphabetKind):
            kinds = ", ".join(get_args(AlphabetKind))
            raise LexchartError(f"an alphabet is of {kinds}; not {self.kind!r}")

    def __hash__(self) -> int:
        return sampled_hash(self.symbols)


def sampled_hash(symbols: tuple[str, ...]) -> int:
    """Each decoding looks its alphabet up, and thousands of symbols would take as long to hash."""
    return hash(symbols[:: len(symbols) // 16 + 1])


@dataclass(frozen=True, eq=False)
class Lattice:
    """A whole input: edges sorted by start vertex, on paths from vertex 0 to `end`."""

    alphabet: Alphabet
    edges: Array
    end: int
    name: str = ""
    language: Array | None = None
    """For each edge, the part of its score that a language model gave, if the file says."""
    guessed_times: str = ""
    """Why its times are not to be trusted, if they are not."""
