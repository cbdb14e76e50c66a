"""Minimal deterministic automata, and the one way that they are made.

An operation describes its result as a start state and a function that gives the moves from any
state. States are whatever suits it (pairs, for a product), and the moves may be nondeterministic
or empty. `build` walks that description, and returns the smallest deterministic equivalent.
A transducer is an automaton whose labels are pairs of symbols.
"""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from lattice.errors import LexchartError

MAX_ARCS = 12_000_000
# Determinizing can take exponential time. Real grammars stay far below this many added states.
MAX_ADDED_STATES = 200_000

Label = TypeVar("Label", bound=Hashable)
State = TypeVar("State", bound=Hashable)
Moves = Iterable[tuple[Label | None, State]]


@dataclass(frozen=True)
class Automaton(Generic[Label]):
    """State 0 is the start. Every state leads to a final one, unless the language is empty."""

    arcs: list[dict[Label, int]]
    finals: frozenset[int]

    def labels(self) -> list[Label]:
        return list({label: None for arcs in self.arcs for label in arcs})


def build(
    start: State, moves: Callable[[State], Moves[Label, State]], is_final: Callable[[State], bool]
) -> Automaton[Label]:
    """The minimal automaton for the paths from `start`. A move labelled None is empty."""
    states, arcs = explore(start, moves)
    finals = {number for number, state in enumerate(states) if is_final(state)}
    del states
    alive = _leading_to(finals, arcs)
    if not alive[0]:
        return Automaton([{}], frozenset())
    for number, leaving in enumerate(arcs):
        arcs[number] = [arc for arc in leaving if alive[arc[1]]]
    return _minimize(_determinize(arcs, finals))


_Edge = TypeVar("_Edge")


def explore(
    start: State, moves: Callable[[State], Iterable[tuple[_Edge, State]]]
) -> tuple[list[State], list[list[tuple[_Edge, int]]]]:
    """The states that can be reached, breadth first, and each one's moves to numbered states."""
    states, numbers = [start], {start: 0}
    arcs: list[list[tuple[_Edge, int]]] = []
    size = 0
    for state in states:
        leaving = []
        for label, target in moves(state):
            number = numbers.get(target)
            if number is None:
                number = numbers[target] = len(states)
                states.append(target)
            leaving.append((label, number))
        arcs.append(leaving)
        size += len(leaving)
        if size > MAX_ARCS:
            raise too_large()
    return states, arcs


def too_large() -> LexchartError:
    return LexchartError(
        f"the automaton passes the limit of {MAX_ARCS:,} arcs, or of {MAX_ADDED_STATES:,} states "
        "added by one operation; shorten long contexts, and compose rules onto the lexicon singly"
    )


def _leading_to(finals: set[int], arcs: list[list[tuple[_Edge, int]]]) -> bytearray:
    sources: list[list[int]] = [[] for _ in arcs]
    for source, leaving in enumerate(arcs):
        for _, target in leaving:
            sources[target].append(source)
    alive, waiting = bytearray(len(arcs)), list(finals)
    while waiting:
        state = waiting.pop()
        if not alive[state]:
            alive[state] = True
            waiting += sources[state]
    return alive


def _determinize(arcs: list[list[tuple[Label | None, int]]], finals: set[int]) -> Automaton[Label]:
    """The subset construction. Most subsets have one member, which then stands for itself."""
    subsets: list[int | frozenset[int]] = [0]
    numbers: dict[int | frozenset[int], int] = {0: 0}
    result: list[dict[Label, int]] = []
    accepting = []
    size = 0
    for subset in subsets:
        members = [subset] if isinstance(subset, int) else list(subset)
        seen = set(members)
        row: dict[Label, int] = {}
        rivals: dict[Label, set[int]] = {}
        for member in members:
            for label, target in arcs[member]:
                if label is None:
                    if target not in seen:
                        seen.add(target)
                        members.append(target)
                elif row.setdefault(label, target) != target:
                    rivals.setdefault(label, {row[label]}).add(target)
        for label, first in row.items():
            reached = frozenset(rivals[label]) if label in rivals else first
            number = numbers.get(reached)
            if number is None:
                number = numbers[reached] = len(subsets)
                subsets.append(reached)
            row[label] = number
        if not finals.isdisjoint(members):
            accepting.append(len(result))
        result.append(row)
        size += len(row) + len(members) // 4
        if size > MAX_ARCS or len(subsets) > 2 * len(arcs) + MAX_ADDED_STATES:
            raise too_large()
    return Automaton(result, frozenset(accepting))


def _minimize(automaton: Automaton[Label]) -> Automaton[Label]:
    blocks = _equivalent_states(automaton)
    numbers: dict[int, int] = {}
    renamed = [numbers.setdefault(block, len(numbers)) for block in blocks]
    if len(numbers) == len(blocks):
        return automaton
    arcs: list[dict[Label, int]] = []
    for state, leaving in enumerate(automaton.arcs):
        if renamed[state] == len(arcs):
            arcs.append({label: renamed[target] for label, target in leaving.items()})
    return Automaton(arcs, frozenset(renamed[state] for state in automaton.finals))


def _equivalent_states(automaton: Automaton[Label]) -> list[int]:
    """Moore's refinement, looking again only at states whose successors have changed block."""
    shapes: dict[tuple[bool, frozenset[Label]], tuple[int, list[Label]]] = {}
    blocks, targets = [], []
    sources: list[list[int]] = [[] for _ in automaton.arcs]
    for state, leaving in enumerate(automaton.arcs):
        shape = (state in automaton.finals, frozenset(leaving))
        block, order = shapes.setdefault(shape, (len(shapes), list(leaving)))
        blocks.append(block)
        targets.append([leaving[label] for label in order])
        for target in set(leaving.values()):
            sources[target].append(state)
    sizes = [0] * len(shapes)
    for block in blocks:
        sizes[block] += 1

    doubtful: Iterable[int] = range(len(blocks))
    while doubtful:
        groups: dict[tuple[int, ...], list[int]] = {}
        for state in doubtful:
            if sizes[blocks[state]] > 1:
                signature = (blocks[state], *map(blocks.__getitem__, targets[state]))
                groups.setdefault(signature, []).append(state)
        doubtful = set()
        # Smallest first, so that it is the largest group that may keep its block.
        for group in sorted(groups.values(), key=len):
            if len(group) < sizes[blocks[group[0]]]:
                sizes[blocks[group[0]]] -= len(group)
                for state in group:
                    blocks[state] = len(sizes)
                    doubtful.update(sources[state])
                sizes.append(len(group))
    return blocks
