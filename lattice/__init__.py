"""Edges, symbols, and every file or matrix that turns into edges."""

from lattice.edges import Alphabet, Lattice
from lattice.errors import LexchartError
from lattice.inputs import EdgeChunks, Frames, read_inputs
from lattice.rows import make_edges, make_lattice
from lattice.tokens import read_tokens
from lattice.transcription import phone_line

__all__ = [
    "Alphabet",
    "EdgeChunks",
    "Frames",
    "Lattice",
    "LexchartError",
    "make_edges",
    "make_lattice",
    "phone_line",
    "read_inputs",
    "read_tokens",
]
