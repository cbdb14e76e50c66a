"""Writers: words, word lattices and n-best lists in the forms that other tools read."""

from typing import TextIO

from lattice.errors import LexchartError
from recognizer.output.base import Writer
from recognizer.output.lattices import FstWriter, SlfWriter
from recognizer.output.subtitles import SrtWriter, VttWriter
from recognizer.output.textgrid import TextGridWriter
from recognizer.output.transcripts import CtmWriter, JsonWriter, NbestWriter, TextWriter, TsvWriter

__all__ = ["FORMATS", "Writer", "writer"]

_WRITERS: dict[str, type[Writer]] = {
    "text": TextWriter,
    "tsv": TsvWriter,
    "json": JsonWriter,
    "ctm": CtmWriter,
    "nbest": NbestWriter,
    "slf": SlfWriter,
    "fst": FstWriter,
    "textgrid": TextGridWriter,
    "srt": SrtWriter,
    "vtt": VttWriter,
}
FORMATS = tuple(_WRITERS)
TIMED_FORMATS = ("ctm", "textgrid", "srt", "vtt")
"""Those whose times are their point."""


def writer(format: str, out: TextIO, *, live: bool = False) -> Writer:
    """A writer for one of `FORMATS`. ``live`` says that a reader waits while the input goes on."""
    if format not in _WRITERS:
        raise LexchartError(f"the formats are {', '.join(FORMATS)}; not {format!r}")
    return _WRITERS[format](out, live)
