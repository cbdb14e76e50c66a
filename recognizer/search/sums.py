"""Sums of probabilities that are given as costs, from a table: `exp` and `log` are slow."""

import numpy as np

from lattice.compiled import inlined

_STEPS, _REACH = 128, 16
"""Steps to a nat, and nats. Read between steps, a sum is right to two millionths of a nat."""
_ODDS = np.exp(-np.arange(_STEPS * _REACH + 2) / _STEPS)
_TABLE = np.stack([np.log1p(_ODDS), _ODDS / (1 + _ODDS)], axis=1).astype(np.float32)


@inlined
def added(one: float, other: float) -> tuple[float, float]:
    """The cost of either of two things, and the first one's share in it. One must be finite."""
    place = abs(one - other) * _STEPS
    if not place < _STEPS * _REACH:
        return min(one, other), 1.0 if one < other else 0.0
    step = np.uint64(place)
    after, part = step + np.uint64(1), place - np.int64(step)
    gain = _TABLE[step, 0] + part * (_TABLE[after, 0] - _TABLE[step, 0])
    lesser = _TABLE[step, 1] + part * (_TABLE[after, 1] - _TABLE[step, 1])
    return min(one, other) - gain, 1 - lesser if one < other else lesser
