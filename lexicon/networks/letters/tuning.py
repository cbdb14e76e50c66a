"""How a letter network is best searched for text. It is kept in the network's header."""

from typing import NamedTuple

from lexicon.model.parts import Part, require


class Tuning(NamedTuple):
    blend: float = 0.2
    """The share of a word's own prior that is mixed with its n-gram probability."""
    beam: float = 13.0
    built_cost: float = 1.0


def read_tuning(part: Part) -> Tuning:
    tuning = Tuning(*map(float, part.meta.get("tuning", ())))
    require(
        0 <= tuning.blend <= 1 and tuning.beam > 0 and abs(tuning.built_cost) < 99, "its tuning"
    )
    return tuning
