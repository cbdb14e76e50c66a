"""The result of decoding a whole input."""

from functools import cached_property
from typing import Any

from lattice.compiled import Array
from lattice.errors import LexchartError
from recognizer.engine.archive import NEEDS_LATTICE, nbest
from recognizer.engine.readout import Readout
from recognizer.grammar import Sentence
from recognizer.words import Alternative, Word, WordEdge


class Transcript:
    """Its words are made only when they are asked for; `text` alone is cheaper."""

    sentence: Sentence | None = None
    """Under a sentence grammar: its tags and confidence, or that it was rejected."""

    def __init__(self, readout: Readout, rows: Array, lattice: list[WordEdge] | None) -> None:
        self._readout, self._rows, self._lattice = readout, rows, lattice

    def __getstate__(self) -> dict[str, Any]:
        """With its words made, it needs the search no more."""
        return {"words": self.words, "sentence": self.sentence, "_lattice": self._lattice}

    def __repr__(self) -> str:
        return f"<Transcript {self.text!r}>"

    def __str__(self) -> str:
        return self.text

    @property
    def text(self) -> str:
        if "words" in vars(self):
            return " ".join(word.text for word in self.words)
        return self._readout.text(self._rows)

    @cached_property
    def words(self) -> list[Word]:
        return self._readout.words(self._rows)

    @property
    def lattice(self) -> list[WordEdge]:
        """The words that competed, as the edges of a graph."""
        if self._lattice is None:
            raise LexchartError(NEEDS_LATTICE)
        return self._lattice

    def nbest(self, count: int) -> list[Alternative]:
        """Up to `count` best readings. It needs `Settings.keep_lattice`."""
        return nbest(self.lattice, count)
