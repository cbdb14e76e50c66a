"""How a letter network is best searched for text. It is kept in the network's header."""

from typing import NamedTuple

from lexicon.model.parts import Part, require


class Tuning(NamedTuple):
    blend: float = 0.2
    """The share of a word's own prior that is mixed with its n-gram probability."""
    beam: float = 13.0
    built_cost: float = 1.0
    other_form: float = 0.0
    """What it costs to read a letter that the network has as the same one without its accent."""


def read_tuning(part: Part) -> Tuning:
    tuning = Tuning(*map(float, part.meta.get("tuning", ())))
    require(
        0 <= tuning.blend <= 1 and tuning.beam > 0 and abs(tuning.built_cost) < 99, "its tuning"
    )
    require(tuning.other_form >= 0, "its tuning")
    return tuning
