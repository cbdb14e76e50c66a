"""Transcribing audio files, as a task that the corpus runner can share out."""

import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from lattice.errors import LexchartError
from lattice.inputs import input_name
from recognizer.audio.commands import commands
from recognizer.audio.files import is_pipe, read_audio
from recognizer.audio.loading import load_front_end
from recognizer.audio.pcm import PcmFormat, Samples
from recognizer.audio.stream import AudioStream
from recognizer.corpus.job import Listener, Timing, Utterance
from recognizer.corpus.setup import Setup
from recognizer.corpus.sources import Source
from recognizer.words import Word


@dataclass(frozen=True)
class Transcription:
    setup: Setup
    front_end: str
    raw: PcmFormat | None
    live: bool | None  # None: live for a pipe, and not for a file

    def open(self) -> Listener:
        front_end = load_front_end(self.front_end)
        profile = self.setup.profile or front_end.profile
        recognizer = replace(self.setup, profile=profile).recognizer()

        def listen(source: Source) -> Iterator[Utterance]:
            live = is_pipe(source.path) if self.live is None else self.live
            audio, timing = AudioStream(recognizer, front_end, live=live), Timing()
            blocks = read_audio(source.path, front_end.sample_rate, self.raw)
            blocks = _part(blocks, source, front_end.sample_rate, timing)
            if live and self.setup.grammar:
                for number, words in enumerate(commands(audio, blocks), 1):
                    name = f"{input_name(source.path)}-{number}"
                    yield Utterance(name, audio.stream, [words], timing)
                return
            commits = _commits(audio, blocks, live)
            yield Utterance(input_name(source.path), audio.stream, commits, timing)

        return listen


def _part(
    blocks: Iterable[Samples], source: Source, rate: int, timing: Timing
) -> Iterator[Samples]:
    """The samples from the source's offset, for its duration. `timing` is kept up with them."""
    first, read = round(source.offset * rate), 0
    last = first + round(source.duration * rate) if source.duration else sys.maxsize
    for block in blocks:
        kept = block[max(first - read, 0) : last - read]
        read += len(block)
        timing.seconds = max(min(read, last) - first, 0) / rate
        if read >= first:
            yield kept
        if read >= last:
            return
    if first and read <= first:
        raise LexchartError(
            f"it ends at {read / rate:g} s, before the offset of {source.offset:g} s"
        )


def _commits(audio: AudioStream, blocks: Iterable[Samples], live: bool) -> Iterator[list[Word]]:
    started = False
    try:
        for block in blocks:
            started = True
            yield audio.feed(block)
    except (LexchartError, KeyboardInterrupt) as error:
        # A damaged file still gives the words before the damage, and Ctrl-C those just spoken.
        if started and (live or isinstance(error, LexchartError)):
            yield audio.finish()
        raise
    yield audio.finish()
