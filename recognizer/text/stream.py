"""A stream of text: chunks go in, and words come out as they become final."""

from lattice.encoding import TextDecoder
from lattice.errors import LexchartError
from recognizer.engine.forms import Pronunciation
from recognizer.engine.vocabulary import DEFAULT_BOOST, UserWords
from recognizer.text.alternatives import LONGEST_LINE, alternatives
from recognizer.text.reading import Reading
from recognizer.text.results import LINE_BREAK, Gatherer, TextAlternative, TextWord
from recognizer.text.setup import Setup


class TextStream:
    """How the text is cut into chunks never changes the words. One thread at a time may use it."""

    def __init__(self, setup: Setup, user: UserWords, encoding: str) -> None:
        self._setup = setup
        self._reading = Reading(setup, user)
        self._gatherer = Gatherer(setup.typos)
        self._decoder, self._has_bytes = TextDecoder(encoding), False
        self._recent = ""  # enough of the text to hold its last line
        self._finished = False

    def feed(self, chunk: str | bytes) -> list[TextWord]:
        """Take text, or bytes that may end inside a character. Returns the words now final."""
        if not isinstance(chunk, str | bytes | bytearray):
            raise LexchartError(f"text comes as str or bytes, not as {type(chunk).__name__}")
        if not isinstance(chunk, str):
            chunk, self._has_bytes = self._decoder.decode(bytes(chunk)), True
        return self._read(chunk, final=False)

    def partial(self) -> list[TextWord]:
        """The likeliest words after the committed ones. They may still change."""
        return self._gatherer.fork().read(self._reading.fork(), "", final=True)

    def flush(self) -> list[TextWord]:
        """Commit all that has come, as the end of a line would. The stream stays open."""
        return self._read("", final=True)

    def finish(self) -> list[TextWord]:
        """End the stream, and commit its last words."""
        if self._finished:
            return []
        words = self._read(self._decoder.decode(b"", final=True) if self._has_bytes else "", True)
        self._finished = True
        return words

    def nbest(self, count: int) -> list[TextAlternative]:
        """The best readings of the last line that is not empty. Offsets are within that line."""
        line = LINE_BREAK.split(self._recent.rstrip("\r\n"))[-1]
        return alternatives(self._setup, self._reading.decoding.readout.user, line, count)

    def add_word(
        self, text: str, pronunciation: Pronunciation = None, word_class: str | None = None
    ) -> None:
        """Add a word to this stream. With a class, such as ``"noun"``, it inflects."""
        self._reading.decoding.own_words().add(text, pronunciation, word_class)

    def boost(self, phrase: str, amount: float = DEFAULT_BOOST) -> None:
        """Make a word or a phrase ``e ** amount`` times as likely."""
        self._reading.decoding.own_words().boost(phrase, amount)

    def block(self, word: str) -> None:
        """Never leave this word whole."""
        self._reading.decoding.own_words().block(word)

    def _read(self, text: str, final: bool) -> list[TextWord]:
        if self._finished:
            raise LexchartError("the stream is finished; open another, or use flush() to go on")
        self._recent = (self._recent + text[-2 * LONGEST_LINE :])[-2 * LONGEST_LINE :]
        return self._gatherer.read(self._reading, text, final)
