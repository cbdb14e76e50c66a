"""Weights for a few scores, so that the right one among rivals gets the most probability."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]

_STEPS = 25


def fit_loglinear(contests: Sequence[tuple[Reals, int]], prior: Reals, pull: float) -> Reals:
    """Maximum likelihood by damped Newton steps, drawn towards `prior` with strength `pull`.

    A contest is a row of scores for each rival, and the row of the right one.
    """
    if not contests:
        return prior
    scores = np.concatenate([rivals - rivals[right] for rivals, right in contests])
    sizes = [len(rivals) for rivals, _ in contests]
    starts = np.cumsum([0, *sizes[:-1]])
    weights = prior.copy()
    for _ in range(_STEPS):
        odds = np.exp(np.minimum(scores @ weights, 50))
        shares = odds / np.repeat(np.add.reduceat(odds, starts), sizes)
        weighted = scores * shares[:, None]
        means = np.add.reduceat(weighted, starts)
        curvature = scores.T @ weighted - means.T @ means + pull * np.eye(len(prior))
        weights -= 0.5 * np.linalg.solve(curvature, means.sum(axis=0) + pull * (weights - prior))
    return weights
