"""The rules of a sentence grammar, as its readers give them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True, slots=True)
class Token:
    text: str
    line: int


@dataclass(frozen=True, slots=True)
class Reference:
    name: str
    line: int


@dataclass(frozen=True, slots=True)
class Series:
    """One after another. With no items, it matches where nothing is said."""

    items: tuple["Expansion", ...]


@dataclass(frozen=True, slots=True)
class Choice:
    """One of several, each with its cost against the likeliest. With none, it never matches."""

    options: tuple[tuple["Expansion", float], ...]


@dataclass(frozen=True, slots=True)
class Repeat:
    """Once or more."""

    item: "Expansion"


@dataclass(frozen=True, slots=True)
class Tagged:
    item: "Expansion"
    tag: str


Expansion = Token | Reference | Series | Choice | Repeat | Tagged
NOTHING = Series(())


class Rules(NamedTuple):
    expansions: Mapping[str, Expansion]
    public: tuple[Reference, ...]
    """The rules that are whole sentences, each with the line that defines it."""


def optional(item: Expansion) -> Expansion:
    return Choice(((item, 0.0), (NOTHING, 0.0)))
