"""Regular relations between strings of symbols, over an open alphabet.

A relation lists the symbols that it knows. Two wild cards stand for all the rest, so that a rule
about `y` stays small however many tags the lexicon has. Before two relations meet, each spells its
wild cards out for the symbols that only the other knows.
"""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from lattice.errors import LexchartError
from lexicon.rules import algebra
from lexicon.rules.automaton import Automaton, Moves, build

Pair = tuple[str, str]
Readings = list[tuple[Pair, int]]
UPPER, LOWER = 0, 1

# No text file holds a zero byte, so these cannot clash with a user's symbols.
EPSILON = ""
SAME = "\0same"  # On both sides at once: an unknown symbol, copied.
ANY = "\0any"  # An unknown symbol, whatever is on the other side.
EDGE = "\0edge"  # Either end of the word, `.#.`. No wild card matches it.
MARK = "\0mark"  # Begins a symbol that rides along a path, unseen by rules.


@dataclass(frozen=True)
class Relation:
    automaton: Automaton[Pair]
    known: frozenset[str]

    @cached_property
    def pairs(self) -> list[Pair]:
        return self.automaton.labels()

    @cached_property
    def marks(self) -> frozenset[Pair]:
        return frozenset(pair for pair in self.pairs if pair[UPPER].startswith(MARK))

    def knowing(self, symbols: frozenset[str]) -> "Relation":
        """The same relation, with these symbols taken out from under the wild cards."""
        new = sorted(symbols - self.known)
        if not new:
            return self
        spelled = {pair: _spell_out(pair, new) for pair in self.pairs}
        automaton = self.automaton
        if any(ANY in pair for pair in spelled):
            automaton = algebra.relabel(automaton, spelled.__getitem__)
        elif (SAME, SAME) in spelled:
            arcs = [
                {each: to for pair, to in leaving.items() for each in spelled[pair]}
                for leaving in automaton.arcs
            ]
            automaton = Automaton(arcs, automaton.finals)
        return Relation(automaton, self.known | symbols)

    def relabelled(self, change: Callable[[Pair], Pair]) -> "Relation":
        automaton = algebra.relabel(self.automaton, lambda pair: [_unless_empty(change(pair))])
        return replace(self, automaton=automaton)

    def unmarked(self) -> "Relation":
        if not self.marks:
            return self
        return self.relabelled(lambda pair: (EPSILON, EPSILON) if pair in self.marks else pair)

    def inverted(self) -> "Relation":
        return self.relabelled(lambda pair: (pair[LOWER], pair[UPPER]))

    def side(self, side: int) -> "Relation":
        """The language on the upper or the lower side."""
        return self.unmarked().relabelled(
            lambda pair: (SAME, SAME) if pair[side] == ANY else (pair[side], pair[side])
        )

    def language(self, role: str) -> "Relation":
        """Itself, where it is used as a language and must map nothing to anything else."""
        if any(upper != lower or upper == ANY for upper, lower in self.pairs):
            raise LexchartError(f"{role} must be a language, with no pairs; take its .u or .l")
        if any(" " not in mark for mark, _ in self.marks):
            raise LexchartError(f"{role} cannot have a weight")
        return self.unmarked()

    def reversed(self) -> "Relation":
        return lift(algebra.reverse, self.unmarked())


def symbols(names: Sequence[str]) -> Relation:
    """The language of one string."""
    names = [name for name in names if name != EPSILON]
    return Relation(algebra.string([(name, name) for name in names]), frozenset(names) - {EDGE})


def weight_mark(weight: float) -> str:
    return f"{MARK}{weight!r}"


def weighted(body: Relation, weight: float) -> Relation:
    mark = weight_mark(weight)
    return lift(algebra.concatenate, body, Relation(algebra.string([(mark, mark)]), frozenset()))


NOTHING = symbols([])
ANY_SYMBOL = Relation(algebra.one_of([(SAME, SAME)]), frozenset())
ANYTHING = Relation(algebra.any_of([(SAME, SAME)]), frozenset())


def known_to(relations: Iterable[Relation]) -> frozenset[str]:
    return frozenset[str]().union(*(relation.known for relation in relations))


def lift(operation: Callable[..., Automaton[Pair]], *operands: Relation) -> Relation:
    """An operation of `algebra`, on relations."""
    known = known_to(operands)
    return Relation(operation(*(each.knowing(known).automaton for each in operands)), known)


