"""The words of a text, for callers that want more than its spaces: offsets, scores and morphs.

A word is whatever stands between two spaces in the output, so it includes the punctuation that
leans on it. The search's own words, among which each mark counts as one, are its *parts*.
"""

import copy
import re
from bisect import bisect_left
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lexicon.networks.letters.listed import symbols_of, without_accents
from lexicon.networks.letters.marks import ANY_MARK
from recognizer.text.reading import Passage, Reading
from recognizer.words import Word

LONGEST_WORD = 10_000
"""A stretch that passes through whole is given out in pieces of about this many characters."""

LINE_BREAK = re.compile(r"\r\n?|\n")
_RUN = re.compile(r"\S+")


class TextMorph(NamedTuple):
    form: str
    start: int
    end: int


@dataclass(frozen=True, slots=True)
class TextWord:
    """A word as it is written. Offsets count characters from the start of the input."""

    text: str
    start: int
    end: int
    line: int
    """Counted from 1."""
    column: int
    """The offset from the start of its line."""
    _parts: tuple[Word, ...] = field(repr=False, compare=False)
    _corrects: bool = field(repr=False, compare=False)
    _origins: tuple[int, ...] = field(default=(), repr=False, compare=False)
    """The offset of each of its characters, if something between them was taken out."""

    @property
    def score(self) -> float:
        """Its share of the reading's log probability."""
        return sum((part.score for part in self._parts), 0.0)

    @property
    def confidence(self) -> float:
        """The estimated chance that it starts and ends in the right places."""
        return min((part.confidence for part in self._lexical or self._parts), default=1.0)

    @property
    def route(self) -> str:
        """``"stored"``, ``"built"``, ``"spelled"``, or ``"verbatim"`` if no word was read in it."""
        routes = {part.route for part in self._lexical}
        return next((r for r in ("spelled", "built", "stored") if r in routes), "verbatim")

    @property
    def unknown(self) -> bool:
        return self.route == "spelled"

    @property
    def corrected(self) -> str:
        """The word that was meant, if typos are allowed; otherwise `text`."""
        if not self._corrects:
            return self.text
        return (
            "".join(
                _corrected(self._between(start, end), part) for part, start, end in self._extents()
            )
            or self.text
        )

    @property
    def morphs(self) -> tuple[TextMorph, ...]:
        """Underlying forms, as *fly* and *s* in *flies*. A mark or a number is one morph."""
        morphs: list[TextMorph] = []
        for part, start, end in self._extents():
            found = part.morphs if part.text.replace("'", "").isalpha() else ()
            if len(found) < 2 and not (found and _is_lexical(part)):
                morphs.append(TextMorph(self._between(start, end), start, end))
                continue
            cuts = [start, *(min(max(round(m.start), start), end) for m in found[1:]), end]
            morphs += map(TextMorph, (morph.form for morph in found), cuts, cuts[1:])
        return tuple(morphs) or (TextMorph(self.text, self.start, self.end),)

    def as_dict(self, morphs: bool = False) -> dict[str, Any]:
        """Plain values, for JSON or msgpack. Morphs cost an analysis, so they come on request."""
        plain: dict[str, Any] = {
            "text": self.text,
            "start": self.start,
            "end": self.end,
            "line": self.line,
            "confidence": round(self.confidence, 3),
            "score": round(self.score, 3),
            "route": self.route,
            "unknown": self.unknown,
        }
        if self._corrects:
            plain["corrected"] = self.corrected
        if morphs:
            plain["morphs"] = [morph._asdict() for morph in self.morphs]
        return plain

    def _between(self, start: int, end: int) -> str:
        """What it has of the input between two offsets."""
        origins = self._origins or range(self.start, self.end)
        return self.text[bisect_left(origins, start) : bisect_left(origins, end)]

    @property
    def _lexical(self) -> list[Word]:
        return [part for part in self._parts if _is_lexical(part)]

    def _extents(self) -> Iterable[tuple[Word, int, int]]:
        """Each part, with all of the word that lies before the next one."""
        cuts = [self.start, *(int(part.start) for part in self._parts[1:]), self.end]
        return zip(self._parts, cuts, cuts[1:], strict=False)


class TextAlternative(NamedTuple):
    """One way to put the spaces into a line."""

    text: str
    score: float
    """Its log probability under the model."""
    words: tuple[TextWord, ...]


def _is_lexical(part: Word) -> bool:
    return any(map(str.isalnum, part.text))


def _corrected(written: str, part: Word) -> str:
    def plain(word: str) -> str:
        return without_accents(symbols_of(word)).replace("'", "")

    is_guess = part.unknown or ANY_MARK in part.text or not _is_lexical(part)
    if is_guess or plain(written) == plain(part.text):
        return written
    if written.isupper() and len(written) > 1:
        return part.text.upper()
    return part.text[0].upper() + part.text[1:] if written[:1].isupper() else part.text


class Gatherer:
    """Makes words of passages. The last is held while the next passage could add to it."""

    def __init__(self, corrects: bool) -> None:
        self._corrects = corrects
        self._held = ""
        self._origins: list[int] = []  # of the held characters
        self._parts: deque[Word] = deque()
        self._line, self._line_start = 1, 0  # of the last word
        self._line_starts: deque[int] = deque()  # those after it
        self._return_at = -2

    def fork(self) -> "Gatherer":
        twin = copy.copy(self)
        twin._origins, twin._parts = self._origins.copy(), self._parts.copy()
        twin._line_starts = self._line_starts.copy()
        return twin

    def read(self, reading: Reading, text: str, final: bool) -> list[TextWord]:
        """The words that `text` settles."""
        words = []
        for passage in reading.read(text, final):
            words += self.gather(reading, passage, reading.decoding.readout.words(passage.rows))
        return words + self.finish() if final else words

    def gather(self, reading: Reading, passage: Passage, parts: Iterable[Word]) -> list[TextWord]:
        self._parts.extend(reading.described(part) for part in parts if not part.text.isspace())
        self._note_lines(reading.given(passage.start, passage.end), passage.start)
        words, origins = [], passage.origins.tolist()
        if self._held and passage.text[:1].isspace():
            words.append(self._release())
        for run in _RUN.finditer(passage.text):
            self._held += run[0]
            self._origins += origins[run.start() : run.end()]
            if run.end() < len(passage.text) or len(self._held) > LONGEST_WORD:
                words.append(self._release())
        self._pass_lines(self._origins[0] if self._held else passage.end - 1)
        return words

    def finish(self) -> list[TextWord]:
        return [self._release()] if self._held else []

    def _note_lines(self, given: str, start: int) -> None:
        """Lines are those of the input, whether or not their ends come through."""
        for ending in LINE_BREAK.finditer(given):
            if ending[0] == "\n" and start + ending.start() == self._return_at + 1:
                self._line_starts.pop()
            self._line_starts.append(start + ending.end())
            self._return_at = start + ending.start() if ending[0] == "\r" else -2

    def _pass_lines(self, position: int) -> None:
        while self._line_starts and self._line_starts[0] <= position:
            self._line, self._line_start = self._line + 1, self._line_starts.popleft()

    def _release(self) -> TextWord:
        text, origins, parts = self._held, self._origins, []
        self._held, self._origins = "", []
        start, end = origins[0], origins[-1] + 1
        while self._parts and self._parts[0].start < end:
            parts.append(self._parts.popleft())
        self._pass_lines(start)
        place = start, end, self._line, start - self._line_start
        gapped = tuple(origins) if end - start > len(text) else ()
        return TextWord(text, *place, tuple(parts), self._corrects, gapped)
