"""Learn corrections for letters and word pieces, from where two readings of a text differ.

With transcripts, the readings are the decoder's and the right one. Without, they are the front
end's best path and the decoder's, which the language model has mostly mended.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein

from recognizer.adapt.examples import Example
from recognizer.adapt.trials import Trials
from recognizer.corrections import Corrections
from recognizer.profile import Profile
from recognizer.settings import DEFAULT_WEIGHTS

_PRIOR_COUNT = 3.0
_STEP = 1.0
_OWN_STEP = 0.5
_ROUNDS = 3
_EDIT_COUNT = 3
_EDIT_COST = 2.0

Words = Sequence[str]


class _Differences:
    """How often each character was written for each other, or for none."""

    def __init__(self, pairs: Iterable[tuple[Words, Words]]) -> None:
        self.edits: Counter[tuple[str, str]] = Counter()
        self.written: Counter[str] = Counter()
        self.meant: Counter[str] = Counter()
        for pair in pairs:
            written, meant = map(" ".join, pair)
            if Levenshtein.normalized_distance(written, meant) > 0.5:
                continue  # another line's transcript, or nothing that can be read
            self.written.update(written)
            self.meant.update(meant)
            for tag, here, there in Levenshtein.editops(written, meant):
                wrong = "" if tag == "insert" else written[here]
                self.edits[wrong, "" if tag == "delete" else meant[there]] += 1

    def biases(self, step: float) -> dict[str, float]:
        """The log of how much oftener a character is written wrongly than it is missed."""
        extra: Counter[str] = Counter()
        missed: Counter[str] = Counter()
        for (written, meant), count in self.edits.items():
            extra[written] += count
            missed[meant] += count
        return {
            c: step * math.log((extra[c] + _PRIOR_COUNT) / (missed[c] + _PRIOR_COUNT))
            for c in sorted({*extra, *missed} - {""})
        }

    def habits(self) -> list[tuple[str, str, float]]:
        """The edits that recur. A letter out of nothing is left out: it is too often a guess."""
        return [
            (written, meant, _EDIT_COST - math.log(count / chances))
            for (written, meant), count in sorted(self.edits.items())
            if count >= _EDIT_COUNT and (written or meant == " ")
            for chances in [self.written[written] if written else self.meant[meant]]
        ]


def from_transcripts(trials: Trials, examples: Sequence[Example]) -> Profile:
    right = [example.words for example in examples]
    corrections = Corrections({}, [])
    for round_ in range(_ROUNDS):
        decoded = map(trials.heard, trials.decode(letter_profile(trials, corrections), examples))
        differences = _Differences(zip(decoded, right, strict=True))
        biases = differences.biases(_STEP)
        for character, bias in corrections.biases.items():
            biases[character] = biases.get(character, 0.0) + bias
        corrections = Corrections(biases, corrections.edits if round_ else differences.habits())
    return letter_profile(trials, corrections)


def from_own_words(trials: Trials, examples: Sequence[Example]) -> Profile:
    best_paths = map(trials.heard, trials.decode(None, examples, lm_weight=0.0, word_cost=0.0))
    decoded = map(trials.heard, trials.decode(None, examples))
    differences = _Differences(zip(best_paths, decoded, strict=True))
    # Of marks and spaces the model knows too little: it would only teach itself its own leanings.
    biases = {c: bias for c, bias in differences.biases(_OWN_STEP).items() if c.isalnum()}
    edits = [edit for edit in differences.habits() if (edit[0] + edit[1]).isalnum()]
    return letter_profile(trials, Corrections(biases, edits))


def letter_profile(trials: Trials, corrections: Corrections) -> Profile:
    alphabet = trials.alphabet
    count = len(alphabet.symbols)
    no_tables = np.zeros((count, 0)), np.zeros(count), np.zeros(0)
    weights = DEFAULT_WEIGHTS[alphabet.kind]
    return Profile(alphabet, trials.blank, (), *no_tables, (), weights, corrections)
