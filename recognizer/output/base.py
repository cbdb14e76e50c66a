"""What all writers share: the calls they take, and times fit for formats that allow no overlap."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, TextIO

from recognizer.words import Alternative, Word, WordEdge

_BREAK = re.compile("\r\n|[\t-\r\x1c-\x1e\x85\u2028\u2029]")


class Writer:
    """For each utterance call `begin`, then the others as results come, then `end`.

    A format ignores what it has no use for, and writes the rest as early as it can.
    """

    needs_lattice: ClassVar[bool] = False
    """Whether the stream must keep its lattice, for `lattice` or for `alternatives`."""

    def __init__(self, out: TextIO, live: bool = False) -> None:
        self._out, self._live = out, live
        self._name = ""

    def begin(self, name: str) -> None:
        self._name = name

    def words(self, words: Sequence[Word]) -> None:
        """Take the words that have just been committed."""

    def lattice(self, edges: Sequence[WordEdge]) -> None:
        """Take the next part of the word lattice."""

    def alternatives(self, alternatives: Sequence[Alternative]) -> None:
        """Take the readings of the whole utterance, best first."""

    def lasts(self, seconds: float) -> None:
        """Take the length of the input, which may go on after its last word."""

    def sentence(self, verdict: Mapping[str, Any]) -> None:
        """Take what a sentence grammar made of the utterance, as plain values."""

    def end(self) -> None:
        """Write what is left of the utterance."""


def one_field(text: str) -> str:
    """``text`` for a format whose fields are separated by white space."""
    return "_".join(text.split()) or "_"


def one_line(text: str) -> str:
    """``text`` with a space for each tab and line break."""
    return text if text.isprintable() else _BREAK.sub(" ", text)


def milliseconds(word: Word, earliest: int) -> tuple[int, int]:
    """The word's span, moved if need be to begin no sooner than ``earliest`` and to last."""
    start = max(round(word.start * 1000), earliest)
    return start, max(round(word.end * 1000), start + 1)
