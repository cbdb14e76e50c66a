"""The English trigram model, from the pocketsphinx package."""

from lexicon.installed import pocketsphinx_file
from lexicon.model import Model
from lexicon.model.parts import Part

NEEDS = ()


def build(model: Model) -> Part:
    from lexicon.ngram.sphinx import read_sphinx
    from lexicon.ngram.table import build_table

    return build_table(read_sphinx(pocketsphinx_file("en-us.lm.bin")))
