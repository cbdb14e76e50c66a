"""Learn a profile's costs and variants: align, count, and align again."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lattice.compiled import Array
from lattice.edges import BOUNDARY, Alphabet
from lattice.errors import LexchartError
from lexicon.networks.network import NO_LABEL, OTHER_SYMBOL, Network
from recognizer.adapt.align import Alignment, MatchTables, Pronunciations, align
from recognizer.adapt.estimate import (
    Spoken,
    choose_variants,
    count_steps,
    estimate_costs,
    heard_forms,
    usual_symbols,
)
from recognizer.profile import Profile, Variant
from recognizer.search.costs import default_costs
from recognizer.settings import DEFAULT_WEIGHTS

_ROUNDS = 4
_PUNCTUATION = '.,;:!?"()'
_ANY_SOUND = 2.5
"""What it costs to hear a token as part of a word that has no pronunciation."""


class Example(NamedTuple):
    """An utterance: the front end's output, and what was said."""

    name: str
    edges: Array
    words: tuple[str, ...]


def in_model_case(example: Example, network: Network) -> Example:
    """Transcripts often come in capitals or with punctuation, and models seldom do."""

    def as_listed(word: str) -> str:
        bare = word.strip(_PUNCTUATION) or word
        forms = (word, word.lower(), bare, bare.lower(), bare.upper())
        return next((form for form in forms if network.label_of(form) != NO_LABEL), bare.lower())

    return example._replace(words=tuple(map(as_listed, example.words)))


def _default_tables(alphabet: Alphabet, symbols: tuple[str, ...]) -> MatchTables:
    tokens, missing = default_costs(alphabet, symbols)
    match = np.full((len(tokens), len(symbols)), np.inf)
    for row, token in enumerate(tokens):
        match[row, list(token.matches)] = list(token.matches.values())
    match[:, OTHER_SYMBOL] = [np.inf if t == BOUNDARY else _ANY_SOUND for t in alphabet.symbols]
    missing[OTHER_SYMBOL] = 1.0
    return MatchTables(match, np.array([token.skip for token in tokens]), np.array(missing))


def learn_costs(
    examples: Sequence[Example], alphabet: Alphabet, blank: int | None, network: Network
) -> Profile:
    symbols = network.symbols
    vocabulary = {word for example in examples for word in example.words}
    listed = {
        word: [tuple(network.index[s] for s in way.symbols) for way in network.stored(word)]
        for word in sorted(vocabulary)
    }
    variants: dict[str, list[tuple[Spoken, float]]] = {}

    def pronunciations(word: str) -> Pronunciations:
        ways = [(way, 0.0) for way in listed[word]] + variants.get(word, [])
        return ways or [((OTHER_SYMBOL,) * len(word), 0.0)]

    def align_all(tables: MatchTables) -> list[Alignment]:
        alignments = []
        for name, edges, words in examples:
            try:
                alignments.append(align(edges, list(map(pronunciations, words)), tables))
            except LexchartError as error:
                raise error.within(name) from None
        return alignments

    tables = defaults = _default_tables(alphabet, symbols)
    for round_ in range(_ROUNDS):
        alignments = align_all(tables)
        counts = count_steps(alignments, defaults.match.shape)
        # Variants wait for learned costs, and the last round learns costs for the variants.
        if 0 < round_ < _ROUNDS - 1:
            forms = heard_forms(
                alignments, [example.words for example in examples], usual_symbols(counts)
            )
            variants = choose_variants(forms, listed)
        tables = estimate_costs(counts, defaults)
    tables.match[:, OTHER_SYMBOL] = np.inf
    named = tuple(
        Variant(word, tuple(symbols[number] for number in form), round(cost, 3))
        for word, forms_of_word in sorted(variants.items())
        for form, cost in forms_of_word
    )
    return Profile(alphabet, blank, symbols, *tables, named, DEFAULT_WEIGHTS[alphabet.kind])
