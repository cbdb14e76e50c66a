"""Replace rules (`a -> b || left _ right`), compiled as constraints on a record of the rewriting.

A record spells the word between two edges, with each rewritten stretch in brackets that name the
rule and the context that allowed it. From all records we take away those whose brackets stand in
the wrong context, and those that pass over a place where a rule had to apply. Erasing the brackets
leaves the transducer. Rules that apply in parallel share one record.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lattice.errors import LexchartError
from lexicon.rules import algebra, relation
from lexicon.rules.algebra import any_of, concatenate, intersect, one_of, subtract, union
from lexicon.rules.automaton import Automaton
from lexicon.rules.relation import ANY, EDGE, EPSILON, NOTHING, SAME, UPPER, Pair, Relation

OBLIGATORY, OPTIONAL, LONGEST, SHORTEST = "->", "(->)", "@->", "@>"
_MIRRORED = {"->@": LONGEST, ">@": SHORTEST}  # These match from the right.


class Context(NamedTuple):
    left: Relation = NOTHING
    right: Relation = NOTHING
    left_side: int = UPPER
    right_side: int = UPPER


@dataclass(frozen=True)
class Rule:
    change: Relation
    arrow: str
    context: Context
    inserts: bool = False  # As `[..]` does: once at each place.


class _Step(NamedTuple):
    upper: str
    lower: str
    role: str
    rule: int = 0


_Records = Automaton[_Step]
_EDGE = _Step(EDGE, EDGE, "edge")


def compile_rules(rules: Sequence[Rule]) -> Relation:
    """The rules, applied in parallel."""
    if any(rule.arrow in _MIRRORED for rule in rules):
        return compile_rules([_mirrored(rule) for rule in rules]).reversed()
    known = relation.known_to(
        part for rule in rules for part in (rule.change, rule.context.left, rule.context.right)
    )
    rewriting = _Rewriting(rules, known)
    records = rewriting.all_records()
    for number in range(len(rules)):
        for faulty in rewriting.faults(number):
            records = subtract(records, faulty)
    return Relation(algebra.relabel(records, _erase_brackets), known)


def _mirrored(rule: Rule) -> Rule:
    """The rule that does the same to a word that is read backwards."""
    if rule.arrow in _MIRRORED.values():
        raise LexchartError("parallel rules cannot match both from the left and from the right")
    left, right, left_side, right_side = rule.context
    context = Context(right.reversed(), left.reversed(), right_side, left_side)
    arrow = _MIRRORED.get(rule.arrow, rule.arrow)
    return Rule(rule.change.reversed(), arrow, context, rule.inserts)


def restrict(center: Relation, contexts: Sequence[Context]) -> Relation:
    """`center => left _ right, ...`: the strings that have `center` in those contexts only."""
    known = relation.known_to([center, *(part for c in contexts for part in (c.left, c.right))])
    hole = (relation.MARK, relation.MARK)
    edge, focus = one_of([(EDGE, EDGE)]), one_of([hole])
    inside = relation.ANYTHING.knowing(known).automaton
    around = any_of([*inside.labels(), (EDGE, EDGE)])
    stray = concatenate(around, focus, around)
    for context in contexts:
        left, right = (part.knowing(known).automaton for part in (context.left, context.right))
        stray = subtract(stray, concatenate(around, left, focus, right, around))
    stray = algebra.substitute(stray, hole, center.knowing(known).automaton)
    word = concatenate(edge, inside, edge)
    allowed = algebra.relabel(subtract(word, stray), lambda pair: [None if EDGE in pair else pair])
    return Relation(allowed, known)


def _erase_brackets(step: _Step) -> list[Pair | None]:
    return [(step.upper, step.lower) if step.role in ("kept", "changed") else None]


class _Rewriting:
    def __init__(self, rules: Sequence[Rule], known: frozenset[str]) -> None:
        self.rules, self.known = rules, known
        self.kept = [_Step(symbol, symbol, "kept") for symbol in (SAME, *sorted(known))]
        self.opens = [_Step(EPSILON, EPSILON, "open", number) for number in range(len(rules))]
        self.closes = [_Step(EPSILON, EPSILON, "close", number) for number in range(len(rules))]
        self.changes = [self._steps(rule.change, "changed") for rule in rules]
        self.changed = list({step: None for change in self.changes for step in change.labels()})
        self.steps = [_EDGE, *self.kept, *self.changed, *self.opens, *self.closes]
        self.anything = any_of(self.steps)

    def all_records(self) -> _Records:
        stretches = [
            concatenate(one_of([opening]), change, one_of([closing]))
            for opening, change, closing in zip(self.opens, self.changes, self.closes, strict=True)
        ]
        word = algebra.repeat(union(one_of(self.kept), *stretches))
        records = concatenate(one_of([_EDGE]), word, one_of([_EDGE]))
        if any(rule.inserts for rule in self.rules):
            twice = [one_of(self._inserting(brackets)) for brackets in (self.closes, self.opens)]
            records = subtract(records, concatenate(self.anything, *twice, self.anything))
        return records

    def faults(self, number: int) -> Iterable[_Records]:
        """Sets of records in which this rule is misapplied."""
        rule, anything = self.rules[number], self.anything
        left, right, left_side, right_side = rule.context
        before = concatenate(anything, self._reading(left, left_side))
        after = concatenate(self._reading(right, right_side), anything)
        yield concatenate(subtract(anything, before), one_of([self.opens[number]]), anything)
        yield concatenate(anything, one_of([self.closes[number]]), subtract(anything, after))
        if rule.arrow == OPTIONAL:
            return
        if rule.inserts:
            outside = {_EDGE, *self.kept, *self.opens, *self.closes}
            outside -= {*self._inserting(self.opens), *self._inserting(self.closes)}
            last = one_of(s for s in self.steps if s in outside and s.role != "open")
            first = one_of(s for s in self.steps if s in outside and s.role != "close")
            yield concatenate(
                intersect(before, concatenate(anything, last)),
                intersect(after, concatenate(first, anything)),
            )
            return
        target = relation.subtract(rule.change.side(UPPER), NOTHING)
        if rule.arrow == OBLIGATORY:
            yield concatenate(before, self._steps(target, "kept"), after)
        else:
            yield concatenate(before, self._better_match(target, rule.arrow, after))

    def _better_match(self, target: Relation, arrow: str, after: _Records) -> _Records:
        """What follows the start of a match that lies further left, or is longer or shorter."""
        anything, opening = self.anything, one_of(self.opens)
        match = self._reading(target, UPPER)

        def shaped(*shape: _Records) -> _Records:
            return intersect(match, concatenate(*shape))

        further_left = concatenate(shaped(one_of(self.kept), anything), after)
        if arrow == LONGEST:
            more = one_of(step for step in self.steps if step.upper)
            longer = shaped(opening, anything, one_of(self.closes), anything, more, anything)
            return union(further_left, concatenate(longer, after))
        goes_on = concatenate(one_of(step for step in self.changed if step.upper), anything)
        shorter = concatenate(shaped(opening, any_of(self.changed)), intersect(after, goes_on))
        return union(further_left, shorter)

    def _inserting(self, brackets: list[_Step]) -> list[_Step]:
        return [bracket for bracket in brackets if self.rules[bracket.rule].inserts]

    def _steps(self, pairs: Relation, role: str) -> _Records:
        return algebra.relabel(pairs.knowing(self.known).automaton, lambda p: [_Step(*p, role)])

    def _reading(self, language: Relation, side: int) -> _Records:
        """The stretches of a record that spell a string of the language on one side."""
        automaton = language.knowing(self.known).automaton
        sides = [(step, step.upper if side == UPPER else step.lower) for step in self.steps]
        reads = [(step, SAME if symbol == ANY else symbol) for step, symbol in sides]
        arcs = [
            {
                step: leaving[symbol, symbol] if symbol else state
                for step, symbol in reads
                if not symbol or (symbol, symbol) in leaving
            }
            for state, leaving in enumerate(automaton.arcs)
        ]
        return Automaton(arcs, automaton.finals)
