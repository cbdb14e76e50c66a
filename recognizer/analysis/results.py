"""An analysis of a word, as callers see it."""

from typing import Any, NamedTuple

from lexicon.learning.knowledge import SCORES

# [category, form] for a morph, and [category, child, ...] for what is made of several.
Tree = list[Any]


class Morph(NamedTuple):
    """An underlying form, and the letters of the word that it is written as."""

    form: str
    start: int
    end: int


class Analysis(NamedTuple):
    morphs: tuple[Morph, ...]
    category: str
    features: tuple[str, ...]
    score: float
    """The natural log of its probability among the word's analyses."""
    nodes: tuple[tuple[str, int], ...]
    """The tree in prefix order: each node's category and its number of children."""
    evidence: tuple[float, ...]
    """The values of `scores`."""

    @property
    def scores(self) -> dict[str, float]:
        """What the ranking weighed, by name. A compiled grammar has only the first."""
        return dict(zip(SCORES, self.evidence, strict=False))

    @property
    def tree(self) -> Tree:
        forms = [morph.form for morph in self.morphs]
        made: list[Tree] = []
        for category, children in reversed(self.nodes):
            below = [made.pop() for _ in range(children)] if children else [forms.pop()]
            made.append([category, *below])
        return made[0]

    def as_dict(self) -> dict[str, Any]:
        return {
            "morphs": [{"form": form, "start": a, "end": b} for form, a, b in self.morphs],
            "category": self.category,
            "features": list(self.features),
            "tree": self.tree,
            "score": round(self.score, 4),
            "scores": {name: round(value, 4) for name, value in self.scores.items()},
        }


def flat_tree(category: str, morph_count: int) -> tuple[tuple[str, int], ...]:
    """The nodes for morphs whose structure is not known."""
    return (
        ((category, 0),)
        if morph_count == 1
        else ((category, morph_count), *[("", 0)] * morph_count)
    )
