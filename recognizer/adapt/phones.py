"""Learn the costs and variants of a front end for phones: align, count, and align again."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from lattice.edges import BOUNDARY, Alphabet
from lattice.errors import LexchartError
from lexicon.networks.network import OTHER_SYMBOL
from recognizer.adapt.align import Alignment, MatchTables, Pronunciations, align
from recognizer.adapt.estimate import (
    Spoken,
    choose_variants,
    count_steps,
    estimate_costs,
    heard_forms,
    usual_symbols,
)
from recognizer.adapt.examples import Example
from recognizer.adapt.trials import Trials
from recognizer.profile import Profile, Variant
from recognizer.search.costs import default_costs
from recognizer.settings import DEFAULT_WEIGHTS
from recognizer.words import Word

LEARNED_WEIGHTS = DEFAULT_WEIGHTS["phones"]._replace(lm_weight=0.6, word_cost=0.0)
"""Where tuning on transcripts ends for hama. Learned costs need less help from the language."""

_ROUNDS = 4
_OWN_ROUNDS = 3
_WIDE = {"beam": 12.0, "max_active": 100}
_LEAST_CONFIDENCE = 0.0
_PIECE_WORDS = 60
_ANY_SOUND = 2.5
"""What it costs to hear a token as part of a word that has no pronunciation."""


def from_transcripts(trials: Trials, examples: Sequence[Example]) -> Profile:
    learner = _Learner(trials)
    for round_ in range(_ROUNDS):
        # Variants wait for learned costs, and the last round learns costs for the variants.
        learner.learn(examples, with_variants=0 < round_ < _ROUNDS - 1)
    return learner.profile()


def from_own_words(trials: Trials, examples: Sequence[Example]) -> Profile:
    """The language model gets a word right in some contexts, and that teaches the others."""
    learner, profile = _Learner(trials), None
    for _ in range(_OWN_ROUNDS):
        decoded = zip(examples, trials.decode(profile, examples, **_WIDE), strict=True)
        pieces = [piece for example, found in decoded for piece in _sure(example, found.words)]
        if not pieces:
            raise LexchartError(
                "no words were heard with confidence; check the tokens, the blank and the model"
            )
        learner.learn(pieces, with_variants=True)
        profile = learner.profile()
    assert profile is not None
    return profile


def _sure(example: Example, words: Sequence[Word]) -> Iterator[Example]:
    """The stretches of an utterance, however long, whose words are sure on the whole.

    Single words are not picked out: a front end's habits are just what makes a right word unsure.
    """
    edges, first, begun = example.edges, 0, 0
    reach = np.maximum.accumulate(edges["end"])
    cuts = np.append(np.flatnonzero(reach[:-1] <= edges["start"][1:]) + 1, len(edges))
    times = np.append(edges["start_time"][cuts[:-1]], np.inf)
    for last in range(1, len(words) + 1):
        place = len(cuts) - 1 if last == len(words) else times.searchsorted(words[last - 1].end)
        is_cut = last - first >= _PIECE_WORDS and last < len(words)
        if last == len(words) or (is_cut and times[place] <= words[last].start):
            stretch = words[first:last]
            if np.mean([word.confidence for word in stretch]) >= _LEAST_CONFIDENCE:
                # A word with no pronunciation is aligned as any sounds, one to a character.
                texts = ("\0" * len(word.phones) or word.text for word in stretch)
                yield Example(example.name, edges[begun : cuts[place]], tuple(texts))
            first, begun = last, cuts[place]


class _Learner:
    def __init__(self, trials: Trials) -> None:
        self._trials, self._network = trials, trials.network
        self._tables = self._defaults = _default_tables(trials.alphabet, trials.network.symbols)
        self._variants: dict[str, list[tuple[Spoken, float]]] = {}
        self._listed = cache(self._look_up)

    def learn(self, examples: Sequence[Example], with_variants: bool) -> None:
        alignments = list(map(self._align, examples))
        counts = count_steps(alignments, self._defaults.match.shape)
        if with_variants:
            transcripts = [example.words for example in examples]
            forms = heard_forms(alignments, transcripts, usual_symbols(counts))
            self._variants = choose_variants(forms, {word: self._listed(word) for word in forms})
        self._tables = estimate_costs(counts, self._defaults)

    def profile(self) -> Profile:
        symbols, (match, skip, missing) = self._network.symbols, self._tables
        match = np.where(np.arange(len(symbols)) == OTHER_SYMBOL, np.inf, match)
        variants = tuple(
            Variant(word, tuple(symbols[number] for number in form), round(cost, 3))
            for word, forms in sorted(self._variants.items())
            for form, cost in forms
        )
        alphabet, blank = self._trials.alphabet, self._trials.blank
        return Profile(alphabet, blank, symbols, match, skip, missing, variants, LEARNED_WEIGHTS)

    def _look_up(self, word: str) -> list[Spoken]:
        index = self._network.index
        return [tuple(index[s] for s in way.symbols) for way in self._network.stored(word)]

    def _pronunciations(self, word: str) -> Pronunciations:
        ways = [(way, 0.0) for way in self._listed(word)] + self._variants.get(word, [])
        return ways or [((OTHER_SYMBOL,) * len(word), 0.0)]

    def _align(self, example: Example) -> Alignment:
        try:
            words = list(map(self._pronunciations, example.words))
            return align(example.edges, words, self._tables)
        except LexchartError as error:
            raise error.within(example.name) from None


def _default_tables(alphabet: Alphabet, symbols: tuple[str, ...]) -> MatchTables:
    tokens, missing = default_costs(alphabet, symbols)
    match = np.full((len(tokens), len(symbols)), np.inf)
    for row, token in enumerate(tokens):
        match[row, list(token.matches)] = list(token.matches.values())
    match[:, OTHER_SYMBOL] = [np.inf if t == BOUNDARY else _ANY_SOUND for t in alphabet.symbols]
    missing[OTHER_SYMBOL] = 1.0
    return MatchTables(match, np.array([token.skip for token in tokens]), np.array(missing))
