"""The texts of one grammar's files: composed, unless one of them names a combining mark."""

from collections.abc import Iterable
from pathlib import Path

from lattice.bytefile import byte_chunks, join_chunks, naming
from lattice.encoding import TextDecoder
from lattice.textfile import decode_text
from lexicon.morphology.lexc.accents import has_lone_mark


class SourceFiles:
    def __init__(self, paths: Iterable[Path], encoding: str | None) -> None:
        self._encoding = encoding
        self._texts: dict[Path, tuple[str, str]] = {}
        self._keeps_marks = False
        for path in paths:
            self._load(path)
        self._kept_marks_at_first = self._keeps_marks

    def read(self, path: Path) -> str:
        composed, as_written = self._texts.get(path) or self._load(path)
        return as_written if self._keeps_marks else composed

    @property
    def must_read_again(self) -> bool:
        """Whether a file that a script includes has changed how the earlier ones read."""
        differ = any(composed != as_written for composed, as_written in self._texts.values())
        return differ and self._keeps_marks and not self._kept_marks_at_first

    def _load(self, path: Path) -> tuple[str, str]:
        with naming(path):
            data = join_chunks(byte_chunks(path, whole=True))
            composed = decode_text(data, self._encoding)
            as_written = TextDecoder(self._encoding).decode(data, final=True)
        self._keeps_marks |= has_lone_mark(composed)
        self._texts[path] = composed, as_written.replace("\r\n", "\n").replace("\r", "\n")
        return self._texts[path]
