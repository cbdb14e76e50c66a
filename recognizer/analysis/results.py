"""An analysis of a word, as callers see it."""

from collections.abc import Callable
from typing import Any, NamedTuple

from lexicon.learning.knowledge import SCORES

# [category, form] for a morph, and [category, child, ...] for what is made of several.
Tree = list[Any]
# The same in prefix order: each node's category and its number of children.
Nodes = tuple[tuple[str, int], ...]


class Morph(NamedTuple):
    """An underlying form, and the letters of the word that it is written as."""

    form: str
    start: int
    end: int


# A function that makes the morphs, and its arguments.
Deferred = tuple[Callable[[int, int, str], list[Morph]], int, int, str]


class Analysis:
    """One reading of a word. `score` is the log of its probability among the word's analyses."""

    __slots__ = ("_evidence", "_irregular", "_morphs", "category", "features", "nodes", "score")

    def __init__(
        self,
        score: float,
        morphs: list[Morph] | Deferred,
        category: str,
        features: tuple[str, ...],
        nodes: Nodes,
        evidence: tuple[float, ...],
        irregular: str = "",
    ) -> None:
        self.score, self.category, self.features, self.nodes = score, category, features, nodes
        # Few callers read more than the first analysis, so the morphs may be made on demand.
        self._morphs, self._evidence, self._irregular = morphs, evidence, irregular

    def __repr__(self) -> str:
        forms = " + ".join(morph.form for morph in self.morphs)
        return f"<Analysis {forms}: {'+'.join((self.category, *self.features))}>"

    @property
    def morphs(self) -> tuple[Morph, ...]:
        morphs = self._morphs
        if isinstance(morphs, tuple):
            divide, at, depth, stem = morphs
            morphs = self._morphs = divide(at, depth, stem)
        return tuple(morphs)

    @property
    def spoken(self) -> tuple[str, ...]:
        """The forms to pronounce: *geese* is a form of *goose*, but has sounds of its own."""
        *front, last = [morph.form for morph in self.morphs]
        return (*front, self._irregular or last)

    @property
    def scores(self) -> dict[str, float]:
        """What the ranking weighed, by name. A compiled grammar has only the first."""
        return dict(zip(SCORES, self._evidence, strict=False))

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
            "scores": self.scores,
        }


def flat_tree(category: str, morph_count: int) -> Nodes:
    """The nodes for morphs whose structure is not known."""
    return (
        ((category, 0),)
        if morph_count == 1
        else ((category, morph_count), *[("", 0)] * morph_count)
    )
