"""Gather what `adapt` learns from: a front end's files, each with its transcript."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lattice.compiled import Array
from lattice.ctc import CtcSlots
from lattice.edges import EMPTY, Alphabet, Lattice
from lattice.errors import LexchartError
from lattice.inputs import EdgeChunks, Frames
from lattice.matrix import as_matrix, guess_kind
from lattice.pieces import Speller
from lattice.tokens import TokenList, Tokens, fit_tokens
from recognizer.adapt.learn import Example
from recognizer.search.search import NO_EDGES, check_edges


class Corpus(NamedTuple):
    examples: list[Example]
    alphabet: Alphabet  # of the examples' edges
    blank: int | None
    untranscribed: list[str]


def gather(
    inputs: Iterable[Frames | Lattice | EdgeChunks],
    transcripts: Mapping[str, Sequence[str]],
    tokens: TokenList | None,
    blank: str | None,
    frame_seconds: float,
) -> Corpus:
    """Lattices each have an alphabet of their own; the examples share the union of them."""
    numbers: dict[str, int] = {}
    examples, untranscribed, kinds = [], [], set()
    fitted: Tokens | None = None
    for found in inputs:
        if found.name not in transcripts:
            untranscribed.append(found.name)
            continue
        try:
            if isinstance(found, Frames):
                fitted, edges = _slots(found, tokens, blank, frame_seconds)
                alphabet = fitted.alphabet
            else:
                alphabet, edges = found.alphabet, _all_edges(found)
            check_edges(edges, 0, len(alphabet.symbols))
        except LexchartError as error:
            raise error.within(found.name) from None
        if alphabet.kind in ("pieces", "words"):
            speller = Speller(alphabet)
            alphabet, edges = speller.alphabet, speller.feed(edges, 0)[0]
        renumbered = [numbers.setdefault(symbol, len(numbers)) for symbol in alphabet.symbols]
        edges["symbol"] = np.array([*renumbered, EMPTY])[edges["symbol"]]
        kinds.add(alphabet.kind)
        if len(edges):
            examples.append(Example(found.name, edges, tuple(transcripts[found.name])))
    if not examples:
        hint = f"; the first input is called {untranscribed[0]!r}" if untranscribed else ""
        raise LexchartError(f"no input has a transcript under its name{hint}")
    if not any(example.words for example in examples):
        raise LexchartError("the transcripts have no words; a row is a name, a tab and the words")
    if len(kinds) > 1:
        raise LexchartError("the inputs mix phones and letters; a profile is for one front end")
    shared = Alphabet(tuple(numbers), kinds.pop())
    is_ctc = fitted is not None and fitted.alphabet == shared
    return Corpus(examples, shared, fitted.blank if fitted and is_ctc else None, untranscribed)


def _slots(
    frames: Frames, tokens: TokenList | None, blank: str | None, frame_seconds: float
) -> tuple[Tokens, Array]:
    if tokens is None:
        raise LexchartError("a matrix needs its token list; give it with --tokens")
    matrix = as_matrix(frames.matrix)
    fitted = fit_tokens(tokens, matrix.shape[1], blank, frames=len(matrix))
    return fitted, CtcSlots(fitted, frame_seconds).feed(
        matrix, guess_kind(matrix), last=True
    ).copy()


def _all_edges(found: Lattice | EdgeChunks) -> Array:
    chunks = [found.edges] if isinstance(found, Lattice) else [edges for edges, _ in found.chunks]
    return np.concatenate([NO_EDGES, *chunks], dtype=NO_EDGES.dtype)
