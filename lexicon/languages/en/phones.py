"""The English network for phonemes: CMUdict's words, the words built from morphs, and spelling."""

import math

from lexicon.installed import pocketsphinx_file, word_frequencies
from lexicon.model import Model
from lexicon.model.parts import Part

NEEDS = ("ngram", "morphology")

# A word that the trigram model lacks is rarer in speech than its frequency in text suggests.
UNCOUNTED_PENALTY = 1.0
MIN_FREQUENCY = 2e-9


def build(model: Model) -> Part:
    from lexicon.morphology.tables.morphology import TableMorphology
    from lexicon.networks.network import NO_WORD
    from lexicon.networks.spelled import Spelling
    from lexicon.networks.stored import stored_entries
    from lexicon.networks.trees import ROOT, build_network
    from lexicon.ngram.table import Ngrams
    from lexicon.readers.pronunciations import read_pronunciations

    dictionary = pocketsphinx_file("cmudict-en-us.dict")
    stored = stored_entries(read_pronunciations(dictionary), model.view("ngram", Ngrams))
    frequencies = word_frequencies("en")
    for number, entry in enumerate(stored):
        if entry.word == NO_WORD:
            frequency = frequencies.get(entry.label, MIN_FREQUENCY)
            stored[number] = entry._replace(cost=UNCOUNTED_PENALTY - math.log(frequency))
    del frequencies  # 40 MB, and the peak is still to come

    sublexicons = TableMorphology(model.part("morphology")).sublexicons("phones")
    sublexicons[ROOT] = stored + sublexicons[ROOT]
    spelling = Spelling(
        [entry.symbols for entry in stored[::4]], start_cost=9.0, end_cost=2.0, symbol_cost=1.0
    )
    return build_network(sublexicons, spelling)
