"""Fit the weights of the morphology's evidence to contests whose right readings are known."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lexicon.model import Model
from lexicon.morphology.learned.loglinear import Reals, fit_loglinear
from recognizer.ranking.morphology import EVIDENCE, UNLISTED, Fitted, evidence_of
from recognizer.ranking.plan import Plan
from recognizer.ranking.window import Path
from recognizer.words import Word

_COLLECTED_MARGIN = 6.0  # no fitted weights have been seen to overturn a larger lead
_PULL = 3.0  # towards the search's own order; from 1 to 10, Czech moves by a tenth of a point
_FOLDS = 4
_CLEAR_GAIN = 2.0
"""In standard errors. Less may be chance, and is not worth the time that ranking takes."""
_WINS_KEPT = 0.9
"""The margin takes in this share of the wins. The last few lie far out, where rivals are many."""
_WIDEST_MARGIN = 1.9
_GOOD = {"search": 1, "pcfg": 1, "ungrammatical": -1, "activation": 1, "boundaries": 1}
_SIGNS = np.array([1, *(_GOOD.get(name, 0) for name in EVIDENCE)])
"""Evidence whose weight comes out with the wrong sign is left out: it only fits chance."""


class Contest(NamedTuple):
    """A row for each reading of one stretch, the search's favourite first."""

    costs: Reals
    evidence: Sequence[Reals]  # a row for each of its unlisted words, with NaN for what is unknown
    errors: Reals


class Collector(Plan):
    """A plan that changes no word, and notes the readings that it could have chosen from."""

    def __init__(self, model: Model) -> None:
        super().__init__([], _COLLECTED_MARGIN, UNLISTED)
        self.observer = self._note
        self.contests: list[Contest] = []
        self._model = model
        self._unjudged: list[Sequence[Path]] = []

    def _note(self, paths: Sequence[Path]) -> None:
        self._unjudged.append(paths)

    def judge_by(self, count_errors: Callable[[Sequence[Sequence[Word]]], Sequence[int]]) -> None:
        """Add the contests since the last call, given the errors of each one's readings."""
        for paths in self._unjudged:
            readings = [[edge.word for edge in edges if edge.word] for _, edges in paths]
            if len(readings) > 1 and all(readings):
                costs = np.array([cost for cost, _ in paths])
                errors = np.array(count_errors(readings), np.float64)
                self.contests.append(Contest(costs, list(map(self._evidence, readings)), errors))
        self._unjudged = []

    def _evidence(self, words: Sequence[Word]) -> Reals:
        known = [evidence_of(self._model, word) for word in words if word.route in UNLISTED]
        rows = [[each.get(name, np.nan) for name in EVIDENCE] for each in known]
        return np.array(rows, np.float64).reshape(-1, len(EVIDENCE))


class _Scored(NamedTuple):
    scores: Reals  # for each reading: minus its cost, and then the sums of its evidence
    errors: Reals


def fit(contests: Sequence[Contest], clear_gain: float = _CLEAR_GAIN) -> Fitted | None:
    """None unless the weights mend errors in contests that they were not fitted to."""
    words = np.vstack([np.zeros((0, len(EVIDENCE))), *(e for c in contests for e in c.evidence)])
    means = np.nansum(words, axis=0) / np.maximum(np.isfinite(words).sum(axis=0), 1)
    scored = [_scored(contest, means) for contest in contests]
    gains = np.array([*_held_out_gains(scored)])
    weights = _weights(scored)
    wins = [_deficit(each, weights) for each in scored if _gain(each, weights) > 0]
    if gains.sum() <= clear_gain * np.linalg.norm(gains) or not wins:
        return None
    pairs = zip(weights[1:].round(4).tolist(), means.round(4).tolist(), strict=True)
    margin = min(round(float(np.quantile(wins, _WINS_KEPT)) + 0.1, 1), _WIDEST_MARGIN)
    return Fitted(margin, dict(zip(EVIDENCE, pairs, strict=True)))


def _held_out_gains(contests: list[_Scored]) -> Iterator[float]:
    size = len(contests) // _FOLDS + 1
    for first in range(0, len(contests), size):
        weights = _weights(contests[:first] + contests[first + size :])
        yield from (_gain(each, weights) for each in contests[first : first + size])


def _scored(contest: Contest, means: Reals) -> _Scored:
    sums = [np.where(np.isnan(rows), means, rows).sum(axis=0) for rows in contest.evidence]
    return _Scored(np.column_stack([-contest.costs, sums]), contest.errors)


def _weights(contests: Sequence[_Scored]) -> Reals:
    """In the search's units: its own score has the weight 1."""
    decided = [(c.scores, int(c.errors.argmin())) for c in contests if np.ptp(c.errors)]
    prior = np.array([1.0] + [0.0] * len(EVIDENCE))
    is_used = np.ones(len(prior), np.bool_)
    while True:
        weights = fit_loglinear([(scores * is_used, n) for scores, n in decided], prior, _PULL)
        if not (is_perverse := weights * _SIGNS < 0).any():
            return weights / float(weights[0])
        if is_perverse[0]:
            return prior
        is_used &= ~is_perverse


def _gain(contest: _Scored, weights: Reals) -> float:
    return float(contest.errors[0] - contest.errors[(contest.scores @ weights).argmax()])


def _deficit(contest: _Scored, weights: Reals) -> float:
    return float(contest.scores[0, 0] - contest.scores[(contest.scores @ weights).argmax(), 0])
