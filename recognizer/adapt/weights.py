"""Tune the objective's weights, and fit confidences, on utterances that the costs have not seen."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from rapidfuzz.distance import Levenshtein

from lattice.compiled import Array
from recognizer.adapt.examples import Example
from recognizer.adapt.trials import Fold, Trials
from recognizer.profile import Profile
from recognizer.search.chart import EVIDENCE
from recognizer.settings import Weights
from recognizer.words import Word

_STEPS = {"edge_weight": 0.2, "lm_weight": 0.1, "word_cost": 0.5}
_WRITTEN_STEPS = {"lm_weight": 0.15, "word_cost": 0.8, "unknown_cost": 2.0}
_MOST_STEPS = 6
_CLEAR_GAIN = 0.01
_CLEAR_WORDS = 3
"""A step must remove that share of the errors, and this many; less than that is chance."""
_PROBE = 0.01
_PAUSE = 0.3  # seconds; a longer gap between words is no lag


def weighted(folds: Sequence[Fold], weights: Weights) -> list[Fold]:
    return [(profile and replace(profile, weights=weights), seen) for profile, seen in folds]


def tune(trials: Trials, folds: Sequence[Fold], weights: Weights) -> Weights:
    """Move each weight in turn for as long as the error rate falls."""
    words = sum(len(example.words) for _, examples in folds for example in examples)
    rates = {weights: trials.error_rate(weighted(folds, weights))}
    for name, size in [*(_WRITTEN_STEPS if trials.is_written else _STEPS).items()] * 2:
        for step in (size, -size):
            for _ in range(_MOST_STEPS):
                trial = weights._replace(**{name: round(getattr(weights, name) + step, 3)})
                if trial in rates or min(trial.edge_weight, trial.lm_weight) <= 0:
                    break
                rates[trial] = trials.error_rate(weighted(folds, trial))
                gain = rates[weights] - rates[trial]
                if gain < max(_CLEAR_GAIN * rates[weights], (_CLEAR_WORDS - 0.5) / words):
                    break
                weights = trial
    return weights._replace(confidence=_fit_confidence(trials, folds, weights))


def start_lag(trials: Trials, profile: Profile, examples: Sequence[Example]) -> float:
    """By how much words start late, in seconds.

    In running speech one word starts where the last ends. A CTC model marks a sound only once it
    has heard most of it, so its words end on time, and the usual gap between them is the lag.
    """
    gaps = [
        after.start - before.end
        for transcript in trials.decode(profile, examples)
        for before, after in pairwise(transcript.words)
        if after.start - before.end < _PAUSE
    ]
    return round(max(0.0, float(np.median(gaps))), 3) if gaps else 0.0


def _words(
    trials: Trials, folds: Sequence[Fold], weights: Weights
) -> Iterator[tuple[Sequence[Word], Example]]:
    for profile, examples in weighted(folds, weights):
        yield from zip((t.words for t in trials.decode(profile, examples)), examples, strict=True)


def _fit_confidence(trials: Trials, folds: Sequence[Fold], weights: Weights) -> tuple[float, ...]:
    """Logistic regression of being right on the search's evidence, by Newton's method."""
    right: list[bool] = []
    for words, example in _words(trials, folds, weights):
        heard = ["".join(trials.comparable([word.text])) for word in words]
        wrong = {e.src_pos for e in Levenshtein.editops(heard, example.words) if e.tag != "insert"}
        right += [index not in wrong for index in range(len(heard))]
    evidence = np.column_stack([_evidence(trials, folds, weights, n) for n in range(EVIDENCE)])
    fitted = np.zeros(EVIDENCE)
    for _ in range(15):
        chance = 0.5 + 0.5 * np.tanh(evidence @ fitted / 2)
        slope = evidence.T @ (np.array(right) - chance) - (fitted - weights.confidence)
        curve = (evidence.T * (chance * (1 - chance))) @ evidence + np.eye(EVIDENCE)
        fitted += np.linalg.solve(curve, slope)
    return tuple(fitted.round(4).tolist())


def _evidence(trials: Trials, folds: Sequence[Fold], weights: Weights, index: int) -> Array:
    """One feature of every word. With one weight alone, the confidence gives the feature away."""
    probe = weights._replace(confidence=tuple(_PROBE * np.eye(EVIDENCE)[index]))
    chance = np.array([w.confidence for words, _ in _words(trials, folds, probe) for w in words])
    return np.asarray(np.log(chance / (1 - chance)) / _PROBE)
