"""Edges, symbols, and every file or matrix that turns into edges."""

from lattice.edges import Alphabet, Lattice
from lattice.errors import LexchartError
from lattice.inputs import EdgeStream, Frames, read_inputs
from lattice.rows import make_edges, make_lattice
from lattice.tokens import read_tokens

__all__ = [
    "Alphabet",
    "EdgeStream",
    "Frames",
    "Lattice",
    "LexchartError",
    "make_edges",
    "make_lattice",
    "read_inputs",
    "read_tokens",
]
