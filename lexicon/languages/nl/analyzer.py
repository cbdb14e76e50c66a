"""The Dutch analyzer: the tables that scripts/learn_analyzer.py learned, and the morphology."""

from pathlib import Path
from typing import TYPE_CHECKING

from lexicon.model import Model
from lexicon.store import Part

if TYPE_CHECKING:
    from lexicon.learning.dictionary import Dictionary

SOURCES = ("languages/nl/learned/*", "learning/*.py", "wordgrammar/*.py")
NEEDS = ("morphology",)

LEARNED = Path(__file__).parent / "learned"


def dictionary(model: Model) -> "Dictionary":
    from lexicon.learning.dictionary import Dictionary
    from lexicon.morphology.morphology import Morphology
    from lexicon.wordgrammar.categories import WordSyntax

    # Van Beurden's order, as MORPA has it: verbs are made first, then adjectives, then nouns.
    syntax = WordSyntax(
        open_classes=("N", "V", "A"),
        minor=("Adv", "Conj", "Det", "Interj", "Pron"),
        levels={"V": 1, "A": 2, "N": 3},
        recursive=("N",),
    )
    return Dictionary(syntax, list(model.view("morphology", Morphology)))


def build(model: Model) -> Part:
    from lexicon.learning.shipped import read_learned

    return read_learned(LEARNED, "nl", dictionary(model)).to_part()
