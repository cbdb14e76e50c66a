"""Match costs and pronunciation variants, from alignments."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from lattice.compiled import Array
from lexicon.networks.network import BOUNDARY_SYMBOL, OTHER_SYMBOL, RESERVED_SYMBOLS
from recognizer.adapt.align import NOTHING, Alignment, MatchTables

_PRIOR_COUNT = 15.0
"""How many observations of a symbol the default costs are worth."""
_PRIOR_SHARPNESS = 0.6
_RARITY_WEIGHT = 0.6
"""A front end gives posteriors. Dividing by a token's frequency turns them towards likelihoods."""
_DEAREST_TOKEN = 3.0
"""However rare a token is, its cheapest use costs no more: every path has to deal with it."""
_HABIT_COUNT, _HABIT_SHARE = 2, 0.15

Spoken = tuple[int, ...]


def count_steps(alignments: Iterable[Alignment], shape: tuple[int, int]) -> Array:
    """Counts by token and symbol. The last row and column, being index -1, count NOTHING."""
    counts = np.zeros((shape[0] + 1, shape[1] + 1))
    for alignment in alignments:
        np.add.at(counts, (alignment.tokens, alignment.symbols), 1)
    return counts


def estimate_costs(counts: Array, defaults: MatchTables) -> MatchTables:
    """-ln P(token | symbol), smoothed towards the defaults, which stand where counts are few."""
    seen = counts[:-1].sum(axis=1) + 0.5
    expected = np.exp(-_PRIOR_SHARPNESS * np.vstack([defaults.match, defaults.missing]))
    expected[:-1] *= np.sqrt(seen / seen.sum())[:, None]
    expected[-1] *= 0.1
    smoothed = counts[:, :-1] + _PRIOR_COUNT * expected / expected.sum(axis=0).clip(1e-30)
    skipped = counts[:-1, -1] + 0.5
    with np.errstate(divide="ignore"):
        costs = -np.log(smoothed / smoothed.sum(axis=0).clip(1e-30))
    skip = -np.log(skipped / (counts.sum() + skipped.sum()))
    shift = _RARITY_WEIGHT * np.log(seen / seen.sum())
    shift -= (shift * seen).sum() / seen.sum()
    base = np.minimum(costs[:-1].min(axis=1), skip)
    shift = shift - np.maximum(base - _DEAREST_TOKEN, 0)
    match, missing = costs[:-1] + shift[:, None], costs[-1].clip(0, 20)
    match[:, OTHER_SYMBOL], missing[OTHER_SYMBOL] = (
        defaults.match[:, OTHER_SYMBOL],
        defaults.missing[OTHER_SYMBOL],
    )
    return MatchTables(match, skip + shift, missing)


def usual_symbols(counts: Array) -> Array:
    """For each token, the symbol that it is most often heard as; NOTHING if it is mostly not."""
    first = len(RESERVED_SYMBOLS)
    heard = counts[:-1, first:-1]
    is_sound = heard.sum(axis=1) > counts[:-1, -1] + counts[:-1, BOUNDARY_SYMBOL]
    return np.where(is_sound, first + heard.argmax(axis=1), NOTHING)


def heard_forms(alignment: Alignment, words: int, symbol_of: Array) -> list[Spoken]:
    """How each word came out: its tokens, each as the symbol that stands for it."""
    spoken: dict[int, list[int]] = defaultdict(list)
    # What is skipped just before a boundary belongs to the word before it.
    owner, usual = NOTHING, symbol_of.tolist()
    for token, symbol, word in zip(*(column.tolist() for column in alignment), strict=True):
        if symbol != NOTHING or word != NOTHING:
            owner = word
        if token != NOTHING and usual[token] != NOTHING:
            spoken[owner].append(usual[token])
    return [tuple(spoken[index]) for index in range(words)]


def choose_variants(
    heard: Iterable[tuple[str, Spoken]], listed: Callable[[str], Sequence[Spoken]]
) -> dict[str, list[tuple[Spoken, float]]]:
    """The unlisted forms that are common enough to be habits, with their costs."""
    forms: dict[str, Counter[Spoken]] = defaultdict(Counter)
    for word, form in heard:
        forms[word][form] += 1
    variants = defaultdict(list)
    for word, counts in forms.items():
        for form, count in counts.most_common():
            is_habit = count >= _HABIT_COUNT and count >= _HABIT_SHARE * counts.total()
            if is_habit and form and listed(word) and form not in listed(word):
                share = count / (max(counts.values()) + 1)
                variants[word].append((form, -math.log(share)))
    return dict(variants)
