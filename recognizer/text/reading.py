"""One text on its way through the chart: characters in, and the same with spaces out.

Python handles a block of many lines at a time, and kernels do all the work on its characters. The
window holds only what is not committed yet, so memory does not grow with the text.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lattice.compiled import Array
from lattice.edges import EDGE
from recognizer.engine.decoding import Decoding
from recognizer.engine.vocabulary import UserWords
from recognizer.text.chain import EVIDENCE, MOST_EDGES, STRIDE, extend_chain, start_chain
from recognizer.text.characters import ATTACHED, NEWLINE, PROTECTED, SPACE, WITHIN
from recognizer.text.protect import Protector, Span
from recognizer.text.setup import Setup
from recognizer.text.spacing import LOOK_BACK, PEN, Window, write_spaces

BLOCK = 1 << 13
"""Characters handled at once. Their edges fit in the processor's cache."""
_MOST_UNWRITTEN = 1 << 16  # beyond this, the search is skipping what no word can cover


class Passage(NamedTuple):
    """A stretch of text with its spaces in. The arrays last until the next one is made."""

    text: str
    start: int  # the position in the input of its first character
    cuts: Array  # the positions before which a space went in
    rows: Array


class Reading:
    def __init__(self, setup: Setup, user: UserWords, keep_lattice: bool = False) -> None:
        self.setup = setup
        self.decoding = Decoding(setup.with_lattice if keep_lattice else setup.configuration, user)
        self._edges = np.zeros(0, EDGE)
        self._window = Window(out=np.zeros(0, np.uint32), cuts=np.zeros(0, np.int64))
        self.restart()

    def restart(self, position: int = 0) -> None:
        """Make ready for another text, whose first character has this position."""
        window = self._window
        self.decoding.search.reset()
        self._protector = Protector(self.setup.patterns) if self.setup.patterns else None
        self._chain = start_chain(self.setup.characters, self.setup.swap_cost, position)
        self._pen = np.zeros(1, PEN)
        self._pen["position"] = window.base = position
        window.codes, window.kinds = np.zeros(0, np.uint32), np.zeros(0, np.int8)

    def read(self, text: str, final: bool = False) -> Iterator[Passage]:
        """The passages that `text` settles. With `final`, all that is left."""
        for start in range(0, max(len(text), 1), BLOCK):
            is_last = final and start + BLOCK >= len(text)
            edges = self.edges(text[start : start + BLOCK], is_last)
            rows = self.decoding.rows(edges, None if is_last else self._chain.position * STRIDE)
            upto = self._chain.position - (0 if is_last else _MOST_UNWRITTEN)
            yield self._write(self._pen, rows, upto)

    def edges(self, text: str, final: bool) -> Array:
        """Take text into the window, and give the edges of what can be searched now."""
        spans: list[Span] = []
        if self._protector is not None:
            text, spans = self._protector.feed(text, final)
        self._append(text, spans)
        first = self._chain.position - self._window.base
        codes, kinds = self._window.codes[first:], self._window.kinds[first:]
        if len(self._edges) <= MOST_EDGES * len(codes):
            self._edges = np.zeros(2 * MOST_EDGES * len(codes) + 1, EDGE)
        made = extend_chain(self._chain, EVIDENCE, codes, kinds, final, self._edges)
        return self._edges[:made]

    @property
    def written(self) -> int:
        """The position up to which the text is in passages."""
        return int(self._pen["position"][0])

    @property
    def unwritten(self) -> str:
        """The text that has come in and is in no passage yet."""
        codes = self._window.codes[self.written - self._window.base :]
        return _decoded(codes) + (self._protector.held if self._protector else "")

    def rewrite(self, rows: Array) -> Passage:
        """The whole window as other words would space it. Nothing of it may be written yet."""
        return self._write(self._pen.copy(), rows, self._chain.position)

    def _append(self, text: str, spans: list[Span]) -> None:
        window = self._window
        codes = np.frombuffer(bytearray(text.encode("utf-32-le", "surrogatepass")), np.uint32)
        kinds = self.setup.characters.kinds(codes)
        for low, high in spans:
            _protect(kinds[low:high])
        drop = max(min(self.written, self._chain.position) - LOOK_BACK - window.base, 0)
        window.codes = np.concatenate([window.codes[drop:], codes])
        window.kinds = np.concatenate([window.kinds[drop:], kinds])
        window.base += drop
        if len(window.cuts) <= len(window.codes):
            window.cuts = np.zeros(2 * len(window.codes) + 1, np.int64)
            window.out = np.zeros(2 * len(window.cuts), np.uint32)

    def _write(self, pen: Array, rows: Array, upto: int) -> Passage:
        window, start = self._window, int(pen["position"][0])
        write_spaces(window, pen, rows, upto, self.setup.is_exact)
        text = _decoded(window.out[: window.out_count])
        return Passage(text, start, window.cuts[: window.cut_count], rows)


def _decoded(codes: Array) -> str:
    return str(codes.data, "utf-32-le", "surrogatepass")


def _protect(kinds: Array) -> None:
    """Make a stretch one word, or one between each two given spaces."""
    is_blank = (kinds == SPACE) | (kinds == NEWLINE)
    starts = np.append(True, is_blank[:-1]) & (kinds != ATTACHED)
    kinds[~is_blank] = np.where(starts, PROTECTED, WITHIN)[~is_blank]
