"""The segmenter: a model made ready for text, with the user's own words."""

import math
import os
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, overload

from lattice.edges import Alphabet, Lattice
from lattice.errors import LexchartError
from lexicon.model import Model, load_model
from lexicon.networks.letters.marks import ANY_MARK
from recognizer.engine.forms import Pronunciation
from recognizer.engine.vocabulary import DEFAULT_BOOST, UserWords
from recognizer.engine.word_store import WordStore
from recognizer.settings import AnyScorer, Settings
from recognizer.text.alternatives import alternatives, search_line
from recognizer.text.batch import in_batches
from recognizer.text.reading import Reading
from recognizer.text.results import Gatherer, TextAlternative, TextWord
from recognizer.text.setup import Options, Setup
from recognizer.text.stream import TextStream
from recognizer.words import WordEdge

MAX_DELAY = 40


class Segmenter:
    """Puts the spaces into text that lacks them, and leaves right text alone.

    Any number of threads may share one. It can be pickled, with the words that were given to it.

    Args:
        model: a built-in language, the path of a model, or an open one.
        typos: let words match with letters wrong, missing, extra or swapped.
        protect: what must come through whole even in text without spaces: ``"url"``,
            ``"email"``, ``"placeholder"`` or regular expressions.
        beam: drop hypotheses that are this many nats behind the best.
        max_delay: commit a word at the latest when the search is this many characters past it.
        repair: take false spaces out too, and mend the spaces round punctuation.
        dehyphenate: join the words that a hyphen broke at the end of a line, and so their lines.
        rescore: a language model that chooses among close readings; see `Settings.rescore`.
        rescore_weight: what its scores are multiplied by.
        without: parts of the ranking to switch off: ``"pcfg"``, ``"activation"``, ``"boundaries"``.
    """

    def __init__(
        self,
        model: str | os.PathLike[str] | Model = "en",
        *,
        typos: bool = False,
        protect: Iterable[str] = (),
        beam: float | None = None,
        max_delay: int = MAX_DELAY,
        repair: bool = False,
        dehyphenate: bool = False,
        rescore: "AnyScorer | None" = None,
        rescore_weight: float | None = None,
        without: Iterable[str] = (),
    ) -> None:
        self.model = model if isinstance(model, Model) else load_model(model)
        patterns = (protect,) if isinstance(protect, str) else tuple(protect)
        parts = (without,) if isinstance(without, str) else tuple(without)
        ranking = Settings(without=parts, rescore=rescore, rescore_weight=rescore_weight)
        options = Options(typos, patterns, beam, max_delay, bool(repair), dehyphenate, ranking)
        self._ready(options, WordStore(self.model, "letters"))

    def __getstate__(self) -> tuple[Model, Options, WordStore]:
        return self.model, self._setup.options, self._words

    def __setstate__(self, state: tuple[Model, Options, WordStore]) -> None:
        self.model, options, words = state
        self._ready(options, words)

    def _ready(self, options: Options, words: WordStore) -> None:
        self._setup, self._words = Setup(self.model, options), words
        # Making a search takes longer than a short line does, so searches are reused.
        self._idle: deque[Reading] = deque()

    def segment(self, text: str) -> str:
        """The text with its spaces put in. Many lines in one call go fastest."""
        reading = self._idle_reading(text)
        spaced = reading.respace(text, True)
        self._idle.append(reading)
        return spaced

    @overload
    def segment_all(self, texts: list[str] | tuple[str, ...] | Iterator[str]) -> list[str]: ...
    @overload
    def segment_all(self, texts: Iterable[Any]) -> Any: ...
    def segment_all(self, texts: Iterable[Any]) -> Any:
        """`segment` for each of many texts, several times as fast as a call for each.

        A pandas column gives a column with the same index, and anything else a list. Missing
        values, such as None and NaN, stay as they are.
        """
        return in_batches(self.segment, texts, keeps_lines=not self._setup.options.dehyphenate)

    def pipe(self, chunks: Iterable[str]) -> Iterator[str]:
        """The same for text that comes in chunks: each piece is given as soon as it is final."""
        reading = Reading(self._setup, self._lend())
        for chunk in chunks:
            _require_text(chunk)
            if piece := reading.respace(chunk, False):
                yield piece
        if piece := reading.respace("", True):
            yield piece

    def words(self, text: str) -> list[TextWord]:
        """The words of `segment(text)`, with offsets, scores and morphs."""
        reading = self._idle_reading(text)
        reading.restart()
        words = Gatherer(self._setup.typos).read(reading, text, final=True)
        self._idle.append(reading)
        return words

    def alternatives(self, line: str, count: int = 5) -> list[TextAlternative]:
        """Up to `count` different ways to space one line, the likeliest first."""
        return alternatives(self._setup, self._lend(), line, count)

    def open(self, encoding: str = "utf-8") -> TextStream:
        """A stream of words. `encoding` is that of any bytes that it is fed."""
        return TextStream(self._setup, self._lend(), encoding)

    def add_word(
        self, text: str, pronunciation: Pronunciation = None, word_class: str | None = None
    ) -> None:
        """Add a word, for later calls and streams. With a class it inflects; sounds are unused."""
        self._words.add(text, pronunciation, word_class)

    def boost(self, phrase: str, amount: float = DEFAULT_BOOST) -> None:
        """Make a word or a phrase ``e ** amount`` times as likely."""
        self._words.boost(phrase, amount)

    def block(self, word: str) -> None:
        """Never leave this word whole."""
        self._words.block(word)

    def search_line(
        self, line: str, boosts: Mapping[str, float] | None = None
    ) -> tuple[Lattice, list[WordEdge]]:
        """The letters of a line and the words that competed for them, as `explain` draws them."""
        user = self._lend().copy()
        for phrase, amount in (boosts or {}).items():
            user.boost(phrase, amount, math.inf)  # a challenge may have to outweigh the input
        _, edges, words = search_line(self._setup, user, line)
        alphabet = Alphabet((*self._setup.configuration.network.symbols, ANY_MARK), "letters")
        return Lattice(alphabet, edges, int(edges["end"].max(initial=0))), words

    @contextmanager
    def _changing(self) -> Iterator[WordStore]:
        yield self._words

    def _lend(self) -> UserWords:
        return self._words.lend(self._setup.configuration)

    def _idle_reading(self, text: str) -> Reading:
        _require_text(text)
        user = self._lend()
        try:
            reading = self._idle.pop()
        except IndexError:
            return Reading(self._setup, user)
        return reading if reading.decoding.readout.user is user else Reading(self._setup, user)


def _require_text(text: object) -> None:
    if not isinstance(text, str):
        raise LexchartError(f"text comes as one str, not as {type(text).__name__}")
