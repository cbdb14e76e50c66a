"""An analysis of a word, as callers see it."""

from typing import Any, NamedTuple

from lexicon.morphology.learned.changes import Change
from lexicon.morphology.learned.knowledge import SCORES

# [category, form] for a morph, and [category, child, ...] for what is made of several.
Tree = list[Any]
# The same in prefix order: each node's category and its number of children.
Nodes = tuple[tuple[str, int], ...]


class Morph(NamedTuple):
    """An underlying form, and the letters of the word that it is written as."""

    form: str
    start: int
    end: int


class Division:
    """A word's segmentation, which its analyses share. Few are read, so morphs are made late."""

    __slots__ = ("_changes", "_layout", "_morphs", "_word")

    def __init__(self, word: str, layout: list[int], changes: list[Change]) -> None:
        """`layout` has the morphs' ends, and then the numbers of their changes."""
        self._word, self._layout, self._changes = word, layout, changes
        self._morphs: tuple[Morph, ...] = ()

    def morphs(self, stem: str) -> tuple[Morph, ...]:
        """A `stem` takes the place of the last form, which is an irregular one of it."""
        word, layout = self._word, self._layout
        if not self._morphs:
            morphs, start, depth = [], 0, len(layout) // 2
            capitals = word.isupper() and len(word) > 1
            for place in range(depth):
                end, (written, underlying) = layout[place], self._changes[layout[depth + place]]
                form = word[start : end - len(written)] + underlying
                morphs.append(Morph(form.upper() if capitals else form, start, end))
                start = end
            self._morphs = tuple(morphs)
        if not stem:
            return self._morphs
        *front, (_, start, end) = self._morphs
        return (*front, Morph(stem.upper() if word.isupper() and end > 1 else stem, start, end))


class Analysis:
    """One reading of a word. `score` is the log of its probability among the word's analyses."""

    __slots__ = (
        *("_evidence", "_irregular", "_morphs", "_stem"),
        *("category", "features", "nodes", "score"),
    )

    def __init__(
        self,
        score: float,
        morphs: tuple[Morph, ...] | Division,
        category: str,
        features: tuple[str, ...],
        nodes: Nodes,
        evidence: tuple[float, ...],
        irregular: str = "",
        stem: str = "",
    ) -> None:
        self.score, self.category, self.features, self.nodes = score, category, features, nodes
        self._morphs, self._evidence = morphs, evidence
        self._irregular, self._stem = irregular, stem

    def __repr__(self) -> str:
        forms = " + ".join(morph.form for morph in self.morphs)
        return f"<Analysis {forms}: {'+'.join((self.category, *self.features))}>"

    @property
    def morphs(self) -> tuple[Morph, ...]:
        morphs = self._morphs
        return morphs if isinstance(morphs, tuple) else morphs.morphs(self._stem)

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
