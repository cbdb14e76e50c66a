"""The operators that ask whether, how often and in what order strings stand inside a word."""

from functools import partial

from lexicon.rules import algebra
from lexicon.rules.relation import ANY_SYMBOL, ANYTHING, Relation, intersect, lift, subtract

_joined = partial(lift, algebra.concatenate)
_SOMETHING = _joined(ANY_SYMBOL, ANYTHING)


def contains(part: Relation) -> Relation:
    """`$part`"""
    return _joined(ANYTHING, part, ANYTHING)


def contains_at_most_once(part: Relation) -> Relation:
    """`$?part`. Matches that overlap, or that start at one place, count apart."""
    part = part.language("what follows $. or $?")
    first = _joined(part, ANYTHING)
    another_starts_later = intersect(first, _joined(_SOMETHING, first))
    another_ends_later = intersect(part, _joined(part, _SOMETHING))
    return subtract(
        ANYTHING, contains(lift(algebra.union, another_starts_later, another_ends_later))
    )


def contains_once(part: Relation) -> Relation:
    """`$.part`"""
    return intersect(contains(part), contains_at_most_once(part))


def precedes(first: Relation, second: Relation) -> Relation:
    """`first < second`: no `first` comes after a `second`."""
    first, second = (each.language("each side of < or >") for each in (first, second))
    return subtract(ANYTHING, contains(_joined(second, ANYTHING, first)))
