"""The work on one file, from its path to its results as text.

A *task* says how a file becomes utterances, and a *job* adds the output format. A job reports
what happens as events of plain text, which can be printed at once, sent between processes, or
kept for a run that resumes.
"""

import hashlib
import io
import os
import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, groupby, islice
from typing import Literal, NamedTuple, Protocol

from lattice.bytefile import source_name
from lattice.errors import LexchartError
from lattice.inputs import input_name
from lattice.readers.base import in_utterance
from recognizer import Stream, Transcript, Word
from recognizer.corpus.sources import STDIN, Source
from recognizer.output import TIMED_FORMATS, writer
from recognizer.output.base import one_line

Event = tuple[Literal["utterance", "text", "warning", "error"], str]


@dataclass
class Timing:
    """How long an utterance lasts, so far, and why its times are a guess, if they are."""

    seconds: float = 0.0
    guessed: str = ""


class Decoded(NamedTuple):
    """An utterance that was decoded whole."""

    name: str
    transcript: Transcript
    timing: Timing


class Utterance(NamedTuple):
    """An utterance whose words are written as they are committed."""

    name: str
    stream: Stream
    commits: Iterable[list[Word]]  # lazy: taking an item feeds the stream
    timing: Timing


Result = Decoded | Utterance | UserWarning | LexchartError
"""An error here leaves the rest of its file readable."""
Listener = Callable[[Source], Iterable[Result]]


class Task(Protocol):
    """It can be pickled, and its ``repr`` tells all that decides its results."""

    def open(self) -> Listener:
        """Load the models. The function returned takes a file, perhaps in several threads."""


_HANDFUL = 16
_SMALL_BYTES = 1 << 20

# A cluster's worker outlives a run, so it keeps the models of the last few jobs and no more.
_KEPT_JOBS = 2
_listeners: dict[str, Listener] = {}
_opening = threading.Lock()


@dataclass(frozen=True)
class Job:
    task: Task
    format: str
    nbest: int = 0

    @cached_property
    def key(self) -> str:
        return hashlib.sha256(ascii(self).encode()).hexdigest()[:16]

    def open(self) -> Listener:
        """The task's listener, loaded once in each process."""
        with _opening:
            if self.key not in _listeners:
                _listeners[self.key] = self.task.open()
                for key in list(_listeners)[:-_KEPT_JOBS]:
                    del _listeners[key]
            return _listeners[self.key]

    def run(self, sources: Iterable[Source]) -> Iterator[Iterable[Event]]:
        """The events of each file in turn.

        Small matrices are read, then searched, then given out, a handful at a time. With system
        calls between one search and the next, a run of them takes about a tenth longer.
        """
        for is_small, group in groupby(sources, _is_small_matrix):
            if not is_small:
                yield from map(self.events, group)
            while read := [self.events(source) for source in islice(group, _HANDFUL)]:
                yield from [list(events) for events in read]

    def events(self, source: Source) -> Iterator[Event]:
        """A bad file gives an error event, after whatever was heard before the fault."""
        listen = self.open()
        try:
            results = listen(source)
        except (LexchartError, OSError) as error:
            return iter([self._failure(error, source)])
        return self._write(results, source)

    def _write(self, results: Iterable[Result], source: Source) -> Iterator[Event]:
        try:
            for result in results:
                if isinstance(result, LexchartError):
                    yield self._failure(result, source)
                    continue
                if isinstance(result, UserWarning):
                    yield "warning", str(result)
                    continue
                is_whole_file = result.name == input_name(source.path)
                name = source.name if source.name and is_whole_file else result.name
                if isinstance(result, Decoded):
                    text = self._whole(name, result)
                    yield "utterance", name
                    yield "text", text
                else:
                    try:
                        yield from self._streamed(name, result, live=source.path == STDIN)
                    except LexchartError as error:
                        yield self._failure(
                            in_utterance(error, None if is_whole_file else name), source
                        )
                if result.timing.guessed and self.format in TIMED_FORMATS:
                    yield "warning", result.timing.guessed
        except (LexchartError, OSError) as error:
            yield self._failure(error, source)

    def _failure(self, error: LexchartError | OSError, source: Source) -> Event:
        """A fault in another file, such as the model, would spoil every input, and ends the run."""
        name = source_name(source.path)
        if isinstance(error, OSError):
            error = LexchartError(error.strerror or str(error))
        if error.source and os.fspath(error.source) != name:
            _listeners.pop(self.key, None)
            raise error
        return "error", str(error.within(name))

    def _whole(self, name: str, decoded: Decoded) -> str:
        transcript = decoded.transcript
        # Making a `Word` of each word would take a good part of a short file's time.
        if self.format == "text":
            return f"{one_line(transcript.text)}\n"
        if self.format == "tsv":
            return f"{one_line(name)}\t{one_line(transcript.text)}\n"
        buffer = io.StringIO()
        out = writer(self.format, buffer)
        out.begin(name)
        out.words(transcript.words)
        if transcript.sentence:
            out.sentence(transcript.sentence.as_dict())
        if self.nbest:
            out.alternatives(transcript.nbest(self.nbest))
        elif out.needs_lattice:
            out.lattice(transcript.lattice)
        out.lasts(decoded.timing.seconds)
        out.end()
        return buffer.getvalue()

    def _streamed(self, name: str, utterance: Utterance, live: bool) -> Iterator[Event]:
        commits = iter(utterance.commits)
        first = next(commits, [])  # a file that cannot be read at all leaves nothing behind
        buffer = io.StringIO()
        out = writer(self.format, buffer, live=live)
        out.begin(name)
        yield "utterance", name
        try:
            for words in chain([first], commits):
                out.words(words)
                if out.needs_lattice and not self.nbest:
                    out.lattice(utterance.stream.take_lattice())
                if buffer.tell():
                    yield "text", _drain(buffer)
            if utterance.stream.sentence:
                out.sentence(utterance.stream.sentence.as_dict())
            if self.nbest:
                out.alternatives(utterance.stream.nbest(self.nbest))
        except (LexchartError, OSError):
            out.end()
            yield "text", _drain(buffer)
            raise
        out.lasts(utterance.timing.seconds)
        out.end()
        yield "text", _drain(buffer)


def _is_small_matrix(source: Source) -> bool:
    try:
        return source.path.endswith(".npy") and 0 < os.stat(source.path).st_size < _SMALL_BYTES  # noqa: PTH116
    except OSError:
        return False


def _drain(buffer: io.StringIO) -> str:
    text = buffer.getvalue()
    buffer.seek(0)
    buffer.truncate()
    return text
