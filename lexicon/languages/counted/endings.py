"""Inflections that a word list lacks: a listed word with an ending that others like it take.

Had such a form been common it would be listed, so all are about as rare as the list's last word.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping

from lexicon.networks.trees import ROOT, Entry

_SHORTEST_BASE, _LONGEST_ENDING, _MOST_BASES = 5, 3, 100_000
_CONTEXT = 2  # an ending depends on so many letters before it
_LEAST_SHARE, _LEAST_EXAMPLES = 0.03, 10


def ending_sublexicons(words: Mapping[str, float], price: float) -> dict[str, list[Entry]]:
    """`words` has the commonest first. `price` is in nats, above the cost of the rarest."""
    bases = [word for word in words if len(word) >= _SHORTEST_BASE and word.isalpha()][:_MOST_BASES]
    known, alike = set(bases), Counter(base[-_CONTEXT:] for base in bases)
    taken = Counter(
        (word[:-length][-_CONTEXT:], word[-length:])
        for word in words
        for length in range(1, _LONGEST_ENDING + 1)
        if word[:-length] in known and word.isalpha()
    )
    sublexicons: dict[str, list[Entry]] = defaultdict(list)
    for (context, ending), count in taken.items():
        if count >= max(_LEAST_EXAMPLES, _LEAST_SHARE * alike[context]):
            sublexicons[f"-{context}"].append(
                Entry(ending, ending, math.log(alike[context] / count))
            )
    cost = price - math.log(min(words.values()))
    root = [Entry(base, base, cost, f"-{base[-_CONTEXT:]}") for base in bases]
    return {**sublexicons, ROOT: [entry for entry in root if entry.continuation in sublexicons]}
