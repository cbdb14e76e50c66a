"""Baayen and Schreuder's experiment: how often is the first spanning to arrive a right one?

The lexicons are made as theirs were. One has simple words and morphs, a morph counting all the
words that hold it. The other adds full forms of up to 12 letters, so that longer words are new.
A spanning is right if it cuts only where morphs meet, and every spanning of that step must be.
"""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import accumulate

from recognizer.analysis.course import present
from recognizer.analysis.race import ActivationParameters
from scripts.bench.papers.segmented import Word

LONGEST_STORED = 12
SAMPLE = 1000
# The paper gives no weights for the unigram, bigram and trigram of its equation 4.1.
_LAMBDAS = (0.1, 0.3, 0.6)

Segmenter = Callable[[str], list[tuple[str, ...]]]
"""A word's first spannings."""


def lexicons(words: Sequence[Word]) -> tuple[dict[str, float], dict[str, float]]:
    """The parse-only lexicon and the full-form one."""
    morphs: dict[str, float] = defaultdict(float)
    for word in words:
        for piece in word.pieces:
            morphs[piece] += word.tokens
    stored = {word.text: word.tokens for word in words if len(word.text) <= LONGEST_STORED}
    return dict(morphs), stored | morphs


def matcheck(lexicon: Mapping[str, float], parameters: ActivationParameters) -> Segmenter:
    def first(word: str) -> list[tuple[str, ...]]:
        spannings = present(word, lexicon, parameters).spannings()
        return [forms for step, forms in spannings if step == spannings[0].step]

    return first


def trigram(words: Sequence[Word], morphs: Mapping[str, float]) -> Segmenter:
    """The Markov model of the paper's section 4, counted over the words that MATCHECK stores."""
    counts: dict[tuple[str, ...], float] = defaultdict(float)
    counts.update(
        {(piece,): tokens for piece, tokens in morphs.items()} | {(): sum(morphs.values())}
    )
    for word in words:
        pieces = tuple(word.pieces) if len(word.text) <= LONGEST_STORED else ()
        for size in 2, 3:
            for start in range(len(pieces) - size + 1):
                counts[pieces[start : start + size]] += word.tokens

    def cost(gram: tuple[str, ...]) -> float:
        grams = (gram[start:] for start in reversed(range(len(gram))))
        shares = (counts.get(gram, 0) / counts.get(gram[:-1], 1) for gram in grams)
        return -math.log(sum(a * b for a, b in zip(_LAMBDAS, shares, strict=False)))

    @cache
    def best(history: tuple[str, ...], rest: str) -> tuple[float, tuple[str, ...]]:
        ways = [(math.inf if rest else 0.0, tuple[str, ...]())]
        for end in range(1, len(rest) + 1):
            if (piece := rest[:end]) in morphs:
                later, pieces = best((*history[-1:], piece), rest[end:])
                ways.append((cost((*history, piece)) + later, (piece, *pieces)))
        return min(ways)

    return lambda word: [best((), word)[1]]


def samples(words: Sequence[Word]) -> list[list[Word]]:
    """Complex words of 5 to 12 letters, and of 13 to 20."""
    pools = (
        [word for word in words if len(word.morphs) > 1 and low <= len(word.text) <= high]
        for low, high in ((5, LONGEST_STORED), (LONGEST_STORED + 1, 20))
    )
    return [random.Random(0).sample(pool, min(SAMPLE, len(pool))) for pool in pools]


def outcomes(segmenter: Segmenter, sample: Sequence[Word]) -> Counter[str]:
    """How many words get only right spannings first, and how many of those only the full form."""
    tally: Counter[str] = Counter()
    for word in sample:
        first = segmenter(word.text)
        cuts = {cut for forms in first for cut in accumulate(map(len, forms[:-1]))}
        tally["right"] += bool(first) and cuts <= set(word.starts)
        tally["whole"] += first == [(word.text,)]
        tally["none"] += not first
    return tally


def spanning_rows(language: str, words: Sequence[Word]) -> list[list[str]]:
    morphs, full = lexicons(words)
    short, long = samples(words)
    rows = []
    for name, segmenter, paper in (
        ("MATCHECK, full forms", matcheck(full, ActivationParameters()), ("97", "46", "82")),
        ("MATCHECK, morphs only", matcheck(morphs, ActivationParameters()), ("", "", "")),
        (
            "the same, α = ζ = 0",
            matcheck(morphs, ActivationParameters(spike=0, forest=0)),
            ("67", "", "55"),
        ),
        ("morph trigram", trigram(words, morphs), ("", "", "")),
    ):
        known, new = outcomes(segmenter, short), outcomes(segmenter, long)
        shares = known["right"] / len(short), known["whole"] / len(short), new["right"] / len(long)
        cells = zip(shares, paper, strict=True)
        rows.append([language, name, *(f"{100 * a:.1f}" + f" ({b})" * bool(b) for a, b in cells)])
    return rows
