"""Combining marks as symbols of their own.

To foma and HFST, `é` and `e` followed by an acute differ, and a rule may read or write the acute
alone. Input reaches us composed (NFC). So such a grammar is compiled as it is written, a word is
looked up in every equivalent spelling, and the search gets the grammar with its accents composed.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice, pairwise, permutations, product
from unicodedata import combining, normalize

import numpy as np

from lexicon.morphology.keys import code_points
from lexicon.rules import algebra, relation
from lexicon.rules.automaton import Automaton
from lexicon.rules.flags import flags_among
from lexicon.rules.relation import LOWER, MARK, Pair, Relation
from lexicon.rules.replace import OBLIGATORY, Context, Rule, compile_rules

MAX_SPELLINGS = 256
_MOST_MARKS = 3  # on one letter
_ESCAPED_MARK = re.compile(r"\\u03[0-6]")

Spelling = tuple[str, list[int]]
"""A text, and for each place in it, the end included, the place in the text that was given."""


def has_lone_mark(text: str) -> bool:
    """Whether a grammar's source names a combining mark that stands on no letter."""
    starts = (found[1] for found in re.finditer(r"[\s!-@\[-`{-~]([^\0-\u02ff])", text))
    return any(map(combining, starts)) or bool(_ESCAPED_MARK.search(text))


def spellings(text: str, known: frozenset[str]) -> Iterator[Spelling]:
    """The spellings in `known` characters that Unicode takes for the same as `text`."""
    clusters = _clusters(text)
    for choice in _choices(text, clusters, known):
        # A morph that ends inside a letter has all of it.
        places = (
            [start, *[end] * (len(way) - 1)]
            for way, (start, end) in zip(choice, clusters, strict=True)
        )
        yield "".join(choice), [*(place for own in places for place in own), len(text)]


def respelled(texts: Sequence[str], known: frozenset[str]) -> dict[int, list[str]]:
    """By their place: the spellings of those few texts that are not simply looked up as given."""
    codes = code_points("".join(texts))
    wide = np.flatnonzero(codes > 0x7F)  # ASCII has one spelling
    letters = map(chr, np.unique(codes[wide]).tolist())
    odd = [ord(c) for c in letters if combining(c) or _ways(c, known) != [c]]
    ends = np.fromiter(map(len, texts), np.int64, len(texts)).cumsum()
    places = np.unique(ends.searchsorted(wide[np.isin(codes[wide], odd)], "right")).tolist()
    return {n: list(map("".join, _choices(texts[n], _clusters(texts[n]), known))) for n in places}


def _clusters(text: str) -> list[tuple[int, int]]:
    """Where each letter starts and ends, with its marks."""
    starts = [place for place, letter in enumerate(text) if not (place and combining(letter))]
    return list(pairwise([*starts, len(text)]))


def _choices(
    text: str, clusters: Sequence[tuple[int, int]], known: frozenset[str]
) -> Iterator[tuple[str, ...]]:
    ways = [_ways(text[start:end], known) for start, end in clusters]
    return islice(product(*ways), MAX_SPELLINGS)


@lru_cache(maxsize=4096)
def _ways(letter: str, known: frozenset[str]) -> list[str]:
    whole = normalize("NFD", letter)
    base, marks = whole[:1], whole[1:]
    ways = [letter, normalize("NFC", letter), whole]
    for order in permutations(marks) if len(marks) <= _MOST_MARKS else ():
        for cut in range(len(marks) + 1):
            ways.append(normalize("NFC", base + "".join(order[:cut])) + "".join(order[cut:]))
    same = (way for way in dict.fromkeys(ways) if normalize("NFD", way) == whole)
    return [way for way in same if all(character in known for character in way)] or [letter]


def composed(automaton: Automaton[Pair]) -> Automaton[Pair]:
    """With each letter of the lower side joined to the marks after it, as in the input."""
    for _ in range(_MOST_MARKS):
        pairs = automaton.labels()
        lowers = sorted({pair[LOWER] for pair in pairs if len(pair[LOWER]) == 1})
        joins = [
            relation.cross(relation.symbols([letter, mark]), relation.symbols([joined]))
            for mark in filter(combining, lowers)
            for letter in lowers
            if len(joined := normalize("NFC", letter + mark)) == 1
        ]
        if not joins:
            break
        rule = compile_rules([Rule(relation.lift(algebra.union, *joins), OBLIGATORY, Context())])
        known = frozenset(s for pair in pairs for s in pair if s and not s.startswith(MARK[0]))
        joined_up = relation.compose(Relation(automaton, known), rule, flags_among(known)).automaton
        if set(joined_up.labels()) == set(pairs):
            break
        automaton = joined_up
    return automaton
