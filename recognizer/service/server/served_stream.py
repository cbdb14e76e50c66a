"""A client's open stream: its chunks go to the search in pieces, and replies come out.

Each method is a generator of replies. None among them marks a point between two pieces, at which
the replies so far may be sent.
"""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

import numpy as np

from lattice.turns import in_turns
from recognizer.audio.stream import Chunk
from recognizer.grammar import DEFAULT_THRESHOLD, SentenceGrammar
from recognizer.service.protocols.errors import ServiceError
from recognizer.service.protocols.fields import Fields, wrong
from recognizer.service.protocols.framing import Message
from recognizer.service.server.census import Census
from recognizer.service.server.limits import MAX_UTTERANCE_WORDS, MAX_WAITING_EDGES, Limits, at_most
from recognizer.service.server.sources import Source

Replies = Iterator[Message | None]

_PIECE_FRAMES = 500
_PIECE_EDGES = 2_000
_LATTICE_PIECE = 16  # Frames or edges. For a lattice, the chart keeps all of a piece's records.
_SILENCE_CHECK_SECONDS = 0.1
_WORDS_A_MESSAGE = 1_000
_HELD_WORDS_CHECK = 50  # Pieces between two counts of the words that a grammar holds back.


class ServedStream:
    def __init__(self, source: Source, fields: Fields, limits: Limits, census: Census) -> None:
        self.source = source
        self.gives_nbest = fields.get("nbest", bool, False)
        self._is_text = source.request == "text"
        self._keeps_lattice = self.gives_nbest and not self._is_text
        self._partials = fields.get("partials", bool, True)
        self._morphs = fields.get("morphs", bool, False)
        self._endpoint = None if self._is_text else fields.optional("endpoint", float)
        if self._endpoint is not None and self._endpoint <= 0:
            raise wrong("endpoint", "more than 0 seconds")
        self._frames = 0
        self._waiting_edges = 0
        self._utterance_words = 0
        self._pieces_fed = 0
        self._limits, self._census = limits, census
        if not self._is_text:
            source.stream.use_grammar(self._grammar(fields))

    def feed(self, fields: Fields) -> Replies:
        yield from self._search(self.source.chunks(fields))
        if self._partials:
            words = self._plain(self.source.stream.partial())
            yield {"type": "partial", "text": _joined(words), "words": words}
        else:
            yield {"type": "ok"}

    def flush(self) -> Replies:
        yield from self._search(self.source.drain())
        yield from self._end_utterance("flush", self.source.stream.flush())

    def finish(self) -> Replies:
        yield from self._search(self.source.drain())
        yield from self._last(self.source.stream.finish())

    def use_grammar(self, fields: Fields) -> Replies:
        """End the utterance, and go on under the request's grammar, or under none."""
        if self._is_text:
            raise ServiceError("bad_message", "a text stream takes no grammar")
        grammar, stream = self._grammar(fields), self.source.stream
        yield None
        yield from self._search(self.source.drain())
        if stream._has_input:
            yield from self._end_utterance("flush", stream.use_grammar(grammar))
        else:
            stream.use_grammar(grammar)

    def _grammar(self, fields: Fields) -> SentenceGrammar | None:
        if isinstance(operators := fields.raw("grammar"), SentenceGrammar):
            return operators  # No message can hold one, and the limits are for clients.
        text = fields.optional("grammar", str)
        if text is None:
            return None
        threshold = fields.get("threshold", float, DEFAULT_THRESHOLD)
        grammar = SentenceGrammar(text, threshold, most_arcs=self._limits.grammar_size)
        # Each may need its pronunciation guessed, as an added word does.
        what, is_opening = "the number of a grammar's words", fields.raw("type") == "open"
        at_most(self._limits.added_words, len(grammar.words), what, fatal=is_opening)
        return grammar

    def readings(self, count: int) -> list[Message]:
        """The n-best list. Most of its words are in many readings, and are described once."""
        alternatives = self.source.stream.nbest(count)
        plain: dict[Hashable, Message] = {}

        def described(word: Any) -> Message:
            key = word.text, word.start, word.end, word.score
            return plain.get(key) or plain.setdefault(key, self._plain([word])[0])

        return [
            {"text": each.text, "score": each.score, "words": list(map(described, each.words))}
            for each in in_turns(alternatives)
        ]

    def _plain(self, words: Iterable[Any]) -> list[Message]:
        if self._morphs:
            return [word.as_dict(morphs=True) for word in in_turns(words)]
        return [word.as_dict() for word in in_turns(words)]

    def _search(self, chunks: Iterable[Chunk | None]) -> Replies:
        stream = self.source.stream
        for chunk in chunks:
            for piece in self._pieces(chunk) if chunk else ():
                yield from self._committed(stream.feed(*piece))
                if self._endpoint and self._count(piece) and stream.has_paused(self._endpoint):
                    yield from self._end_utterance("silence", stream.flush())
                self._check_length()
                yield None
            yield None

    def _check_length(self) -> None:
        """An n-best list and a grammar each keep every word until the utterance ends."""
        stream, self._pieces_fed = self.source.stream, self._pieces_fed + 1
        if self._keeps_lattice:
            at_most(MAX_UTTERANCE_WORDS, self._utterance_words, "with nbest, an utterance's length")
        if self._pieces_fed % _HELD_WORDS_CHECK == 0 and not self._is_text and stream._has_grammar:
            what = "under a grammar, an utterance's length"
            at_most(MAX_UTTERANCE_WORDS, len(stream.partial()), what)

    def _pieces(self, chunk: Chunk) -> Iterator[Chunk]:
        if len(chunk) == 2:
            return self._edge_pieces(*chunk)
        return iter([chunk]) if self._is_text else self._frame_pieces(*chunk)

    def _frame_pieces(self, frames: Any) -> Iterator[Chunk]:
        """With an endpoint, pieces end at fixed frames, so that chunking cannot move it."""
        size = _LATTICE_PIECE if self._keeps_lattice else _PIECE_FRAMES
        size = self._check_every() if self._endpoint else size
        ends = range(size - self._frames % size, len(frames), size)
        # A faulty chunk goes in whole, to be refused whole.
        if not ends or not np.isfinite(frames.max(axis=1)).all():
            yield (frames,)
        else:
            yield from ((piece,) for piece in np.split(frames, ends))

    def _edge_pieces(self, edges: Any, mark: int) -> Iterator[Chunk]:
        at_most(MAX_WAITING_EDGES, self._waiting_edges + len(edges), "the edges since a word")
        self._waiting_edges += len(edges)
        size = _LATTICE_PIECE if self._keeps_lattice else _PIECE_EDGES
        for start in range(0, len(edges) or 1, size):
            yield edges[start : start + size], mark if start + size >= len(edges) else 0

    def _check_every(self) -> int:
        return max(1, round(_SILENCE_CHECK_SECONDS / (self.source.frame_seconds or 1)))

    def _count(self, piece: Chunk) -> bool:
        """Count a piece as heard. Is it time to look for silence?"""
        if len(piece) == 2:
            return True
        self._frames += len(piece[0])
        return self._frames % self._check_every() == 0

    def _end_utterance(self, reason: str, words: list[Any]) -> Replies:
        yield from self._last(words)
        self._utterance_words = self._waiting_edges = 0
        yield {"type": "endpoint", "reason": reason}

    def _last(self, words: list[Any]) -> Replies:
        """The last words of an utterance, and under a grammar, the verdict on it."""
        yield from self._committed(words)
        if not self._is_text and (sentence := self.source.stream.sentence):
            yield {"type": "sentence", **sentence.as_dict()}

    def _committed(self, words: list[Any]) -> Replies:
        if words:
            self._utterance_words += len(words)
            self._waiting_edges = 0
            self._census.count_words(len(words))
        for start in range(0, len(words), _WORDS_A_MESSAGE):
            yield {"type": "words", "words": self._plain(words[start : start + _WORDS_A_MESSAGE])}


def _joined(words: list[Message]) -> str:
    return " ".join(word["text"] for word in words)
