"""Streams: chunks go in, and words come out as they become final."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from lattice.compiled import Array
from lattice.ctc import CtcSlots
from lattice.edges import EDGE
from lattice.errors import LexchartError
from lattice.matrix import ScoreKind, as_matrix
from lattice.pieces import SPREAD
from recognizer.engine.channel import Channel
from recognizer.engine.decoding import Decoding
from recognizer.engine.forms import Pronunciation
from recognizer.engine.sentence_decoding import SentenceDecoding
from recognizer.engine.vocabulary import DEFAULT_BOOST
from recognizer.grammar import Sentence, SentenceGrammar
from recognizer.profile import Profile
from recognizer.search.search import NO_EDGES, check_edges
from recognizer.words import Alternative, Word, WordEdge


class Stream(ABC):
    """What all streams can do. One thread at a time may use a stream."""

    def __init__(self, channel: Channel, profile: Profile | None, latency: float = 0.0) -> None:
        self._channel, self._profile = channel, profile
        self._free = channel.open(latency)
        self._decoding: Decoding | SentenceDecoding = self._free
        self._has_input = self._finished = False  # input: since the last utterance ended
        self.sentence: Sentence | None = None
        """What the grammar made of the utterance that ended last; None without a grammar."""

    @abstractmethod
    def _last_edges(self) -> Array:
        """The edges that have been held back for what might follow."""

    @property
    def _has_grammar(self) -> bool:
        return self._decoding is not self._free

    @property
    def _is_settled(self) -> bool:
        """Whether the next chunk needs a search alone, with no words or grammar to make ready."""
        return self._decoding is self._free and not self._free._changed

    def _check_open(self) -> None:
        if self._finished:
            raise LexchartError("the stream is finished; open another, or use flush() to go on")

    def partial(self) -> list[Word]:
        """The likeliest words after the committed ones. They may still change."""
        return self._decoding.partial()

    def flush(self) -> list[Word]:
        """End the utterance, and commit its last words. The stream stays open for the next."""
        self._check_open()
        words = self._decoding.words(self._last_edges(), None)
        self.sentence, self._has_input = self._decoding.sentence, False
        return words

    def use_grammar(self, grammar: SentenceGrammar | None) -> list[Word]:
        """Hear one sentence of `grammar` in each later utterance, or with None, any words again.

        It ends the present utterance, as `flush` does, and returns its last words. Under a grammar,
        words come only when their utterance ends, and `sentence` then tells their tags.
        """
        self._check_open()
        following = self._decoding_for(grammar)
        words = self.flush() if self._has_input else []
        self._decoding = following
        return words

    def _decoding_for(self, grammar: SentenceGrammar | None) -> Decoding | SentenceDecoding:
        if grammar is None:
            return self._free
        readout, latency = self._free.readout, self._free.search.chart.latency
        return SentenceDecoding(
            grammar, self._channel, self._profile, lambda: readout.user, latency
        )

    def finish(self) -> list[Word]:
        """End the stream, and commit its last words."""
        words = [] if self._finished else self.flush()
        self._finished = True
        return words

    @property
    def silence(self) -> float:
        """Seconds since the best hypothesis last heard a symbol."""
        return self._decoding.search.silence()

    def has_paused(self, seconds: float) -> bool:
        """Whether something was heard in this utterance, and then nothing for `seconds`."""
        return self.silence >= seconds and self._decoding.has_heard()

    def nbest(self, count: int) -> list[Alternative]:
        """Up to `count` best readings of the utterance so far, or of the one just ended."""
        return self._decoding.nbest(count)

    def take_lattice(self) -> list[WordEdge]:
        """The edges of the word lattice that have become final since the last call."""
        return self._decoding.take_lattice()

    def add_word(
        self, text: str, pronunciation: Pronunciation = None, word_class: str | None = None
    ) -> None:
        """Add a word, which then comes out just as it is written here.

        Args:
            text: One word. It may hold digits, initials and signs, as ``R2-D2`` does.
            pronunciation: ARPAbet or IPA. Without it, the likely ones are guessed from `text`.
            word_class: Such as ``"noun"`` or ``"V"``. With it, the word's inflections are added.
        """
        self._free.own_words().add(text, pronunciation, word_class)

    def boost(self, phrase: str, amount: float = DEFAULT_BOOST) -> None:
        """Make a word or a phrase (a hotword) ``e ** amount`` times as likely, up to certain.

        Args:
            phrase: Up to 16 words. One that the model lacks is pronounced from its spelling.
            amount: Above 0 and at most 50. It replaces an earlier boost of the same phrase.
        """
        self._free.own_words().boost(phrase, amount)

    def block(self, word: str) -> None:
        """Never give out this word."""
        self._free.own_words().block(word)


class CtcStream(Stream):
    """A stream of CTC frames."""

    def __init__(
        self,
        open_for: Callable[[int | None], tuple[Channel, CtcSlots]],
        profile: Profile | None,
        kind: ScoreKind,
    ) -> None:
        self._open_for, self._kind = open_for, kind
        channel, self._slots = open_for(None)
        super().__init__(channel, profile, self._slots.latency)

    def feed(self, frames: Any) -> list[Word]:
        """Take a matrix of any number of frames. Returns the words that became final."""
        edges = self._slots.feed_alike(frames)
        if edges is None:
            edges = self._checked_edges(frames)
        if edges is NO_EDGES:
            return []
        if self._channel.speller is None:
            return self._decoding.words(edges, self._slots.mark)
        return self._decoding.words(*self._channel.spelled(edges, self._slots.mark))

    def _checked_edges(self, frames: Any) -> Array:
        self._check_open()
        matrix = as_matrix(frames)
        if matrix.shape[1] != self._slots.columns and len(matrix) and not self._slots.seconds:
            # Only the first frames show whether the token list names every column.
            self._channel, self._slots = self._open_for(matrix.shape[1])
            user = self._free.readout.user.copy()
            self._free = Decoding(self._channel.configuration, user, self._slots.latency)
            self._decoding = self._decoding_for(self._decoding.grammar)
        self._has_input |= len(matrix) > 0
        return self._slots.feed(matrix, self._kind)

    def _last_edges(self) -> Array:
        return self._channel.spelled(self._slots.flush(), 0)[0]


class EdgeStream(Stream):
    """A stream of the edges of any acyclic graph."""

    def __init__(self, channel: Channel, profile: Profile | None) -> None:
        super().__init__(channel, profile)
        self._held = NO_EDGES

    def feed(self, edges: Array, mark: int = 0) -> list[Word]:
        """Take edges in order of their start vertex. Returns the words that became final.

        `mark` says that all edges that start before it have now been given. An edge says as much
        of its own start, so the mark only makes words come sooner.
        """
        self._check_open()
        if not isinstance(edges, np.ndarray) or edges.dtype != EDGE or edges.ndim != 1:
            raise LexchartError("edges come as an array; lattice.make_edges makes one from rows")
        if not -(2**62) < mark < 2**62:
            raise LexchartError(f"the mark {mark} is out of range")
        self._has_input |= len(edges) > 0
        if self._channel.speller is None:
            return self._decoding.words(np.ascontiguousarray(edges), int(mark))
        # The speller needs all the edges of a vertex at once.
        edges = np.concatenate([self._held, edges], dtype=EDGE)
        check_edges(
            edges, self._decoding.search.chart.mark // SPREAD, len(self._channel.alphabet.symbols)
        )
        mark = max(int(mark), int(edges["start"].max(initial=0)))
        ready = edges["start"] < mark
        words = self._decoding.words(*self._channel.spelled(edges[ready], mark))
        self._held = edges[~ready]
        return words

    def _last_edges(self) -> Array:
        edges, self._held = self._held, NO_EDGES
        return self._channel.spelled(edges, 0)[0]
