"""The regular operations, on automata with labels of any kind.

Each costs the size of its operands (their product, where two run side by side), and then
whatever determinizing adds.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from collections.abc import Set as AbstractSet
from typing import TypeVar

from lattice.errors import LexchartError
from lexicon.rules.automaton import MAX_ADDED_STATES, Automaton, Label, Moves, build, too_large

MAX_REPEATS = 1000

_New = TypeVar("_New", bound=Hashable)
_Two = tuple[int, int]
_OUTSIDE = -1


def string(labels: Sequence[Label]) -> Automaton[Label]:
    arcs = [{label: place + 1} for place, label in enumerate(labels)]
    return Automaton([*arcs, {}], frozenset({len(labels)}))


def one_of(labels: Iterable[Label]) -> Automaton[Label]:
    arcs = dict.fromkeys(labels, 1)
    return Automaton([arcs, {}], frozenset({1})) if arcs else Automaton([{}], frozenset())


def any_of(labels: Iterable[Label]) -> Automaton[Label]:
    """Every string of these labels."""
    return Automaton([dict.fromkeys(labels, 0)], frozenset({0}))


def union(*parts: Automaton[Label]) -> Automaton[Label]:
    def moves(state: _Two) -> Moves[Label, _Two]:
        part, inner = state
        if part == _OUTSIDE:
            return [(None, (each, 0)) for each in range(len(parts))]
        return [(label, (part, to)) for label, to in parts[part].arcs[inner].items()]

    if len(parts) == 1:
        return parts[0]
    return build((_OUTSIDE, 0), moves, lambda s: s[0] != _OUTSIDE and s[1] in parts[s[0]].finals)


def concatenate(*parts: Automaton[Label]) -> Automaton[Label]:
    def moves(state: _Two) -> Moves[Label, _Two]:
        part, inner = state
        if part < len(parts):
            for label, to in parts[part].arcs[inner].items():
                yield label, (part, to)
            if inner in parts[part].finals:
                yield None, (part + 1, 0)

    if len(parts) == 1:
        return parts[0]
    return build((0, 0), moves, lambda state: state[0] == len(parts))


def optional(body: Automaton[Label]) -> Automaton[Label]:
    return union(body, string([]))


def repeat(body: Automaton[Label], least: int = 0, most: int | None = None) -> Automaton[Label]:
    """From `least` to `most` times; by default, Kleene's star."""

    def moves(state: int) -> Moves[Label, int]:
        yield from body.arcs[state].items()
        if state in body.finals:
            yield None, 0

    if max(least, most or 0) > MAX_REPEATS:
        raise LexchartError(f"a count of repeats is over the limit of {MAX_REPEATS:,}")
    if max(least, most or 0) * len(body.arcs) > len(body.arcs) + MAX_ADDED_STATES:
        raise too_large()
    if most is None:
        looped = build(0, moves, body.finals.__contains__)
        return concatenate(*[body] * (least - 1), looped) if least else optional(looped)
    if most < least:
        return union()
    return concatenate(*[body] * least, *[optional(body)] * (most - least))


def intersect(
    first: Automaton[Label], second: Automaton[Label], unseen: AbstractSet[Label] = frozenset()
) -> Automaton[Label]:
    """The strings of `first` that, less their `unseen` labels, are in `second`."""

    def moves(state: _Two) -> Moves[Label, _Two]:
        others = second.arcs[state[1]]
        for label, to in first.arcs[state[0]].items():
            if label in unseen:
                yield label, (to, state[1])
            elif label in others:
                yield label, (to, others[label])

    return build((0, 0), moves, lambda s: s[0] in first.finals and s[1] in second.finals)


def subtract(
    first: Automaton[Label], second: Automaton[Label], unseen: AbstractSet[Label] = frozenset()
) -> Automaton[Label]:
    """The strings of `first` that, less their `unseen` labels, are not in `second`."""

    def moves(state: _Two) -> Moves[Label, _Two]:
        others = {} if state[1] == _OUTSIDE else second.arcs[state[1]]
        for label, to in first.arcs[state[0]].items():
            yield label, (to, state[1] if label in unseen else others.get(label, _OUTSIDE))

    return build((0, 0), moves, lambda s: s[0] in first.finals and s[1] not in second.finals)


def ignore(body: Automaton[Label], noise: Automaton[Label]) -> Automaton[Label]:
    """The strings of `body`, with those of `noise` put in anywhere."""

    def moves(state: _Two) -> Moves[Label, _Two]:
        outer, inner = state
        if inner == _OUTSIDE:
            yield None, (outer, 0)
            yield from ((label, (to, inner)) for label, to in body.arcs[outer].items())
        else:
            yield from ((label, (outer, to)) for label, to in noise.arcs[inner].items())
            if inner in noise.finals:
                yield None, (outer, _OUTSIDE)

    return build((0, _OUTSIDE), moves, lambda s: s[1] == _OUTSIDE and s[0] in body.finals)


def shuffle(first: Automaton[Label], second: Automaton[Label]) -> Automaton[Label]:
    """A string of each, interleaved in every way."""

    def moves(state: _Two) -> Moves[Label, _Two]:
        yield from ((label, (to, state[1])) for label, to in first.arcs[state[0]].items())
        yield from ((label, (state[0], to)) for label, to in second.arcs[state[1]].items())

    return build((0, 0), moves, lambda s: s[0] in first.finals and s[1] in second.finals)


def substitute(body: Automaton[Label], hole: Label, filling: Automaton[Label]) -> Automaton[Label]:
    """Put the strings of `filling` in the place of one label."""

    def moves(state: _Two) -> Moves[Label, _Two]:
        outer, inner = state
        if inner == _OUTSIDE:
            for label, to in body.arcs[outer].items():
                yield (None, (to, 0)) if label == hole else (label, (to, inner))
        else:
            yield from ((label, (outer, to)) for label, to in filling.arcs[inner].items())
            if inner in filling.finals:
                yield None, (outer, _OUTSIDE)

    return build((0, _OUTSIDE), moves, lambda s: s[1] == _OUTSIDE and s[0] in body.finals)


def reverse(body: Automaton[Label]) -> Automaton[Label]:
    entering: list[list[tuple[Label | None, int]]] = [[] for _ in body.arcs]
    for source, arcs in enumerate(body.arcs):
        for label, to in arcs.items():
            entering[to].append((label, source))
    entering.append([(None, state) for state in sorted(body.finals)])
    return build(len(body.arcs), entering.__getitem__, lambda state: state == 0)


def relabel(
    body: Automaton[Label], change: Callable[[Label], Iterable[_New | None]]
) -> Automaton[_New]:
    """Put each label's alternatives in its place. None erases it."""
    changed = {label: list(change(label)) for label in body.labels()}

    def moves(state: int) -> Moves[_New, int]:
        return [(new, to) for label, to in body.arcs[state].items() for new in changed[label]]

    return build(0, moves, body.finals.__contains__)
