"""The models behind `build_ctcdecoder`: from an ARPA file and unigrams, or from no language."""

import os
from collections.abc import Collection
from pathlib import Path

from lexicon.build import make_model
from lexicon.model import Model, load_model
from lexicon.model.parts import Part
from lexicon.morphology import has_morphology, morphology_parts
from lexicon.networks.spelled import Spelling
from lexicon.networks.trees import ROOT, build_network
from lexicon.ngram.table import NO_CONTEXT, NO_WORD
from recognizer.engine.shape_costs import LETTER_BONUS

_OWN_MAGIC = b"LEXCHART"


def language_model(
    source: str | os.PathLike[str] | None, unigrams: Collection[str] | None
) -> Model:
    if source and _is_model(Path(source)):
        return load_model(source)
    words = [word for row in unigrams or () for word in row.split()]
    return make_model(ngrams=source, vocabulary=words)


def _is_model(path: Path) -> bool:
    """A lexchart file, or what can only be a built-in model's name."""
    if not path.is_file():
        return not path.suffix and len(path.parts) == 1
    with path.open("rb") as file:
        return file.read(len(_OWN_MAGIC)) == _OWN_MAGIC


def flat_model(letters: str) -> Model:
    """Any spelling is a word, and none is likelier than another."""
    known = sorted({one.lower() for one in letters if one.isalpha() and len(one.lower()) == 1})
    part = build_network({ROOT: []}, Spelling([known], order=1, start_cost=0.0))
    part.arrays["arcs"]["cost"] = LETTER_BONUS
    part.arrays["entries"]["cost"] = 0.0
    return Model("no language", {"letters": part})


def without_boundaries(model: Model) -> Model:
    """Its letters, with an n-gram model in which no sentence starts or ends."""
    if not model.has("ngram"):
        return model
    ngrams = model.part("ngram")
    parts = {
        "letters": model.part("letters"),
        "ngram": Part(ngrams.meta | {"start": NO_CONTEXT, "last_word": NO_WORD}, ngrams.arrays),
        **(morphology_parts(model) if has_morphology(model) else {}),
    }
    return Model(model.name, parts)
