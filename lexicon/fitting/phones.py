"""The phone network of a built model: its pronunciations, its morphology's sounds, and spelling.

A morphology that has no sounds, or has them in other phones than the list's, gets them by guess:
each of its entries is pronounced as the listed words pronounce those letters.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from itertools import chain

import numpy as np

from lattice.phones import arpabet_base
from lexicon.fitting.morph_costs import MOST_PARSED, BuiltWords, Sublexicons
from lexicon.fitting.novelty import Novelty
from lexicon.model.parts import Part
from lexicon.networks.spelled import Spelling
from lexicon.networks.stored import stored_entries
from lexicon.networks.trees import ROOT, Entry, build_network
from lexicon.ngram.table import Ngrams
from lexicon.pronunciation.dictionary import Dictionary
from lexicon.readers.pronunciations import Pronunciation

_SPELLING_EXAMPLES = 40_000
_SAME_PHONES = 0.9  # the share of a morphology's phones that the list must use, to be of one set
_MOST_GUESSES, _GUESS_MARGIN = 3, 2.5


def phone_network(
    pronunciations: Sequence[Pronunciation], ngrams: Ngrams, built: Sublexicons, closed: bool
) -> Part:
    stored = stored_entries(pronunciations, ngrams)
    examples = [entry.symbols for entry in stored[:: 1 + len(stored) // _SPELLING_EXAMPLES]]
    # A word of bare phones helps nobody, so it is the last resort and is not priced by its share.
    spelling = Spelling(examples, start_cost=9.0, end_cost=2.0, symbol_cost=1.0)
    sublexicons = {**built, ROOT: [*stored, *built.get(ROOT, ())]}
    return build_network(sublexicons, None if closed else spelling)


def shares_phones(sounds: Sublexicons, pronunciations: Sequence[Pronunciation]) -> bool:
    """Whether the list is written in the phones of these sub-lexicons."""
    own = {phone for entry in chain.from_iterable(sounds.values()) for phone in entry.symbols}
    if own and all(map(arpabet_base, own)):  # a small grammar uses only some of them
        own = {phone for row in pronunciations for phone in row.phones if arpabet_base(phone)}
    used = [phone in own for row in pronunciations for phone in row.phones]
    return sum(used) > _SAME_PHONES * len(used)


def fit_sounds(
    sounds: Sublexicons, pronunciations: Sequence[Pronunciation], novelty: Novelty
) -> Sublexicons:
    """The morphology's own route for phones, priced by the held-out words that it builds."""
    spoken = {row.word: row.phones for row in reversed(pronunciations)}
    held_out = [spoken[word] for word in novelty.held_out if word in spoken]
    rest = list(spoken.values())[:: 1 + len(spoken) // MOST_PARSED]
    sample = list(dict.fromkeys([*held_out, *rest]))
    built = BuiltWords(sounds, sample)
    parsed = np.isfinite(built.learn(np.ones(len(sample), np.bool_))[: len(held_out)])
    return built.sublexicons(-math.log(novelty.share * (parsed.sum() + 1) / (len(parsed) + 2)))


def guess_sounds(letters: Sublexicons, dictionary: Dictionary) -> Sublexicons:
    """A route for letters, as one for phones. What cannot be pronounced is left out."""
    ways = _guesser(dictionary)

    def pronounced(entry: Entry) -> list[Entry]:
        guesses = ways("".join(entry.symbols))
        return [entry._replace(symbols=phones, cost=entry.cost + cost) for phones, cost in guesses]

    return {name: [new for e in group for new in pronounced(e)] for name, group in letters.items()}


def _guesser(dictionary: Dictionary) -> Callable[[str], list[tuple[tuple[str, ...], float]]]:
    joint = dictionary.teacher.joint

    @cache
    def ways(letters: str) -> list[tuple[tuple[str, ...], float]]:
        if not letters:
            return [((), 0.0)]
        guesses = joint.guess(letters) if joint.letters.issuperset(letters) else {}
        least = min(guesses.values(), default=0.0)
        best = sorted(guesses, key=guesses.__getitem__)[:_MOST_GUESSES]
        return [(p, guesses[p] - least) for p in best if guesses[p] < least + _GUESS_MARGIN]

    return ways
