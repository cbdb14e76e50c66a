"""The n-gram model of a language with no text: a bigram of a few closed classes of words.

Counts alone take "ella" for "el la". This knows that one article does not follow another, nor end
a sentence. A language whose classes are not listed has all its words in the open class.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from lexicon.installed import word_frequencies
from lexicon.model import Model
from lexicon.model.parts import Part
from lexicon.networks.trees import Entry
from lexicon.ngram.listing import SENTENCE_END, SENTENCE_START, Grams, Listing, unigrams
from lexicon.ngram.table import Ngrams, build_table

NEEDS = ()

OPEN = "Open"
_CLASSES = ("Article", "Preposition", "Contracted", "And", "Pronoun", "Auxiliary", OPEN)
_SENTENCE_LENGTH = 20
# How much likelier each class, and last the end of a sentence, is after each class, and last after
# the start of one. Like the lists of words, these are model-labelled estimates, and not counts.
_LIFTS = np.array(
    [
        [0.03, 0.05, 0.03, 0.1, 0.05, 0.05, 1.0, 0.02],
        [5.0, 0.1, 0.03, 0.4, 0.3, 0.1, 1.0, 0.05],
        [0.02, 0.03, 0.03, 0.1, 0.03, 0.03, 1.0, 0.02],
        [1.5, 0.8, 0.8, 0.4, 3.0, 1.5, 1.0, 0.02],
        [0.2, 0.2, 0.2, 0.1, 2.0, 4.0, 1.0, 0.1],
        [1.8, 0.7, 0.7, 0.3, 0.7, 0.4, 1.0, 0.3],
        [0.9, 1.6, 1.6, 1.4, 1.0, 1.2, 1.0, 1.6],
        [2.5, 1.0, 0.7, 0.7, 3.0, 0.7, 1.0, 0.1],
    ]
)
_MEMBERS = {
    "de": (
        "der die das den dem des ein eine einen einem einer eines",
        "in an auf aus bei mit nach von vor zu für über unter um durch gegen ohne",
        "im am beim vom zum zur ins ans",
        "und oder aber dass wenn weil ob als wie der die das",
        "ich du er es wir man sich",
        "ist sind war waren hat haben hatte wird werden wurde kann",
    ),
    "es": (
        "el la los las lo un una unos unas su sus mi mis tu",
        "a de en con por para sin sobre entre hasta desde",
        "al del",
        "y e o u ni que pero si como",
        "se me te nos le les lo la los las no",
        "es son era fue ha han he había está",
    ),
    "fr": (
        "le la les l' un une des son sa ses ma mes mon ta tes ce cet cette ces",
        "à de d' en dans par pour sur avec sans sous",
        "au aux du des",
        "et ou ni mais que qu' qui si",
        "je j' tu il ils elle elles on ne n' se s' me m' te y c' le la les l' en",
        "est sont était a ont ai avait fut",
    ),
    "it": (
        "il lo la i gli le l' un uno una un'",
        "a di d' da in con su per tra fra",
        "al alla ai alle del della dei delle dal dalla nel nella sul sulla dell' all' nell'",
        "e ed o ma che se come",
        "si mi ti ci vi ne non lo la le c'",
        "è sono era fu ha hanno ho",
    ),
    "pt": (
        "o a os as um uma seu sua",
        "a de em com por para sem sobre entre",
        "ao aos à às do da dos das no na nos nas pelo pela",
        "e ou nem mas que se como",
        "se me te lhe não eu ele ela",
        "é são era foi tem está",
    ),
}
"""The words of each class but the open one. A word of two classes is shared evenly between them."""


def build(model: Model) -> Part:
    counts, masses = word_frequencies(model.name), Counter[str]()
    for word, names in _classes_of(model.name).items():
        masses.update(dict.fromkeys(names, counts.get(word.rstrip("'"), 0.0) / len(names)))
    closed = [masses[name] + 1e-9 for name in _CLASSES[:-1]]
    shares = np.array([*closed, 1 - sum(closed), 1 / _SENTENCE_LENGTH])
    shares /= shares.sum()
    following = shares * (_LIFTS if masses else np.ones_like(_LIFTS))
    following /= following.sum(axis=1, keepdims=True)
    pairs = np.argwhere(following).astype(np.int32)
    pairs[pairs[:, 0] == len(_CLASSES), 0] += 1  # the last row is the start's, not the end's
    log10 = np.log10(following.ravel()).astype(np.float32)
    # A spelled word has no number, so it pays the back-off weight. It is of the open class.
    as_open = following[:, -2] / shares[-2]
    first = unigrams(np.log10([*shares, 1e-99]), np.log10(np.insert(as_open, -1, 1.0)))
    names = [*_CLASSES, SENTENCE_END, SENTENCE_START]
    return build_table(Listing(names, [first, Grams(pairs, log10, np.zeros_like(log10))]))


def classified(entries: Iterable[Entry], language: str, ngrams: Ngrams) -> Iterator[Entry]:
    """Enter each word, and the last member of a compound, under its classes."""
    classes, shares = _classes_of(language), ngrams.unigram_costs.tolist()
    for entry in entries:
        if entry.continuation:
            yield entry
            continue
        names = classes.get(entry.label, (OPEN,))
        whole = entry.cost + entry.extra + math.log(len(names))
        for number in map(_CLASSES.index, names):
            share = shares[number]
            yield Entry(entry.symbols, entry.label, share, None, number, whole - share)


def _classes_of(language: str) -> Mapping[str, list[str]]:
    classes = defaultdict(list)
    for name, words in zip(_CLASSES, _MEMBERS.get(language, ()), strict=False):
        for word in words.split():
            classes[word].append(name)
    return classes
