"""Find the morphs of a written word: a best-first walk through the joins and the spelling rules.

This is the search's built route for one word whose letters are certain. Each (place, continuation
class, rule state) is expanded at most `limit` times, so the work is linear in the word's length.
"""

import heapq
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache, partial
from itertools import count
from typing import NamedTuple

from lexicon.morphology.morph import END, ListedMorph
from lexicon.morphology.tables.inventory import Inventory
from lexicon.morphology.tables.joiner import RuleState
from lexicon.networks.trees import ROOT


class Path(NamedTuple):
    morphs: tuple[ListedMorph, ...]
    surfaces: tuple[str, ...]


class _Point(NamedTuple):
    place: int
    after: str
    state: RuleState | None


class _Step(NamedTuple):
    surface: str
    morph: ListedMorph
    cost: float
    state: RuleState


class Parser:
    def __init__(self, inventory: Inventory) -> None:
        self._inventory = inventory
        self._affixes = lru_cache(maxsize=4096)(self._find_affixes)

    def parse(self, word: str, limit: int, spoken: bool = False) -> Iterator[Path]:
        """Up to `limit` parses, cheapest first; if `spoken`, only of morphs that have sounds."""
        stems_at = cache(partial(self._inventory.stems_at, word))
        order = count()
        agenda = [(0.0, next(order), _Point(0, ROOT, None), Path((), ()))]
        expanded: Counter[_Point] = Counter()
        finished = _Point(len(word), END, None)
        while agenda and expanded[finished] < limit:
            cost, _, point, path = heapq.heappop(agenda)
            expanded[point] += 1
            place, after, state = point
            if point == finished:
                yield path
            elif expanded[point] <= limit:
                ending = self._inventory.joins.get(after, {}).get(END)
                if place == len(word) and state and state.ends and ending is not None:
                    heapq.heappush(agenda, (cost + ending, next(order), finished, path))
                # The rules may swallow an affix whole, so those without letters are always tried.
                by_initial = self._affixes(after, state)
                affixes = [
                    s
                    for key in dict.fromkeys((word[place : place + 1], ""))
                    for s in by_initial.get(key, ())
                ]
                stems = stems_at(place) if state is None or state.initials else []
                for surface, morph, added, left in affixes + self._steps(after, state, stems):
                    if word.startswith(surface, place) and (morph.sounds or not spoken):
                        reached = _Point(place + len(surface), morph.continuation, left)
                        longer = Path((*path.morphs, morph), (*path.surfaces, surface))
                        heapq.heappush(agenda, (cost + added, next(order), reached, longer))

    def _find_affixes(self, after: str, state: RuleState | None) -> dict[str, list[_Step]]:
        """The affixes that may come next, by their first letter."""
        found: dict[str, list[_Step]] = {}
        for step in self._steps(after, state, self._inventory.affixes.values()):
            found.setdefault(step.surface[:1], []).append(step)
        return found

    def _steps(
        self, after: str, state: RuleState | None, morphs: Iterable[ListedMorph]
    ) -> list[_Step]:
        joins, extend = self._inventory.joins.get(after, {}), self._inventory.spelling.extend
        return [
            _Step("".join(variant.surface), morph, cost + morph.cost + variant.cost, variant.state)
            for morph in morphs
            if (cost := joins.get(morph.target)) is not None
            for variant in extend(state, morph.lexical, morph.starts_afresh)
        ]
