"""The sub-lexicons of numbers: 1955, 1,165, 11.2, 21st, 1970s.

A separator belongs to a number only where the digits after it fit, so ``30,1955`` is two numbers
and ``168,000`` is one. Each entry's label is its own spelling.
"""

from collections.abc import Mapping, Sequence
from string import digits
from typing import NamedTuple

from lexicon.networks.trees import ROOT, Entry

_FIRST_DIGIT, _DIGIT, _SEPARATOR, _END = 6.5, 2.3, 2.0, 0.5


class NumberStyle(NamedTuple):
    """How a language writes numbers. The default allows both common ways."""

    thousands: str = ",."
    decimal: str = ".,"
    suffixes: Mapping[str, float] = {}
    """Costs. A suffix that starts with a digit, as ``1st``, fits that last digit alone."""


def is_number(labels: Sequence[str]) -> bool:
    """Whether a path with these labels came through these sub-lexicons. A morph's has a slash."""
    return bool(labels) and labels[0][0] in digits and "/" not in labels[0]


def number_sublexicons(style: NumberStyle) -> dict[str, list[Entry]]:
    def spelled(text: str, cost: float, continuation: str | None = None) -> Entry:
        return Entry(text, text, cost, continuation and f"number: {continuation}")

    def digit(continuation: str, cost: float = _DIGIT) -> list[Entry]:
        return [spelled(symbol, cost, continuation) for symbol in digits]

    ending = [Entry((), "", _END)]
    ending += [spelled(s, cost) for s, cost in style.suffixes.items() if s[0] not in digits]
    ordinal = [spelled(s, _DIGIT + cost) for s, cost in style.suffixes.items() if s[0] in digits]
    whole = ending + [spelled(mark, _SEPARATOR, "point") for mark in style.decimal]
    grouped = whole + [spelled(mark, _SEPARATOR, "group") for mark in style.thousands]
    states = {
        "1 digit": digit("2 digits") + ordinal + grouped,
        "2 digits": digit("3 digits") + ordinal + grouped,
        "3 digits": digit("4 digits") + ordinal + grouped,
        "4 digits": digit("4 digits") + ordinal + whole,
        "group": digit("group 1"),
        "group 1": digit("group 2"),
        "group 2": digit("group 3"),
        "group 3": grouped,
        "point": digit("fraction"),
        "fraction": digit("fraction") + whole,
    }
    first = digit("1 digit", _FIRST_DIGIT) + [
        e._replace(extra=_FIRST_DIGIT - _DIGIT) for e in ordinal
    ]
    return {ROOT: first} | {f"number: {name}": entries for name, entries in states.items()}
