"""Files as streams to send: the options that open each one, and the chunks to feed it."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from lattice.edges import Lattice
from lattice.inputs import Frames, input_name, read_inputs
from lattice.matrix import guess_kind
from lattice.textfile import stream_text
from lattice.tokens import TokenList
from recognizer.audio.files import is_pipe, read_audio
from recognizer.audio.pcm import PcmFormat
from recognizer.output import Writer
from recognizer.words import Word


class Upload(NamedTuple):
    name: str
    options: dict[str, Any]
    chunks: Iterable[tuple[Any, ...]]  # the arguments of each `feed`


def text_upload(path: str, encoding: str | None) -> Upload:
    chunks = ((text,) for text in stream_text(path, encoding))
    return Upload(input_name(path), {"input": "text"}, chunks)


class Respacer(Writer):
    """Writes the text that was sent, as it was, with a space wherever two words touch."""

    def begin(self, name: str) -> None:
        self._unwritten, self._reached = "", 0

    def sent(self, text: str) -> None:
        self._unwritten += text

    def words(self, words: Sequence[Word]) -> None:
        first = self._reached
        for word in words:
            given = self._unwritten[self._reached - first : int(word.start) - first]
            self._out.write((given or " " * bool(self._reached)) + word.text)
            self._reached = int(word.end)
        self._unwritten = self._unwritten[self._reached - first :]

    def end(self) -> None:
        if self._unwritten.isspace():
            self._out.write(self._unwritten)


def audio_upload(path: str, raw: PcmFormat | None) -> Upload:
    """As mono floats at 16 kHz, the rate of the front ends, whatever the file holds."""
    chunks = ((block.astype("<f4").tobytes(),) for block in read_audio(path, raw=raw))
    options = {"input": "pcm", "sample_format": "f32le", "live": is_pipe(path)}
    return Upload(input_name(path), options, chunks)


def score_uploads(path: str, tokens: TokenList | None, encoding: str | None) -> Iterator[Upload]:
    for found in read_inputs(path, symbols=tokens, encoding=encoding):
        if isinstance(found, Frames):
            options = {"input": "ctc", "kind": guess_kind(found.matrix), "tokens": tokens}
            yield Upload(found.name, options, [(found.matrix,)])
        else:
            chunks = [(found.edges, found.end)] if isinstance(found, Lattice) else found.chunks
            yield Upload(found.name, {"input": "edges", "symbols": found.alphabet}, chunks)
