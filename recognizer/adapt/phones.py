"""Learn the costs and variants of a front end for phones: align, count, and align again."""

import logging
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain

import numpy as np

from lattice.compiled import Array
from lattice.edges import BOUNDARY, Alphabet
from lattice.errors import LexchartError
from lexicon.networks.network import OTHER_SYMBOL
from lexicon.ngram.table import Ngrams
from recognizer.adapt.align import Alignment, MatchTables, Pronunciations, align
from recognizer.adapt.disguises import Heard, find_disguises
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

# These were set on LibriSpeech with hama, where more rounds gain nothing.
_ROUNDS, _OWN_ROUNDS = 4, 3
_WIDE = {"beam": 12.0, "max_active": 100}
_UNSURE_SHARE = 0.25  # of the stretches, which are not learned from
_STRETCH_WORDS = 60  # a stretch ends at the first chance after so many, to keep its alignment small
_FEWEST_OWN_WORDS = 300  # about two minutes; a few utterances alone add errors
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
    learner = _Learner(trials)
    for round_ in range(_OWN_ROUNDS):
        decoded = trials.decode(learner.profile() if round_ else None, examples, **_WIDE)
        stretches = [
            stretch
            for example, transcript in zip(examples, decoded, strict=True)
            for stretch in _stretches(example, transcript.words)
        ]
        learner.learn(_surest(stretches), with_variants=True)
        # This needs good words, and then a round to keep only what the decoder takes up.
        if round_ == _OWN_ROUNDS - 2 and trials.model.has("ngram"):
            learner.unmask([stretch for _, stretch in stretches])
    if (count := sum(len(stretch.words) for _, stretch in stretches)) < _FEWEST_OWN_WORDS:
        logging.getLogger("lexchart").warning(
            "a profile from only %d words may do harm; give it ten minutes of speech", count
        )
    return learner.profile()


def _surest(stretches: Sequence[tuple[float, Example]]) -> list[Example]:
    """Single words are not picked out: a front end's habits are what makes a right word unsure."""
    if not stretches:
        raise LexchartError("no words were heard; check the tokens, the blank and the model")
    least = np.quantile([confidence for confidence, _ in stretches], _UNSURE_SHARE, method="lower")
    return [stretch for confidence, stretch in stretches if confidence >= least]


def _stretches(example: Example, words: Sequence[Word]) -> Iterator[tuple[float, Example]]:
    """An utterance of any length, cut between words where no edge crosses, with confidences."""
    edges, first, begun = example.edges, 0, 0
    reach = np.maximum.accumulate(edges["end"])
    cuts = np.append(np.flatnonzero(reach[:-1] <= edges["start"][1:]) + 1, len(edges))
    times = np.append(edges["start_time"][cuts[:-1]], np.inf)
    for last in range(1, len(words) + 1):
        place = len(cuts) - 1 if last == len(words) else times.searchsorted(words[last - 1].end)
        is_cut = last - first >= _STRETCH_WORDS and last < len(words)
        if last == len(words) or (is_cut and times[place] <= words[last].start):
            stretch = words[first:last]
            # A word with no pronunciation is aligned as any sounds, one to a character.
            texts = tuple("\0" * len(word.phones) or word.text for word in stretch)
            confidence = float(np.mean([word.confidence for word in stretch]))
            yield confidence, Example(example.name, edges[begun : cuts[place]], texts)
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
            heard = _heard(examples, alignments, counts)
            self._variants = choose_variants(chain.from_iterable(heard), self._listed)
        self._tables = estimate_costs(counts, self._defaults)

    def unmask(self, examples: Sequence[Example]) -> None:
        """Add variants for the words that the examples seem to hold under other names."""
        alignments = list(map(self._align, examples))
        heard = _heard(examples, alignments, count_steps(alignments, self._defaults.match.shape))
        ngrams = self._trials.model.view("ngram", Ngrams)
        for word, form, cost in find_disguises(ngrams, heard, self._listed):
            others = [way for way in self._variants.get(word, []) if way[0] != form]
            self._variants[word] = [*others, (form, cost)]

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


def _heard(
    examples: Sequence[Example], alignments: Sequence[Alignment], counts: Array
) -> list[list[Heard]]:
    usual = usual_symbols(counts)
    return [
        list(zip(example.words, heard_forms(alignment, len(example.words), usual), strict=True))
        for example, alignment in zip(examples, alignments, strict=True)
    ]


def _default_tables(alphabet: Alphabet, symbols: tuple[str, ...]) -> MatchTables:
    tokens, missing = default_costs(alphabet, symbols)
    match = np.full((len(tokens), len(symbols)), np.inf)
    for row, token in enumerate(tokens):
        match[row, list(token.matches)] = list(token.matches.values())
    match[:, OTHER_SYMBOL] = [np.inf if t == BOUNDARY else _ANY_SOUND for t in alphabet.symbols]
    missing[OTHER_SYMBOL] = 1.0
    return MatchTables(match, np.array([token.skip for token in tokens]), np.array(missing))
