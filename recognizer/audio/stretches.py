"""Long or live audio through a front end that gives lattices.

Lattices cannot be overlapped, so the audio is cut where it is quietest, and each lattice starts at
the vertex where the last one ended.
"""

from collections.abc import Iterator

import numpy as np

from lattice.compiled import Array
from lattice.edges import EMPTY, Alphabet, Lattice
from lattice.errors import LexchartError
from lattice.labels import is_marker, is_pause
from recognizer.audio.front_end import FrontEnd
from recognizer.audio.pcm import Samples

_LIVE_SECONDS = 4.0
_PAUSE_SECONDS = 0.2


class Stretches:
    def __init__(self, front_end: FrontEnd, alphabet: Alphabet, live: bool) -> None:
        self._front_end = front_end
        self._symbols = {symbol: index for index, symbol in enumerate(alphabet.symbols)}
        seconds = min(front_end.longest, _LIVE_SECONDS) if live else front_end.longest
        self._longest = int(seconds * front_end.sample_rate)
        self._pause = int(min(_PAUSE_SECONDS, seconds / 4) * front_end.sample_rate)
        self._samples = np.empty(0, np.float32)
        self._heard = 0
        self._vertex = 0

    def feed(self, samples: Samples) -> Iterator[tuple[Array, int]]:
        self._samples = np.concatenate([self._samples, samples])
        while len(self._samples) > self._longest:
            yield self._hear(self._quietest())

    def drain(self) -> Iterator[tuple[Array, int]]:
        if len(self._samples):
            yield self._hear(len(self._samples))

    def _quietest(self) -> int:
        """The middle of the quietest moment in the second half of a full stretch."""
        half = self._longest // 2
        energy = np.cumsum(np.square(self._samples[half : self._longest], dtype=np.float64))
        return (
            half + int((energy[self._pause :] - energy[: -self._pause]).argmin()) + self._pause // 2
        )

    def _hear(self, end: int) -> tuple[Array, int]:
        return self._hand_on(self._front_end.hear(self._samples[:end]), end)

    def _hand_on(self, lattice: object, end: int) -> tuple[Array, int]:
        """Give `lattice` out for the samples up to `end`."""
        edges, self._vertex = self._placed(lattice)
        self._samples = self._samples[end:].copy()
        self._heard += end
        return edges, self._vertex

    def _placed(self, lattice: object) -> tuple[Array, int]:
        """Its edges and its last vertex, if it comes next."""
        if not isinstance(lattice, Lattice):
            raise LexchartError("a front end whose tokens are an Alphabet must return a Lattice")
        edges = lattice.edges.copy()
        # The extra place at the end is where EMPTY, which is -1, lands.
        renumbered = np.array([*map(self._symbol, lattice.alphabet.symbols), EMPTY])
        edges["symbol"] = renumbered[edges["symbol"]]
        for vertex, time in (("start", "start_time"), ("end", "end_time")):
            edges[vertex] += self._vertex
            edges[time] += self._heard / self._front_end.sample_rate
        return edges, self._vertex + lattice.end

    def _symbol(self, name: str) -> int:
        if name not in self._symbols and not (is_marker(name) or is_pause(name)):
            raise LexchartError(f"the front end gave {name!r}, which is not among its tokens")
        return self._symbols.get(name, EMPTY)
