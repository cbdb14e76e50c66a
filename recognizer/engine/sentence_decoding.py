"""A running search for one sentence of a grammar in each utterance, and the verdict on it.

Beside it runs a search that takes any symbols. What the sentence costs beyond that, for each of
its symbols, is its *misfit*: a likelihood ratio, from which the confidence comes.
"""

import math
from collections.abc import Callable

from lattice.compiled import Array
from recognizer.engine.archive import Untaken
from recognizer.engine.channel import Channel
from recognizer.engine.decoding import Decoding
from recognizer.engine.readout import Readout
from recognizer.engine.sentence_setup import WORD_COST, Prepared, prepare
from recognizer.engine.transcript import Transcript
from recognizer.engine.vocabulary import UserWords
from recognizer.grammar import Sentence, SentenceGrammar
from recognizer.profile import Profile
from recognizer.search.search import NoPathError, Search
from recognizer.words import Alternative, Word, WordEdge

# In nats a symbol. Set on scripts/bench/commands.py, between the sentences and the other speech.
_EVEN_MISFIT, _STEEPNESS = 1.5, 1.5


class SentenceDecoding:
    """Has the calls of a `Decoding`. `user` gives the user's words of the moment."""

    def __init__(
        self,
        grammar: SentenceGrammar,
        channel: Channel,
        profile: Profile | None,
        user: Callable[[], UserWords],
        latency: float,
    ) -> None:
        self.grammar, self._channel, self._profile, self._user = grammar, channel, profile, user
        self._readout = Readout(channel.configuration, user())
        self.keeps_lattice = channel.configuration.settings.keep_lattice
        self.sentence: Sentence | None = None
        self._prepared = self._prepare()
        self.search = Search(self._prepared.anything.parameters, latency)
        self._open_search()
        self._held: list[Word] = []
        self._untaken = Untaken()
        self._is_under_way = self._has_heard = False

    def words(self, edges: Array, mark: int | None) -> list[Word]:
        """No words before the utterance ends, since all of it may yet be rejected."""
        if not self._is_under_way and self._prepared_for != (user := self._user(), user.edition):
            self._prepared = self._prepare()
            self._open_search()
        if mark is None:
            return self._finish(edges)
        self._has_heard |= len(self.search.feed(edges, mark)) > 0
        self._is_under_way |= len(edges) > 0
        self._held += self._decoding.words(edges, mark)
        return []

    def transcript(self, edges: Array) -> Transcript:
        """Decode a whole input. Unless a lattice is kept, another may follow."""
        self.search.reset()
        self._decoding.search.reset()
        words = self.words(edges, None)
        lattice = self.take_lattice() if self.keeps_lattice else None
        transcript = Transcript(self._readout, edges[:0], lattice)
        transcript.words, transcript.sentence = words, self.sentence
        return transcript

    def partial(self) -> list[Word]:
        return self._held + self._decoding.partial()

    def has_heard(self) -> bool:
        """Whether the utterance holds any symbol yet, though it may be no word of the grammar."""
        return self._has_heard or len(self.search.tail()) > 0

    def nbest(self, count: int) -> list[Alternative]:
        readings = self._decoding.nbest(count)
        is_rejected = self.sentence and self.sentence.rejected and not self._is_under_way
        return [] if is_rejected else readings

    def take_lattice(self) -> list[WordEdge]:
        _ = self._decoding.archive  # which refuses, if no lattice is kept
        return self._untaken.take()

    def _prepare(self) -> Prepared:
        self._prepared_for = (user := self._user()), user.edition
        return prepare(self.grammar, self._channel, self._profile, user)

    def _open_search(self) -> None:
        configuration, latency = self._prepared.sentences, self.search.chart.latency
        self._decoding = Decoding(configuration, UserWords(configuration), latency)
        self._decoding.readout._analyze = self._readout._analyze  # by the real model

    def _finish(self, edges: Array) -> list[Word]:
        self.search.finish(edges)
        try:
            words = self._held + self._decoding.words(edges, None)
        except NoPathError:
            words = []
            self._open_search()
        self._held, self._is_under_way, self._has_heard = [], False, False
        self.sentence = self._judge(words)
        if self.keeps_lattice:
            kept = Untaken() if self.sentence.rejected else self._untaken
            self._decoding.archive.untaken.move_to(kept)
        if self.sentence.rejected:
            return []
        for word in words:
            word.confidence = self.sentence.confidence
        return words

    def _judge(self, words: list[Word]) -> Sentence:
        sentence = self.grammar.match(" ".join(word.text for word in words))
        if sentence.rejected:  # The input ended where no sentence does.
            return sentence
        cost = _final_cost(self._decoding.search) - WORD_COST * len(words)
        length = sum(self._prepared.lengths[word.text] for word in words)
        misfit = (cost - _final_cost(self.search)) / length
        confidence = (1 - math.tanh(_STEEPNESS * (misfit - _EVEN_MISFIT) / 2)) / 2
        if confidence < self.grammar.threshold:
            return Sentence(True, confidence, sentence.nearest)
        return sentence._replace(confidence=confidence)


def _final_cost(search: Search) -> float:
    """Of the best reading of the utterance that has just ended."""
    return float(search.chart.candidates["cost"][: search.chart.candidate_count].min())
