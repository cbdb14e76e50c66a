"""Share each word's phones among its letters, by expectation maximisation.

A *graphone* is one letter with the phones that it stands for, which may be none: ``x`` with
``K S``, or a silent ``e``. Every way to share out a word's phones is a path through a grid, and
the graphones that explain many words come to be preferred.
"""

from collections.abc import Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from lattice.compiled import Array, Struct, array, inner, integer, kernel

Row = tuple[str, tuple[str, ...]]
"""Letters and their phones: a whole word's, or a graphone's."""

_ROUNDS = 6
_MOST_PHONES = 6  # of one letter; a Chinese character or a kanji has up to that
_LONGEST = 40  # letters; a longer entry is a phrase, and its probability would underflow
_PRIORS = np.array([0.3, 1.0, *(0.1**more for more in range(1, _MOST_PHONES))])
"""By a letter's number of phones. It starts the first round off near one phone a letter."""
_MOST_CHANCES = 4_194_301
"""A prime. With thousands of letters, as in Chinese, a few graphones have to share a count."""


class _Words(Struct):
    letters = array(np.int64)
    letter_ends = array(np.int64)
    phone_ends = array(np.int64)
    runs = array(np.int64)  # [phone * widths + n]: the number of the n phones from there on
    widths = integer()
    run_count = integer()
    chances = array(np.float64)  # by a graphone's key, which is letter * run_count + run
    priors = array(np.float64)
    grid = array(np.float64)  # [letters read * (phones + 1) + phones said]


