"""The spelled route of a built model: a long letter n-gram, with the right share of short words.

Each word counts once however often it occurs, since a new word is like the rare ones.
"""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from lattice.compiled import Array
from lexicon.networks.network import RESERVED_SYMBOLS
from lexicon.networks.spelled import Spelling, SymbolModel

_ORDER = 6
_MOST_EXAMPLES = 60_000
_MOST_ARCS = 1_200_000  # 14 MB. A third of that loses a point of word F1 on Czech.
_LARGE_ALPHABET = 200
"""With more symbols, each length would copy every context, so there is room for a quarter."""
_SHORT = 3  # words up to this length are priced by it; longer ones gain little
_USUAL_LENGTHS = np.array([0.15, 0.15, 0.35, 1.0])
"""How many new words have each length, over what the n-gram expects, in Czech and Kyrgyz."""
_LENGTH_PRIOR = 10.0  # how many held-out words that is worth


class SpelledWords:
    """Learned from `examples` without those `held_out`, from which the lengths are taken."""

    def __init__(self, examples: Sequence[str], held_out: Sequence[str]) -> None:
        alphabet = [*RESERVED_SYMBOLS, *sorted(set(chain.from_iterable(examples)))]
        arcs = _MOST_ARCS if len(alphabet) < _LARGE_ALPHABET else _MOST_ARCS // 4
        examples = examples[:: 1 + len(examples) // _MOST_EXAMPLES]
        self._spelling = Spelling(examples, _ORDER, kneser_ney=True, max_arcs=arcs)
        hidden = set(held_out)
        rest = [word for word in examples if word not in hidden]
        self._model = SymbolModel(self._spelling._replace(examples=rest), alphabet)
        expected = self._model.length_shares(_SHORT)
        expected = np.append(expected, 1 - expected.sum())
        seen = np.bincount(_length_classes(held_out), minlength=_SHORT + 1)
        usual = expected * _USUAL_LENGTHS / (expected @ _USUAL_LENGTHS)
        wanted = (seen + _LENGTH_PRIOR * usual) / (seen.sum() + _LENGTH_PRIOR)
        self._length_costs = np.log(expected / wanted)

    def costs(self, words: Sequence[str]) -> Array:
        """-ln P of each word."""
        costs: Array = self._model.costs(words) + self._length_costs[_length_classes(words)]
        return costs

    def spelling(self, price: float, letter_cost: float = 0.0) -> Spelling:
        """The route itself, which learns from the held-out words too."""
        least, longer = float(self._length_costs.min()), float(self._length_costs[-1])
        return self._spelling._replace(
            start_cost=price + least,
            end_cost=longer - least,
            symbol_cost=letter_cost,
            short_costs=(self._length_costs[:-1] - longer).tolist(),
        )


def _length_classes(words: Sequence[str]) -> Array:
    return np.clip(np.array([len(word) for word in words], np.intp) - 1, 0, _SHORT)
