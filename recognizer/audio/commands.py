"""Live audio under a sentence grammar: each pause ends an utterance, which is judged by itself."""

from collections.abc import Iterable, Iterator

import numpy as np

from recognizer.audio.pcm import Samples
from recognizer.audio.stream import AudioStream, Chunk
from recognizer.words import Word

PAUSE = 0.8
"""Seconds of silence that end a command: longer than a speaker stops within one."""
_CHECKED_FRAMES = 5


def commands(audio: AudioStream, blocks: Iterable[Samples]) -> Iterator[list[Word]]:
    """The words of each utterance, as soon as it ends. `audio.sentence` is then the verdict."""
    stream, has_ended_one = audio.stream, False
    for chunk in _chunks(audio, blocks):
        # A window of frames lasts seconds, and a pause may lie anywhere in it.
        cuts = range(_CHECKED_FRAMES, len(chunk[0]), _CHECKED_FRAMES)
        for piece in zip(np.split(chunk[0], cuts)) if len(chunk) == 1 else [chunk]:
            stream.feed(*piece)
            if stream.has_paused(PAUSE):
                has_ended_one = True
                yield stream.flush()
    has_more = stream.has_paused(0.0)
    words = stream.finish()
    if words or has_more or not has_ended_one:
        yield words


def _chunks(audio: AudioStream, blocks: Iterable[Samples]) -> Iterator[Chunk]:
    for block in blocks:
        yield from audio._hearing.feed(block)
    yield from audio._hearing.drain()