def intersect(first: Relation, second: Relation) -> Relation:
    if second.marks and not first.marks:
        first, second = second, first
    return lift(lambda a, b: algebra.intersect(a, b, first.marks), first, second.unmarked())


def subtract(first: Relation, second: Relation) -> Relation:
    return lift(lambda a, b: algebra.subtract(a, b, first.marks), first, second.unmarked())


def cross(upper: Relation, lower: Relation) -> Relation:
    """Every string of one language against every string of another, aligned from the left."""
    role = "each side of a pair"
    return lift(_cross, upper.language(role), lower.language(role))


def compose(first: Relation, second: Relation, unseen: frozenset[str] = frozenset()) -> Relation:
    """`first`, then `second`. Marks and the `unseen` symbols of each pass the other by."""
    known = first.known | second.known
    passing = unseen | {EPSILON} | {mark for mark, _ in second.marks}
    lower = second.knowing(known - unseen).automaton
    reading: list[dict[str, Readings]] = [defaultdict(list) for _ in lower.arcs]
    for by_symbol, arcs in zip(reading, lower.arcs, strict=True):
        for pair, to in arcs.items():
            read = EPSILON if pair[UPPER] in passing else _as_read(pair[UPPER])
            by_symbol[read].append((pair, to))
    return replace(feed(first.knowing(known - unseen), reading, lower.finals, unseen), known=known)


def feed(
    first: Relation,
    reading: Sequence[Mapping[str, Readings]],
    finals: Container[int],
    unseen: frozenset[str],
) -> Relation:
    """Compose with a machine that may grow as it is read: `reading[state][symbol]` are its arcs."""
    passing = unseen | {EPSILON} | {mark for mark, _ in first.marks}
    upper = first.automaton

    # Between two shared symbols `first` makes all its lone moves before the second makes any,
    # or each way to interleave them would be a path.
    def moves(state: tuple[int, int, bool]) -> Moves[Pair, tuple[int, int, bool]]:
        above, below, second_moved = state
        by_symbol = reading[below]
        has_lone_moves = False
        for pair, to in upper.arcs[above].items():
            if pair[LOWER] in passing:
                has_lone_moves = True
                if not second_moved:
                    yield pair, (to, below, False)
            else:
                for other, other_to in by_symbol[_as_read(pair[LOWER])]:
                    yield _join(pair, other), (to, other_to, False)
        for other, other_to in by_symbol[EPSILON]:
            yield other, (above, other_to, has_lone_moves)

    automaton = build((0, 0, False), moves, lambda s: s[0] in upper.finals and s[1] in finals)
    return Relation(automaton, first.known)


def prefer(first: Relation, second: Relation, side: int = UPPER) -> Relation:
    """Priority union: `second` only for the strings on that side that `first` lacks."""
    rest = subtract(ANYTHING, first.side(side))
    remainder = compose(rest, second) if side == UPPER else compose(second, rest)
    return lift(algebra.union, first, remainder)


def _spell_out(pair: Pair, new: list[str]) -> list[Pair]:
    if pair == (SAME, SAME):
        return [pair, *zip(new, new, strict=True)]
    uppers, lowers = ([side, *new] if side == ANY else [side] for side in pair)
    return [(upper, lower) for upper in uppers for lower in lowers]


def _as_read(symbol: str) -> str:
    return ANY if symbol == SAME else symbol


def _unless_empty(pair: Pair) -> Pair | None:
    return None if pair == (EPSILON, EPSILON) else pair


def _join(first: Pair, second: Pair) -> Pair | None:
    if first[UPPER] == SAME:
        return second
    if second[LOWER] == SAME or second[UPPER] == second[LOWER]:
        return first
    return _unless_empty((first[UPPER], second[LOWER]))


def _cross(upper: Automaton[Pair], lower: Automaton[Pair]) -> Automaton[Pair]:
    ended = -1

    def steps(side: Automaton[Pair], state: int) -> list[tuple[str, int]]:
        arcs = {} if state == ended else side.arcs[state]
        padding = [(EPSILON, ended)] if state == ended or state in side.finals else []
        return [(_as_read(symbol), to) for (symbol, _), to in arcs.items()] + padding

    def moves(state: tuple[int, int]) -> Moves[Pair, tuple[int, int]]:
        below = steps(lower, state[LOWER])
        for symbol, to in steps(upper, state[UPPER]):
            yield from ((_unless_empty((symbol, other)), (to, beside)) for other, beside in below)

    return build((0, 0), moves, lambda state: state == (ended, ended))
