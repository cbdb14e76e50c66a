"""Compose morphs, joins and rules into the sub-lexicons that the search walks.

An entry is one variant of a morph. Its continuation is the sub-lexicon of everything that both
its continuation class and its rule state allow next, so the search never sees a transducer.
Suffixes are copied for each such pair; stems are not, since the rules start afresh before them.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from lexicon.morphology.morph import END, Joins, ListedMorph
from lexicon.morphology.tables.joiner import Joiner, RuleState
from lexicon.networks.trees import ROOT, Entry


class Item(NamedTuple):
    """A morph with its label and its lexical forms in the alphabet of the search."""

    morph: ListedMorph
    label: str
    alternatives: Sequence[Sequence[str]]


def compose(
    items: Sequence[Item], joins: Joins, joiner: Joiner, lone_stems: bool = False
) -> dict[str, list[Entry]]:
    """The sub-lexicons that words pass through, from ROOT on."""
    return _Composer(items, joins, joiner, lone_stems).run()


class _Composer:
    def __init__(
        self, items: Sequence[Item], joins: Joins, joiner: Joiner, lone_stems: bool
    ) -> None:
        self._lone_stems = lone_stems
        self._joins = joins
        self._joiner = joiner
        self._targets: dict[str, list[Item]] = {}
        for item in items:
            self._targets.setdefault(item.morph.target, []).append(item)
        self._names: dict[tuple[object, ...], str] = {}
        self._agenda: list[tuple[str, Iterator[Entry]]] = [(ROOT, self._root())]

    def run(self) -> dict[str, list[Entry]]:
        sublexicons = {}
        while self._agenda:
            name, entries = self._agenda.pop()
            sublexicons[name] = list(entries)
        return sublexicons

    def _name(self, key: tuple[object, ...], entries: Callable[[], Iterator[Entry]]) -> str:
        """The sub-lexicon for `key`, put on the agenda when it is first met."""
        name = self._names.get(key)
        if name is None:
            name = self._names[key] = f"{key[0]} {len(self._names)}"
            self._agenda.append((name, entries()))
        return name

    def _root(self) -> Iterator[Entry]:
        for target, cost in self._joins[ROOT].items():
            for item in self._targets.get(target, ()):
                yield from self._entries(item, None, cost, first=not self._lone_stems)

    def _entries(
        self, item: Item, state: RuleState | None, cost: float, first: bool = False
    ) -> Iterator[Entry]:
        morph = item.morph
        for symbols in item.alternatives:
            for variant in self._joiner.extend(state, symbols, morph.starts_afresh):
                total = cost + morph.cost + variant.cost
                if morph.continuation != END:
                    continuation = self._continuation(morph.continuation, variant.state, first)
                    yield Entry(variant.surface, item.label, total, continuation)
                elif variant.state.ends and not first:
                    yield Entry(variant.surface, item.label, total)

    def _continuation(self, after: str, state: RuleState, first: bool) -> str:
        return self._name((after, state, first), lambda: self._following(after, state, first))

    def _following(self, after: str, state: RuleState, first: bool) -> Iterator[Entry]:
        joins = self._joins.get(after, {})
        # A lone stem is the stored route's word, so the other joins share its probability.
        ending = math.exp(-joins[END]) if first and END in joins else 0.0
        refund = -math.log1p(-ending) if ending < 1 else 0.0
        for target, full_cost in joins.items():
            cost = max(full_cost - refund, 0.0)
            items = self._targets.get(target)
            if target == END and state.ends and not first:
                yield Entry((), "", cost)
            elif items and items[0].morph.is_stem:
                yield from (Entry((), "", cost, name) for name in self._stems(target, state))
            elif items:
                yield from self._entries(items[0], state, cost)

    def _stems(self, target: str, state: RuleState) -> Iterator[str]:
        """The one tree of a class's stems, or its branches if the rules allow only some."""
        if state.initials == self._joiner.initials:
            yield self._branch(target, None)
        else:
            yield from (self._branch(target, initial) for initial in sorted(state.initials))

    def _branch(self, target: str, initial: str | None) -> str:
        def entries() -> Iterator[Entry]:
            for item in self._targets[target]:
                if initial is not None:
                    fitting = [symbols for symbols in item.alternatives if symbols[0] == initial]
                    if not fitting:
                        continue
                    item = item._replace(alternatives=fitting)
                yield from self._entries(item, None, 0.0)

        return self._name((target, initial), entries)
