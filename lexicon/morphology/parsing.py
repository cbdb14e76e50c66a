"""Find the morphs of a written word: a best-first walk through the joins and the spelling rules.

This is the search's built route for one word whose letters are certain. Each (place, continuation
class, rule state) is expanded at most `limit` times, so the work is linear in the word's length.
"""

import heapq
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import count
from typing import NamedTuple

from lexicon.morphology.inventory import Inventory
from lexicon.morphology.joiner import RuleState
from lexicon.morphology.morph import END, Morph, any_stem
from lexicon.trees import ROOT


class Parse(NamedTuple):
    morphs: tuple[Morph, ...]
    surfaces: tuple[str, ...]


class _Point(NamedTuple):
    place: int
    after: str
    state: RuleState | None


def parse(inventory: Inventory, word: str, limit: int, spoken: bool = False) -> Iterator[Parse]:
    """Up to `limit` parses, cheapest first; if `spoken`, only of morphs with a pronunciation."""
    stems_at = cache(lambda place: inventory.stems_at(word, place))
    order = count()
    agenda = [(0.0, next(order), _Point(0, ROOT, None), Parse((), ()))]
    expanded: Counter[_Point] = Counter()
    finished = _Point(len(word), END, None)
    while agenda and expanded[finished] < limit:
        cost, _, point, path = heapq.heappop(agenda)
        expanded[point] += 1
        if point == finished:
            yield path
        if point == finished or expanded[point] > limit:
            continue
        joins = inventory.joins.get(point.after, {})
        if point.place == len(word) and point.state and point.state.ends and END in joins:
            heapq.heappush(agenda, (cost + joins[END], next(order), finished, path))
        for morph, join_cost in _candidates(inventory, joins, stems_at(point.place)):
            if spoken and not morph.sounds:
                continue
            for variant in inventory.spelling.extend(
                point.state, morph.lexical, morph.starts_afresh
            ):
                surface = "".join(variant.surface)
                if word.startswith(surface, point.place):
                    total = cost + join_cost + morph.cost + variant.cost
                    reached = _Point(point.place + len(surface), morph.continuation, variant.state)
                    longer = Parse((*path.morphs, morph), (*path.surfaces, surface))
                    heapq.heappush(agenda, (total, next(order), reached, longer))


def _candidates(
    inventory: Inventory, joins: dict[str, float], stems: list[Morph]
) -> Iterator[tuple[Morph, float]]:
    for stem in stems:
        if (cost := joins.get(any_stem(stem.category))) is not None:
            yield stem, cost
    for name, cost in joins.items():
        if affix := inventory.affixes.get(name):
            yield affix, cost
