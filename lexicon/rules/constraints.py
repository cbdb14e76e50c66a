"""Two-level rules as automata over the feasible pairs, with the meaning that HFST gives them.

A context is the set of words that have a hole where the center stands. Each half of a rule fills
the holes with what must not be there, and forbids the result. A rule tells few pairs apart, so it
is compiled over classes of pairs, and spelled out as a table only at the end.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from lattice.compiled import Array
from lattice.errors import LexchartError
from lexicon.rules import algebra
from lexicon.rules.algebra import concatenate, one_of, subtract, union
from lexicon.rules.automaton import Automaton
from lexicon.rules.relation import EDGE, EPSILON, SAME
from lexicon.rules.scanner import blaming
from lexicon.rules.twolc import BOUNDARY, Atom, Operation, Rule, RuleFile, Side, Tree

NO_STATE = -1

_HOLE = -1
_ONLY, _ALWAYS, _NEVER = "=>", "<=", "/<="
_CHAINED: dict[str, Callable[[Automaton[int], Automaton[int]], Automaton[int]]] = {
    "|": union,
    "&": algebra.intersect,
    "-": subtract,
    "/": algebra.ignore,
}


class Constraint(NamedTuple):
    """`table[state, pair]` is the next state, or NO_STATE. State 0 is the start."""

    table: Array
    finals: Array


class _Half(NamedTuple):
    arrow: str
    center: Tree
    places: Tree
    line: int


class Alphabet:
    """The feasible pairs, with the edge of the word and the symbols that the file never names."""

    def __init__(self, file: RuleFile) -> None:
        self.diacritics = [(symbol, EPSILON) for symbol in file.diacritics]
        self.pairs = [(EDGE, EDGE), (SAME, SAME), *dict.fromkeys(file.pairs + self.diacritics)]
        self.matching = cache(self._matching)

    def _matching(self, atom: Atom) -> list[int]:
        def fits(side: Side, symbol: str) -> bool:
            if isinstance(side, frozenset):
                return symbol in side
            return side is None or symbol == ("#" if side == BOUNDARY else side)

        edge = atom.upper in (EDGE, BOUNDARY)
        return [
            number
            for number, (upper, lower) in enumerate(self.pairs)
            if (fits(atom.upper, upper) and fits(atom.lower, lower)) or (edge and upper == EDGE)
        ]


def compile_constraints(
    rules: Sequence[Rule], alphabet: Alphabet, source: str, resolve: bool
) -> list[Constraint]:
    """`resolve` lets the more specific of two conflicting `<=` rules win."""
    halves: list[_Half] = []
    allowed: dict[Tree, list[_Half]] = defaultdict(list)
    for rule in rules:
        with blaming(source, rule.line):
            for half in _halves(rule, alphabet):
                # Where several rules allow one pair, any of them is enough.
                is_shared = half.arrow == _ONLY and "==" not in rule.arrow
                (allowed[half.center] if is_shared else halves).append(half)
    if resolve:
        _resolve_conflicts(halves, alphabet, source)
    halves += [
        group[0]._replace(places=_either([half.places for half in group]))
        for group in allowed.values()
    ]
    constraints = []
    for half in halves:
        with blaming(source, half.line):
            constraints.append(_Compiler(alphabet, half.center, half.places).constraint(half))
    return constraints


def atoms(*trees: Tree) -> list[Atom]:
    found: dict[Atom, None] = {}
    waiting, seen = list(trees), set()
    for tree in waiting:
        if isinstance(tree, Atom):
            found[tree] = None
        elif id(tree) not in seen:
            seen.add(id(tree))
            waiting += tree.operands
    return list(found)


def _either(trees: Sequence[Tree]) -> Tree:
    return Operation("|" * (len(trees) - 1), tuple(trees)) if len(trees) > 1 else trees[0]


def _halves(rule: Rule, alphabet: Alphabet) -> Iterator[_Half]:
    places = _either(rule.contexts)
    if rule.exceptions:
        places = _without(places, _either(rule.exceptions))
    arrow = rule.arrow.replace("==", "=")
    centers = [rule.center]
    if arrow == rule.arrow:
        choices = rule.center.operands if isinstance(rule.center, Operation) else [rule.center]
        is_choice = isinstance(rule.center, Atom) or set(rule.center.operator) == {"|"}
        if not is_choice or not all(isinstance(choice, Atom) for choice in choices):
            raise LexchartError(f'the center of "{rule.name}" must be a pair, or pairs joined by |')
        numbers = [number for atom in atoms(rule.center) for number in alphabet.matching(atom)]
        centers = [Atom(*alphabet.pairs[number]) for number in dict.fromkeys(numbers)]
    for center in centers:
        for half in (_ONLY, _ALWAYS) if arrow == "<=>" else (arrow,):
            yield _Half(half, center, places, rule.line)


def _resolve_conflicts(halves: list[_Half], alphabet: Alphabet, source: str) -> None:
    rivals: dict[Side, list[int]] = defaultdict(list)
    for later, half in enumerate(halves):
        if half.arrow != _ALWAYS or not isinstance(half.center, Atom):
            continue
        for earlier in (n for n in rivals[half.center.upper] if halves[n].center != half.center):
            for general, specific in ((earlier, later), (later, earlier)):
                beyond = _without(halves[specific].places, halves[general].places)
                with blaming(source, half.line):
                    is_within = _Compiler(alphabet, Atom(EDGE, EDGE), beyond).is_empty(beyond)
                if is_within:
                    rest = _without(halves[general].places, halves[specific].places)
                    halves[general] = halves[general]._replace(places=rest)
                    break
        rivals[half.center.upper].append(later)


def _without(places: Tree, others: Tree) -> Tree:
    if isinstance(places, Operation) and places.operator.startswith(("-", "|")):
        return Operation(places.operator + "-", (*places.operands, others))
    return Operation("-", (places, others))


class _Compiler:
    """Compiles trees over the classes of pairs that a center and its places tell apart."""

    def __init__(self, alphabet: Alphabet, center: Tree, places: Tree) -> None:
        self._alphabet = alphabet
        uppers = {alphabet.pairs[n][0]: None for a in atoms(center) for n in alphabet.matching(a)}
        self._atoms = atoms(center, places)
        memberships: list[list[int]] = [[] for _ in alphabet.pairs]
        for place, atom in enumerate([*self._atoms, *(Atom(upper, None) for upper in uppers)]):
            for number in alphabet.matching(atom):
                memberships[number].append(place)
        numbers: dict[tuple[int, ...], int] = {}
        self._classes = [numbers.setdefault(tuple(each), len(numbers)) for each in memberships]
        self._count = len(numbers)
        self._anything = algebra.any_of(range(self._count))
        self._compiled: dict[int, Automaton[int]] = {}

    def constraint(self, half: _Half) -> Constraint:
        anything, center, places = self._anything, self._tree(half.center), self._tree(half.places)
        if half.arrow == _ONLY:
            places = subtract(concatenate(anything, one_of([_HOLE]), anything), places)
        elif half.arrow == _ALWAYS:
            center = subtract(algebra.relabel(center, self._other_realizations), center)
        permitted = subtract(anything, algebra.substitute(places, _HOLE, center))

        count = len(permitted.arcs)
        rows = [[arcs.get(c, NO_STATE) for c in range(self._count)] for arcs in permitted.arcs]
        table = np.array(rows, np.int32)[:, self._classes]
        named = {atom.upper for atom in self._atoms}
        for pair in self._alphabet.diacritics:
            if pair[0] not in named:
                table[:, self._alphabet.pairs.index(pair)] = np.arange(count)
        return Constraint(table, np.isin(np.arange(count), list(permitted.finals)))

    def is_empty(self, places: Tree) -> bool:
        """Whether no word, from edge to edge, has such a place."""
        edge = self._classes[0]
        inside = algebra.any_of(c for c in range(_HOLE, self._count) if c != edge)
        words = concatenate(one_of([edge]), inside, one_of([edge]))
        return not algebra.intersect(self._tree(places), words).finals

    def _other_realizations(self, label: int) -> list[int | None]:
        upper = self._alphabet.pairs[self._classes.index(label)][0]
        left_out = [None] if upper == EPSILON else []
        return [*self._labels(Atom(upper, None)), *left_out]

    def _labels(self, atom: Atom) -> list[int]:
        return sorted({self._classes[number] for number in self._alphabet.matching(atom)})

    def _tree(self, tree: Tree) -> Automaton[int]:
        if isinstance(tree, Atom):
            return one_of(self._labels(tree))
        # A definition is one tree, however often it is used.
        if id(tree) not in self._compiled:
            operands = [self._tree(operand) for operand in tree.operands]
            self._compiled[id(tree)] = self._operation(tree, operands)
        return self._compiled[id(tree)]

    def _operation(self, tree: Operation, operands: list[Automaton[int]]) -> Automaton[int]:
        anything = self._anything
        match tree.operator:
            case " ":
                return concatenate(*operands)
            case "_":
                return concatenate(anything, operands[0], one_of([_HOLE]), operands[1], anything)
            case "*":
                return algebra.repeat(operands[0], *tree.bounds)
            case "~":
                return subtract(anything, operands[0])
            case "\\":
                return subtract(one_of(range(self._count)), operands[0])
            case "$":
                return concatenate(anything, operands[0], anything)
            case "$.":
                once = concatenate(anything, operands[0], anything)
                return subtract(once, concatenate(once, once))
        result = operands[0]
        for operator, operand in zip(tree.operator, operands[1:], strict=True):
            result = _CHAINED[operator](result, operand)
        return result
