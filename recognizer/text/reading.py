"""One text on its way through the chart: characters in, and the same with its spaces right out.

Python handles a block of many lines at a time, and kernels do all the work on its characters. The
window holds only what is not committed yet, so memory does not grow with the text.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lattice.compiled import Array
from lattice.edges import EDGE
from lexicon.networks.letters.marks import ANY_MARK, LINE_END
from recognizer.engine.decoding import Decoding
from recognizer.engine.vocabulary import UserWords
from recognizer.text.added import bind_added
from recognizer.text.chain import (
    EVIDENCE,
    MOST_EDGES,
    STRIDE,
    extend_chain,
    start_chain,
)
from recognizer.text.characters import ATTACHED, NEWLINE, PROTECTED, SPACE, UPPER, WITHIN
from recognizer.text.hyphens import join_broken
from recognizer.text.protect import Protector, Span
from recognizer.text.setup import Setup
from recognizer.text.spacing import PEN, Page, write_spaces
from recognizer.text.survey import LINE, NEEDS_GRAMS, survey_text
from recognizer.text.window import BOUND, CELL, LOOK_BACK, Window, append
from recognizer.words import Word

BLOCK = 1 << 13
"""Characters handled at once. Their edges fit in the processor's cache."""
_MOST_UNWRITTEN = 1 << 16  # beyond this, the search is skipping what no word can cover


class Passage(NamedTuple):
    """A stretch of text with its spaces right. The arrays last until the next one is made."""

    text: str
    start: int  # the positions in the input that it covers
    end: int
    origins: Array  # of its characters
    rows: Array


