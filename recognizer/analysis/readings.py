"""From the kernel's candidates to analyses: categories, features and probabilities.

One candidate may be several analyses, since an ending can have several sets of features (*walked*)
and a stem can be an irregular form of another (*saw*).
"""

import math
from functools import lru_cache
from itertools import islice, product, takewhile
from operator import attrgetter
from typing import Any, NamedTuple

from lexicon.model.parts import Part
from lexicon.morphology.keys import form_keys
from lexicon.morphology.learned.changes import Change
from lexicon.morphology.learned.pcfg.categories import INFLECTION, Category
from lexicon.morphology.learned.pcfg.pcfg import label
from recognizer.analysis.ranking import Ranked
from recognizer.analysis.results import Analysis, Division, Nodes, Origin

PLAUSIBLE = math.log(1 / 200)  # beside the best analysis
_HOMOGRAPH = -3.0  # for a stem that is also another stem's irregular form: to saw, to found
_MOST_READINGS = 8


# A copy of what is in a `Ranked`: its candidates, best first, and its layouts.
Candidates = tuple[list[tuple[Any, ...]], list[int]]


def candidates_of(ranked: Ranked) -> Candidates:
    rows = sorted(ranked.candidates[: ranked.count].tolist(), reverse=True)
    return rows, ranked.layouts[: ranked.size].tolist()


class _Reading(NamedTuple):
    stem: str  # what an irregular form is a form of
    features: tuple[str, ...]
    odds: float = 0.0


class _Shape(NamedTuple):
    """All that follows from a tree without its forms."""

    category: str
    nodes: Nodes
    endings: tuple[str, ...]  # the labels of the last morphs, which give the features
    inflections: int  # how many of the last morphs are no part of the lemma


class Readings:
    """What turns the numbers of a model's analyzer part into names."""

    def __init__(self, part: Part) -> None:
        self._changes = [Change(*change) for change in part.meta["changes"]]
        self._categories = [Category(*category) for category in part.meta["categories"]]
        self._features: dict[str, dict[str, list[list[str]]]] = part.meta.get("features", {})
        forms = list({form for forms in self._features.values() for form in forms})
        self._forms = dict(zip(form_keys(forms).tolist(), forms, strict=True))
        self._shape = lru_cache(1 << 12)(self._read_tree)
        self._readings = lru_cache(1 << 12)(self._read_endings)

    def analyses(self, origin: Origin, candidates: Candidates, every: bool) -> list[Analysis]:
        """The plausible analyses, or `every` one, best first."""
        rows, layouts = candidates
        best, total = rows[0][0], 0.0
        found = []
        divisions: dict[int, tuple[Division, tuple[str | None, ...]]] = {}
        for row in rows:
            score, at, start, stop = row[:4]
            if score < best + PLAUSIBLE and not every:
                break
            if at not in divisions:
                depth = layouts[at]
                keys = at + 1 + 2 * depth
                forms = tuple(map(self._forms.get, layouts[keys : keys + depth]))
                divisions[at] = Division(origin.word, layouts[at + 1 : keys], self._changes), forms
            division, forms = divisions[at]
            category, nodes, endings, inflections = self._shape(tuple(layouts[start:stop]))
            for stem, features, odds in self._readings(category, endings, forms[-len(endings) :]):
                odds += score - best
                if odds >= PLAUSIBLE:
                    total += math.exp(odds)
                elif not every:
                    continue
                irregular = (stem and forms[-1]) or ""
                fields = odds, division, category, features, nodes, row[4:], irregular, stem
                found.append(Analysis(*fields, origin, inflections))
        found.sort(key=attrgetter("score"), reverse=True)
        log_total = math.log(total)
        for analysis in found:
            analysis.score -= log_total
        return found

    def marks(self, category: str, form: str, feature: str) -> bool:
        """Whether the language has such an inflection."""
        endings = self._features.get(label(Category(category, INFLECTION)), {})
        return ["", feature] in endings.get(form, ())

    def _read_tree(self, tree: tuple[int, ...]) -> _Shape:
        categories = [self._categories[~node if node < 0 else node] for node in tree]
        nodes = tuple((c.name, 0 if n < 0 else 2) for c, n in zip(categories, tree, strict=True))
        leaves = [c for c, node in zip(categories, tree, strict=True) if node < 0]
        if tree[0] >= 0 or (len(tree) == 1 and leaves[0].is_class):
            name = categories[0].name
        else:  # the morphs make no tree, so the last one is taken to be the head
            name = leaves[-1].gives
            nodes = ((name, len(leaves)), *nodes)
        count = len(list(takewhile(lambda leaf: leaf.role == INFLECTION, reversed(leaves))))
        # Segmented words alone do not tell an inflection from any other suffix.
        suffixes = len(list(takewhile(attrgetter("is_suffix"), reversed(leaves))))
        inflections = min(count if self._features else suffixes, len(leaves) - 1)
        return _Shape(name, nodes, tuple(map(label, leaves[-max(count, 1) :])), inflections)

    def _read_endings(
        self, category: str, endings: tuple[str, ...], forms: tuple[str | None, ...]
    ) -> list[_Reading]:
        unmarked = self._features.get(label(Category(f"{category}\\{category}", INFLECTION)), {})
        bare = [_tags(joined) for _, joined in unmarked.get("", [["", ""]])]
        choices = [
            (form and self._features.get(name, {}).get(form)) or [["", ""]]
            for name, form in zip(endings, forms, strict=True)
        ]
        irregular = any(stem not in ("", forms[-1]) for stem, _ in choices[-1])
        readings: list[_Reading] = []
        for choice in islice(product(*choices), _MOST_READINGS):
            stem = choice[-1][0]
            tags = tuple(dict.fromkeys(tag for _, joined in choice for tag in _tags(joined)))
            odds = _HOMOGRAPH if irregular and not stem else 0.0
            readings += [_Reading(stem, features, odds) for features in ([tags] if tags else bare)]
        if len(endings) == 1:  # Sg+Poss says all that Poss does
            readings = [r for r in readings if not any(_says_more(other, r) for other in readings)]
        return list(dict.fromkeys(readings))


def _says_more(one: _Reading, other: _Reading) -> bool:
    return one.stem == other.stem and set() < set(other.features) < set(one.features)


def _tags(joined: str) -> tuple[str, ...]:
    return tuple(joined.split("+")) if joined else ()
