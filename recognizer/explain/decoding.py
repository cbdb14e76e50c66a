"""Decode an input for its explanation: as usual, but keeping its edges and the word lattice."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lattice.ctc import CtcSlots
from lattice.edges import BOUNDARY, EDGE, Alphabet, Lattice
from lattice.errors import LexchartError
from lattice.inputs import EdgeStream, Frames, Input
from lattice.matrix import ScoreKind, guess_kind
from lattice.rows import make_edges
from lattice.tokens import TokenList, fit_tokens
from recognizer.corpus.setup import Setup
from recognizer.recognizer import Recognizer
from recognizer.text import Segmenter
from recognizer.words import WordEdge

Boosts = Mapping[str, float]


class Subject(NamedTuple):
    """An input, the unit of its times, and how it is decoded with some phrases boosted."""

    lattice: Lattice
    unit: str
    decode: Callable[[Boosts], Sequence[WordEdge]]


def lattice_subject(found: Lattice | EdgeStream, setup: Setup) -> Subject:
    if isinstance(found, EdgeStream):
        edges = np.concatenate([chunk for chunk, _ in found.chunks], dtype=EDGE)
        found = Lattice(found.alphabet, edges, int(edges["end"].max(initial=0)), found.name)
    return Subject(found, "s", lambda boosts: _boosted(setup, boosts).decode(found).lattice)


def matrix_subject(
    frames: Frames,
    tokens: TokenList | None,
    setup: Setup,
    *,
    kind: ScoreKind | None,
    blank: str | None,
    frame_seconds: float,
) -> Subject:
    name, matrix = frames

    def decode(boosts: Boosts) -> Sequence[WordEdge]:
        recognizer = _boosted(setup, boosts)
        return recognizer.decode(matrix, fitted, kind=kind, frame_seconds=frame_seconds).lattice

    profile = setup.recognizer().profile
    listed = tokens or (profile.tokens if profile else None)
    if listed is None:
        raise LexchartError("a matrix needs its token list (--tokens), or a profile that has it")
    fitted = fit_tokens(listed, matrix.shape[1], blank, frames=len(matrix))
    edges = CtcSlots(fitted, frame_seconds).feed(matrix, kind or guess_kind(matrix), last=True)
    lattice = Lattice(fitted.alphabet, edges, int(edges["end"].max(initial=0)), name)
    return Subject(lattice, "s", decode)


def text_subject(line: str, setup: Setup) -> Subject:
    segmenter = Segmenter(setup.model, beam=setup.settings.beam)
    with segmenter._changing() as words:
        setup._enter_words(words)

    def decode(boosts: Boosts) -> Sequence[WordEdge]:
        """The words as they are written. The line's end, a word to the search, joins the last."""
        edges = segmenter.search_line(line, boosts)[1]
        endings = {edge.source: edge for edge in edges if edge.word.text == "\n"}
        continued = {edge.source for edge in edges if edge.word.text != "\n"}
        written = []
        for edge in edges:
            if edge.word.text == "\n":
                continue
            text = line[int(edge.word.start) : int(edge.word.end)]
            edge = edge._replace(word=replace(edge.word, text=text))
            if edge.target in continued:
                written.append(edge)
            if end := endings.get(edge.target):
                match, language = edge.match + end.match, edge.language + end.language
                best = edge.best and end.best
                written.append(WordEdge(edge.source, end.target, edge.word, match, language, best))
        return written

    letters = tuple(dict.fromkeys(line))
    alphabet = Alphabet(
        tuple(BOUNDARY if letter == " " else letter for letter in letters), "letters"
    )
    rows = [(i, i + 1, letters.index(letter), 0, i, i + 1) for i, letter in enumerate(line)]
    return Subject(
        Lattice(alphabet, make_edges(rows, alphabet), len(line), line), "letters", decode
    )


def _boosted(setup: Setup, boosts: Boosts) -> Recognizer:
    recognizer = setup.recognizer()
    for phrase, amount in boosts.items():
        recognizer.boost(phrase, amount)
    return recognizer


def choose(inputs: Iterable[Input], name: str | None) -> Input:
    """The utterance of that name, or else the first."""
    names = []
    for found in inputs:
        if name in (None, found.name):
            return found
        names.append(found.name)
    raise LexchartError(f"has no utterance {name!r}; it begins with {', '.join(names[:3])}")
