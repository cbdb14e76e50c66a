"""Morphs and the ways they join: from tables, from a lexc grammar, or learned from examples.

All three are a `Morphology`, and `morphology_of` gives a model's. Only this file knows which parts
of a model hold which kind. A kind's code and parts are loaded when it is first asked for.
"""

from lattice.errors import LexchartError
from lexicon.model import Model
from lexicon.model.parts import Part
from lexicon.morphology.interface import PIECE, Morphology, Parse

__all__ = [
    "PIECE",
    "Morphology",
    "Parse",
    "has_morphology",
    "has_ranking",
    "morphology_of",
    "morphology_parts",
    "require_morphology",
]

_GRAMMAR, _TABLES, _LEARNED = _PARTS = "grammar", "morphology", "analyzer"


def has_morphology(model: Model) -> bool:
    return any(map(model.has, _PARTS))


def has_ranking(model: Model) -> bool:
    """Whether it has learned to rank analyses. Tables may have; a grammar has its own weights."""
    return model.has(_LEARNED) and not model.has(_GRAMMAR)


def require_morphology(model: Model, consequence: str = "") -> None:
    """Refuse a model that has none. `consequence` says what that means to the caller."""
    if not has_morphology(model):
        raise LexchartError(
            f"{consequence or 'this model has no morphology'}; add one with `lexchart build "
            "--morphology`, which takes en, nl, or a model from `lexchart compile` or "
            "`lexchart train`",
            model.name,
        )


def morphology_of(model: Model) -> Morphology:
    """The model's morphology, or an error that says how to add one."""
    require_morphology(model)
    if model.has(_GRAMMAR):
        from lexicon.morphology.lexc.lookup import Grammar

        return model.view(_GRAMMAR, Grammar)
    if model.has(_TABLES):
        from lexicon.morphology.tables.morphology import TableMorphology

        return model.view(_TABLES, TableMorphology)
    from lexicon.morphology.learned.morphology import LearnedMorphology

    return model.view(_LEARNED, LearnedMorphology)


def morphology_parts(model: Model) -> dict[str, Part]:
    """The parts that give another model the same morphology and ranking."""
    require_morphology(model)
    return {name: model.part(name) for name in _PARTS if model.has(name)}
