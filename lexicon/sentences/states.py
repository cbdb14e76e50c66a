"""A sentence grammar as the search needs it: one arc for a word from any state, and none without.

Ten thousand phrases that start with *play* then take one place in the beam. Each state is a set of
the automaton's states, with what each still owes of its weights.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lattice.errors import LexchartError
from lattice.turns import in_turns
from lexicon.networks.trees import ROOT, Entry
from lexicon.readers.sentence_rules import Rules
from lexicon.sentences.automaton import FINAL, START, SentenceAutomaton

FIRST_ROOT = 1
"""The node at which a sentence starts, in a network of `sublexicons`."""

# Most grammars take under 5 steps an arc. One like (a | b)* a (a | b) (a | b)... takes 2 ** n.
_FREE_STEPS, _STEPS_PER_ARC, _STEPS_PER_ALLOWED_ARC = 200_000, 30, 4
_MOST_OWED = 25.0  # Rounded and bounded, debts are finite in number, and so are the states.

_Subset = frozenset[tuple[int, float]]
Way = tuple[tuple[str, ...], float]
"""The symbols of a word, and their cost against its likeliest ones."""


class State(NamedTuple):
    arcs: dict[str, tuple[int, float]]  # by word: the next state, and the cost
    ending: float  # infinite where no sentence ends


class WordStates:
    """An automaton and its states, the first one first."""

    def __init__(self, rules: Rules, most_arcs: int) -> None:
        self.automaton = SentenceAutomaton(rules, most_arcs)
        self.states = list(map(_normalized, _states(self.automaton, rules.public[0].line)))


def _normalized(state: State) -> State:
    """With the ways on from a state as probabilities, a sentence pays for its choices.

    That keeps a grammar that allows nearly anything from fitting everything.
    """
    costs = [state.ending, *(cost for _, cost in state.arcs.values())]
    if (least := min(costs)) == math.inf:
        return state
    shift = math.log(sum(math.exp(least - cost) for cost in costs)) - least
    arcs = {word: (target, cost + shift) for word, (target, cost) in state.arcs.items()}
    return State(arcs, state.ending + shift)


def _states(automaton: SentenceAutomaton, line: int) -> list[State]:
    """`line` is named if there are too many, or no sentence."""
    subsets: list[_Subset] = [frozenset([(START, 0.0)])]
    numbers, states = {subsets[0]: 0}, []
    work = most = min(
        _FREE_STEPS + _STEPS_PER_ARC * automaton.size, _STEPS_PER_ALLOWED_ARC * automaton.most_arcs
    )
    for subset in in_turns(subsets):  # It grows meanwhile.
        reached = automaton.closure({state: (owed, None) for state, owed in subset})
        moves: dict[str, dict[int, float]] = {}
        for state, (owed, _) in reached.items():
            for word, arcs in automaton.word_arcs.get(state, {}).items():
                targets = moves.setdefault(word, {})
                for target, cost in arcs:
                    targets[target] = min(owed + cost, targets.get(target, math.inf))
                work -= len(arcs)
        if (work := work - len(reached)) < 0:
            cause = f"following it word by word takes over {most:,} steps, which is the limit"
            raise LexchartError(f"the grammar is too ambiguous: {cause}", place=f"line {line}")
        states.append(State({}, reached[FINAL][0] if FINAL in reached else math.inf))
        for word, targets in moves.items():
            least = min(targets.values())
            onward = frozenset(
                (target, round(min(cost - least, _MOST_OWED), 2))
                for target, cost in targets.items()
            )
            if numbers.setdefault(onward, len(subsets)) == len(subsets):
                subsets.append(onward)
            states[-1].arcs[word] = numbers[onward], least
    if all(state.ending == math.inf for state in states[1:]):
        raise LexchartError(
            "the grammar allows no sentence with a word in it", place=f"line {line}"
        )
    return states


def sublexicons(
    states: Sequence[State], ways: Mapping[str, Sequence[Way]]
) -> dict[str, list[Entry]]:
    """One for each state. A sentence ends in ROOT, where no word starts."""
    # The search never passes this entry. It marks the first state as one where words start.
    listed = {ROOT: [Entry((), "", 0.0, "0", ends_word=True)]}
    for number, state in enumerate(in_turns(states)):
        if not state.arcs:
            continue
        entries = listed[str(number)] = []
        for word, (target, cost) in state.arcs.items():
            arcs, ending = states[target]
            for symbols, extra in ways[word]:
                if arcs:
                    entries.append(Entry(symbols, word, cost + extra, str(target), ends_word=True))
                if ending < math.inf:
                    entries.append(Entry(symbols, word, cost + extra + ending))
    return listed
