"""Make a model from a user's files: an n-gram model, a morphology and networks of their words.

Every word of every file is in the vocabulary. One that the n-gram model lacks joins it as a rare
word. The English dictionary adds no words: it only lends pronunciations to those that have none.
"""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from lattice.bytefile import FilePath, naming
from lattice.errors import LexchartError
from lattice.labels import is_marker
from lattice.phones import arpabet_base
from lexicon.fitting.letters import fit_letters
from lexicon.fitting.morph_costs import Sublexicons
from lexicon.fitting.novelty import Novelty, judge_novelty
from lexicon.fitting.phones import fit_sounds, guess_sounds, phone_network, shares_phones
from lexicon.installed import pocketsphinx_file
from lexicon.model import Model, load_model
from lexicon.model.cache import no_collection
from lexicon.morphology import morphology_of, morphology_parts, require_morphology
from lexicon.morphology.learned.morphology import LearnedMorphology
from lexicon.ngram.arpa import read_arpa
from lexicon.ngram.estimate import from_counts, from_sentences
from lexicon.ngram.listing import NEVER, Listing, unigrams
from lexicon.ngram.sphinx import is_sphinx, read_sphinx
from lexicon.ngram.table import Ngrams, build_table
from lexicon.pronunciation.dictionary import Dictionary, cmudict
from lexicon.pronunciation.pronouncer import guess_missing
from lexicon.readers.pronunciations import Pronunciation, read_pronunciations
from lexicon.readers.wordlists import read_counts, read_sentences, read_words

Files = FilePath | Iterable[FilePath]

ENGLISH = "en"
"""In place of a file: the dictionary, or the trigrams, of the built-in English model."""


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
    morphology: FilePath | Model | None = None


@dataclass(frozen=True)
class Lexicon:
    listing: Listing
    pronunciations: list[Pronunciation]
    novelty: Novelty
    morphology: Model | None = None
    guessed: tuple[str, ...] = ()  # the words whose pronunciations come from their spelling

    @property
    def words(self) -> list[str]:
        return [word for word in self.listing.words if not is_marker(word)]


def make_model(
    *,
    text: Files = (),
    counts: Files = (),
    ngrams: FilePath | None = None,
    words: Files = (),
    vocabulary: Iterable[str] = (),
    pronunciations: Files = (),
    morphology: FilePath | Model | None = None,
    order: int = 3,
    closed: bool = False,
    encoding: str | None = None,
) -> Model:
    """Build a model in memory, as `lexchart build` does. `Model.save` writes it to a file.

    Args:
        text: A file of text with spaces between its words, or several.
        counts: Files of words or n-grams with their counts.
        ngrams: An ARPA or Sphinx file, or ``"en"``. Give one of these three, or none.
        words: Files with a word on each line.
        vocabulary: More words, as strings.
        pronunciations: Pronunciation lists; ``"en"`` borrows from CMUdict.
        morphology: ``"en"``, ``"nl"``, or a compiled or trained model, open or as a path.
        order: Of the n-gram model that is estimated from `text`.
        closed: Give out no word but those that are listed, or that the morphology builds.
        encoding: Of the files, if it is not to be guessed.
    """
    listed = vocabulary.split() if isinstance(vocabulary, str) else list(vocabulary)
    files = _paths(pronunciations), ngrams, _paths(words), _paths(counts), _paths(text)
    recipe = Recipe(*files, order, encoding, listed, morphology)
    return build_model(read_lexicon(recipe), "built", closed)


def _paths(files: Files) -> list[FilePath]:
    return [files] if isinstance(files, str | os.PathLike) else list(files)


def read_lexicon(recipe: Recipe) -> Lexicon:
    if sum(map(bool, (recipe.ngrams, recipe.counts, recipe.texts))) > 1:
        raise LexchartError("probabilities come from one of --ngrams, --counts and --text")
    morphology = _morphology(recipe)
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
    if not listing and not vocabulary:
        raise LexchartError(
            "no words to build from; give --pronunciations, --words, --counts, --text or --ngrams"
        )
    listing = listing or from_counts({(word,): 1 for word in vocabulary})
    novelty, listing = judge_novelty(listing), _with_words(listing, vocabulary)
    if ENGLISH in recipe.pronunciations:
        own += _borrowed(set(listing.words) - {row.word for row in own})
    own = _without_stress(own)
    guessed = _guessed(listing.words, own, ENGLISH in recipe.pronunciations)
    by_guess = tuple(dict.fromkeys(row.word for row in guessed))
    return Lexicon(listing, own + guessed, novelty, morphology, by_guess)


def build_model(lexicon: Lexicon, name: str, closed: bool = False) -> Model:
    """A closed model has no spelled route and makes no numbers: its words are listed or built."""
    return fit_model(lexicon, name, closed)[0]


def fit_model(lexicon: Lexicon, name: str, closed: bool = False) -> tuple[Model, float | None]:
    """The model, and the share of its words that its morphology builds, if that spells words."""
    source = lexicon.morphology
    parts = {"ngram": build_table(lexicon.listing), **(morphology_parts(source) if source else {})}
    ngrams = Ngrams(parts["ngram"])
    with no_collection():
        routes = _letter_routes(source) if source else ({}, [])
        letters = fit_letters(ngrams, lexicon.novelty, *routes, closed)
        parts["letters"] = letters.network
        if lexicon.pronunciations:
            built = _phone_route(lexicon, source, letters.built) if source else {}
            parts["phones"] = phone_network(lexicon.pronunciations, ngrams, built, closed)
    return Model(name, parts), letters.coverage


def _letter_routes(source: Model) -> tuple[Sublexicons, list[str]]:
    """A morphology's sub-lexicons, and the words that it was trained on."""
    morphology = morphology_of(source)
    if _writes_phones(source):
        return {}, []
    if not isinstance(morphology, LearnedMorphology):
        return morphology.sublexicons("letters"), []
    with naming(source.name):
        words = ["".join(morph.written for morph in word) for word in morphology.words]
    return morphology.sublexicons("letters"), words


def _phone_route(lexicon: Lexicon, source: Model, letters: Sublexicons) -> Sublexicons:
    try:
        sounds = morphology_of(source).sublexicons("phones")
    except LexchartError:  # it has no sounds
        sounds = {}
    if shares_phones(sounds, lexicon.pronunciations):
        return fit_sounds(sounds, lexicon.pronunciations, lexicon.novelty)
    if _writes_phones(source):
        raise LexchartError("this grammar writes other phones than the pronunciations", source.name)
    return guess_sounds(letters, Dictionary.of_list("new", lexicon.pronunciations))


def _writes_phones(source: Model) -> bool:
    return source.has("grammar") and bool(source.part("grammar").meta["arpabet"])


def _morphology(recipe: Recipe) -> Model | None:
    if not (given := recipe.morphology):
        return None
    source = given if isinstance(given, Model) else load_model(given)
    require_morphology(source, "this model has no morphology to lend")
    if _writes_phones(source) and not recipe.pronunciations:
        raise LexchartError("this grammar writes phones; give --pronunciations too", source.name)
    return source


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


def _guessed(words: Iterable[str], own: list[Pronunciation], english: bool) -> list[Pronunciation]:
    pronounced = {row.word for row in own}
    missing = [word for word in words if word not in pronounced and not is_marker(word)]
    if not missing or not (own or english):
        return []
    return guess_missing(missing, cmudict() if english else Dictionary.of_list("new", own))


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
