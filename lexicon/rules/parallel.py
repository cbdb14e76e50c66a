"""Two-level rules, run in parallel over the lower side of a lexicon.

The intersection of a real grammar's rules is far too large to build. Here its state is a vector
with one state for each rule, made only when some word of the lexicon leads to it.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from lattice.compiled import Array
from lattice.errors import LexchartError
from lexicon.rules import algebra
from lexicon.rules.constraints import NO_STATE, Alphabet, Constraint, atoms, compile_constraints
from lexicon.rules.flags import flags_among
from lexicon.rules.relation import ANY, EDGE, EPSILON, SAME, Pair, Readings, Relation, feed
from lexicon.rules.scanner import Warn
from lexicon.rules.twolc import Atom, read_twolc


def apply_twolc(
    lexicon: Relation, text: str, source: str, warn: Warn, resolve: bool = False
) -> Relation:
    """The lexicon, composed with the rules in `text`. Symbols unknown to them are copied."""
    file = read_twolc(text, source)
    alphabet = Alphabet(file)
    unmatched: dict[Atom, int] = {}
    for rule in file.rules:
        for atom in atoms(rule.center, *rule.contexts, *rule.exceptions):
            if not alphabet.matching(atom):
                unmatched.setdefault(atom, rule.line)
    for atom, line in unmatched.items():
        cause = f"no pair of the Alphabet matches {atom}, which this rule uses"
        warn(LexchartError(cause, source, f"line {line}"))

    known = frozenset().union(*alphabet.pairs) - {EDGE, SAME, EPSILON}
    constraints = compile_constraints(file.rules, alphabet, source, resolve)
    rules = _Intersection(constraints, alphabet.pairs, known)
    lexicon = lexicon.knowing(known)
    edge = algebra.string([(EPSILON, EDGE)])
    words = Relation(algebra.concatenate(edge, lexicon.automaton, edge), lexicon.known)
    try:
        return feed(words, rules.reading, rules.finals, flags_among(lexicon.known - known))
    except LexchartError as error:
        raise error.within(source) from None


class _OnDemand(dict[str, Readings]):
    __slots__ = ("_find", "_state")

    def __init__(self, find: Callable[[int, str], Readings], state: int) -> None:
        self._find, self._state = find, state

    def __missing__(self, symbol: str) -> Readings:
        self[symbol] = readings = self._find(self._state, symbol)
        return readings


class _Intersection:
    """All rules share one table, in which row 0 is the state of a rule that has failed."""

    def __init__(
        self, constraints: Sequence[Constraint], pairs: Sequence[Pair], known: frozenset[str]
    ) -> None:
        starts = np.cumsum([1, *(len(each.table) for each in constraints)])
        self._kind = np.min_scalar_type(starts[-1])
        blocks = [np.zeros((1, len(pairs)), self._kind)] + [
            np.where(each.table == NO_STATE, 0, each.table + start).astype(self._kind)
            for each, start in zip(constraints, starts, strict=False)
        ]
        self._columns = np.ascontiguousarray(np.concatenate(blocks).T)
        self._accepting = np.concatenate([[False], *(each.finals for each in constraints)])
        self._known = known | {EDGE, EPSILON}
        self._by_upper: dict[str, list[tuple[Pair, int]]] = defaultdict(list)
        for number, (upper, lower) in enumerate(pairs):
            self._by_upper[upper].append(((upper, EPSILON if upper == EDGE else lower), number))
        self._numbers: dict[bytes, int] = {}
        self._vectors: list[bytes] = []
        self.reading: list[_OnDemand] = []
        self.finals: set[int] = set()
        self._number(starts[:-1].astype(self._kind))

    def _number(self, vector: Array) -> int:
        key = vector.tobytes()
        if key not in self._numbers:
            self._numbers[key] = number = len(self._vectors)
            self._vectors.append(key)
            self.reading.append(_OnDemand(self._readings, number))
            if self._accepting.take(vector).all():
                self.finals.add(number)
        return self._numbers[key]

    def _readings(self, state: int, symbol: str) -> Readings:
        if symbol not in self._known and symbol != ANY:
            return [((symbol, symbol), to) for _, to in self.reading[state][ANY]]
        vector = np.frombuffer(self._vectors[state], self._kind)
        readings = []
        for pair, column in self._by_upper.get(SAME if symbol == ANY else symbol, ()):
            moved = self._columns[column].take(vector)
            if np.count_nonzero(moved) == len(moved):
                readings.append((pair, self._number(moved)))
        return readings
