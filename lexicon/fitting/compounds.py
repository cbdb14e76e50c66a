"""The built route of a language that writes compounds as one word, learned from its word list.

Each rare word that is two members is taken for a compound. A word is then as likely to start or to
end a new compound as it does those, whatever its own frequency. A label is its own spelling.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from lexicon.networks.trees import ROOT, Entry

SHORTEST_MEMBER = 3
_RAREST_COMPOUND = 1e-6  # commoner words are old ones, and say little of what is coined
_RARE = 5  # but in a short list, the words within this factor of its last must do

# Tuned on German and Dutch, and in nats where they are costs.
_DISCOUNT, _FLATTEN = 0.8, 0.3
_LONGER = 3.0  # each member after the second
_SHORT_MEMBER = 2.0  # three letters fit by accident
_OTHER_HEAD = 3.0  # a verb or an adjective after a noun is mostly a word of its own
_NEXT = "compound"


class Members(NamedTuple):
    """What a language makes compounds of."""

    frequencies: Mapping[str, float]
    nouns: frozenset[str]
    links: Sequence[str]
    """The letters that may stand between two members."""


def compound_sublexicons(
    words: Mapping[str, float],
    members: Members,
    price: float,
    spellings: Callable[[str], Iterable[tuple[str, str]]] = lambda word: (),
) -> dict[str, list[Entry]]:
    """`spellings` gives the other ways to write a member, as letters and a label."""
    plain, linked = members.frequencies, dict[str, float]()
    for link in members.links:
        linked |= {w + link: max(f, linked.get(w + link, 0.0)) for w, f in plain.items()}
    limit = max(_RAREST_COMPOUND, _RARE * min(words.values()))
    rare = (word for word, frequency in words.items() if frequency < limit)
    pairs = [pair for word in rare if (pair := _divided(word, linked, plain))]
    modifiers = _costs(Counter(modifier for modifier, _ in pairs), members)
    heads = _costs(Counter(head for _, head in pairs), members)
    heads = {word: cost + _OTHER_HEAD * (word not in members.nouns) for word, cost in heads.items()}

    def entries(costs: Mapping[str, float], added: float, onward: str | None) -> Iterator[Entry]:
        for word, cost in costs.items():
            for symbols, label in (word, word), *spellings(word):
                yield Entry(symbols, label, cost + added, onward)

    return {
        ROOT: list(entries(modifiers, price, _NEXT)),
        _NEXT: [*entries(heads, 0.0, None), *entries(modifiers, _LONGER, _NEXT)],
    }


def _divided(
    word: str, modifiers: Mapping[str, float], heads: Mapping[str, float]
) -> tuple[str, str] | None:
    ways = [
        (modifiers[word[:place]] * heads[word[place:]], word[:place], word[place:])
        for place in range(SHORTEST_MEMBER, len(word) - SHORTEST_MEMBER + 1)
        if word[place:] in heads and word[:place] in modifiers
    ]
    return max(ways)[1:] if ways else None


def _costs(counts: Counter[str], members: Members) -> dict[str, float]:
    """What the seen ones give up is shared by all nouns that are long enough to be sure of."""
    weights = {
        word: frequency**_FLATTEN
        for word, frequency in members.frequencies.items()
        if word in members.nouns and len(word) > SHORTEST_MEMBER
    }
    scale = _DISCOUNT * len(counts) / (sum(weights.values()) or 1.0)
    shares = {word: scale * weight for word, weight in weights.items()}
    for word, count in counts.items():
        shares[word] = shares.get(word, 0.0) + count - _DISCOUNT
    total = counts.total()
    return {
        word: math.log(total / share) + _SHORT_MEMBER * (len(word) == SHORTEST_MEMBER)
        for word, share in shares.items()
        if share > 0
    }
