"""The built route of a language that writes compounds as one word, learned from its word list.

Each rare word that is two common ones is taken for a compound. A word is then as likely to start or
to end a new compound as it does those, whatever its own frequency. A label is its own spelling.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from lexicon.networks.trees import ROOT, Entry

_SHORTEST, _RAREST_MEMBER = 3, 3e-7
_RAREST_COMPOUND = 1e-6  # commoner words are old ones, and say little of what is coined
_DISCOUNT = 0.7
_LONGER = 2.5  # the cost of each member after the second
_SHORT_MEMBER = 2.0  # three letters fit by accident
_NEXT = "compound"


def compound_sublexicons(
    words: Mapping[str, float],
    links: Sequence[str],
    price: float,
    spellings: Callable[[str], Iterable[tuple[str, str]]],
) -> dict[str, list[Entry]]:
    """`spellings` gives the other ways to write a member, as letters and a label."""
    members = {
        word: frequency
        for word, frequency in words.items()
        if frequency > _RAREST_MEMBER and len(word) >= _SHORTEST and word.isalpha()
    }
    linked: dict[str, float] = {}
    for link in links:
        linked |= {w + link: max(f, linked.get(w + link, 0.0)) for w, f in members.items()}
    rare = (word for word, frequency in words.items() if frequency < _RAREST_COMPOUND)
    pairs = [pair for word in rare if (pair := _divided(word, linked, members))]
    modifiers = _costs(Counter(modifier for modifier, _ in pairs), members)
    heads = _costs(Counter(head for _, head in pairs), members)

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
        for place in range(_SHORTEST, len(word) - _SHORTEST + 1)
        if word[place:] in heads and word[:place] in modifiers
    ]
    return max(ways)[1:] if ways else None


def _costs(counts: Counter[str], members: Mapping[str, float]) -> dict[str, float]:
    """What the seen ones give up is shared by all words that are long enough to be sure of."""
    others = [word for word in members if len(word) > _SHORTEST + 1]
    shares = dict.fromkeys(others, _DISCOUNT * len(counts) / max(len(others), 1))
    for word, count in counts.items():
        shares[word] = shares.get(word, 0.0) + count - _DISCOUNT
    total = sum(shares.values())
    return {
        word: math.log(total / share) + _SHORT_MEMBER * (len(word) == _SHORTEST)
        for word, share in shares.items()
        if share > 0
    }
