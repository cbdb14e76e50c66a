"""The tasks of `lexchart decode`: files of matrices or lattices, and lines of phones."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice

from lattice.edges import Lattice
from lattice.errors import LexchartError
from lattice.inputs import EdgeChunks, Input, input_name, read_inputs
from lattice.matrix import ScoreKind
from lattice.textfile import read_lines
from lattice.tokens import TokenList
from lattice.transcription import phone_line
from recognizer.corpus.job import Decoded, Listener, Result, Utterance
from recognizer.corpus.setup import Setup
from recognizer.recognizer import Recognizer
from recognizer.stream import EdgeStream
from recognizer.words import Word


@dataclass(frozen=True)
class FileDecoding:
    setup: Setup
    tokens: TokenList | None = None
    kind: ScoreKind | None = None
    blank: str | None = None
    frame_seconds: float | None = None
    labels: str | None = None
    acoustic_scale: float | None = None
    encoding: str | None = None

    def open(self) -> Listener:
        return partial(self._read, self.setup.recognizer())

    def _read(self, recognizer: Recognizer, path: str) -> Iterator[Result]:
        """Read the first utterance now, and leave the search until its result is asked for."""
        inputs = read_inputs(
            path,
            symbols=self.tokens,
            labels=self.labels,
            acoustic_scale=self.acoustic_scale,
            encoding=self.encoding,
        )
        return self._decode(recognizer, path, chain(list(islice(inputs, 1)), inputs))

    def _decode(
        self, recognizer: Recognizer, path: str, inputs: Iterator[Input]
    ) -> Iterator[Result]:
        for found in inputs:
            if isinstance(found, EdgeChunks):
                stream = recognizer.open_edges(found.alphabet)
                yield Utterance(found.name, stream, _commits(stream, found))
                continue
            try:
                transcript = recognizer.decode(
                    found if isinstance(found, Lattice) else found.matrix,
                    self.tokens,
                    kind=self.kind,
                    frame_seconds=0.02 if self.frame_seconds is None else self.frame_seconds,
                    blank=self.blank,
                )
            except LexchartError as error:
                yield error if found.name == input_name(path) else _inside(found.name, error)
            else:
                yield Decoded(found.name, transcript)


def _commits(stream: EdgeStream, edges: EdgeChunks) -> Iterator[list[Word]]:
    for chunk, mark in edges.chunks:
        yield stream.feed(chunk, mark)
    yield stream.finish()


def _inside(utterance: str, error: LexchartError) -> LexchartError:
    return LexchartError(
        error.cause, error.source, ", ".join(filter(None, (utterance, error.place)))
    )


@dataclass(frozen=True)
class PhoneDecoding:
    setup: Setup
    encoding: str | None = None

    def open(self) -> Listener:
        return partial(self._decode, self.setup.recognizer())

    def _decode(self, recognizer: Recognizer, path: str) -> Iterator[Result]:
        """A result for every line, even a blank or a bad one, so that lines stay in step."""
        stem = input_name(path)
        for number, line in read_lines(path, self.encoding, keep_blank=True):
            name = f"{stem}-{number}"
            try:
                lattice = phone_line(line)
            except LexchartError as error:
                yield error.within("", f"line {number}")
                lattice = phone_line("")
            yield Decoded(name, recognizer.decode(lattice))
