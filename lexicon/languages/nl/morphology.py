"""Dutch morphology, for letters: the tables beside this file and wordfreq's frequencies."""

from pathlib import Path
from typing import TYPE_CHECKING

from lexicon.installed import word_frequencies
from lexicon.model import Model
from lexicon.model.parts import Part

if TYPE_CHECKING:
    from lexicon.morphology.tables.source import SourceTables

NEEDS = ()

TABLES = Path(__file__).parent / "tables"
UNSEEN_FREQUENCY = 5e-9


def build(model: Model) -> Part:
    from lexicon.morphology.tables.source import read_tables

    return build_from(read_tables(TABLES))


def build_from(tables: "SourceTables") -> Part:
    from lexicon.morphology.tables.build import build_morphology

    frequencies = word_frequencies("nl")
    return build_morphology(tables, lambda form: frequencies.get(form, UNSEEN_FREQUENCY), {})
