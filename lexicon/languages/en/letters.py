"""The English network for letters: wordfreq's words, the trigram model's, and the morphology."""

from lexicon.installed import word_frequencies
from lexicon.model import Model
from lexicon.model.parts import Part

NEEDS = ("ngram", "morphology")

_SUFFIXES = {"1st": 2.0, "2nd": 2.0, "3rd": 2.0, "th": 2.5, "s": 4.0, "k": 6.0, "m": 6.0}
_ENDINGS = ("'s", "'d", "'ll", ".com", ".org", ".net", ".edu", ".gov", ".io", ".co", ".uk")
_RAREST = 2e-8  # below it, the list is mostly typos and words run together
_AFFIX_GAIN = 2.5


def build(model: Model) -> Part:
    from lexicon.morphology.tables.morphology import TableMorphology
    from lexicon.morphology.tables.text_costs import favour_affixes
    from lexicon.networks.letters.assembly import Writing, assemble, spelling_examples
    from lexicon.networks.letters.listed import frequency_entries, with_accident_costs
    from lexicon.networks.letters.numbers import NumberStyle
    from lexicon.networks.letters.tuning import Tuning
    from lexicon.networks.spelled import Spelling
    from lexicon.ngram.table import Ngrams

    ngrams = model.view("ngram", Ngrams)
    writing = Writing(NumberStyle(",", ".", _SUFFIXES), _ENDINGS, Tuning(beam=10.5, built_cost=2.0))
    words = list(with_accident_costs(frequency_entries(word_frequencies("en", _RAREST), ngrams)))
    morphology = TableMorphology(model.part("morphology"))
    built = favour_affixes(morphology.sublexicons("letters"), list(morphology), _AFFIX_GAIN)
    spelling = Spelling(spelling_examples(words), start_cost=4.0, end_cost=0.0, symbol_cost=0.15)
    return assemble(words, ngrams, built, writing, spelling)
