"""The English network for phonemes, from the CMUdict that comes with pocketsphinx."""

from lexicon.languages.installed import pocketsphinx_file
from lexicon.model import Model
from lexicon.store import Part

SOURCES = ("trees.py", "spelled.py", "stored.py", "network.py")
NEEDS = ("ngram",)


def build(model: Model) -> Part:
    from lexicon.ngram.table import Ngrams
    from lexicon.pronunciations import read_pronunciations
    from lexicon.spelled import Spelling
    from lexicon.stored import stored_entries
    from lexicon.trees import ROOT, build_network

    pronunciations = read_pronunciations(pocketsphinx_file("cmudict-en-us.dict"))
    stored = stored_entries(pronunciations, model.view("ngram", Ngrams))
    spelling = Spelling([entry.symbols for entry in stored[::4]], start_cost=9.0, end_cost=9.0)
    return build_network({ROOT: stored}, spelling)
