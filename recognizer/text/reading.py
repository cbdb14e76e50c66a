"""One text on its way through the chart: characters in, and the same with its spaces right out.

Python handles a block of many lines at a time, and kernels do all the work on its characters. The
window holds only what is not committed yet, so memory does not grow with the text.
"""

from codecs import utf_32_le_decode, utf_32_le_encode
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from lattice.compiled import Array, direct
from lattice.edges import EDGE
from lexicon.networks.letters.marks import ANY_MARK, LINE_END
from recognizer.engine.decoding import Decoding
from recognizer.engine.vocabulary import UserWords
from recognizer.search.chart import ROW
from recognizer.text.chain import MOST_EDGES, STRIDE, Chain, extend_chain, start_chain
from recognizer.text.characters import PROTECTED, SPACE, UPPER, WITHIN
from recognizer.text.protect import Protector, Span
from recognizer.text.setup import Setup
from recognizer.text.spacing import PEN, Page, write_spaces
from recognizer.text.survey.surveyor import Surveyor
from recognizer.text.window import BOUND, CELL, LOOK_BACK, NEEDS_ROOM, Window, append
from recognizer.words import Word

BLOCK = 1 << 13
"""Characters handled at once. Their edges fit in the processor's cache."""
_WIDTH = 4  # the bytes of a character


class Passage(NamedTuple):
    """A stretch of text with its spaces right. The arrays last until the next one is made."""

    text: str
    start: int  # the positions in the input that it covers
    end: int
    origins: Array  # of its characters
    rows: Array


@cache
def _kernels() -> tuple[Callable[..., int], ...]:
    """A short text takes less time than numba would to choose among versions of these."""
    return (
        direct(append, Window(), 0),
        direct(extend_chain, Chain(), 0, False),
        direct(write_spaces, Page(), np.zeros(0, ROW), False),
    )


