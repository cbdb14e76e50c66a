"""Dutch morphology, for letters: the tables beside this file and wordfreq's frequencies."""

from pathlib import Path

from lexicon.model import Model
from lexicon.model.parts import Part

SOURCES = ("languages/nl/tables/*", "morphology/morph.py", "morphology/tables/*.py")
NEEDS = ()

TABLES = Path(__file__).parent / "tables"
UNSEEN_FREQUENCY = 5e-9


def build(model: Model) -> Part:
    from wordfreq import get_frequency_dict

    from lexicon.morphology.tables.build import build_morphology
    from lexicon.morphology.tables.source import read_tables

    frequencies = get_frequency_dict("nl")
    return build_morphology(
        read_tables(TABLES), lambda form: frequencies.get(form, UNSEEN_FREQUENCY), {}
    )
