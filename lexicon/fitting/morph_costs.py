"""Learn the costs of a morphology's entries from words, by parsing them and counting (Viterbi EM).

Rules copy a morph into many sub-lexicons, and a small text visits few of them. So what is learned
first is how much likelier each morph, and each continuation, is than the morphology's own costs
expect, wherever it stands. An entry's own count then refines that, as far as the counts go.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from lattice.compiled import Array, kernel
from lexicon.morphology.interface import PIECE
from lexicon.networks.trees import ROOT, Entry

Sublexicons = Mapping[str, Sequence[Entry]]
_Costs = NDArray[np.float64]

MOST_PARSED = 15_000
"""The words from which morph costs are learned. More would add time and little else."""

_ROUNDS = 4
_LIFT_PRIOR = 0.5  # added to a morph's count, and to the count that was expected
_OWN_PRIOR = 3.0  # Witten and Bell's weight for each different entry seen in a sub-lexicon
_LEAST_COST = 0.01  # so that going round an empty loop is never free
_LONGEST_WORD = 60
_END = -1
_ENDING = "the end of a whole word"
_STEP = np.dtype([("start", np.int32), ("end", np.int32), ("entry", np.int32)])


class BuiltWords:
    """A built route, and every way in which it parses some words."""

    def __init__(self, sublexicons: Sublexicons, words: Sequence[Sequence[str]]) -> None:
        self._names = [ROOT, *(name for name in sublexicons if name != ROOT)]
        groups = [sublexicons.get(name, ()) for name in self._names]
        self._entries = [entry for group in groups for entry in group]
        self._owner = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
        self._features = [
            _numbered(entry.continuation for entry in self._entries),
            _numbered(map(_morph, self._entries)),
        ]
        own = np.array([entry.cost + entry.extra for entry in self._entries], np.float64)
        self._prior = self._normalized(np.exp(-np.minimum(own, 200)))
        self._costs = -np.log(self._prior)
        self._steps, self._bounds = self._parse_all(words)

    def learn(self, chosen: Array) -> Array:
        """Learn from the words in the mask `chosen`. Gives -ln P of all; inf for no parse."""
        self._costs = -np.log(self._prior)
        for _ in range(_ROUNDS):
            self._costs = -np.log(self._estimate(self._best_parses(chosen)[1]))
        return self._best_parses(chosen)[0]

    def sublexicons(self, price: float) -> dict[str, list[Entry]]:
        """With the costs last learned, and `price` for setting out."""
        costs = np.maximum(self._costs, _LEAST_COST) + price * (self._owner == 0)
        result: dict[str, list[Entry]] = {name: [] for name in self._names}
        for entry, owner, cost in zip(self._entries, self._owner, costs.tolist(), strict=True):
            # A word that ended in the root would pass for a stored one.
            onward = entry.continuation or (_ENDING if owner == 0 else None)
            result[self._names[owner]].append(Entry(entry.symbols, entry.label, cost, onward))
        return result | {_ENDING: [Entry((), "", 0.0)]} if self._entries else {}

    def _estimate(self, counts: Array) -> Array:
        visits = self._sums(counts)
        shared = self._prior
        for feature in self._features:
            seen, expected = np.bincount(feature, counts), np.bincount(feature, visits * shared)
            lift = (seen + _LIFT_PRIOR) / (expected + _LIFT_PRIOR)
            shared = self._normalized(shared * lift[feature])
        return self._normalized(counts + _OWN_PRIOR * (1 + self._sums(counts > 0)) * shared)

    def _sums(self, values: Array) -> Array:
        """For each entry, the sum over its sub-lexicon."""
        return np.bincount(self._owner, values)[self._owner]

    def _normalized(self, weights: Array) -> Array:
        shares: Array = weights / self._sums(weights)
        return shares

    def _best_parses(self, chosen: Array) -> tuple[Array, Array]:
        """Each word's cost, and how often the chosen words use each entry."""
        size = 2 + int(self._steps["end"].max(initial=0))
        totals, counts = np.zeros(len(chosen)), np.zeros(len(self._entries))
        room = np.zeros(size), np.zeros(size, np.int64)
        costs = np.maximum(self._costs, _LEAST_COST)
        _count_best(self._steps, self._bounds, costs, chosen, room, (totals, counts))
        return totals, counts

    def _parse_all(self, words: Sequence[Sequence[str]]) -> tuple[Array, Array]:
        numbers = dict(zip([None, *self._names], range(_END, len(self._names)), strict=True))
        trees: list[dict[tuple[str, ...], list[tuple[int, int]]]] = [
            defaultdict(list) for _ in self._names
        ]
        for number, (entry, owner) in enumerate(zip(self._entries, self._owner, strict=True)):
            if entry.continuation in numbers:
                trees[owner][tuple(entry.symbols)].append((number, numbers[entry.continuation]))
        lengths = [sorted(set(map(len, tree))) for tree in trees]
        parsed = [
            np.array(
                _steps(tuple(word), trees, lengths) if len(word) <= _LONGEST_WORD else [], _STEP
            )
            for word in words
        ]
        return np.concatenate([np.zeros(0, _STEP), *parsed]), np.cumsum([0, *map(len, parsed)])


def _morph(entry: Entry) -> Hashable:
    """What an entry stands for, however the rules spell it there."""
    return entry.label.partition(PIECE)[2] or entry.label or entry.continuation is None


def _numbered(keys: Iterable[Hashable]) -> Array:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.intp)


def _steps(
    word: tuple[str, ...],
    trees: Sequence[Mapping[tuple[str, ...], list[tuple[int, int]]]],
    lengths: Sequence[Sequence[int]],
) -> list[tuple[int, int, int]]:
    """The chart of a word. A vertex is a place and a sub-lexicon; 0 is the start and 1 the end."""
    vertices = {(0, 0): 0, (len(word), _END): 1}
    agenda, steps = [(0, 0, 0)], []
    for place, tree, vertex in agenda:
        for length in lengths[tree]:
            if (end := place + length) > len(word):
                break
            for entry, following in trees[tree].get(word[place:end], ()):
                if (end, following) not in vertices:
                    if following == _END:
                        continue
                    vertices[end, following] = len(vertices)
                    agenda.append((end, following, len(vertices) - 1))
                steps.append((vertex, vertices[end, following], entry))
    return steps


@kernel
def _count_best(
    steps: Annotated[Array, _STEP],
    bounds: NDArray[np.int64],
    costs: _Costs,
    chosen: NDArray[np.bool_],
    room: tuple[_Costs, NDArray[np.int64]],
    out: tuple[_Costs, _Costs],
) -> None:
    (best, came_by), (totals, counts) = room, out
    for word in range(len(chosen)):
        best[0], best[1] = 0.0, np.inf
        for index in range(bounds[word], bounds[word + 1]):
            if steps[index].end:
                best[steps[index].end] = np.inf
        improved = True
        while improved:  # empty entries leave the steps only roughly in order
            improved = False
            for index in range(bounds[word], bounds[word + 1]):
                step = steps[index]
                cost = best[step.start] + costs[step.entry]
                if cost < best[step.end]:
                    best[step.end], came_by[step.end], improved = cost, index, True
        totals[word] = best[1]
        vertex = 1 if chosen[word] and best[1] < np.inf else 0
        while vertex:
            counts[steps[came_by[vertex]].entry] += 1
            vertex = steps[came_by[vertex]].start
