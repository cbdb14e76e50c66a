"""The segmenter: a model made ready for text, with the user's own words."""

import os
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

from lattice.edges import Alphabet, Lattice
from lattice.errors import LexchartError
from lexicon.model import Model, load_model
from lexicon.networks.letters.marks import ANY_MARK
from recognizer.engine.forms import Pronunciation
from recognizer.engine.vocabulary import DEFAULT_BOOST, UserWords
from recognizer.settings import Settings
from recognizer.text.alternatives import alternatives, search_line
from recognizer.text.reading import Reading
from recognizer.text.results import Gatherer, TextAlternative, TextWord
from recognizer.text.setup import Setup
from recognizer.text.stream import TextStream
from recognizer.words import WordEdge

MAX_DELAY = 40


class Segmenter:
    """Puts spaces into text, and changes nothing else. Any number of threads may share one.

    `typos` lets words match with letters wrong, missing, extra or swapped. `protect` lists what
    must come through whole: ``"url"``, ``"email"``, ``"placeholder"`` or regular expressions.
    A word is committed at the latest when `max_delay` more characters have come.
    """

    def __init__(
        self,
        model: str | os.PathLike[str] | Model = "en",
        *,
        typos: bool = False,
        protect: Iterable[str] = (),
        beam: float | None = None,
        max_delay: int = MAX_DELAY,
    ) -> None:
        self.model = model if isinstance(model, Model) else load_model(model)
        self._setup = Setup(self.model, Settings(beam=beam, max_delay=max_delay), typos, protect)
        self._user, self._is_lent = UserWords(self._setup.configuration), False
        # Making a search takes longer than a short line does, so searches are reused.
        self._idle: list[Reading] = []
        self._lock = threading.Lock()

    def segment(self, text: str) -> str:
        """The text with its spaces put in. Many lines in one call go fastest."""
        with self._reading(text) as reading:
            return "".join([passage.text for passage in reading.read(text, final=True)])

    def pipe(self, chunks: Iterable[str]) -> Iterator[str]:
        """The same for text that comes in chunks: each piece is given as soon as it is final."""
        reading = Reading(self._setup, self._lend())
        for chunk in chunks:
            _require_text(chunk)
            if piece := "".join([passage.text for passage in reading.read(chunk)]):
                yield piece
        if piece := "".join([passage.text for passage in reading.read("", final=True)]):
            yield piece

    def words(self, text: str) -> list[TextWord]:
        """The words of `segment(text)`, with offsets, scores and morphs."""
        with self._reading(text) as reading:
            return Gatherer(self._setup.typos).read(reading, text, final=True)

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
        with self._changing() as user:
            user.add(text, pronunciation, word_class)

    def boost(self, phrase: str, amount: float = DEFAULT_BOOST) -> None:
        """Make a word or a phrase ``e ** amount`` times as likely."""
        with self._changing() as user:
            user.boost(phrase, amount)

    def block(self, word: str) -> None:
        """Never leave this word whole."""
        with self._changing() as user:
            user.block(word)

    def search_line(
        self, line: str, boosts: Mapping[str, float] | None = None
    ) -> tuple[Lattice, list[WordEdge]]:
        """The letters of a line and the words that competed for them, as `explain` draws them."""
        user = self._lend().copy()
        for phrase, amount in (boosts or {}).items():
            user.boost(phrase, amount)
        _, edges, words = search_line(self._setup, user, line)
        alphabet = Alphabet((*self._setup.configuration.network.symbols, ANY_MARK), "letters")
        return Lattice(alphabet, edges, int(edges["end"].max(initial=0))), words

    def _lend(self) -> UserWords:
        with self._lock:
            self._user.compiled()
            self._is_lent = True
            return self._user

    @contextmanager
    def _changing(self) -> Iterator[UserWords]:
        with self._lock:
            if self._is_lent:
                self._user, self._is_lent, self._idle = self._user.copy(), False, []
            yield self._user

    @contextmanager
    def _reading(self, text: str) -> Iterator[Reading]:
        _require_text(text)
        with self._lock:
            idle = self._idle
            reading = idle.pop() if idle else None
        reading = reading or Reading(self._setup, self._lend())
        yield reading
        reading.restart()
        idle.append(reading)


def _require_text(text: object) -> None:
    if not isinstance(text, str):
        raise LexchartError(f"text comes as one str, not as {type(text).__name__}")
