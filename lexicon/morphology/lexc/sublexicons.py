"""Cut a compiled grammar into the sub-lexicons that the search walks.

An entry is a path from the end of one morph to the end of the next, so the rules are in it already.
Paths are also cut where they would repeat each other or go round for ever. The search knows nothing
of flags: a sub-lexicon is listed once for each setting of those that can still be tested.
"""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from lexicon.morphology.interface import piece_label
from lexicon.morphology.lexc.marks import read_mark
from lexicon.networks.trees import ROOT, Entry
from lexicon.rules.automaton import Automaton
from lexicon.rules.flags import BLOCKED, CLEAR, Flag, next_setting, number_flags
from lexicon.rules.relation import ANY, MARK, SAME, Pair

MAX_ENTRIES = 3_000_000

_MOST_REPEATED = 16  # A state that several paths enter is cut if more than this many leave it.
_LONGEST_PATH = 1000
_LEAST_COST = 0.01  # So that going round an empty loop is never free.

_Settings = frozenset[tuple[int, int]]


class _Path(NamedTuple):
    lowers: tuple[str, ...]
    uppers: tuple[str, ...]
    flags: tuple[Flag, ...]
    weight: float
    target: int | None  # None ends the word.


class Pieces:
    """The paths from each state at which the grammar is cut."""

    def __init__(self, automaton: Automaton[Pair]) -> None:
        self._automaton = automaton
        self._flags = number_flags(upper for upper, _ in automaton.labels())
        self._cuts = _cuts(automaton)
        self._paths: dict[int, list[_Path]] = {}
        waiting: list[int | None] = [0]
        for state in waiting:
            if state is not None and state not in self._paths:
                self._paths[state] = list(self._paths_from(state))
                waiting += {path.target: None for path in self._paths[state]}
        self._tested = self._tested_features()

    def sublexicons(self, spoken: bool, obey_flags: bool) -> dict[str, list[Entry]] | None:
        """Over phones or over letters. None, if obeying the flags takes too many entries."""
        names: dict[tuple[int, _Settings], str] = {(0, frozenset()): ROOT}
        waiting = list(names)
        result: dict[str, list[Entry]] = {}
        size = 0
        for state, settings in waiting:
            entries = result[names[state, settings]] = []
            paths = self._paths[state]
            size += len(paths)
            if size > MAX_ENTRIES and obey_flags and self._flags:
                return None
            # Where the grammar gives no weights, each choice is as likely as the next.
            choice = 0.0 if any(path.weight for path in paths) else math.log(len(paths) or 1)
            for path in paths:
                after = _obey(path.flags, settings) if obey_flags and path.flags else settings
                if after is None:
                    continue
                continuation = None
                if path.target is not None:
                    tested = self._tested[path.target]
                    key = (path.target, frozenset(each for each in after if each[0] in tested))
                    if key not in names:
                        names[key] = str(len(names))
                        waiting.append(key)
                    continuation = names[key]
                text = "".join(path.lowers)
                symbols = [phone for phone in path.lowers if phone != " "] if spoken else text
                cost = max(path.weight + choice, _LEAST_COST)
                entries.append(Entry(symbols, piece_label(text, path.uppers), cost, continuation))
        return result

    def _paths_from(self, start: int) -> Iterator[_Path]:
        automaton = self._automaton
        waiting = [(start, _Path((), (), (), 0.0, None))]
        while waiting:
            state, path = waiting.pop()
            if state in automaton.finals:
                yield path
            for (upper, lower), to in automaton.arcs[state].items():
                lowers, uppers, flags, weight, _ = path
                if lower in (ANY, SAME):
                    continue  # Unlisted symbols are the spelled route's.
                if upper.startswith(MARK):
                    ends_word = not automaton.arcs[to]
                    target = None if ends_word else to
                    yield _Path(lowers, (*uppers, upper), flags, read_mark(upper)[1], target)
                    continue
                if upper in self._flags:
                    flags += (self._flags[upper],)
                else:
                    lowers += (lower,) if lower else ()
                    uppers += (upper,) if upper else ()
                if to in self._cuts or len(lowers) + len(uppers) > _LONGEST_PATH:
                    yield _Path(lowers, uppers, flags, weight, to)
                else:
                    waiting.append((to, _Path(lowers, uppers, flags, weight, None)))

    def _tested_features(self) -> dict[int, frozenset[int]]:
        """For each cut, the features that some path from it tests before it sets them."""
        tested: dict[int, frozenset[int]] = dict.fromkeys(self._paths, frozenset())
        links = {
            state: {(p.flags, p.target) for p in paths} for state, paths in self._paths.items()
        }
        changed = bool(self._flags)
        while changed:
            changed = False
            for state in reversed(links):
                for flags, target in links[state]:
                    features = frozenset[int]() if target is None else tested[target]
                    for operation, feature, _ in reversed(flags):
                        features = (
                            features - {feature} if operation <= CLEAR else features | {feature}
                        )
                    if not features <= tested[state]:
                        tested[state], changed = tested[state] | features, True
        return tested


def _obey(flags: tuple[Flag, ...], settings: _Settings) -> _Settings | None:
    current = dict(settings)
    for operation, feature, value in flags:
        current[feature] = next_setting(operation, value, current.get(feature, 0))
        if current[feature] == BLOCKED:
            return None
    return frozenset(each for each in current.items() if each[1])


def _cuts(automaton: Automaton[Pair]) -> set[int]:
    """Depth first: the states that close a loop, and the joins that many paths leave."""
    entering = Counter(to for arcs in automaton.arcs for to in arcs.values())
    onward = [
        [to for (upper, _), to in arcs.items() if not upper.startswith(MARK)]
        for arcs in automaton.arcs
    ]
    cuts: set[int] = set()
    path_counts: dict[int, int] = {}
    open_states: set[int] = set()
    waiting = list(range(len(onward)))[::-1]
    while waiting:
        state = waiting[-1]
        if state in path_counts:
            waiting.pop()
        elif state not in open_states:
            open_states.add(state)
            cuts.update(to for to in onward[state] if to in open_states)
            waiting += [to for to in onward[state] if to not in open_states]
        else:
            open_states.remove(state)
            ending = len(automaton.arcs[state]) - len(onward[state]) + (state in automaton.finals)
            count = ending + sum(1 if to in cuts else path_counts[to] for to in onward[state])
            path_counts[state] = count
            if count > _MOST_REPEATED and entering[state] > 1:
                cuts.add(state)
    return cuts
