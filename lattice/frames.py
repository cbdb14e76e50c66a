"""The frames of a CTC matrix as kernels read them: checked, and cut down to plausible tokens.

Rows come as the bits of their floats, since numba has no float16. As integers, negative floats are
in reverse order, and below the positive ones.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from lattice.compiled import Array, Struct, array, inner, integer
from lattice.matrix import ScoreKind

Bits = Annotated[NDArray[np.int16], 2] | Annotated[NDArray[np.int32], 2]
CHOICE = np.dtype([("token", np.int32), ("score", np.float32)], align=True)
_BLOCK = 16
_SURE, _TIE = -0.1, 0.01  # a probability of 0.9, and a difference that float16 can make
_TOLERANCE = 0.05  # rounding may leave a log-probability this far above zero


def _half_and_single(score: float) -> tuple[int, int]:
    return int(np.float16(score).view(np.int16)), int(np.float32(score).view(np.int32))


_IMPOSSIBLE, _CEILING = _half_and_single(-np.inf), _half_and_single(_TOLERANCE)


class Choices(Struct):
    """The tokens of one frame, the blank aside."""

    blank = integer()
    half_floor = integer()
    single_floor = integer()
    found = array(CHOICE)
    count = integer()


def make_choices(columns: int, blank: int, floor: float) -> Choices:
    half, single = _half_and_single(floor)
    found = np.zeros(columns, CHOICE)
    return Choices(blank=blank, half_floor=half, single_floor=single, found=found)


def as_bits(matrix: Array) -> Array:
    return matrix.view(np.int16 if matrix.itemsize == 2 else np.int32)


@inner
def score_of(row: Array, token: int) -> float:
    if row.itemsize == 4:
        return float(np.int32(row[token]).view(np.float32))
    if row[token] == _IMPOSSIBLE[0]:
        return -np.inf
    size = float(np.int32((row[token] & 0x7FFF) << 13).view(np.float32)) * 2.0**112
    return -size if row[token] < 0 else size


@inner
def _is_plausible(row: Array, token: int, floor: int) -> bool:
    bits = np.int32(row[np.uint64(token)])
    return bool((bits <= np.int32(floor)) | (bits >= 0))


@inner
def list_plausible(choices: Choices, row: Array) -> None:
    """Find the tokens that reach the floor."""
    floor, count = choices.single_floor if row.itemsize == 4 else choices.half_floor, 0
    for first in range(0, len(row), _BLOCK):
        # Most blocks have none, and this loop compiles to a few vector instructions.
        plausible = first + _BLOCK > len(row)
        for offset in range(0 if plausible else _BLOCK):
            plausible |= _is_plausible(row, first + offset, floor)
        for token in range(first, min(first + _BLOCK, len(row)) if plausible else first):
            if _is_plausible(row, token, floor) and token != choices.blank:
                choices.found[count].token, choices.found[count].score = token, score_of(row, token)
                count += 1
    choices.count = count


@inner
def best_choice(choices: Choices, row: Array) -> int:
    """The best token that was found. If none was, the row's best becomes the only choice."""
    best, best_score = choices.blank, -np.inf
    for index in range(choices.count or len(row)):
        token = choices.found[index].token if choices.count else index
        if score_of(row, token) > best_score and token != choices.blank:
            best, best_score = token, score_of(row, token)
    if choices.count == 0:
        choices.found[0].token, choices.found[0].score, choices.count = best, best_score, 1
    return best


@inner
def drop_smoothing(choices: Choices, row: Array) -> float:
    """Drop the tokens that have no more than any other, where most do and the frame is sure.

    That share is smoothing, and no evidence for any of them. Returns the least score that counts.
    """
    if choices.count < len(row) - 1:
        return -np.inf
    lowest, highest, ties = np.inf, -np.inf, 0
    for token in range(len(row)):
        lowest, highest = min(lowest, score_of(row, token)), max(highest, score_of(row, token))
    for token in range(len(row)):
        ties += score_of(row, token) < lowest + _TIE
    if highest < _SURE or ties < max(3, len(row) / 2):
        return -np.inf
    count, choices.count = choices.count, 0
    for index in range(count):
        choices.found[choices.count] = choices.found[index]
        choices.count += choices.found[index].score >= lowest + _TIE
    return lowest + _TIE


@inner
def keep_likeliest(choices: Choices, most: int) -> None:
    """Drop all but the `most` best tokens."""
    found = choices.found
    for place in range(most if choices.count > most else 0):
        best = place
        for index in range(place + 1, choices.count):
            best = index if found[index].score > found[best].score else best
        token, score = found[best].token, found[best].score
        found[best] = found[place]
        found[place].token, found[place].score = token, score
    choices.count = min(choices.count, most)


@inner
def is_faulty(row: Array) -> bool:
    """Whether a row has a NaN, a score above zero, or nothing possible."""
    width = int(row.itemsize == 4)
    impossible, ceiling = np.int32(_IMPOSSIBLE[width]), np.int32(_CEILING[width])
    wrong, possible = False, False
    for token in range(len(row)):
        score = np.int32(row[token])
        wrong |= bool((score > impossible) & (score < 0) | (score > ceiling))
        possible |= bool(score != impossible)
    return wrong or not possible


def to_logs(matrix: Array, kind: ScoreKind) -> Array:
    scores = matrix.astype(np.float32)
    with np.errstate(all="ignore"):
        if kind == "prob":
            return np.log(scores)
        scores -= scores.max(axis=1, keepdims=True)
        scores -= np.log(np.exp(scores).sum(axis=1, keepdims=True))
    return scores


def fault_of(row: Array, kind: ScoreKind) -> str:
    if np.isnan(row).any():
        return "a score is NaN"
    if (row == (0 if kind == "prob" else -np.inf)).all():
        return "every token is impossible"
    if np.isposinf(row).any():
        return "a score is infinite"
    if row.max() <= _TOLERANCE:
        return 'the scores were declared probabilities, but look like their logs; use kind "log"'
    declared = "probabilities" if kind == "prob" else "log-probabilities"
    likely = "prob" if row.min() >= 0 and row.max() <= 1 else "logit"
    return f'the scores were declared {declared}, but one is {row.max():.3g}; use kind "{likely}"'
