"""Anything array-like as a CTC matrix: a row for each frame, a column for each token."""

import os
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from lattice.errors import LexchartError

Matrix = NDArray[np.floating[Any]]
ScoreKind = Literal["log", "prob", "logit"]

_HALF, _SINGLE = np.dtype(np.float16), np.dtype(np.float32)
_SAMPLED_FRAMES = 4


def as_matrix(scores: Any) -> Matrix:
    """A C-contiguous float16 or float32 matrix, without a copy where none is needed."""
    matrix = scores if type(scores) is np.ndarray else _as_array(scores)
    if matrix.ndim != 2:
        matrix = _two_axes(matrix)
    if matrix.dtype is _SINGLE or matrix.dtype is _HALF or matrix.dtype in (_SINGLE, _HALF):
        return np.ascontiguousarray(matrix)
    if matrix.dtype.kind not in "fiu":
        raise LexchartError("a matrix holds numbers only, in rows of equal length")
    with np.errstate(all="ignore"):  # some models write the lowest float64 for -inf
        return np.ascontiguousarray(matrix, dtype=np.float32)


def guess_kind(matrix: Matrix) -> ScoreKind:
    """What the scores of a whole utterance are, judged by frames spread over it."""
    if not matrix.size:
        return "log"
    sample = matrix[:: -(-len(matrix) // _SAMPLED_FRAMES)].astype(np.float32)
    highest = sample.max()
    if highest > 1.01:
        if sample.min() >= 0 and np.allclose(np.exp(-sample).sum(axis=1), 1, atol=0.01):
            raise LexchartError("the scores look like costs; negate them to get log-probabilities")
        return "logit"
    if highest > 0.001 and sample.min() >= 0:
        return "prob"
    totals = np.exp(sample).sum(axis=1).tolist()
    return "log" if all(0.97 < total < 1.03 for total in totals) else "logit"


def _as_array(scores: Any) -> NDArray[Any]:
    if isinstance(scores, str | os.PathLike):
        raise LexchartError(
            "expected a matrix; lattice.read_inputs reads a file, and lattice.phone_line phones"
        )
    if hasattr(scores, "detach"):  # torch: perhaps on a GPU, with a gradient, or in bfloat16
        scores = scores.detach().cpu().float().numpy()
    try:
        return np.asarray(scores)
    except (ValueError, TypeError):
        raise LexchartError("a matrix holds numbers only, in rows of equal length") from None


def _two_axes(array: NDArray[Any]) -> NDArray[Any]:
    if array.ndim == 1 and not array.size:
        return array.reshape(0, 0)
    if array.ndim == 3 and 1 in array.shape[:2]:
        return array.squeeze(array.shape.index(1))
    if array.ndim == 3:
        raise LexchartError(f"the shape {array.shape} is a batch; give one utterance at a time")
    hint = "; a single frame is frame[None]" if array.ndim == 1 and array.dtype.kind == "f" else ""
    raise LexchartError(f"a matrix has the shape (frames, tokens), not {array.shape}{hint}")
