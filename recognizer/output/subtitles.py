"""SubRip and WebVTT subtitles. A cue ends at a pause, or when it is too long to read."""

import html
import re
from collections.abc import Sequence
from typing import ClassVar

from recognizer.output.base import Writer, milliseconds, one_line
from recognizer.words import Word

_LINE_CHARACTERS = 42
_LINES = 2
_LONGEST_CUE = 6000  # milliseconds
_PAUSE = 700


class SrtWriter(Writer):
    _decimal_mark: ClassVar[str] = ","

    def begin(self, name: str) -> None:
        self._lines: list[str] = []
        self._count = self._start = self._end = 0

    def words(self, words: Sequence[Word]) -> None:
        for word in words:
            start, end = milliseconds(word, self._end)
            fits = bool(self._lines) and len(self._lines[-1]) + len(word.text) < _LINE_CHARACTERS
            is_full = len(self._lines) == _LINES and not fits
            if is_full or start - self._end > _PAUSE or end - self._start > _LONGEST_CUE:
                self._write_cue()
            if not self._lines:
                self._start = start
            if self._lines and fits:
                self._lines[-1] += f" {one_line(word.text)}"
            else:
                self._lines.append(one_line(word.text))
            self._end = end

    def end(self) -> None:
        self._write_cue()

    def _write_cue(self) -> None:
        if self._lines:
            self._count += 1
            span = f"{self._clock(self._start)} --> {self._clock(self._end)}"
            text = self._literal("\n".join(self._lines))
            self._out.write(f"{self._count}\n{span}\n{text}\n\n")
            self._lines = []

    def _clock(self, time: int) -> str:
        minutes, seconds = divmod(time // 1000, 60)
        hours, minutes = divmod(minutes, 60)
        return f"{hours:02}:{minutes:02}:{seconds:02}{self._decimal_mark}{time % 1000:03}"

    def _literal(self, text: str) -> str:
        """SubRip has no escapes, so an invisible joiner breaks up what players take for markup."""
        return re.sub("(?<=[<{])|(?<=--)(?=>)", "\u2060", text)


class VttWriter(SrtWriter):
    _decimal_mark = "."

    def begin(self, name: str) -> None:
        super().begin(name)
        self._out.write("WEBVTT\n\n")

    def _literal(self, text: str) -> str:
        return html.escape(text, quote=False)
