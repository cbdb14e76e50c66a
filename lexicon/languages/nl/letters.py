"""The recipe for the Dutch letters. It is read at every start, so it imports little."""

from lexicon.model import Model
from lexicon.model.parts import Part

NEEDS = ("ngram", "morphology")


def build(model: Model) -> Part:
    from lexicon.languages.nl.letter_network import letter_network

    return letter_network(model)
