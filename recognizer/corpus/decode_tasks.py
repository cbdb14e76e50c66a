"""The tasks of `lexchart decode`: files of matrices or lattices, and lines of phones."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, count, islice

import numpy as np

from lattice.edges import Lattice
from lattice.errors import LexchartError
from lattice.graph import made_up
from lattice.inputs import EdgeChunks, Frames, Input, input_name, read_all
from lattice.matrix import ScoreKind, guess_kind
from lattice.readers.base import in_utterance
from lattice.textfile import read_lines
from lattice.tokens import AnyTokens, TokenList, Tokens, fit_matrix
from lattice.transcription import phone_line
from recognizer.corpus.job import Decoded, Listener, Result, Timing, Utterance
from recognizer.corpus.setup import Setup
from recognizer.corpus.sources import Source
from recognizer.engine.word_prices import is_foreign
from recognizer.recognizer import Recognizer
from recognizer.stream import EdgeStream
from recognizer.words import Word

_CTC_FRAME_SECONDS = 0.02
_TELLING_FRAMES = 500  # of an archive, to show once for all where an unlisted blank is
_PADDING, _PADDING_SECONDS = 1.02, 0.1  # by which a matrix may outlast its audio
_MANY_UTTERANCES = 20
_ADAPT_HINT = (
    "no --profile was given; `lexchart adapt` learns one from these files, with no transcripts, "
    "and that often removes errors"
)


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
        return partial(self._listen, self.setup.recognizer(), count(1))

    def read(self, path: str) -> Iterator[Input | LexchartError]:
        return read_all(
            path, self.tokens, self.labels, self.acoustic_scale, self.encoding, self.frame_seconds
        )

    @property
    def matrix_frame_seconds(self) -> float:
        return _CTC_FRAME_SECONDS if self.frame_seconds is None else self.frame_seconds

    def _listen(
        self, recognizer: Recognizer, counter: Iterator[int], source: Source
    ) -> Iterator[Result]:
        """Read the first utterances now, and leave the search until a result is asked for."""
        inputs = self.read(source.path)
        opening = list(islice(inputs, 1))
        tokens: AnyTokens | None = self.tokens
        if (
            opening
            and isinstance(opening[0], Frames)
            and opening[0].name != input_name(source.path)
        ):
            opening += _up_to(_TELLING_FRAMES - len(opening[0].matrix), inputs)
            with suppress(LexchartError, ValueError):  # each utterance will report its own fault
                matrix = np.concatenate([x.matrix for x in opening if isinstance(x, Frames)])
                tokens = self.tokens and fit_matrix(self.tokens, matrix, self.blank)
        return self._results(recognizer, source, chain(opening, inputs), tokens, counter)

    def _results(
        self,
        recognizer: Recognizer,
        source: Source,
        inputs: Iterator[Input | LexchartError],
        tokens: AnyTokens | None,
        counter: Iterator[int],
    ) -> Iterator[Result]:
        kinds: list[ScoreKind] = []
        words: set[str] = set()
        for found in inputs:
            if isinstance(found, LexchartError):
                yield found
                continue
            if isinstance(found, Lattice) and found.alphabet.kind == "words":
                words.update(found.alphabet.symbols)
            in_archive = found.name != input_name(source.path)
            try:
                if in_archive and isinstance(found, Frames) and self.kind is None:
                    _check_kind(found, kinds)
                result = self._result(recognizer, found, tokens)
                _check_whole(source, result)
                yield result
                if self._lacks_profile(found) and next(counter) == _MANY_UTTERANCES:
                    yield UserWarning(_ADAPT_HINT)
            except LexchartError as error:
                yield _inside(found.name, error) if in_archive else error
        if words and recognizer.settings.lm_weight is None and is_foreign(recognizer.model, words):
            yield UserWarning(
                f"the model {recognizer.model.name} lacks many of the lattices' words, and may do "
                "harm; give a --model of their language, or --lm-weight 0 for their own best paths"
            )

    def _lacks_profile(self, found: Input) -> bool:
        is_words = not isinstance(found, Frames) and found.alphabet.kind == "words"
        return not (is_words or self.setup.profile or self.setup.grammar)

    def _result(
        self, recognizer: Recognizer, found: Input, tokens: AnyTokens | None
    ) -> Decoded | Utterance:
        if isinstance(found, EdgeChunks):
            stream, timing = recognizer.open_edges(found.alphabet), Timing()
            return Utterance(found.name, stream, _commits(stream, found, timing), timing)
        if isinstance(found, Lattice):
            return _decoded(found.name, recognizer, found)
        transcript = recognizer.decode(
            found.matrix,
            tokens,
            kind=self.kind,
            frame_seconds=self.matrix_frame_seconds,
            blank=None if isinstance(tokens, Tokens) else self.blank,
        )
        timing = Timing(len(found.matrix) * self.matrix_frame_seconds)
        return Decoded(found.name, transcript, timing)


def _up_to(frames: int, inputs: Iterator[Input | LexchartError]) -> Iterator[Input | LexchartError]:
    """The next utterances, until they hold that many frames."""
    try:
        while frames > 0 and (found := next(inputs, None)) is not None:
            frames -= len(found.matrix) if isinstance(found, Frames) else 1
            yield found
    except LexchartError as error:
        yield error


def _decoded(name: str, recognizer: Recognizer, lattice: Lattice) -> Decoded:
    seconds = float(lattice.edges["end_time"].max(initial=0))
    return Decoded(name, recognizer.decode(lattice), Timing(seconds, lattice.guessed_times))


def _commits(stream: EdgeStream, edges: EdgeChunks, timing: Timing) -> Iterator[list[Word]]:
    for chunk, mark in edges.chunks:
        timing.seconds = float(chunk["end_time"].max(initial=timing.seconds))
        if len(chunk):
            timing.guessed = (
                "" if timing.seconds else "the edges have no times, so they are made up"
            )
        yield stream.feed(chunk, mark)
    yield stream.finish()


def _check_kind(frames: Frames, earlier: list[ScoreKind]) -> None:
    """An archive holds one kind of scores. To take logarithms for logits would do no harm."""
    kind = guess_kind(frames.matrix)
    if not earlier:
        earlier.append(kind)
    if (kind == "prob") != (earlier[0] == "prob"):
        raise LexchartError(
            f"these scores look like {kind}, and those before them like {earlier[0]}; "
            "say which with --kind"
        )


def _check_whole(source: Source, result: Decoded | Utterance) -> None:
    """Only audio is cut to the part that a manifest names."""
    if source.offset:
        raise LexchartError("the manifest gives an offset, but only audio can be cut")
    lasts = 0.0 if result.timing.guessed else result.timing.seconds
    if source.duration and lasts > _PADDING * source.duration + _PADDING_SECONDS:
        raise LexchartError(
            f"it lasts {lasts:g} s, and the manifest's duration is {source.duration:g} s; "
            "only audio can be cut, so leave that out, or correct --frame-seconds"
        )


def _inside(utterance: str, error: LexchartError) -> LexchartError:
    """A model that cannot read one utterance of an archive may well read the next."""
    if error.source and error.cause.startswith("the input is"):
        error = LexchartError(str(error))
    return in_utterance(error, utterance)


@dataclass(frozen=True)
class PhoneDecoding:
    setup: Setup
    encoding: str | None = None

    def open(self) -> Listener:
        return partial(self._decode, self.setup.recognizer())

    def _decode(self, recognizer: Recognizer, source: Source) -> Iterator[Result]:
        """A result for every line, even a blank or a bad one, so that lines stay in step."""
        stem = input_name(source.path)
        for number, line in read_lines(source.path, self.encoding, keep_blank=True):
            name = f"{stem}-{number}"
            try:
                lattice = phone_line(line)
            except LexchartError as error:
                yield error.within("", f"line {number}")
                lattice = phone_line("")
            yield _decoded(name, recognizer, replace(lattice, guessed_times=made_up("phones")))
