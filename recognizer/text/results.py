"""The words of a text, for callers that want more than its spaces: offsets, scores and morphs.

A word is whatever stands between two spaces in the output, so it includes the punctuation that
leans on it. The search's own words, among which each mark counts as one, are its *parts*.
"""

import re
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

_RUN = re.compile(r"(\S+)|\r\n?|\n")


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
                _corrected(self.text[start - self.start : end - self.start], part)
                for part, start, end in self._extents()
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
                morphs.append(
                    TextMorph(self.text[start - self.start : end - self.start], start, end)
                )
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

    def __init__(self, corrects: bool, line: int = 1, line_start: int = 0) -> None:
        self._corrects = corrects
        self.line, self.line_start = line, line_start
        self.held, self.start = "", line_start
        self._parts: deque[Word] = deque()
        self._return_at = -2

    def gather(self, passage: Passage, parts: Iterable[Word]) -> list[TextWord]:
        self._parts.extend(part for part in parts if not part.text.isspace())
        spaces = deque(cut - passage.start + n for n, cut in enumerate(passage.cuts.tolist()))
        words, shift = [], passage.start
        if self.held and passage.text[:1].isspace():
            words.append(self._release())
        for run in _RUN.finditer(passage.text):
            while spaces and spaces[0] < run.start():
                spaces.popleft()
                shift -= 1
            if run[1] is None:
                self._end_line(run[0], shift + run.start())
                continue
            if not self.held:
                self.start = shift + run.start()
            self.held += run[0]
            if run.end() < len(passage.text) or len(self.held) > LONGEST_WORD:
                words.append(self._release())
        return words

    def finish(self) -> list[TextWord]:
        return [self._release()] if self.held else []

    def read(self, reading: Reading, text: str, final: bool) -> list[TextWord]:
        """The words that `text` settles."""
        words = []
        for passage in reading.read(text, final):
            words += self.gather(passage, reading.decoding.readout.words(passage.rows))
        return words + self.finish() if final else words

    def _end_line(self, ending: str, position: int) -> None:
        self.line += not (ending == "\n" and position == self._return_at + 1)
        self._return_at = position if ending == "\r" else -2
        self.line_start = position + len(ending)

    def _release(self) -> TextWord:
        text, start, parts = self.held, self.start, []
        self.held = ""
        while self._parts and self._parts[0].start < start + len(text):
            parts.append(self._parts.popleft())
        place = start, start + len(text), self.line, start - self.line_start
        return TextWord(text, *place, tuple(parts), self._corrects)
