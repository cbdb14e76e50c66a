"""Where results go: standard output, one file, or a folder with a file for each utterance."""

import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from lattice.errors import LexchartError
from recognizer.corpus.sources import Source, files_read

_SUFFIXES = {"text": "txt", "json": "jsonl", "textgrid": "TextGrid", "fst": "fst.txt"}
_ONE_A_FILE = ("fst", "textgrid", "srt", "vtt")
_UNSAFE = re.compile(r'[\x00-\x1f/\\:*?"<>|]|^\.')


def check_output(path: Path, inputs: Iterable[str | Path | None]) -> None:
    """Refuse, before any work is done, a file that cannot be written or that is being read."""
    if path.is_dir():
        raise LexchartError("is a folder; name the file to write", path)
    if not path.parent.is_dir():
        raise LexchartError("its folder does not exist", path)
    if path.is_file():
        _Inputs(filter(None, inputs)).protect(path)


def check_room(format: str, utterances: int) -> None:
    if utterances > 1 and format in _ONE_A_FILE:
        raise LexchartError(f"a {format} file holds one utterance; give --output-dir")


@contextmanager
def _naming(file: TextIO) -> Iterator[None]:
    """The error of a full disk names no file by itself."""
    try:
        yield
    except OSError as error:
        error.filename = file.name
        raise


class Output:
    """Standard output. The others open a file only once there is something to put in it."""

    journal: Path | None = None

    def __init__(self, format: str) -> None:
        self._format, self._utterances = format, 0
        self._file: TextIO | None = None

    def begin(self, utterance: str) -> None:
        self._utterances += 1  # one input may hold many
        check_room(self._format, self._utterances)

    def write(self, text: str) -> None:
        file = self._file or sys.stdout
        with _naming(file):
            file.write(text)
            file.flush()

    def finish(self) -> None:
        """The run has ended without an error."""

    def close(self) -> None:
        if self._file:
            with _naming(self._file):
                self._file.close()

    def _open(self, path: Path) -> None:
        self.close()
        self._file = path.open("w", encoding="utf-8", errors="backslashreplace")


class FileOutput(Output):
    def __init__(self, path: Path, format: str, sources: Sequence[Source]) -> None:
        super().__init__(format)
        if path.is_dir():
            raise LexchartError("is a folder; for a file for each input, use --output-dir", path)
        check_output(path, files_read(sources))
        if not path.is_symlink() and (path.is_file() or not path.exists()):
            self.journal = path.with_name(f"{path.name}.progress")
        self._path = path

    def begin(self, utterance: str) -> None:
        super().begin(utterance)
        if not self._file:
            self._open(self._path)

    def finish(self) -> None:
        if not self._file:  # no utterances make an empty file
            self._open(self._path)


class FolderOutput(Output):
    def __init__(self, folder: Path, format: str, sources: Sequence[Source]) -> None:
        super().__init__(format)
        folder.mkdir(parents=True, exist_ok=True)
        self.journal = folder / ".progress"
        self._folder = folder
        self._suffix = _SUFFIXES.get(format, format)
        self._inputs = _Inputs(files_read(sources))
        self._uses: dict[str, int] = {}

    def begin(self, utterance: str) -> None:
        stem = _UNSAFE.sub("_", utterance).encode(errors="replace")[:200].decode(errors="ignore")
        while (folded := stem.casefold()) in self._uses:
            self._uses[folded] += 1
            stem = f"{stem}-{self._uses[folded]}"
        self._uses[folded] = 1
        path = self._folder / f"{stem}.{self._suffix}"
        self._inputs.protect(path)
        self._open(path)


class _Inputs:
    def __init__(self, paths: Iterable[str | Path]) -> None:
        self._identities = set(map(_identity, paths)) - {None}

    def protect(self, path: Path) -> None:
        if _identity(path) in self._identities:
            raise LexchartError("is one of the inputs; write the results somewhere else", path)


def _identity(path: str | Path) -> tuple[int, int] | None:
    with suppress(OSError):
        status = os.stat(path)  # noqa: PTH116 (a Path takes too long)
        return status.st_dev, status.st_ino
    return None
