"""A sentence grammar made ready for one channel: two tiny models for the one search.

One is the grammar. The other takes any symbols at all, and shows how well the input can be fitted.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lattice.errors import LexchartError
from lexicon.model import Model
from lexicon.networks.network import RESERVED_SYMBOLS, ROUTES
from lexicon.networks.trees import ROOT, Entry, build_network
from lexicon.sentences.states import FIRST_ROOT, Way, WordStates, sublexicons
from recognizer.engine.channel import Channel
from recognizer.engine.configuration import Configuration
from recognizer.engine.forms import written_ways
from recognizer.engine.vocabulary import UserWords
from recognizer.grammar import SentenceGrammar
from recognizer.profile import Profile
from recognizer.settings import Settings

# All of these are set on scripts/bench/commands.py.
LM_WEIGHT = 0.6
WORD_COST = -2.0
"""A front end drops sounds more often than it adds them, which would favour short sentences."""
_ANY_SYMBOL_COST = 2.5
_BEAM, _MAX_ACTIVE = 30.0, 200
"""Wide, since the right sentence must outlive a word that was hardly heard."""

_MAX_DELAY = 30.0  # No word is given out before the end. This only lets the chart be freed.
_KEPT = 4  # The largest that a server allows takes 75 MB. A stream holds on to its own.


class Prepared(NamedTuple):
    sentences: Configuration
    anything: Configuration
    lengths: Mapping[str, int]
    """By word: its number of symbols."""


class _Request(NamedTuple):
    """What a preparation hangs on, each part equal only to itself."""

    channel: Channel
    profile: Profile | None
    grammar: WordStates
    user: UserWords
    edition: int


def prepare(
    grammar: SentenceGrammar, channel: Channel, profile: Profile | None, user: UserWords
) -> Prepared:
    """The same object, while none of the four changes."""
    if not isinstance(grammar, SentenceGrammar):
        raise LexchartError("a grammar is a SentenceGrammar(text) or SentenceGrammar.read(path)")
    if channel.alphabet.kind == "words":
        raise LexchartError("a grammar reads phones, letters or word pieces, and no word lattice")
    try:
        return _prepare(_Request(channel, profile, grammar._compiled, user, user.edition))
    except LexchartError as error:
        raise error.within(grammar.source) from None


@lru_cache(_KEPT)
def _prepare(request: _Request) -> Prepared:
    free, ways = request.channel.configuration, {}
    for word, line in request.grammar.automaton.lines.items():
        try:
            ways[word] = [] if request.user.blocks(word) else _ways(free, request.user, word)
        except LexchartError as error:
            raise error.within("", f"line {line}") from None
    symbols = free.network.symbols if free.kind == "phones" else _letters(ways, request.channel)

    def configured(entries: Mapping[str, Sequence[Entry]], settings: Settings) -> Configuration:
        model = Model(free.model.name, {free.kind: build_network(entries, symbols=symbols)})
        channel = Channel(model, request.profile, request.channel.alphabet, settings)
        return _word_for_word(channel.configuration)

    common = replace(
        free.settings, routes=ROUTES, plain=True, lm_weight=LM_WEIGHT, max_delay=_MAX_DELAY
    )
    wide = replace(
        common,
        beam=max(common.beam or 0, _BEAM),
        max_active=max(common.max_active or 0, _MAX_ACTIVE),
        word_cost=WORD_COST,
    )
    sentences = configured(sublexicons(request.grammar.states, ways), wide)
    sentences.parameters.first_root = FIRST_ROOT
    narrow = replace(common, beam=10, max_active=10, word_cost=0.0, keep_lattice=False)
    lengths = {word: len(found[0][0]) for word, found in ways.items() if found}
    return Prepared(sentences, configured(_any_symbols(symbols), narrow), lengths)


def _word_for_word(configuration: Configuration) -> Configuration:
    """Have written input give the network's own words, each by itself, whatever their case."""
    if script := configuration.script:
        script.gives_labels = True
        script.writing.within = np.zeros_like(script.writing.within)
        script.writing.glued = np.full_like(script.writing.glued, np.inf)
        configuration.parameters.model = configuration.network.trees
    return configuration


def _ways(free: Configuration, user: UserWords, word: str) -> list[Way]:
    if free.kind != "phones":
        return list(written_ways(free, word).items())
    found = [(form.symbols, form.extra) for form in user.forms(word)]
    least = min(extra for _, extra in found)
    variants = free.variants.stored(word.lower()) if free.variants else ()
    return [(symbols, extra - least) for symbols, extra in found] + [
        (variant.symbols, variant.extra) for variant in variants
    ]


def _letters(ways: Mapping[str, Iterable[Way]], channel: Channel) -> list[str]:
    """The grammar's letters, the commonest first, and then the input's. No model need know them."""
    counts = Counter(letter for found in ways.values() for word, _ in found for letter in word)
    given = {letter for token in channel.alphabet.symbols for letter in token.lower()}
    others = sorted(filter(str.isalnum, given - counts.keys()))
    return [*RESERVED_SYMBOLS, *(letter for letter, _ in counts.most_common()), *others]


def _any_symbols(symbols: Sequence[str]) -> dict[str, list[Entry]]:
    return {
        ROOT: [
            Entry([symbol], "", _ANY_SYMBOL_COST, continuation)
            for symbol in symbols[1:]
            for continuation in (ROOT, None)
        ]
    }
