"""A joint n-gram model of spelling and sound: an ordinary n-gram model whose words are graphones.

It reads from the end of a word, since an ending often decides the stress, and with it the vowels
before it.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from lattice.compiled import Array, inner, kernel
from lattice.errors import LexchartError
from lexicon.model.parts import Part, require
from lexicon.ngram.estimate import from_sentences
from lexicon.ngram.table import Automaton, Ngrams, advance, build_table
from lexicon.pronunciation.graphones import Row, align

ORDER = 6  # on CMUdict, 7 gains 0.3% and is half as large again
_PATHS = 40
_BEAM = 10.0  # nats

_STEP = np.dtype(
    [("cost", np.float64), ("state", np.int32), ("graphone", np.int32), ("before", np.int32)],
    align=True,
)


def learn_joint_model(rows: Sequence[Row]) -> Part:
    graphones, words = align([(word[::-1], phones[::-1]) for word, phones in rows])
    if not words:
        raise LexchartError("no listed pronunciation is of a kind to learn spelling from")
    names = [" ".join((letter, *phones)) for letter, phones in graphones]
    return build_table(from_sentences(([names[n] for n in word] for word in words), ORDER))


class JointModel:
    def __init__(self, part: Part) -> None:
        ngrams = Ngrams(part)
        self._automaton = ngrams.automaton
        require(self._automaton.last_word >= 0, "the end of a word")
        self._phones = [tuple(name[2:].split())[::-1] for name in ngrams.words]
        by_letter = defaultdict(list)
        for number, name in enumerate(ngrams.words):
            if name[1:2] in ("", " "):
                by_letter[name[0]].append(number)
        self._graphones = {letter: np.array(found) for letter, found in by_letter.items()}
        self.letters = frozenset(by_letter)

    def guess(self, word: str) -> dict[tuple[str, ...], float]:
        """-ln P(word, phones) for the likeliest phones. All of the word must be in `letters`."""
        choices = [self._graphones[letter] for letter in reversed(word)]
        ends = np.cumsum([0, *map(len, choices)])
        steps = np.zeros((len(word) + 2, _PATHS), _STEP)
        paths, costs = np.zeros((_PATHS, len(word)), np.int64), np.zeros(_PATHS)
        count = _search(self._automaton, np.concatenate(choices), ends, steps, paths, costs)
        shares: dict[tuple[str, ...], float] = defaultdict(float)
        least = float(costs[0])
        for path, cost in zip(paths[:count].tolist(), costs.tolist(), strict=False):
            phones = tuple(chain.from_iterable(map(self._phones.__getitem__, path)))
            shares[phones] += math.exp(least - cost)
        return {phones: least - math.log(share) for phones, share in shares.items() if phones}


@kernel
def _search(
    ngrams: Automaton,
    graphones: NDArray[np.int64],
    ends: NDArray[np.int64],
    steps: Annotated[Array, _STEP, 2],
    paths: Annotated[NDArray[np.int64], 2],
    costs: NDArray[np.float64],
) -> int:
    """Keep the best paths, letter by letter. They are not merged, as the runners-up are wanted."""
    letters = len(ends) - 1
    steps[0, 0].state, count = ngrams.start, 1
    for letter in range(letters + 1):
        live, count = count, 0
        first, last = (ends[letter], ends[letter + 1]) if letter < letters else (0, 1)
        for before in range(live):
            for choice in range(first, last):
                graphone = graphones[choice] if letter < letters else ngrams.last_word
                count = _extend(ngrams, steps[letter], before, graphone, steps[letter + 1], count)
        while steps[letter + 1, count - 1].cost > steps[letter + 1, 0].cost + _BEAM:
            count -= 1
    for path in range(count):
        costs[path], place = steps[letters + 1, path].cost, steps[letters + 1, path].before
        for letter in range(letters, 0, -1):
            paths[path, letters - letter] = steps[letter, place].graphone
            place = steps[letter, place].before
    return count


@inner
def _extend(
    ngrams: Automaton, old: Array, before: int, graphone: int, new: Array, count: int
) -> int:
    """Put one more step among the `count` in `new`, which stay in order. Give their number."""
    bound = new[count - 1].cost if count == len(new) else new[0].cost + _BEAM if count else np.inf
    if old[before].cost >= bound:
        return count
    cost, state = advance(ngrams, old[before].state, graphone)
    cost += old[before].cost
    if cost >= bound:
        return count
    place = min(count, len(new) - 1)
    while place and new[place - 1].cost > cost:
        new[place] = new[place - 1]
        place -= 1
    step = new[place]
    step.cost, step.state, step.graphone, step.before = cost, state, graphone, before
    return min(count + 1, len(new))
