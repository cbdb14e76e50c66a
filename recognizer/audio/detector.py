"""Voice activity detection: which parts of live audio are worth a front end's time.

The detector is WebRTC's, which PocketSphinx carries. It misses next to no speech, but takes loud
noise for speech, so a frame must also stand out from the quietest that has lately been heard. It
takes a breath for speech as well; that shows as a *lull*, for the front end to judge.
"""

from collections import deque
from collections.abc import Iterator
from enum import Enum, auto

import numpy as np
import pocketsphinx

from recognizer.audio.pcm import Samples

RATES = range(8_000, 48_001)
"""The sample rates that it can judge."""

# Times are in seconds, and levels are ratios of power. All were set on scripts/bench/audio.py.
_PAUSE = 0.4  # without speech, which ends a run of it
_LULLS = (0.7, 0.85, 1.0)  # without loud speech
_ABOVE_NOISE, _BELOW_PEAK = 2.0, 0.1  # speech is above the one, and loud speech above the other
_LATELY = 3.0  # speech has a gap or a closure in far less
_LEARNING = 0.5  # with less sound than this, it may all be speech
_MOMENT = 5  # frames over which a level is taken
_MUTE = 1e-10  # below the last bit of 16, which says nothing of the room


class Run(Enum):
    SILENCE = auto()
    SPEECH = auto()
    TO_LULL = auto()  # speech, which has perhaps ended
    TO_PAUSE = auto()  # speech, and the pause that ends it


class Detector:
    """It decides at fixed places in the signal, however that arrives."""

    def __init__(self, sample_rate: int) -> None:
        self._vad = pocketsphinx.Vad(pocketsphinx.Vad.LOOSE, sample_rate, 0.02)
        self._size = self._vad.frame_bytes // 2
        self._pause, self._learning, lately, *self._lulls = (
            round(seconds * sample_rate / self._size)
            for seconds in (_PAUSE, _LEARNING, _LATELY, *_LULLS)
        )
        self._powers: deque[float] = deque(maxlen=_MOMENT)
        self._levels: deque[float] = deque(maxlen=lately)
        self._since_speech, self._since_loud = self._pause, 0  # in frames
        self._rest = np.empty(0, np.float32)

    def feed(self, samples: Samples) -> Iterator[tuple[Samples, Run]]:
        """The samples in runs. Less than a frame is held back."""
        samples = np.concatenate([self._rest, samples])
        whole = len(samples) - len(samples) % self._size
        self._rest, first = samples[whole:].copy(), 0
        for start in range(0, whole, self._size):
            before, end = self._present, start + self._size
            self._judge(samples[start:end])
            kind: Run | None
            if before is Run.SILENCE:
                kind, end = (None if self._present is before else before), start
            elif self._present is Run.SILENCE:
                kind = Run.TO_PAUSE
            else:
                kind = Run.TO_LULL if self._since_loud in self._lulls else None
            if kind:
                yield samples[first:end], kind
                first = end
        if first < whole:
            yield samples[first:whole], self._present

    def drain(self) -> tuple[Samples, Run]:
        rest, self._rest = self._rest, self._rest[:0]
        return rest, self._present

    @property
    def _present(self) -> Run:
        return Run.SPEECH if self._since_speech < self._pause else Run.SILENCE

    def _judge(self, frame: Samples) -> None:
        is_voiced = self._vad.is_speech((frame.clip(-1, 1) * 32767).astype(np.int16).tobytes())
        self._since_speech += 1
        self._since_loud += 1
        if (power := float(frame.var())) < _MUTE:
            return
        self._powers.append(power)
        self._levels.append(level := sum(self._powers) / len(self._powers))
        knows_noise = len(self._levels) >= self._learning
        if is_voiced and (not knows_noise or level > _ABOVE_NOISE * min(self._levels)):
            self._since_speech = 0
            if level > _BELOW_PEAK * max(self._levels):
                self._since_loud = 0
