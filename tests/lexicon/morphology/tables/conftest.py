import pytest

from lexicon.model import load_model
from lexicon.morphology.tables.morphology import TableMorphology


@pytest.fixture(scope="session")
def english():
    return load_model("en").view("morphology", TableMorphology)
