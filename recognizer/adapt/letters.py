"""Learn which characters a front end writes too often, from where two readings of a text differ.

With transcripts, the readings are the decoder's and the right one. Without, they are the front
end's best path and the decoder's, which the language model has mostly mended.

A bias only shifts the odds among a frame's own rivals, so what is sure comes out as it went in.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein

from recognizer.adapt.examples import Example
from recognizer.adapt.trials import Trials
from recognizer.profile import Profile
from recognizer.settings import DEFAULT_WEIGHTS

# Set on EasyOCR's and PP-OCR's output.
_PRIOR_COUNT = 3.0
_ROUNDS = 3
_OWN_STEP = 0.5  # the decoder's own reading is trusted half as much as a transcript

Words = Sequence[str]


def from_transcripts(trials: Trials, examples: Sequence[Example]) -> Profile:
    right = [example.words for example in examples]
    biases: dict[str, float] = {}
    for _ in range(_ROUNDS):
        decoded = map(trials.heard, trials.decode(letter_profile(trials, biases), examples))
        for character, excess in _excesses(zip(decoded, right, strict=True)).items():
            biases[character] = biases.get(character, 0.0) + excess
    return letter_profile(trials, biases)


def from_own_words(trials: Trials, examples: Sequence[Example]) -> Profile:
    best_paths = map(trials.heard, trials.decode(None, examples, lm_weight=0.0, word_cost=0.0))
    decoded = map(trials.heard, trials.decode(None, examples))
    excesses = _excesses(zip(best_paths, decoded, strict=True))
    # Of marks and spaces the model knows too little: it would only teach itself its own leanings.
    return letter_profile(trials, {c: _OWN_STEP * x for c, x in excesses.items() if c.isalnum()})


def letter_profile(trials: Trials, biases: Mapping[str, float]) -> Profile:
    alphabet = trials.alphabet
    count = len(alphabet.symbols)
    no_tables = np.zeros((count, 0)), np.zeros(count), np.zeros(0)
    weights = DEFAULT_WEIGHTS[alphabet.kind]
    return Profile(alphabet, trials.blank, (), *no_tables, (), weights, dict(biases))


def _excesses(pairs: Iterable[tuple[Words, Words]]) -> dict[str, float]:
    """The log of how much oftener each character is written wrongly than it is missed."""
    extra: Counter[str] = Counter()
    missed: Counter[str] = Counter()
    for pair in pairs:
        written, meant = map(" ".join, pair)
        if Levenshtein.normalized_distance(written, meant) > 0.5:
            continue  # another line's transcript, or nothing that can be read
        for edit in Levenshtein.editops(written, meant):
            extra.update("" if edit.tag == "insert" else written[edit.src_pos])
            missed.update("" if edit.tag == "delete" else meant[edit.dest_pos])
    return {
        character: math.log((extra[character] + _PRIOR_COUNT) / (missed[character] + _PRIOR_COUNT))
        for character in sorted({*extra, *missed})
    }
