"""Long or live audio through a CTC model that is not causal, in overlapping windows.

A window is a step of new frames with context on both sides. Windows lie at fixed places in the
signal, so the way the audio arrives does not change the frames.

Two windows may put a token's spike on neighbouring frames, and a cut between the two would drop
the token or double it. So the cut is moved, within the overlap, to where the windows agree.
"""

from collections.abc import Iterator

import numpy as np

from lattice.errors import LexchartError
from lattice.matrix import Matrix, as_matrix
from recognizer.audio.front_end import FrontEnd
from recognizer.audio.pcm import Samples

# Seconds of left context, step and right context.
LIVE = (4.0, 2.0, 1.0)  # with 2 s on the left, more words after a pause are wrong
RECORDED = (3.0, 15.0, 2.0)
_AGREEMENT = 6  # Frames round a cut on which both windows should agree.
_SHORTEST = 0.1  # Seconds. Convolutional models refuse less than their first kernel's width.


class Windows:
    def __init__(self, front_end: FrontEnd, live: bool) -> None:
        self._front_end = front_end
        self._hop = front_end.frame_seconds * front_end.sample_rate
        shape = LIVE if live else RECORDED
        scale = min(1.0, front_end.longest / sum(shape)) / front_end.frame_seconds
        self._left, self._step, self._right = (int(seconds * scale + 1e-6) for seconds in shape)
        # A recording is heard whole unless it turns out to be too long for that.
        self._whole_up_to = 0 if live else int(front_end.longest * front_end.sample_rate)
        self._samples = np.empty(0, np.float32)
        self._first = 0  # The frame at which `_samples` starts.
        self._given = 0  # How many frames have been handed on.
        self._overlap: Matrix | None = None  # The last window's view of the frames after those.

    def feed(self, samples: Samples) -> Iterator[tuple[Matrix]]:
        self._samples = np.concatenate([self._samples, samples])
        if len(self._samples) <= self._whole_up_to:
            return
        self._whole_up_to = 0
        while len(self._samples) >= (end := self._offset(self._given + self._step + self._right)):
            frames = self._next_frames(end)
            self._overlap = frames[self._step :]
            yield (self._hand_on(frames[: self._step]),)

    def drain(self) -> Iterator[tuple[Matrix]]:
        """The frames up to the end of the audio so far, which may go on afterwards."""
        if len(self._samples) > self._offset(self._given):
            frames = self._next_frames(len(self._samples))
            self._overlap, self._whole_up_to = None, 0
            yield (self._hand_on(frames),)

    def _offset(self, frame: int) -> int:
        return round(frame * self._hop) - round(self._first * self._hop)

    def _next_frames(self, end: int) -> Matrix:
        """The frames from the first one not yet given, up to sample `end`."""
        frames = self._hear(0, end)[self._given - self._first : int(end / self._hop) + 1]
        return frames if self._overlap is None else splice(self._overlap, frames)

    def _hear(self, start: int, end: int) -> Matrix:
        missing = max(0, int(_SHORTEST * self._front_end.sample_rate) - (end - start))
        frames = as_matrix(self._front_end.hear(np.pad(self._samples[start:end], (0, missing))))
        expected = (end - start + missing) / self._hop
        if abs(len(frames) - expected) > 3 + 0.01 * expected:
            raise LexchartError(
                f"the front end gave {len(frames)} frames where {expected:.0f} were expected; "
                "check its frame_seconds, sample_rate and longest"
            )
        return frames

    def _hand_on(self, frames: Matrix) -> Matrix:
        self._given += len(frames)
        first = max(0, self._given - self._left)
        self._samples = self._samples[self._offset(first) :].copy()
        self._first = first
        return frames


def splice(old: Matrix, new: Matrix) -> Matrix:
    """`new`, but starting with `old` up to the first place where the two agree best."""
    shared = min(len(old), len(new))
    if shared < _AGREEMENT:
        return new
    differs = old[:shared].argmax(axis=1) != new[:shared].argmax(axis=1)
    cut = int(np.convolve(differs, np.ones(_AGREEMENT), "valid").argmin()) + _AGREEMENT // 2
    return np.concatenate([old[:cut], new[cut:]])