class Reading:
    def __init__(self, setup: Setup, user: UserWords, keep_lattice: bool = False) -> None:
        self.setup = setup
        self.decoding = Decoding(setup.with_lattice if keep_lattice else setup.configuration, user)
        if self.decoding.ranker and setup.settings.rescore is not None:
            self.decoding.ranker.read = self._as_written
        self._append, self._extend_chain, self._write_spaces = _kernels()
        self._protector = Protector(setup.patterns) if setup.patterns else None
        self._window = window = Window(characters=setup.characters.table, cells=np.zeros(0, CELL))
        self._surveyor = Surveyor(setup.terms, window)
        self._chain = setup.new_chain(window)
        self._page = Page(
            window=window,
            chain=self._chain,
            pen=np.zeros(1, PEN),
            is_exact=setup.is_exact,
            elides=setup.typography.elides,
        )
        self._make_room(2 * LOOK_BACK)

    def restart(self) -> None:
        """Count positions from 0 again. The last text must have had its final block."""
        self.decoding.search.reset()
        self._surveyor.restart()
        start_chain(self._chain, 0)
        self._page.pen = np.zeros(1, PEN)
        self._window.base = self._window.end = self._window.needed_from = 0

    def fork(self) -> "Reading":
        """A reading that goes on by itself from what this one has written."""
        twin, window = Reading(self.setup, self.decoding.readout.user), self._window
        twin._window.cells = window.cells[: window.end - window.base]
        twin._window.base, twin._window.end = window.base, window.end
        twin._window.needed_from = window.needed_from
        twin._make_room(len(twin._window.cells) + LOOK_BACK)
        twin._surveyor.follow(self._surveyor)
        twin._page.pen = self._page.pen.copy()
        twin._protector = self._protector and self._protector.copy()
        start_chain(twin._chain, self.written)
        return twin

    def respace(self, text: str, final: bool) -> str:
        """The output that `text` settles. With `final`, all that is left."""
        if len(text) > BLOCK:
            return "".join([passage.text for passage in self.read(text, final)])
        return self._write(self._search(text, final), final)

    def read(self, text: str, final: bool = False) -> Iterator[Passage]:
        """The same, a block at a time, with the words that were found."""
        for start in range(0, max(len(text), 1), BLOCK):
            is_last = final and start + BLOCK >= len(text)
            yield self._passage(self._search(text[start : start + BLOCK], is_last), is_last)

    def edges(self, text: str, final: bool) -> Array:
        """Take text into the window, and give the edges of what can be searched now."""
        if self._protector is None:
            end = self._take(text)
        else:
            end = self._take(*self._protector.feed(text, final))
        ready = self._surveyor.weigh(self.decoding.readout.user.compiled(), end, final)
        return self._edges[: self._extend_chain(self._chain, ready, final)]

    @property
    def written(self) -> int:
        """The position up to which the text is in passages."""
        return int(self._page.pen["position"][0])

    @property
    def unwritten(self) -> str:
        """The text that has come in and is in no passage yet."""
        held = self._protector.held if self._protector else ""
        return self.given(self.written, self._window.end) + held

    def given(self, start: int, end: int) -> str:
        """A part of the input that is still in the window."""
        return _decoded(self._cells(start, end)["code"].tobytes())

    def rewrite(self, rows: Array) -> Passage:
        """The whole window as other words would space it. Nothing of it may be written yet."""
        pen = self._page.pen.copy()
        passage = self._passage(rows, final=True)
        self._page.pen = pen
        return passage

    def described(self, part: Word) -> Word:
        """A word of the search. One that took a by-pass is read now, as a single word."""
        if part.text != ANY_MARK or part.start < self._window.base:
            return part
        start, end = int(part.start), int(part.end)
        if self._cells(start, end)[0]["kind"] > UPPER:
            return part
        found = self._as_one_word(self._cells(start, end).copy(), start)
        if len(found) != 1:
            return replace(part, text=self.given(start, end).lower(), route="spelled")
        return replace(found[0], score=part.score, confidence=part.confidence)

    def _as_written(self, rows: Array) -> list[Word]:
        """Words for a user's scorer, with the case and the marks that the search does not see."""
        words = self.decoding.readout.words(rows)
        for word in words:
            if word.text != LINE_END and not (self.setup.typos and word.text.isalpha()):
                word.text = "".join(self.given(int(word.start), int(word.end)).split())
        return words

    def _as_one_word(self, cells: Array, start: int) -> list[Word]:
        cells["opens"] = False
        cells["rule"][1:][cells["kind"][1:] != SPACE] = BOUND
        end = start + len(cells)
        chain = self.setup.new_chain(Window(cells=cells, base=start, end=end), start)
        chain.edges = edges = np.zeros(MOST_EDGES * len(cells) + 1, EDGE)
        made = self._extend_chain(chain, end, True)
        self._aside.search.reset()
        return [word for word in self._aside.words(edges[:made], None) if word.text != LINE_END]

    @cached_property
    def _aside(self) -> Decoding:
        return Decoding(self.setup.configuration, self.decoding.readout.user)

    def _cells(self, start: int, end: int) -> Array:
        return self._window.cells[start - self._window.base : end - self._window.base]

    def _take(self, text: str, spans: list[Span] | None = None) -> int:
        """Put text in the window. Returns the position after it."""
        codes, count = utf_32_le_encode(text, "surrogatepass")
        if count > self._room:
            self._make_room(2 * count)
        self._incoming[: len(codes)] = codes
        for low, high in spans or ():
            self._window.guards[low], self._window.guards[low + 1 : high] = PROTECTED, WITHIN
        if (end := self._append(self._window, count)) >= 0:
            return end
        if end == NEEDS_ROOM:
            self._make_room(2 * self._room)
        else:
            self.setup.characters.learn(text)
        return self._take(text, spans)

    def _make_room(self, size: int) -> None:
        window, page, cells = self._window, self._page, np.zeros(size, CELL)
        cells[: len(window.cells)] = window.cells
        window.cells, self._room = cells, size
        window.incoming, window.guards = np.zeros(size, np.uint32), np.zeros(size, np.int8)
        self._chain.edges = self._edges = np.zeros(MOST_EDGES * size + 1, EDGE)
        page.codes = np.zeros(2 * size + 1, np.uint32)
        page.origins = np.zeros(2 * size + 1, np.int64)
        self._incoming, self._outgoing = window.incoming.data.cast("B"), page.codes.data.cast("B")

    def _search(self, text: str, final: bool) -> Array:
        edges = self.edges(text, final)
        return self.decoding.rows(edges, None if final else self._chain.position * STRIDE)

    def _write(self, rows: Array, final: bool) -> str:
        return _decoded(self._outgoing[: _WIDTH * self._write_spaces(self._page, rows, final)])

    def _passage(self, rows: Array, final: bool) -> Passage:
        start, text = self.written, self._write(rows, final)
        return Passage(text, start, self.written, self._page.origins[: len(text)], rows)


def _decoded(codes: bytes | memoryview) -> str:
    return utf_32_le_decode(codes, "surrogatepass", True)[0]
