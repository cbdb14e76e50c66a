"""What the rest of the project asks of any morphology."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

from lattice.errors import LexchartError
from lexicon.morphology.morph import Symbols
from lexicon.networks.trees import Entry

Alphabet = Literal["phones", "letters"]

PIECE = "\x1f"
"""Marks a label that only its morphology can read, even where it is a word's only one."""


class Span(NamedTuple):
    """A morph's underlying form, and the letters of the word that it became."""

    form: str
    start: int
    end: int


class Parse(NamedTuple):
    """A word, as a morphology puts it together."""

    text: str
    morphs: tuple[Span, ...]
    category: str = ""
    features: tuple[str, ...] = ()
    analysis: str = ""
    """What `generate` takes back. Only a grammar's parse has it ready, and its lemma."""
    weight: float = 0.0
    lemma: str = ""


class Reading(NamedTuple):
    """A word as a form of a lemma that is common enough to be trusted over any guess."""

    lemma: str
    category: str
    features: tuple[str, ...]
    weight: float
    """In proportion to its probability among the word's readings."""
    is_usual: bool
    """Whether `generate` is sure to give this word for the lemma, the class and the features."""
    pieces: Sequence[tuple[str, tuple[str, ...]]]
    """Stretches of the word, each with its underlying forms; none if they are not known."""
    spoken: tuple[str, ...]
    """The listed forms to pronounce, if they have sounds."""


class Inflected(NamedTuple):
    """One form of a user's own word."""

    text: str
    pronunciations: list[Symbols]
    morphs: tuple[Span, ...]
    features: tuple[str, ...]
    cost: float
    """What the inflection adds to the cost of the bare word."""


class Morphology(ABC):
    """Threads may share one. Every kind has the first four calls; tables have the rest too."""

    @abstractmethod
    def parse(self, word: str) -> list[Parse]:
        """The ways in which the built route spells `word`, cheapest first."""

    @abstractmethod
    def generate(self, analysis: str) -> list[str]:
        """The words that an analysis describes; none if it names no form."""

    @abstractmethod
    def sublexicons(self, alphabet: Alphabet) -> dict[str, list[Entry]]:
        """The built route. Its root is to be merged with the stored words."""

    @abstractmethod
    def realize(self, labels: Sequence[str]) -> Parse:
        """The word that the search found by way of entries with these labels."""

    def generate_all(self, analyses: Sequence[str]) -> Sequence[Sequence[str]]:
        """The words for each analysis."""
        return list(map(self.generate, analyses))

    def generate_rows(self, analyses: Sequence[str]) -> tuple[str, list[int]]:
        """Lines `analysis<TAB>word`, and the indices of the analyses with no word."""
        found = list(zip(analyses, self.generate_all(analyses), strict=True))
        rows = "".join(f"{analysis}\t{word}\n" for analysis, words in found for word in words)
        return rows, [index for index, (_, words) in enumerate(found) if not words]

    def look_up(self, word: str) -> list[Reading]:
        """The readings of an everyday word, the likeliest first. A capital asks for names alone."""
        return []

    def lemma(self, parse: Parse, endings: int) -> str:
        """The lemma of a word whose last `endings` morphs are no part of it."""
        return parse.lemma

    def analysis(self, parse: Parse) -> str:
        """The string from which `generate` gives back a word whose lemma is known."""
        return parse.analysis

    def pronounce(self, word: str) -> list[Symbols]:
        """Pronunciations put together from the word's morphs; none if it has no parse."""
        return []

    def pronounce_morphs(self, forms: Sequence[str]) -> list[Symbols]:
        """Pronunciations for a row of underlying forms; none if one of them has none."""
        return []

    def inflect(
        self, stem: str, word_class: str, pronunciations: Sequence[Sequence[str]] = ()
    ) -> list[Inflected]:
        """The paradigm of a stem, listed or not: the bare word first, and each spelling once."""
        raise LexchartError(
            "this model's morphology cannot inflect a new stem; add each form as a word, "
            "or build the model with --morphology en or nl"
        )


def join_fields(fields: Iterable[str]) -> str:
    """An analysis string. As in lexc, `%` takes the meaning from a `+` or a `%`."""
    return "+".join([field.replace("%", "%%").replace("+", "%+") for field in fields])


def split_fields(analysis: str) -> list[str]:
    """The inverse of `join_fields`. A `%` before any other sign is itself."""
    if "%" not in analysis:
        return analysis.split("+")
    fields = [""]
    for piece in re.findall("%[+%]|.", analysis, re.DOTALL):
        if piece == "+":
            fields.append("")
        else:
            fields[-1] += piece[-1]
    return fields


def compound_of(members: Sequence[str]) -> Parse:
    """The word whose morphs are written just as they stand."""
    places = pairwise(accumulate(map(len, members), initial=0))
    return Parse(
        "".join(members), tuple(Span(m, *at) for m, at in zip(members, places, strict=True))
    )


def piece_label(written: str, underlying: Iterable[str]) -> str:
    """How a network names a stretch of a word: its letters, and the symbols that they stand for."""
    return PIECE.join([written, *underlying])
