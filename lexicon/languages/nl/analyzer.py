"""The Dutch analyzer: the tables that scripts/learn/analyzer.py learned, and the morphology."""

from pathlib import Path
from typing import TYPE_CHECKING

from lexicon.model import Model
from lexicon.model.parts import Part

if TYPE_CHECKING:
    from lexicon.morphology.learned.dictionary import Dictionary

NEEDS = ("morphology",)

LEARNED = Path(__file__).parent / "learned"


def dictionary(model: Model) -> "Dictionary":
    from lexicon.morphology.learned.dictionary import Dictionary
    from lexicon.morphology.learned.pcfg.categories import WordSyntax
    from lexicon.morphology.tables.morphology import TableMorphology

    # Van Beurden's order, as MORPA has it: verbs are made first, then adjectives, then nouns.
    syntax = WordSyntax(
        open_classes=("N", "V", "A"),
        minor=("Adv", "Conj", "Det", "Interj", "Pron"),
        levels={"V": 1, "A": 2, "N": 3},
        recursive=("N",),
    )
    return Dictionary(syntax, list(model.view("morphology", TableMorphology)))


def build(model: Model) -> Part:
    from lexicon.morphology.learned.shipped import read_learned

    return read_learned(LEARNED, "nl", dictionary(model)).to_part()
