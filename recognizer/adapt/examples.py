"""Gather what `adapt` learns from: a front end's output as edges, with any transcripts."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lattice.compiled import Array
from lattice.ctc import CtcSlots
from lattice.edges import EMPTY, Alphabet, Lattice
from lattice.errors import LexchartError
from lattice.inputs import EdgeChunks, Frames
from lattice.matrix import ScoreKind, as_matrix
from lattice.tokens import AnyTokens, fit_tokens
from recognizer.search.search import NO_EDGES, check_edges


class Example(NamedTuple):
    """An utterance: the front end's output, and what was said, as far as that is known."""

    name: str
    edges: Array
    words: tuple[str, ...] = ()


class Corpus(NamedTuple):
    examples: list[Example]
    alphabet: Alphabet  # of the examples' edges
    blank: int | None
    is_transcribed: bool
    left_out: list[str]  # the inputs that the transcripts lack


class Columns(NamedTuple):
    """How to read a matrix."""

    tokens: AnyTokens | None
    kind: ScoreKind | None
    blank: int | str | None
    frame_seconds: float


def gather(
    inputs: Iterable[Frames | Lattice | EdgeChunks],
    transcripts: Mapping[str, Sequence[str]] | None,
    columns: Columns,
) -> Corpus:
    examples, alphabets, blanks, left_out = [], [], set(), []
    for found in inputs:
        if transcripts is not None and found.name not in transcripts:
            left_out.append(found.name)
            continue
        try:
            alphabet, blank, edges = _read(found, columns)
        except LexchartError as error:
            raise error.within(found.name) from None
        if len(edges):
            words = tuple(transcripts[found.name]) if transcripts else ()
            examples.append(Example(found.name, edges, words))
            alphabets.append(alphabet)
            blanks.add(blank)
    if not examples and left_out:
        raise LexchartError(
            f"no input has a transcript under its name; the first input is called {left_out[0]!r}"
        )
    if not examples:
        raise LexchartError("the inputs are empty, so there is nothing to learn from")
    if transcripts is not None and not any(example.words for example in examples):
        raise LexchartError("the transcripts have no words; a row is a name, a tab and the words")
    shared = _share_alphabet(examples, alphabets)
    is_ctc = len(blanks) == 1 and shared == alphabets[0]
    return Corpus(examples, shared, blank if is_ctc else None, transcripts is not None, left_out)


def _read(
    found: Frames | Lattice | EdgeChunks, columns: Columns
) -> tuple[Alphabet, int | None, Array]:
    if isinstance(found, Frames):
        if columns.tokens is None:
            raise LexchartError("a matrix needs its token list; give it with --tokens")
        matrix = as_matrix(found.matrix)
        fitted = fit_tokens(columns.tokens, matrix.shape[1], columns.blank, frames=len(matrix))
        slots = CtcSlots(fitted, columns.frame_seconds, weighs=True)
        edges = slots.feed(matrix, columns.kind or slots.kind_of(matrix), last=True)
        return fitted.alphabet, fitted.blank, edges.copy()
    if found.alphabet.kind == "words":
        raise LexchartError("a word lattice has no use for a profile; give phones or letters")
    chunks = [found.edges] if isinstance(found, Lattice) else [edges for edges, _ in found.chunks]
    edges = np.concatenate([NO_EDGES, *chunks], dtype=NO_EDGES.dtype)
    check_edges(edges, 0, len(found.alphabet.symbols))
    return found.alphabet, None, edges


def _share_alphabet(examples: Sequence[Example], alphabets: Sequence[Alphabet]) -> Alphabet:
    """Lattices each have an alphabet of their own, so their edges are renumbered to the union."""
    kinds = {alphabet.kind for alphabet in alphabets}
    if "phones" in kinds and len(kinds) > 1:
        raise LexchartError("the inputs mix phones and letters; a profile is for one front end")
    if all(alphabet == alphabets[0] for alphabet in alphabets):
        return alphabets[0]
    numbers: dict[str, int] = {}
    for example, alphabet in zip(examples, alphabets, strict=True):
        renumbered = [numbers.setdefault(symbol, len(numbers)) for symbol in alphabet.symbols]
        # A CTC repeat becomes an empty edge, as it names a token by its old number.
        example.edges["symbol"] = np.array([*renumbered, EMPTY])[
            example.edges["symbol"].clip(EMPTY)
        ]
    return Alphabet(tuple(numbers), "pieces" if "pieces" in kinds else kinds.pop())
