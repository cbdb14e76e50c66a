"""Score sequences of tokens with a transformer, which reads each distinct prefix once.

The readings of one call form a tree. So do those of the next, a word further on, and whatever the
two trees share stays in the transformer's cache.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

Tokens = tuple[int, ...]

MOST_READINGS = 24
SEQUENCES = 2 * MOST_READINGS
"""One call's sequences are copied from the last call's, so both need numbers at once."""
LONGEST_SHARED, LONGEST_OWN = 256, 72
"""Tokens that all readings share, and that one may have after those: some sixty and a dozen words,
at four tokens and six a word."""
MOST_CELLS = 2048  # the least power of two that holds all that

END = -1
"""As a reading's last token: any of those that end a sentence."""


class Step(NamedTuple):
    token: int
    position: int
    sequences: list[int]
    predicts: bool


class Cache(Protocol):
    """A transformer with the states of numbered sequences."""

    def clear(self) -> None: ...

    def copy(self, source: int, target: int, length: int) -> None:
        """Let an empty sequence share the first tokens of another."""

    def drop(self, sequence: int) -> None: ...

    def read(self, steps: Sequence[Step]) -> Iterable[NDArray[np.float32]]:
        """Append tokens. Gives the logits after each that `predicts`, good until the next ones."""


class PrefixTree:
    def __init__(self, cache: Cache, enders: Sequence[int]) -> None:
        cache.clear()
        self._cache, self._enders = cache, list(enders)
        self._held: dict[int, Tokens] = {}  # by sequence
        self._next: dict[Tokens, NDArray[np.float32]] = {}  # log probabilities after a prefix

    def scores(self, readings: Sequence[Tokens], settled: int) -> list[float]:
        """The log probability of each reading's tokens after the first `settled`, which all share.

        `settled` is at least 1, and no later reading should differ within so many.
        """
        self._read([reading[:-1] for reading in readings], settled)
        return [
            sum(self._score(reading[:n], reading[n]) for n in range(settled, len(reading)))
            for reading in readings
        ]

    def _score(self, prefix: Tokens, token: int) -> float:
        row = self._next[prefix]
        return float(np.logaddexp.reduce(row[self._enders]) if token == END else row[token])

    def _read(self, inputs: Sequence[Tokens], settled: int) -> None:
        first = MOST_READINGS if 0 in self._held else 0
        held, steps = dict(enumerate(inputs, first)), dict[Tokens, Step]()
        for sequence, tokens in held.items():
            for place in range(self._inherit(sequence, tokens, settled), len(tokens)):
                step = Step(tokens[place], place, [], place + 1 >= settled)
                steps.setdefault(tokens[: place + 1], step).sequences.append(sequence)
        for sequence in self._held:
            self._cache.drop(sequence)
        wanted = {tokens[:n] for tokens in inputs for n in range(settled, len(tokens) + 1)}
        self._held = held
        self._next = {prefix: row for prefix, row in self._next.items() if prefix in wanted}
        predicting = [prefix for prefix, step in steps.items() if step.predicts]
        for prefix, logits in zip(predicting, self._cache.read([*steps.values()]), strict=True):
            row = logits - logits.max()
            self._next[prefix] = row - np.log(np.exp(row).sum())

    def _inherit(self, sequence: int, tokens: Tokens, settled: int) -> int:
        """Give a sequence what has been read of it already. Returns that length."""
        shared = ((shared_length(tokens, old), number) for number, old in self._held.items())
        length, source = max(shared, default=(0, 0))
        unscored = (n - 1 for n in range(settled, length + 1) if tokens[:n] not in self._next)
        if length := next(unscored, length):
            self._cache.copy(source, sequence, length)
        return length


def shared_length(*sequences: Sequence[int]) -> int:
    columns = enumerate(zip(*sequences, strict=False))
    return next((n for n, column in columns if len(set(column)) > 1), min(map(len, sequences)))
