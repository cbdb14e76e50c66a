"""The English analyzer: the tables that scripts/learn/analyzer.py learned, and the morphology."""

from pathlib import Path
from typing import TYPE_CHECKING

from lexicon.model import Model
from lexicon.model.parts import Part

if TYPE_CHECKING:
    from lexicon.morphology.learned.dictionary import Dictionary

NEEDS = ("morphology",)

LEARNED = Path(__file__).parent / "learned"
OPEN_CLASSES = ("N", "V", "A", "Adv")
# The reward for each morph of a rare word. On eng.tsv, 0.6 to 1.0 do equally well.
RARE_MORPH = 0.8


def dictionary(model: Model) -> "Dictionary":
    from lexicon.morphology.learned.dictionary import Dictionary
    from lexicon.morphology.learned.pcfg.categories import WordSyntax
    from lexicon.morphology.tables.morphology import TableMorphology

    # English derives in any order (nation-al-ize-ation-al), so its classes have no levels.
    syntax = WordSyntax(OPEN_CLASSES, minor=("Aux", "Conj", "Det", "Interj", "Pron"))
    # A name takes the affixes of any noun.
    morphs = [
        morph._replace(category="N") if morph.category == "Name" else morph
        for morph in model.view("morphology", TableMorphology)
        if morph.is_stem or morph.takes != "Name"
    ]
    return Dictionary(syntax, morphs)


def build(model: Model) -> Part:
    from lexicon.morphology.learned.shipped import read_learned

    learned = read_learned(LEARNED, "en", dictionary(model))
    learned.ranking["rare_morph"] = RARE_MORPH
    return learned.to_part()
