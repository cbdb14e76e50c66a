"""The Dutch network for letters: wordfreq's words, and the morphology that builds compounds."""

from lexicon.model import Model
from lexicon.store import Part

SOURCES = ("letters/*.py", "trees.py", "spelled.py", "network.py")
NEEDS = ("morphology",)

_SUFFIXES = {"e": 3.0, "de": 6.5, "ste": 4.0}
_ENDINGS = ("'s", ".nl", ".be", ".com", ".org", ".net", ".eu")


def build(model: Model) -> Part:
    from wordfreq import get_frequency_dict

    from lexicon.letters.network import Writing, assemble
    from lexicon.letters.numbers import NumberStyle
    from lexicon.letters.words import frequency_entries, with_accident_costs
    from lexicon.morphology import Morphology
    from lexicon.ngram.table import Ngrams

    ngrams = Ngrams.none()
    writing = Writing(
        NumberStyle(".", ",.", _SUFFIXES), _ENDINGS, spelled_start=5.0, spelled_end=0.0
    )
    built = model.view("morphology", Morphology).sublexicons("letters")
    words = with_accident_costs(frequency_entries(get_frequency_dict("nl"), ngrams))
    return assemble(words, ngrams, built, writing)
