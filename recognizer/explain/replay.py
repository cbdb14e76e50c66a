"""Decode an input for its explanation: as usual, but keeping its edges and the word lattice."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from lattice.ctc import CtcSlots
from lattice.edges import BOUNDARY, EDGE, Alphabet, Lattice
from lattice.errors import LexchartError
from lattice.inputs import EdgeChunks, Frames, Input
from lattice.matrix import ScoreKind, guess_kind
from lattice.rows import make_edges
from lattice.tokens import TokenList, fit_matrix
from recognizer.corpus.setup import Setup
from recognizer.engine.word_store import Change
from recognizer.explain.contests import Contest, compare, winning_path
from recognizer.ranking.plan import Plan
from recognizer.recognizer import Recognizer
from recognizer.settings import Pruning
from recognizer.text import Segmenter
from recognizer.words import WordEdge

Boosts = Mapping[str, float]

_WIDE = Pruning(beam=18.0, max_active=400)


class Subject(NamedTuple):
    """An input, the unit of its times, and how it is decoded with some phrases boosted."""

    lattice: Lattice
    unit: str
    decode: Callable[[Setup, Boosts], Sequence[WordEdge]]
    ranking: Callable[[Setup], Plan | None] = lambda setup: None


class Searched(NamedTuple):
    edges: Sequence[WordEdge]
    missed: Contest | None
    """Where a wider search finds other words."""


def search_with_rivals(subject: Subject, setup: Setup) -> Searched:
    """The usual search keeps few rivals, so a wider one with the same winners lends its own."""
    usual = subject.decode(setup, {})
    beam, max_active = setup.settings.beam or 0, setup.settings.max_active or 0
    settings = replace(
        setup.settings, beam=max(beam, _WIDE.beam), max_active=max(max_active, _WIDE.max_active)
    )
    wide = subject.decode(replace(setup, settings=settings), {})
    path, wide_path = winning_path(usual), winning_path(wide)
    if [edge.word.text for edge in path] != [edge.word.text for edge in wide_path]:
        return Searched(usual, compare(path, wide_path, 0))
    winners = [far._replace(word=near.word) for near, far in zip(path, wide_path, strict=True)]
    return Searched([*winners, *(edge for edge in wide if not edge.best)], None)


def lattice_subject(found: Lattice | EdgeChunks) -> Subject:
    if isinstance(found, EdgeChunks):
        edges = np.concatenate([chunk for chunk, _ in found.chunks], dtype=EDGE)
        found = Lattice(found.alphabet, edges, int(edges["end"].max(initial=0)), found.name)
    return Subject(
        found,
        "s",
        lambda setup, boosts: _boosted(setup, boosts).decode(found).lattice,
        partial(_ranking, found.alphabet),
    )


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

    def decode(setup: Setup, boosts: Boosts) -> Sequence[WordEdge]:
        recognizer = _boosted(setup, boosts)
        return recognizer.decode(matrix, fitted, kind=kind, frame_seconds=frame_seconds).lattice

    named = tokens and fit_matrix(tokens, matrix, blank)
    fitted = setup.recognizer()._tokens(named, matrix.shape[1], blank, len(matrix))
    edges = CtcSlots(fitted, frame_seconds).feed(matrix, kind or guess_kind(matrix), last=True)
    lattice = Lattice(fitted.alphabet, edges, int(edges["end"].max(initial=0)), name)
    return Subject(lattice, "s", decode, partial(_ranking, lattice.alphabet))


def text_subject(line: str) -> Subject:
    def decode(setup: Setup, boosts: Boosts) -> Sequence[WordEdge]:
        """The words as they are written. The line's end, a word to the search, joins the last."""
        segmenter = _segmenter(setup)
        with segmenter._changing() as words:
            setup.words.enter(words)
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
        Lattice(alphabet, make_edges(rows, alphabet), len(line), line),
        "letters",
        decode,
        lambda setup: _segmenter(setup)._setup.configuration.ranking,
    )


def _segmenter(setup: Setup) -> Segmenter:
    settings = setup.settings
    return Segmenter(
        setup.model,
        beam=settings.beam,
        rescore=settings.rescore,
        rescore_weight=settings.rescore_weight,
        without=settings.without,
    )


def _ranking(alphabet: Alphabet, setup: Setup) -> Plan | None:
    return setup.recognizer()._channel(alphabet, setup.settings).configuration.ranking


def _boosted(setup: Setup, boosts: Boosts) -> Recognizer:
    recognizer = setup.recognizer()
    for phrase, amount in boosts.items():
        # A challenge may have to outweigh the input, which a user's boost is kept from.
        recognizer._words.apply(Change("boost", (phrase, amount, math.inf)))
    return recognizer


def choose(inputs: Iterable[Input | LexchartError], name: str | None) -> Input:
    """The utterance of that name, or else the first."""
    names = []
    for found in inputs:
        if isinstance(found, LexchartError):
            if name is None or (found.place or "").split(",")[0] == name:
                raise found
        elif name in (None, found.name):
            return found
        else:
            names.append(found.name)
    raise LexchartError(f"has no utterance {name!r}; it begins with {', '.join(names[:3])}")
