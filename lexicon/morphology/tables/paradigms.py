"""The inflected forms of a stem.

A paradigm is what the joins allow through inflections of the stem's own class, and what the
further endings add. A set of features has one *usual* expression: the irregular forms if there are
any, or else the cheapest spelling of the cheapest inflection. The rest are variants.
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from lexicon.morphology.morph import ListedMorph
from lexicon.morphology.tables.built_word import readings, tags
from lexicon.morphology.tables.inventory import Inventory
from lexicon.morphology.tables.joiner import RuleState

# Joins may loop; no language here stacks more inflections than this.
MAX_INFLECTIONS = 3
_FURTHER_COST = 3.0  # about that of a plural

Tags = tuple[str, ...]


class Cell(NamedTuple):
    """One form of a paradigm."""

    text: str
    morphs: tuple[ListedMorph, ...]
    surfaces: tuple[str, ...]
    features: Tags
    cost: float
    is_usual: bool


class _Tail(NamedTuple):
    """What follows the head in one form. Stems that leave the rules in one state share it."""

    cost: float
    spelling_cost: float
    features: Tags
    affixes: tuple[ListedMorph, ...]
    surfaces: tuple[str, ...]
    circumfix: ListedMorph | None


class Paradigms:
    def __init__(self, inventory: Inventory) -> None:
        self._inventory = inventory
        self._tails = lru_cache(1 << 12)(self._find_tails)
        self.features = cache(self._find_features)

    def of(self, base: Sequence[ListedMorph], word_class: str) -> list[Cell]:
        """The bare word, then its inflected forms. The last morph of `base` is the head."""
        *front, head = base
        irregular = [
            cell
            for form in (self._inventory.irregular_forms(head) if head.is_stem else ())
            for cell in self._cells([*front, form], word_class, set())
            if cell.is_usual
        ]
        taken = {frozenset(cell.features) for cell in irregular}
        return self._cells(base, word_class, taken) + irregular

    def _cells(
        self, base: Sequence[ListedMorph], word_class: str, taken: set[frozenset[str]]
    ) -> list[Cell]:
        head = base[-1]
        ways = self._inventory.spelling.ways(([m.lexical], m.starts_afresh) for m in base)
        found = [
            (tail.cost, cost + tail.spelling_cost, tuple(map("".join, surfaces)), tail)
            for cost, surfaces, state in ways
            for tail in self._tails(state, word_class, head.continuation, head.features)
        ]
        found.sort(key=lambda way: way[:2])
        cells = []
        for cost, _, surfaces, tail in found:
            morphs, surfaces = (*base, *tail.affixes), surfaces + tail.surfaces
            if tail.circumfix and not (len(base) > 1 and base[-2].kind == "prefix"):
                # It follows a particle (op-ge-beld), and gives way to a prefix (ver-teld).
                at = len(base) - 1 if head.is_stem else 0
                morphs = (*morphs[:at], tail.circumfix, *morphs[at:])
                surfaces = (*surfaces[:at], tail.circumfix.form, *surfaces[at:])
            features = frozenset(tail.features)
            is_usual = features not in taken and features.isdisjoint(head.lacks)
            taken.add(features)
            cells.append(Cell("".join(surfaces), morphs, surfaces, tail.features, cost, is_usual))
        return cells

    def _find_features(self, word_class: str, continuation: str) -> set[Tags]:
        """The sets of features that a continuation class has forms for."""
        head = ListedMorph("", "stem", word_class, continuation, "")
        return {features for _, features, _ in self._inflected((head,), word_class, 0.0)}

    def _find_tails(
        self, state: RuleState, word_class: str, continuation: str, features: Tags
    ) -> list[_Tail]:
        inventory, tails = self._inventory, []
        head = ListedMorph("", "stem", word_class, continuation, "", features)
        for (_, *affixes), wanted, cost in self._inflected((head,), word_class, 0.0):
            needed = [inventory.affixes[a.needs] for a in affixes if a.needs in inventory.affixes]
            rest = (([affix.lexical], False) for affix in affixes)
            for more, surfaces, last in inventory.spelling.ways(rest, state):
                if last.ends:
                    spelled, prefix = tuple(map("".join, surfaces)), next(iter(needed), None)
                    tails.append(_Tail(cost, more, wanted, tuple(affixes), spelled, prefix))
        return tails

    def _inflected(
        self, morphs: tuple[ListedMorph, ...], word_class: str, cost: float
    ) -> Iterator[tuple[tuple[ListedMorph, ...], Tags, float]]:
        inventory = self._inventory
        for features in readings(inventory, morphs):
            yield from self._further(morphs, word_class, features, cost)
        if len(morphs) <= MAX_INFLECTIONS:
            for name, join_cost in inventory.joins.get(morphs[-1].continuation, {}).items():
                affix = inventory.affixes.get(name)
                if affix and affix.kind == "inflection" and affix.takes == word_class:
                    yield from self._inflected((*morphs, affix), word_class, cost + join_cost)

    def _further(
        self, morphs: tuple[ListedMorph, ...], word_class: str, features: Tags, cost: float
    ) -> Iterator[tuple[tuple[ListedMorph, ...], Tags, float]]:
        yield morphs, features, cost
        if len(morphs) <= MAX_INFLECTIONS:
            for ending in self._inventory.further_endings.get((word_class, features), ()):
                longer, own = (*morphs, ending), tags(ending.features)
                yield from self._further(longer, word_class, own, cost + _FURTHER_COST)
