"""What live audio asks of windows and stretches beyond hearing.

They `pass_over` silence without the front end, though its time still counts. And they `glance` at
the audio that they hold back: that gives provisional edges, and changes nothing that they give out.
"""

from collections import deque
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from lattice.compiled import Array
from lattice.ctc import CtcSlots
from lattice.edges import EDGE, EMPTY, Alphabet, Lattice
from lattice.matrix import Matrix
from lattice.tokens import AnyTokens, Tokens, fit_tokens
from recognizer.audio.front_end import FrontEnd
from recognizer.audio.pcm import Samples
from recognizer.audio.stretches import Stretches
from recognizer.audio.windows import Windows, splice

# All in seconds, and set on scripts/bench/audio.py.
_REMEMBERED = 10.0  # of output, so that partial words can be searched from their beginning
_AGAIN, _CONTEXT = 0.3, 0.7
"""A glance hears the end of the last one again, which had nothing after it, with context."""
_GLANCE_STEP, _EARLY_GLANCE_STEP, _EARLY = 0.7, 0.3, 1.0
"""Glances come oftener for a while after silence, so that the first word shows soon."""
_SILENT_END = 0.5
_TICK = 0.1  # of silence, to an empty edge

_IMPOSSIBLE = -30.0


def _glance_step(seconds_of_speech: float) -> float:
    return _EARLY_GLANCE_STEP if seconds_of_speech < _EARLY else _GLANCE_STEP


class LiveWindows(Windows):
    def __init__(self, front_end: FrontEnd, tokens: AnyTokens) -> None:
        super().__init__(front_end, live=True)
        self._token_list, self._frame_seconds = tokens, front_end.frame_seconds
        self._speech_start: int | None = 0  # The first frame after the last pause; None in one.
        self._recent: deque[Array] = deque(maxlen=self._frames(_REMEMBERED))  # Given frames.
        self._glanced: Matrix | None = None  # Provisional frames after those.

    def feed(self, samples: Samples) -> Iterator[tuple[Matrix]]:
        if self._speech_start is None:
            self._speech_start = self._given
        return super().feed(samples)

    def drain(self) -> Iterator[tuple[Matrix]]:
        self._speech_start = None
        return super().drain()

    def pass_over(self, samples: Samples, lead: float) -> Iterator[tuple[Matrix]]:
        """Blank frames for silence, but for its last `lead` seconds, which speech may follow."""
        self._samples, self._speech_start = np.concatenate([self._samples, samples]), None
        while (count := self._received - self._frames(lead) - self._given) > 0:
            yield (self._hand_on(np.tile(self._blank, (min(count, self._step), 1))),)

    def ends_in_silence(self) -> bool:
        """Whether the front end hears no token in the last of the audio."""
        end, count = self._received, self._frames(_SILENT_END)
        first = max(self._first, end - count - self._frames(_CONTEXT))
        frames = self._hear(self._offset(first), self._offset(end))
        return bool((frames[-count:].argmax(axis=1) == self._tokens.blank).all())

    def glance(self, start: float) -> Array | None:
        """Edges from about `start` to about now; None if all that is known has been given out."""
        self._glance_ahead()
        if self._glanced is None:
            return None
        count = min(max(0, self._given - self._frames(start)), len(self._recent))
        frames = np.vstack([*list(self._recent)[len(self._recent) - count :], self._glanced])
        slots = CtcSlots(self._tokens, self._frame_seconds, weighs=True)
        edges = slots.feed(frames, self._front_end.kind, last=True)
        for time in ("start_time", "end_time"):
            edges[time] += (self._given - count) * self._frame_seconds
        return edges if len(edges) else None

    def _glance_ahead(self) -> None:
        if self._speech_start is None:
            return
        known = self._given + (0 if self._glanced is None else len(self._glanced))
        end = min(self._received, self._given + self._step + self._right)
        step = _glance_step((known - self._speech_start) * self._frame_seconds)
        if end - known < self._frames(step):
            return
        anew = max(self._given, known - self._frames(_AGAIN))
        first = max(self._first, anew - self._frames(_CONTEXT))
        frames = self._hear(self._offset(first), self._offset(end))[anew - first : end - first]
        if self._glanced is not None:
            kept, old = np.split(self._glanced, [anew - self._given])
            frames = np.concatenate([kept, splice(old, frames)])
        self._glanced = frames

    def _hand_on(self, frames: Matrix) -> Matrix:
        self._recent.extend(frames)
        self._glanced = self._overlap
        return super()._hand_on(frames)

    @property
    def _received(self) -> int:
        """How many whole frames of audio have come."""
        return int((round(self._first * self._hop) + len(self._samples)) / self._hop)

    @cached_property
    def _tokens(self) -> Tokens:
        """Only the front end's output shows whether its list names the blank."""
        frames = self._recent or self._hear(0, 0)
        return fit_tokens(self._token_list, len(frames[0]), self._front_end.blank)

    @cached_property
    def _blank(self) -> Array:
        is_blank = np.arange(len(self._tokens.alphabet.symbols)) == self._tokens.blank
        sure, never = (1.0, 0.0) if self._front_end.kind == "prob" else (0.0, _IMPOSSIBLE)
        return np.where(is_blank, sure, never).astype(np.float32)

    def _frames(self, seconds: float) -> int:
        return max(round(seconds / self._frame_seconds), seconds > 0)


class LiveStretches(Stretches):
    def __init__(self, front_end: FrontEnd, alphabet: Alphabet) -> None:
        super().__init__(front_end, alphabet, live=True)
        self._alphabet, self._rate = alphabet, front_end.sample_rate
        self._recent: deque[Array] = deque()  # The edges of the last stretches.
        self._glanced: Array | None = None
        self._glanced_samples = 0
        self._is_silent = False

    def feed(self, samples: Samples) -> Iterator[tuple[Array, int]]:
        self._is_silent = False
        return super().feed(samples)

    def pass_over(self, samples: Samples, lead: float) -> Iterator[tuple[Array, int]]:
        """Empty edges for silence, but for its last `lead` seconds, which speech may follow."""
        self._samples, self._is_silent = np.concatenate([self._samples, samples]), True
        tick = round(_TICK * self._rate)
        empty = np.array([(0, 1, 0.0, tick / self._rate, EMPTY, 0.0, 0.0)], EDGE)
        while len(self._samples) >= tick + lead * self._rate:
            yield self._hand_on(Lattice(self._alphabet, empty, 1), tick)

    def ends_in_silence(self) -> bool:
        """A lattice has rivals to silence everywhere, so here the detector decides alone."""
        return False

    def glance(self, start: float) -> Array | None:
        """Edges from about `start` to about now; None if all that is known has been given out."""
        known, end = self._glanced_samples, min(len(self._samples), self._longest)
        if not self._is_silent and end - known >= _glance_step(known / self._rate) * self._rate:
            self._glanced, _ = self._placed(self._front_end.hear(self._samples[:end]))
            self._glanced_samples = end
        if self._glanced is None or not len(self._glanced):
            return None
        recent = [edges for edges in self._recent if edges["end_time"].max() > start]
        return np.concatenate([*recent, self._glanced], dtype=EDGE)

    def _hand_on(self, lattice: object, end: int) -> tuple[Array, int]:
        edges, mark = super()._hand_on(lattice, end)
        self._glanced, self._glanced_samples = None, 0
        self._recent.extend([edges] if len(edges) else [])
        forgotten = self._heard / self._rate - _REMEMBERED
        while self._recent and self._recent[0]["end_time"].max() < forgotten:
            self._recent.popleft()
        return edges, mark


LiveHearing = LiveWindows | LiveStretches
