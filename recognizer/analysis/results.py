"""An analysis of a word, as callers see it."""

from typing import Any, NamedTuple

from lexicon.morphology.interface import Morphology, Parse, Span
from lexicon.morphology.learned.changes import Change
from lexicon.morphology.learned.knowledge import SCORES

# [category, form] for a morph, and [category, child, ...] for what is made of several.
Tree = list[Any]
# The same in prefix order: each node's category and its number of children.
Nodes = tuple[tuple[str, int], ...]


Morph = Span


class Origin(NamedTuple):
    """What an analysis needs to find its lemma, which few callers ask for."""

    word: str
    morphology: Morphology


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
        *("_analysis", "_endings", "_lemma", "_origin", "_spoken"),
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
        origin: Origin | None = None,
        endings: int = 0,
    ) -> None:
        self.score, self.category, self.features, self.nodes = score, category, features, nodes
        self._morphs, self._evidence = morphs, evidence
        self._irregular, self._stem = irregular, stem
        self._origin, self._endings = origin, endings
        self._lemma = self._analysis = ""
        self._spoken: tuple[str, ...] = ()

    def __reduce__(self) -> tuple[object, ...]:
        """A copy has its lemma, and no need of the model."""
        fields = self.score, self.morphs, self.category, self.features, self.nodes, self._evidence
        named = {"_lemma": self.lemma, "_analysis": self.analysis, "_spoken": self.spoken}
        return Analysis, fields, (None, named)

    def __repr__(self) -> str:
        forms = " + ".join(morph.form for morph in self.morphs)
        return f"<Analysis {forms}: {'+'.join((self.category, *self.features))}>"

    @property
    def morphs(self) -> tuple[Morph, ...]:
        morphs = self._morphs
        return morphs if isinstance(morphs, tuple) else morphs.morphs(self._stem)

    @property
    def lemma(self) -> str:
        """The form that a dictionary lists: *unhappy* for *unhappier*."""
        if not self._lemma and self._origin:
            self._lemma = self._origin.morphology.lemma(self._parse(self._origin), self._endings)
        return self._lemma or "".join(morph.form for morph in self.morphs)

    @property
    def analysis(self) -> str:
        """The string from which `generate` makes the word again: `unhappy+A+Comp`."""
        if not self._analysis and self._origin:
            parse = self._parse(self._origin, self.lemma)
            self._analysis = self._origin.morphology.analysis(parse)
        return self._analysis or self.lemma

    def _parse(self, origin: Origin, lemma: str = "") -> Parse:
        return Parse(origin.word, self.morphs, self.category, self.features, lemma=lemma)

    @property
    def spoken(self) -> tuple[str, ...]:
        """The forms to pronounce: *geese* is a form of *goose*, but has sounds of its own."""
        *front, last = [morph.form for morph in self.morphs]
        return self._spoken or (*front, self._irregular or last)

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
            "lemma": self.lemma,
            "analysis": self.analysis,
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
