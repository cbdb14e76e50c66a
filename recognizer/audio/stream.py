"""Audio in, words out: a front end joined to a search."""

from collections.abc import Iterable, Iterator
from typing import Any, Protocol, cast

import numpy as np
from numpy.typing import ArrayLike

from lattice.edges import Alphabet
from lattice.errors import LexchartError
from recognizer.audio.front_end import FrontEnd
from recognizer.audio.live import LiveStream, gated
from recognizer.audio.live_hearing import LiveStretches, LiveWindows
from recognizer.audio.pcm import Samples, to_mono
from recognizer.audio.stretches import Stretches
from recognizer.audio.windows import Windows
from recognizer.recognizer import Recognizer
from recognizer.settings import Settings
from recognizer.stream import CtcStream, EdgeStream
from recognizer.words import Word

Chunk = tuple[Any, ...]
"""The arguments of a stream's `feed`."""


class Hearing(Protocol):
    """Runs a front end over samples as they arrive."""

    def feed(self, samples: Samples) -> Iterator[Chunk]: ...

    def drain(self) -> Iterator[Chunk]: ...


def open_hearing(
    recognizer: Recognizer, front_end: FrontEnd, live: bool, settings: Settings | None
) -> tuple[Hearing, CtcStream | EdgeStream]:
    """The two halves of an audio stream."""
    tokens, stream = front_end.tokens, _open_stream(recognizer, front_end, settings)
    if not live:
        return recorded_hearing(front_end), stream
    hearing = (
        LiveStretches(front_end, tokens)
        if isinstance(tokens, Alphabet)
        else LiveWindows(front_end, tokens)
    )
    # It has all of the stream's calls, by handing on those that it does not change.
    return gated(hearing, front_end), cast("CtcStream | EdgeStream", LiveStream(stream, hearing))


def recorded_hearing(front_end: FrontEnd) -> Hearing:
    if isinstance(front_end.tokens, Alphabet):
        return Stretches(front_end, front_end.tokens, live=False)
    return Windows(front_end, live=False)


def _open_stream(
    recognizer: Recognizer, front_end: FrontEnd, settings: Settings | None
) -> CtcStream | EdgeStream:
    if isinstance(front_end.tokens, Alphabet):
        return recognizer.open_edges(front_end.tokens, settings=settings)
    return recognizer.open_ctc(
        front_end.tokens,
        kind=front_end.kind,
        frame_seconds=front_end.frame_seconds,
        blank=front_end.blank,
        settings=settings,
    )


class AudioStream:
    """A stream of samples at the front end's rate.

    A `live` one gives words within a second of a pause, and passes over silence; any other takes as
    much context as the front end can use. `stream` is the search behind it.
    """

    def __init__(
        self,
        recognizer: Recognizer,
        front_end: FrontEnd,
        *,
        live: bool = False,
        settings: Settings | None = None,
    ) -> None:
        self._hearing, self.stream = open_hearing(recognizer, front_end, live, settings)

    def feed(self, samples: ArrayLike) -> list[Word]:
        """Take floats within -1 to 1, or signed integers, as samples or samples x channels."""
        self.stream._check_open()
        return self._search(self._hearing.feed(_as_samples(samples)))

    def flush(self) -> list[Word]:
        """Hear the audio that is held back, and end the utterance. The stream stays open."""
        return self._search(self._hearing.drain()) + self.stream.flush()

    def finish(self) -> list[Word]:
        return self._search(self._hearing.drain()) + self.stream.finish()

    def __getattr__(self, name: str) -> Any:
        """N-best lists, the user's own words and the rest are the search's."""
        return getattr(self.stream, name)

    def _search(self, chunks: Iterable[Chunk]) -> list[Word]:
        return [word for chunk in chunks for word in self.stream.feed(*chunk)]


def _as_samples(samples: ArrayLike) -> Samples:
    array = np.asarray(samples)
    if array.dtype.kind not in "fi" or array.ndim not in (1, 2):
        raise LexchartError("audio is an array of numbers: samples, or samples x channels")
    if array.dtype.kind == "i":
        array = array / -float(np.iinfo(array.dtype).min)
    return to_mono(array.astype(np.float32, copy=False))
