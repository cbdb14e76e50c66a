"""English morphology: the tables beside this file, CMUdict's sounds and wordfreq's frequencies."""

from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from lexicon.installed import pocketsphinx_file, word_frequencies
from lexicon.model import Model
from lexicon.model.parts import Part

if TYPE_CHECKING:
    from lexicon.morphology.morph import ListedMorph
    from lexicon.morphology.tables.source import SourceTables

NEEDS = ()

TABLES = Path(__file__).parent / "tables"
UNSEEN_FREQUENCY = 5e-9
MIN_NAME_FREQUENCY = 3e-7
FLATTEN = 0.35
# From here on, stems are divided as they are felt; rarer ones by their history, as Wiktionary does.
EVERYDAY = 3e-6


def build(model: Model) -> Part:
    from lexicon.morphology.tables.source import read_tables

    return build_from(read_tables(TABLES))


def build_from(tables: "SourceTables") -> Part:
    from lexicon.morphology.tables.build import build_morphology
    from lexicon.readers.pronunciations import read_pronunciations

    frequencies = word_frequencies("en")
    pronunciations: dict[str, list[tuple[str, ...]]] = {}
    for word, phones, _ in read_pronunciations(pocketsphinx_file("cmudict-en-us.dict")):
        pronunciations.setdefault(word, []).append(phones)

    def frequency(form: str) -> float:
        return float(frequencies.get(form, UNSEEN_FREQUENCY))

    known = {morph.form for morph in tables.morphs}
    tables.morphs.extend(_names(pronunciations, known, frequency))
    return build_morphology(tables, frequency, pronunciations, FLATTEN, EVERYDAY)


def _names(
    listed: Collection[str], known: Collection[str], frequency: Callable[[str], float]
) -> Iterator["ListedMorph"]:
    """The commoner words of CMUdict that are neither in the tables nor inflected: mostly names."""
    from lexicon.morphology.morph import ListedMorph

    for word in listed:
        if word in known or len(word) < 3 or not word.isalpha():
            continue
        if frequency(word) >= MIN_NAME_FREQUENCY and not _is_inflected(word, known):
            yield ListedMorph(word, "stem", "Name", continuation="Name", lexical=word)


def _is_inflected(word: str, stems: Collection[str]) -> bool:
    for ending in "s", "ed", "ing", "est":
        if word.endswith(ending):
            rest = word.removesuffix(ending)
            bases = rest, rest + "e", rest[:-1], rest.removesuffix("e").removesuffix("i") + "y"
            return any(base in stems for base in bases)
    return False