class Reading:
    def __init__(self, setup: Setup, user: UserWords, keep_lattice: bool = False) -> None:
        self.setup = setup
        self.decoding = Decoding(setup.with_lattice if keep_lattice else setup.configuration, user)
        self._survey = setup.new_survey()
        self._page = Page(is_exact=setup.is_exact, elides=setup.typography.elides)
        self._window = Window()
        self._make_room(np.zeros(0, CELL), 2 * LOOK_BACK)
        self.restart()

    def restart(self) -> None:
        """Make ready for another text."""
        self.decoding.search.reset()
        self._protector = Protector(self.setup.patterns) if self.setup.patterns else None
        self._chain = start_chain(self.setup.characters, self.setup.swap_cost, 0)
        self._line, self._pen = np.zeros(1, LINE), np.zeros(1, PEN)
        self._window.base = self._window.end = self._joined = self._survey.limit = 0

    def fork(self) -> "Reading":
        """A reading that goes on by itself from what this one has written."""
        twin, window = Reading(self.setup, self.decoding.readout.user), self._window
        twin._make_room(window.cells[: window.end - window.base], len(window.cells))
        twin._window.base, twin._window.end = window.base, window.end
        twin._joined, twin._survey.limit = self._joined, self._survey.limit
        twin._line, twin._pen = self._line.copy(), self._pen.copy()
        twin._protector = self._protector and self._protector.copy()
        twin._chain = start_chain(self.setup.characters, self.setup.swap_cost, self.written)
        return twin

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
        ready = self._weigh(final)
        made = extend_chain(self._chain, EVIDENCE, self._window, ready, final, self._edges)
        return self._edges[:made]

    @property
    def written(self) -> int:
        """The position up to which the text is in passages."""
        return int(self._pen["position"][0])

    @property
    def unwritten(self) -> str:
        """The text that has come in and is in no passage yet."""
        held = self._protector.held if self._protector else ""
        return self.given(self.written, self._window.end) + held

    def given(self, start: int, end: int) -> str:
        """A part of the input that is still in the window."""
        return _decoded(self._cells(start, end)["code"].copy())

    def rewrite(self, rows: Array) -> Passage:
        """The whole window as other words would space it. Nothing of it may be written yet."""
        return self._write(self._pen.copy(), rows, self._chain.position)

    def described(self, part: Word) -> Word:
        """A word of the search. One that took a by-pass is read now, as a single word."""
        if part.text != ANY_MARK or part.start < self._window.base:
            return part
        cells = self._cells(int(part.start), int(part.end))
        if cells[0]["kind"] > UPPER:
            return part
        found = self._as_one_word(cells.copy(), int(part.start))
        if len(found) != 1:
            return replace(part, text=_decoded(cells["code"].copy()).lower(), route="spelled")
        return replace(found[0], score=part.score, confidence=part.confidence)

    def _as_one_word(self, cells: Array, start: int) -> list[Word]:
        cells["opens"] = False
        cells["rule"][1:][cells["kind"][1:] != SPACE] = BOUND
        window = Window(cells=cells, base=start, end=start + len(cells))
        chain = start_chain(self.setup.characters, self.setup.swap_cost, start)
        edges = np.zeros(MOST_EDGES * len(cells) + 1, EDGE)
        made = extend_chain(chain, EVIDENCE, window, window.end, True, edges)
        self._aside.search.reset()
        return [word for word in self._aside.words(edges[:made], None) if word.text != LINE_END]

    @cached_property
    def _aside(self) -> Decoding:
        return Decoding(self.setup.configuration, self.decoding.readout.user)

    def _cells(self, start: int, end: int) -> Array:
        return self._window.cells[start - self._window.base : end - self._window.base]

    def _weigh(self, final: bool) -> int:
        """Gather the evidence in the new text. Returns the position up to which it is all in."""
        survey, window, words = self._survey, self._window, self._survey.words
        trees = self.decoding.readout.user.compiled()
        words.added, words.blocked = trees.added.trees, trees.blocked
        if self.setup.dehyphenate:
            words.grams = self.setup.grams
            self._joined = join_broken(words, window, self._joined, final)
        else:
            self._joined = window.end
        if len(words.added.arcs):
            survey.limit = bind_added(words, window, survey.limit, self._joined, final)
        else:
            survey.limit = self._joined
        survey.is_final = final
        while (ready := survey_text(survey, window, self._line)) == NEEDS_GRAMS:
            words.grams = self.setup.grams
        return ready

    def _append(self, text: str, spans: list[Span]) -> None:
        window = self._window
        codes = np.frombuffer(bytearray(text.encode("utf-32-le", "surrogatepass")), np.uint32)
        kinds = self.setup.characters.kinds(codes)
        for low, high in spans:
            _protect(kinds[low:high])
        keep_from = max(min(self.written, self._chain.position) - LOOK_BACK, window.base)
        if (needed := window.end - keep_from + len(codes)) > len(window.cells):
            self._make_room(window.cells, max(2 * needed, len(window.cells)))
        append(window, codes, kinds, keep_from)

    def _make_room(self, cells: Array, size: int) -> None:
        self._window.cells = np.zeros(size, CELL)
        self._window.cells[: len(cells)] = cells
        self._edges = np.zeros(MOST_EDGES * size + 1, EDGE)
        self._page.codes = np.zeros(2 * size + 1, np.uint32)
        self._page.origins = np.zeros(2 * size + 1, np.int64)

    def _write(self, pen: Array, rows: Array, upto: int) -> Passage:
        page, start = self._page, int(pen["position"][0])
        page.ready = self._chain.position
        end = write_spaces(self._window, page, pen, rows, upto)
        text = _decoded(page.codes[: page.count])
        return Passage(text, start, end, page.origins[: page.count], rows)


def _decoded(codes: Array) -> str:
    return str(codes.data, "utf-32-le", "surrogatepass")


def _protect(kinds: Array) -> None:
    """Make a stretch one word, or one between each two given spaces."""
    is_blank = (kinds == SPACE) | (kinds == NEWLINE)
    starts = np.append(True, is_blank[:-1]) & (kinds != ATTACHED)
    kinds[~is_blank] = np.where(starts, PROTECTED, WITHIN)[~is_blank]
