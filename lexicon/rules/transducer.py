"""A compiled transducer as flat arrays, which can be stored, stepped, and applied either way.

Output is never delayed. A rule that looks to the right guesses, and a wrong guess finds no arc
further on. A loop that reads nothing is not gone round, so there are finitely many results.
"""

from collections.abc import Iterator, Sequence
from typing import TypeVar

import numpy as np

from lattice.errors import LexchartError
from lexicon.model.parts import Part, in_range, require
from lexicon.rules.automaton import Automaton, explore
from lexicon.rules.relation import ANY, EPSILON, LOWER, SAME, UPPER, Pair, Relation

START = 0
MAX_RESULTS = 100_000
ARC = np.dtype([(field, np.int32) for field in ("source", "upper", "lower", "target")])

Symbols = tuple[str, ...]
Step = tuple[Symbols, int]

_Path = TypeVar("_Path")
_RESERVED = [EPSILON, SAME, ANY]


def flatten(relation: Relation) -> "Transducer":
    symbols = [*_RESERVED, *sorted(relation.known.union(*relation.pairs) - {*_RESERVED})]
    number = {symbol: index for index, symbol in enumerate(symbols)}
    automaton = relation.automaton
    # Numbered afresh, in the order of the symbols: equal relations give equal arrays.
    states, rows = explore(START, lambda state: sorted(automaton.arcs[state].items()))
    arcs = [
        (source, number[upper], number[lower], target)
        for source, row in enumerate(rows)
        for (upper, lower), target in row
    ]
    finals = np.array([state in automaton.finals for state in states])
    return Transducer(Part({"symbols": symbols}, {"arcs": np.array(arcs, ARC), "finals": finals}))


class Transducer:
    """`arcs` are sorted by source, and index `symbols`, whose first is the empty one."""

    def __init__(self, part: Part) -> None:
        self.symbols: list[str] = part.meta["symbols"]
        self.arcs, self.finals = arcs, finals = part.arrays["arcs"], part.arrays["finals"]
        self.state_count = len(finals)
        require(self.symbols[: len(_RESERVED)] == _RESERVED, "a transducer's symbols")
        require(all(isinstance(symbol, str) for symbol in self.symbols), "a transducer's symbols")
        require(finals.dtype == bool and finals.ndim == 1 and len(finals), "a transducer's states")
        require(
            arcs.dtype == ARC
            and arcs.ndim == 1
            and all(in_range(arcs[end], 0, len(finals)) for end in ("source", "target"))
            and all(in_range(arcs[side], 0, len(self.symbols)) for side in ("upper", "lower"))
            and (np.diff(arcs["source"]) >= 0).all(),
            "a transducer's arcs",
        )
        self.first_arcs = np.searchsorted(arcs["source"], np.arange(len(finals) + 1))
        self._down, self._up = _Direction(self, UPPER), _Direction(self, LOWER)

    def to_part(self) -> Part:
        return Part({"symbols": self.symbols}, {"arcs": self.arcs, "finals": self.finals})

    def automaton(self) -> Automaton[Pair]:
        """The inverse of `flatten`."""
        arcs: list[dict[Pair, int]] = [{} for _ in range(self.state_count)]
        for source, upper, lower, target in self.arcs.tolist():
            arcs[source][self.symbols[upper], self.symbols[lower]] = target
        return Automaton(arcs, frozenset(np.flatnonzero(self.finals).tolist()))

    def leaving(self, state: int) -> list[tuple[str, str, int]]:
        """The upper symbol, lower symbol and target of each arc from a state."""
        arcs = self.arcs[self.first_arcs[state] : self.first_arcs[state + 1]].tolist()
        return [(self.symbols[upper], self.symbols[lower], to) for _, upper, lower, to in arcs]

    def step(self, state: int, symbol: str) -> tuple[Step, ...]:
        """Each output and next state for one upper symbol, with what is inserted before it."""
        return self._down.step(state, symbol)

    def walk(self, state: int, symbols: Sequence[str]) -> list[Step]:
        return self._down.walk(state, symbols)

    def finish(self, state: int) -> list[Symbols]:
        """What is still put out if the word ends in this state. Empty, if it cannot."""
        return self._down.finish(state)

    def down(self, symbols: Sequence[str]) -> list[Symbols]:
        """From an underlying string to its surface strings."""
        return self._down.apply(symbols)

    def up(self, symbols: Sequence[str]) -> list[Symbols]:
        """From a surface string to its underlying strings."""
        return self._up.apply(symbols)


class _Direction:
    """Reads one side of a transducer and writes the other, remembering the steps it has made."""

    def __init__(self, transducer: Transducer, side: int) -> None:
        self._transducer, self._side = transducer, side
        self._known = frozenset(transducer.symbols[len(_RESERVED) :])
        self._arcs: dict[int, dict[str, list[Step]]] = {}
        self._steps: dict[tuple[int, str], tuple[Step, ...]] = {}
        self._endings: dict[int, list[Symbols]] = {}

    def apply(self, symbols: Sequence[str]) -> list[Symbols]:
        walked = self.walk(START, symbols)
        return list({output + end: None for output, state in walked for end in self.finish(state)})

    def walk(self, state: int, symbols: Sequence[str]) -> list[Step]:
        paths: list[Step] = [((), state)]
        for symbol in symbols:
            paths = [(done + more, to) for done, at in paths for more, to in self.step(at, symbol)]
            if len(paths) > 1:
                paths = _limited(list(dict.fromkeys(paths)))
        return paths

    def step(self, state: int, symbol: str) -> tuple[Step, ...]:
        steps = self._steps.get((state, symbol))
        if steps is not None:
            return steps
        if symbol not in self._known and symbol != SAME:
            return tuple(
                (tuple(symbol if each == SAME else each for each in output), to)
                for output, to in self.step(state, SAME)
            )
        self._steps[state, symbol] = steps = tuple(
            (inserted + output, to)
            for inserted, at in self._insertions(state)
            for output, to in self._reading(at).get(symbol, ())
        )
        return steps

    def finish(self, state: int) -> list[Symbols]:
        if state not in self._endings:
            finals = self._transducer.finals
            self._endings[state] = [output for output, at in self._insertions(state) if finals[at]]
        return self._endings[state]

    def _insertions(self, state: int) -> Iterator[Step]:
        paths: list[tuple[Symbols, tuple[int, ...]]] = [((), (state,))]
        for output, trail in paths:
            yield output, trail[-1]
            for more, to in self._reading(trail[-1]).get(EPSILON, ()):
                if to not in trail:
                    _limited(paths).append((output + more, (*trail, to)))

    def _reading(self, state: int) -> dict[str, list[Step]]:
        if state not in self._arcs:
            by_symbol: dict[str, list[Step]] = {}
            for upper, lower, to in self._transducer.leaving(state):
                read, written = (upper, lower) if self._side == UPPER else (lower, upper)
                output = () if written == EPSILON else ("?" if written == ANY else written,)
                by_symbol.setdefault(SAME if read == ANY else read, []).append((output, to))
            self._arcs[state] = by_symbol
        return self._arcs[state]


def _limited(paths: list[_Path]) -> list[_Path]:
    if len(paths) > MAX_RESULTS:
        raise LexchartError(f"the rules give more than the limit of {MAX_RESULTS:,} results")
    return paths
