"""Transcribing audio files, as a task that the corpus runner can share out."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from lattice.errors import LexchartError
from lattice.inputs import input_name
from recognizer.audio.files import is_pipe, read_audio
from recognizer.audio.loading import load_front_end
from recognizer.audio.pcm import PcmFormat, Samples
from recognizer.audio.stream import AudioStream
from recognizer.corpus.job import Listener, Utterance
from recognizer.corpus.setup import Setup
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

        def listen(path: str) -> Iterator[Utterance]:
            live = is_pipe(path) if self.live is None else self.live
            audio = AudioStream(recognizer, front_end, live=live)
            blocks = read_audio(path, front_end.sample_rate, self.raw)
            yield Utterance(input_name(path), audio.stream, _commits(audio, blocks, live))

        return listen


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