def align(rows: Sequence[Row]) -> tuple[list[Row], list[list[int]]]:
    """The graphones, and each word as their numbers. A word that none can spell is left out."""
    rows = [(w, p) for w, p in rows if 0 < len(w) <= _LONGEST and len(p) <= _MOST_PHONES * len(w)]
    if not rows:
        return [], []
    # Abbreviations have many phones a letter, and would teach nothing but noise.
    ratios = [len(phones) / len(word) for word, phones in rows]
    most = max(2, int(np.ceil(np.quantile(ratios, 0.99))))
    rows = [row for row, ratio in zip(rows, ratios, strict=True) if ratio <= most]
    letters, alphabet = _numbered([word for word, _ in rows])
    runs, spoken = _runs([phones for _, phones in rows], most)
    words = _Words(
        letters=letters,
        letter_ends=np.cumsum([0, *(len(word) for word, _ in rows)]),
        phone_ends=np.cumsum([0, *(len(phones) for _, phones in rows)]),
        runs=runs,
        widths=most + 1,
        run_count=len(spoken),
        chances=np.ones(min(len(alphabet) * len(spoken), _MOST_CHANCES)),
        priors=_PRIORS,
        grid=np.zeros((_LONGEST + 1) * (most * _LONGEST + 1)),
    )
    chosen = _learn(words)
    used, numbers = np.unique(chosen, return_inverse=True)
    graphones = [(alphabet[key // len(spoken)], spoken[key % len(spoken)]) for key in used.tolist()]
    flat, ends = numbers.tolist(), words.letter_ends.tolist()
    return graphones, [flat[ends[n] : ends[n + 1]] for n in range(len(rows))]


def _numbered(sequences: Sequence[Sequence[str]]) -> tuple[Array, list[str]]:
    symbols = sorted(set(chain.from_iterable(sequences)))
    number = {symbol: index for index, symbol in enumerate(symbols)}
    return np.fromiter(map(number.__getitem__, chain.from_iterable(sequences)), np.int64), symbols


def _runs(spoken: Sequence[tuple[str, ...]], most: int) -> tuple[Array, list[tuple[str, ...]]]:
    """Number the runs of up to `most` phones within words. The empty run is 0."""
    phones, symbols = _numbered(spoken)
    lengths = list(map(len, spoken))
    left = np.repeat(np.cumsum(lengths), lengths) - np.arange(len(phones))
    runs = np.zeros((len(phones) + 1, most + 1), np.int64)
    named: list[tuple[str, ...]] = [()]
    for width in range(1, most + 1):
        starts = np.flatnonzero(left >= width)
        keys = runs[starts, width - 1] * len(symbols) + phones[starts + width - 1]
        distinct, kinds = np.unique(keys, return_inverse=True)
        runs[starts, width] = len(named) + kinds
        named += [(*named[k // len(symbols)], symbols[k % len(symbols)]) for k in distinct.tolist()]
    return runs.reshape(-1), named


def _learn(words: _Words) -> Array:
    """For each letter of each word, the key of its likeliest graphone."""
    for _ in range(_ROUNDS):
        counts = np.zeros_like(words.chances)
        _expect(words, counts, np.zeros_like(words.grid))
        words.chances = (counts + 1e-4) / counts.max()  # no word becomes impossible
        words.priors = np.ones_like(_PRIORS)
    chosen = np.zeros_like(words.letters)
    _choose(words, chosen)
    return chosen


@inner
def _graphone(words: _Words, word: int, letter: int, phone: int, width: int) -> int:
    run = words.runs[(words.phone_ends[word] + phone) * words.widths + width]
    return int(words.letters[words.letter_ends[word] + letter] * words.run_count + run)


@inner
def _place(words: _Words, graphone: int) -> int:
    return graphone % _MOST_CHANCES if graphone >= len(words.chances) else graphone


@inner
def _chance(words: _Words, graphone: int, width: int) -> float:
    return float(words.chances[_place(words, graphone)] * words.priors[width])


@inner
def _forward(words: _Words, word: int, summing: bool) -> tuple[int, int]:
    """Fill the grid with the chance of all paths to each point, or of the best. Give its size."""
    letters = words.letter_ends[word + 1] - words.letter_ends[word]
    columns = words.phone_ends[word + 1] - words.phone_ends[word] + 1
    grid = words.grid
    for point in range((letters + 1) * columns):
        grid[point] = 0.0
    grid[0] = 1.0
    for letter in range(letters):
        for phone in range(min(columns, letter * (words.widths - 1) + 1)):
            here = letter * columns + phone
            for width in range(min(words.widths, columns - phone)):
                graphone = _graphone(words, word, letter, phone, width)
                chance = grid[here] * _chance(words, graphone, width)
                there = here + columns + width
                grid[there] = grid[there] + chance if summing else max(grid[there], chance)
    return letters, columns


@kernel
def _expect(words: _Words, counts: NDArray[np.float64], backward: NDArray[np.float64]) -> None:
    for word in range(len(words.letter_ends) - 1):
        letters, columns = _forward(words, word, True)
        last = (letters + 1) * columns - 1
        for point in range(last):
            backward[point] = 0.0
        backward[last] = 1 / max(words.grid[last], 1e-300)
        for letter in range(letters - 1, -1, -1):
            for phone in range(min(columns, letter * (words.widths - 1) + 1)):
                here = letter * columns + phone
                for width in range(min(words.widths, columns - phone)):
                    graphone = _graphone(words, word, letter, phone, width)
                    onward = _chance(words, graphone, width) * backward[here + columns + width]
                    backward[here] += onward
                    counts[_place(words, graphone)] += words.grid[here] * onward


@kernel
def _choose(words: _Words, chosen: NDArray[np.int64]) -> None:
    for word in range(len(words.letter_ends) - 1):
        letters, columns = _forward(words, word, False)
        end = columns - 1
        for letter in range(letters - 1, -1, -1):
            best, taken = -1.0, 0
            for width in range(min(words.widths, end + 1)):
                graphone = _graphone(words, word, letter, end - width, width)
                chance = words.grid[letter * columns + end - width] * _chance(
                    words, graphone, width
                )
                # Ties, as between the halves of a double letter, must always fall the same way.
                if chance > best * (1 + 1e-9):
                    best, taken = chance, width
                    chosen[words.letter_ends[word] + letter] = graphone
            end -= taken
