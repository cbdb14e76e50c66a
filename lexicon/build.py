"""Make a model from a user's files: an n-gram model, and networks that list its words.

Every word of every file is in the vocabulary. One that the n-gram model lacks joins it as a rare
word. The English dictionary adds no words: it only lends pronunciations to those that have none.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from lattice.bytefile import FilePath
from lattice.errors import LexchartError
from lattice.labels import is_marker
from lattice.phones import arpabet_base
from lexicon.languages.installed import pocketsphinx_file
from lexicon.model import Model
from lexicon.model.parts import Part
from lexicon.networks.letters.assembly import letter_network
from lexicon.networks.spelled import Spelling
from lexicon.networks.stored import stored_entries
from lexicon.networks.trees import ROOT, build_network
from lexicon.ngram.arpa import read_arpa
from lexicon.ngram.estimate import from_counts, from_sentences
from lexicon.ngram.listing import NEVER, Listing, unigrams
from lexicon.ngram.sphinx import is_sphinx, read_sphinx
from lexicon.ngram.table import Ngrams, build_table
from lexicon.readers.pronunciations import Pronunciation, read_pronunciations
from lexicon.readers.wordlists import read_counts, read_sentences, read_words

ENGLISH = "en"
"""In place of a file: the dictionary, or the trigrams, of the built-in English model."""

_SPELLING_EXAMPLES = 40_000


@dataclass(frozen=True)
class Recipe:
    pronunciations: Sequence[FilePath] = ()
    ngrams: FilePath | None = None  # an ARPA or Sphinx file
    words: Sequence[FilePath] = ()
    counts: Sequence[FilePath] = ()
    texts: Sequence[FilePath] = ()
    order: int = 3  # of a model estimated from texts
    encoding: str | None = None
    vocabulary: Sequence[str] = ()  # more words, as if from a file of `words`


@dataclass(frozen=True)
class Lexicon:
    listing: Listing
    pronunciations: list[Pronunciation]

    @property
    def words(self) -> list[str]:
        return [word for word in self.listing.words if not is_marker(word)]


def read_lexicon(recipe: Recipe) -> Lexicon:
    if sum(map(bool, (recipe.ngrams, recipe.counts, recipe.texts))) > 1:
        raise LexchartError("probabilities come from one of --ngrams, --counts and --text")
    own = [
        row
        for path in recipe.pronunciations
        if path != ENGLISH
        for row in read_pronunciations(path, recipe.encoding)
        if not is_marker(row.word)
    ]
    listed = [word for path in recipe.words for word in read_words(path, recipe.encoding)]
    listed += recipe.vocabulary
    listing = _language_model(recipe)
    known = listing.words if listing else []
    own = _respelled(own, [*known, *listed])
    vocabulary = list(dict.fromkeys([*listed, *(row.word for row in own)]))
    if listing:
        listing = _with_words(listing, vocabulary)
    elif vocabulary:
        listing = from_counts({(word,): 1 for word in vocabulary})
    else:
        raise LexchartError(
            "no words to build from; give --pronunciations, --words, --counts, --text or --ngrams"
        )
    if ENGLISH in recipe.pronunciations:
        own += _borrowed(set(listing.words) - {row.word for row in own})
    return Lexicon(listing, _without_stress(own))


def build_model(lexicon: Lexicon, name: str, closed: bool = False) -> Model:
    """A closed model has no spelled route and makes no numbers, so it has only its own words."""
    parts = {"ngram": build_table(lexicon.listing)}
    ngrams = Ngrams(parts["ngram"])
    parts["letters"] = letter_network(ngrams, closed)
    if lexicon.pronunciations:
        parts["phones"] = _phone_network(lexicon.pronunciations, ngrams, closed)
    return Model(name, parts)


def _phone_network(pronunciations: list[Pronunciation], ngrams: Ngrams, closed: bool) -> Part:
    stored = stored_entries(pronunciations, ngrams)
    examples = [entry.symbols for entry in stored[:: 1 + len(stored) // _SPELLING_EXAMPLES]]
    spelling = Spelling(examples, start_cost=9.0, end_cost=2.0, symbol_cost=1.0)
    return build_network({ROOT: stored}, None if closed else spelling)


def _language_model(recipe: Recipe) -> Listing | None:
    if recipe.ngrams == ENGLISH:
        return read_sphinx(pocketsphinx_file("en-us.lm.bin"))
    if recipe.ngrams and is_sphinx(recipe.ngrams):
        return read_sphinx(recipe.ngrams)
    if recipe.ngrams:
        return read_arpa(recipe.ngrams, recipe.encoding)
    if recipe.texts:
        written = not recipe.pronunciations
        sentences = (read_sentences(path, recipe.encoding, written) for path in recipe.texts)
        return from_sentences(chain.from_iterable(sentences), recipe.order)
    if recipe.counts:
        counts: dict[tuple[str, ...], float] = defaultdict(float)
        for path in recipe.counts:
            for gram, times in read_counts(path, recipe.encoding).items():
                counts[gram] += times
        return from_counts(counts)
    return None


def _with_words(listing: Listing, vocabulary: Iterable[str]) -> Listing:
    """New words are as likely as the rarest known one, and all together no likelier than 5%."""
    known = set(listing.words)
    new = [word for word in vocabulary if word not in known]
    if not new:
        return listing
    first, *higher = listing.orders
    rarest = first.log10.min(where=first.log10 > NEVER, initial=np.log10(0.05 / len(new)))
    log10 = np.append(first.log10, np.full(len(new), rarest))
    backoff = np.pad(first.backoff, (0, len(new)))
    return Listing([*listing.words, *new], [unigrams(log10, backoff), *higher])


def _respelled(rows: list[Pronunciation], words: Iterable[str]) -> list[Pronunciation]:
    """A dictionary and a language model often differ in case; the model's spellings are kept."""
    spellings = _by_lower_case(words)
    pronounced = {row.word for row in rows}
    respelled = []
    for row in rows:
        others = [
            w for w in spellings.get(row.word.lower(), ()) if w == row.word or w not in pronounced
        ]
        respelled += [row._replace(word=word) for word in others] or [row]
    return respelled


def _borrowed(words: set[str]) -> list[Pronunciation]:
    spellings = _by_lower_case(sorted(words))
    english = read_pronunciations(pocketsphinx_file("cmudict-en-us.dict"))
    return [row._replace(word=word) for row in english for word in spellings.get(row.word, ())]


def _by_lower_case(words: Iterable[str]) -> dict[str, list[str]]:
    spellings = defaultdict(list)
    for word in dict.fromkeys(words):
        spellings[word.lower()].append(word)
    return spellings


def _without_stress(rows: list[Pronunciation]) -> list[Pronunciation]:
    """ARPAbet as the profiles know it: in capitals, and without stress digits."""
    phones = {phone for row in rows for phone in row.phones}
    bare = {phone: re.sub(r"[012]$", "", phone.upper()) for phone in phones}
    arpabet = {phone for phone in phones if arpabet_base(bare[phone])}
    # Most single letters are IPA as well, and a Kaldi list has phones for noise.
    is_arpabet = any(len(phone) > 1 for phone in arpabet) and len(arpabet) >= 0.8 * len(phones)
    likeliest: dict[tuple[str, tuple[str, ...]], float] = {}
    for word, spoken, probability in rows:
        key = word, tuple(map(bare.__getitem__, spoken)) if is_arpabet else spoken
        likeliest[key] = max(probability, likeliest.get(key, 0))
    return [Pronunciation(word, spoken, share) for (word, spoken), share in likeliest.items()]
