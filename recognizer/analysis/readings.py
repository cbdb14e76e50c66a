"""From the kernel's candidates to analyses: forms, features and probabilities.

One candidate may be several analyses, since an ending can have several sets of features (*walked*)
and a stem can be an irregular form of another (*saw*).
"""

import math
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from lexicon.learning.changes import Change
from lexicon.learning.keys import ABSENT
from lexicon.store import Part
from lexicon.wordgrammar.categories import INFLECTION, Category
from lexicon.wordgrammar.pcfg import label
from recognizer.analysis.ranking import Ranked
from recognizer.analysis.results import Analysis, Morph, flat_tree

Features = tuple[str, ...]
Reading = tuple[str, Features]  # the stem of an irregular form, or nothing, and the features

_LATER = 1e-3  # keeps the alternatives of one candidate in their order


class _Shape(NamedTuple):
    """All that follows from a tree without its forms."""

    category: str
    nodes: tuple[tuple[str, int], ...]
    endings: tuple[tuple[int, str], ...]  # the place and label of each morph that gives features
    bare: tuple[Features, ...]


class Readings:
    """What turns the numbers of a model's analyzer part into names."""

    def __init__(self, part: Part) -> None:
        self._changes = [Change(*change) for change in part.meta["changes"]]
        self._categories = [Category(*category) for category in part.meta["categories"]]
        self._features: dict[str, dict[str, list[list[str]]]] = part.meta.get("features", {})
        classes = [forms for name, forms in self._features.items() if Category(name).is_class]
        self.irregular = frozenset().union(*classes)
        self._regular = {f for forms in classes for f, known in forms.items() if ["", ""] in known}
        self._shape = lru_cache(1 << 12)(self._read_tree)
        self._readings = lru_cache(1 << 12)(self._read_endings)

    def analyses(self, word: str, folded: str, ranked: Ranked) -> list[Analysis]:
        layouts = ranked.layouts[: ranked.size].tolist()
        candidates = ranked.candidates[: ranked.count].tolist()
        best = max(candidates)[0]
        if folded in self.irregular:
            candidates = self._trust_listing(folded, candidates, best)
            best = max(candidates)[0]
        found = []
        divisions: dict[tuple[int, ...], tuple[Morph, ...]] = {}
        for score, category, depth, at, *evidence in candidates:
            if category == ABSENT and score < best:
                continue  # the grammar rejects it, and nothing else outweighs that
            division = tuple(layouts[at : at + 2 * depth])
            if (morphs := divisions.get(division)) is None:
                morphs = divisions[division] = self._morphs(word, division)
            if category == ABSENT:
                found.append((score, morphs, "", (), flat_tree("", depth), evidence))
                continue
            shape = self._shape(tuple(layouts[at + 2 * depth : at + 4 * depth - 1]))
            for stem, features in self._alternatives(shape, morphs):
                named = (*morphs[:-1], morphs[-1]._replace(form=stem)) if stem else morphs
                found.append((score, named, shape.category, features, shape.nodes, evidence))
                score -= _LATER
        found.sort(key=lambda row: -row[0])
        total = best + math.log(sum(math.exp(row[0] - best) for row in found))
        return [
            Analysis(morphs, category, features, score - total, nodes, tuple(evidence))
            for score, morphs, category, features, nodes, evidence in found
        ]

    def _trust_listing(self, word: str, candidates: list[tuple], best: float) -> list[tuple]:
        """A listed irregular form is a word whatever its letters suggest: not child + ren."""
        whole = max(score for score, _, depth, *_ in candidates if depth == 1)
        lift = best - whole + (-1 if word in self._regular else 1)
        return [(c[0] + max(lift, 0), *c[1:]) if c[2] == 1 else c for c in candidates]

    def _morphs(self, word: str, division: tuple[int, ...]) -> tuple[Morph, ...]:
        morphs, start = [], 0
        for end, change in zip(division[::2], division[1::2], strict=True):
            if change:
                written, underlying = self._changes[change]
                tail = underlying.upper() if word.isupper() else underlying
                morphs.append(Morph(word[start : end - len(written)] + tail, start, end))
            else:
                morphs.append(Morph(word[start:end], start, end))
            start = end
        return tuple(morphs)

    def _alternatives(self, shape: _Shape, morphs: tuple[Morph, ...]) -> list[Reading]:
        forms = tuple([(name, morphs[place].form.lower()) for place, name in shape.endings])
        return self._readings(forms, shape.bare)

    def _read_tree(self, tree: tuple[int, ...]) -> _Shape:
        categories = [self._categories[~node if node < 0 else node] for node in tree]
        nodes = tuple((c.name, 0 if n < 0 else 2) for c, n in zip(categories, tree, strict=True))
        leaves = [c for c, node in zip(categories, tree, strict=True) if node < 0]
        head = max(n for n, leaf in enumerate(leaves) if not (leaf.is_suffix and leaf.role))
        places = range(head + 1, len(leaves)) or [head]
        name = categories[0].name
        bare = self._features.get(label(Category(f"{name}\\{name}", INFLECTION)), {}).get("", [])
        endings = tuple((place, label(leaves[place])) for place in places)
        return _Shape(name, nodes, endings, tuple(_tags(joined) for _, joined in bare) or ((),))

    def _read_endings(
        self, endings: tuple[tuple[str, str], ...], bare: tuple[Features, ...]
    ) -> list[Reading]:
        choices = [self._features.get(name, {}).get(form, [["", ""]]) for name, form in endings]
        readings: list[Reading] = []
        for choice in product(*choices):
            tags = tuple(dict.fromkeys(tag for _, joined in choice for tag in _tags(joined)))
            readings += [(choice[0][0], tags)] if tags else [("", tags) for tags in bare]
        return list(dict.fromkeys(readings))[:8]


def _tags(joined: str) -> Features:
    return tuple(joined.split("+")) if joined else ()
