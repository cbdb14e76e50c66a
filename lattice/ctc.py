"""Turn the frames of a CTC model into edges, as they arrive.

Frames that are all but blank disappear. A run of frames with the same best token becomes one
*slot*: an edge for each plausible token, and an empty edge for the chance that none was meant.
Silence yields a lone empty edge now and then, so that the chart sees time pass.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lattice.compiled import Array, Struct, array, direct, inner, integer, kernel, real
from lattice.edges import BOUNDARY, EDGE, EMPTY, Alphabet
from lattice.errors import LexchartError
from lattice.labels import is_marker
from lattice.matrix import ScoreKind, guess_kind
from lattice.tokens import Tokens

_ALL_BUT_BLANK = math.log(0.97)
_FLOOR = -6.0  # tokens below this get no edge, unless they are a frame's best
_TICK_SECONDS = 0.2
_SLOT_SECONDS = 0.1
_NONE = -1
_BLOCK = 16
_TOLERANCE = 0.05  # rounding may leave a log-probability this far above zero

_CHOICE = np.dtype([("token", np.int32), ("score", np.float32)], align=True)


class _Bits(NamedTuple):
    """Some scores, as the bits of one type of float."""

    impossible: int
    floor: int
    ceiling: int


_HALF, _SINGLE = (
    _Bits(*np.array([-np.inf, _FLOOR, _TOLERANCE], f"f{size}").view(f"i{size}").tolist())
    for size in (2, 4)
)


class _Slots(Struct):
    blank = integer()
    lengths = array(np.int32)  # by token: its letters if it is a word piece, or else 1
    frame_seconds = real()
    tick = integer()  # frames of silence between empty edges
    longest = integer()  # frames after which a slot is given out, finished or not
    frame = integer()  # frames read
    vertex = integer()  # where the next slot starts
    given = integer()  # the frame at which the last edge was given out
    token = integer()  # the best token of the run being read
    opened = integer()  # the run's first frame; _NONE once its slot is given out
    peak = real()  # the token's best score in the run
    faded = integer()  # whether the blank has won since the token did
    empty = real()  # the score of there being no new token in the run
    choices = array(_CHOICE)  # the tokens of the peak frame
    choice_count = integer()
    found = array(_CHOICE)  # the tokens of the frame being read
    found_count = integer()
    edges = array(EDGE)
    edge_count = integer()


@inner
def _give(slots: _Slots, symbol: int, score: float, first_frame: int) -> None:
    edge = slots.edges[slots.edge_count]
    edge.start, edge.end = slots.vertex, slots.vertex + 1
    edge.start_time = first_frame * slots.frame_seconds
    edge.end_time = slots.frame * slots.frame_seconds
    edge.symbol, edge.score, edge.boundary = symbol, score, 0.0
    slots.edge_count += 1
    slots.given = slots.frame


@inner
def _close(slots: _Slots) -> None:
    if slots.opened == _NONE:
        return
    for index in range(slots.choice_count):
        _give(slots, slots.choices[index].token, slots.choices[index].score, slots.opened)
    if slots.empty > -np.inf:
        # To drop a word piece is to drop each of its letters.
        doubt = min(slots.empty - slots.peak, 0.0) * (slots.lengths[slots.token] - 1)
        _give(slots, EMPTY, slots.empty + doubt, slots.opened)
    slots.vertex += 1
    slots.opened = _NONE


@inner
def _log(row: Array, token: int) -> float:
    """Rows come as the bits of their floats, since numba has no float16."""
    if row.itemsize == 4:
        return float(np.int32(row[token]).view(np.float32))
    if row[token] == _HALF.impossible:
        return -np.inf
    size = float(np.int32((row[token] & 0x7FFF) << 13).view(np.float32)) * 2.0**112
    return -size if row[token] < 0 else size


@inner
def _is_plausible(row: Array, token: int) -> bool:
    """As integers, negative floats are in reverse order, and below the positive ones."""
    floor, bits = (
        _SINGLE.floor if row.itemsize == 4 else _HALF.floor,
        np.int32(row[np.uint64(token)]),
    )
    return bool((bits <= np.int32(floor)) | (bits >= 0))


@inner
def _list_choices(slots: _Slots, row: Array) -> int:
    """Put a frame's plausible tokens in `found`, or else its best. Returns the best of them."""
    best, best_score, count = slots.blank, -np.inf, 0
    for first in range(0, len(row), _BLOCK):
        # Most blocks have none, and this loop compiles to a few vector instructions.
        plausible = first + _BLOCK > len(row)
        for offset in range(0 if plausible else _BLOCK):
            plausible |= _is_plausible(row, first + offset)
        for token in range(first, min(first + _BLOCK, len(row)) if plausible else first):
            if _is_plausible(row, token) and token != slots.blank:
                slots.found[count].token, slots.found[count].score = token, _log(row, token)
                count += 1
    for index in range(count or len(row)):
        token = slots.found[index].token if count else index
        if _log(row, token) > best_score and token != slots.blank:
            best, best_score = token, _log(row, token)
    if count == 0:
        slots.found[0].token, slots.found[0].score = best, best_score
    slots.found_count = max(count, 1)
    return best


@inner
def _read_row(slots: _Slots, row: Array) -> None:
    token, empty = _list_choices(slots, row), _log(row, slots.blank)
    score = _log(row, token)
    wins = score > empty
    if token != slots.token or (wins and slots.faded):
        _close(slots)
        if slots.token != _NONE and slots.token != token:
            # With no blank between, the last token again would be no new token either.
            empty = np.logaddexp(empty, _log(row, slots.token))
        slots.token, slots.opened, slots.faded = token, slots.frame, False
        slots.peak, slots.empty = -np.inf, 0.0
    if not wins and slots.peak > -math.log(2):
        slots.faded = True
    slots.empty += empty
    if score > slots.peak:
        slots.peak, slots.choice_count = score, slots.found_count
        for index in range(slots.found_count):
            slots.choices[index] = slots.found[index]


@inner
def _is_faulty(row: Array) -> bool:
    """Whether a row has a NaN, a score above zero, or nothing possible."""
    bits = _SINGLE if row.itemsize == 4 else _HALF
    wrong, possible = False, False
    for token in range(len(row)):
        score = np.int32(row[token])
        wrong |= bool(
            (score > np.int32(bits.impossible)) & (score < 0) | (score > np.int32(bits.ceiling))
        )
        possible |= bool(score != np.int32(bits.impossible))
    return wrong or not possible


@kernel
def _add_up_to_one(slots: _Slots, frames: Array) -> bool:
    """Whether a few frames are log-probabilities, going by their plausible tokens alone."""
    for frame in range(0, len(frames), len(frames) // 4 + 1):
        _list_choices(slots, frames[frame])
        total = math.exp(_log(frames[frame], slots.blank))
        for index in range(slots.found_count):
            total += math.exp(slots.found[index].score)
        if not 0.97 < total < 1.03:
            return False
    return True


@kernel
def _read(slots: _Slots, frames: Array, first: int, last: bool) -> int:
    """Read from frame `first` until the edges are full. Returns the next frame, or ~ a bad one."""
    for frame in range(len(frames) if first == 0 else 0):
        if _is_faulty(frames[frame]):
            return ~frame
    for frame in range(first, len(frames)):
        if slots.edge_count + 3 * frames.shape[1] + 1 > len(slots.edges):
            return frame
        if _log(frames[frame], slots.blank) >= _ALL_BUT_BLANK:
            _close(slots)
            slots.token = _NONE
        else:
            _read_row(slots, frames[frame])
        slots.frame += 1
        if slots.opened != _NONE:
            if slots.frame - slots.opened >= slots.longest:
                _close(slots)
        elif slots.frame - slots.given >= slots.tick:
            _give(slots, EMPTY, 0.0, slots.frame)
            slots.vertex += 1
    if last:
        _close(slots)
        slots.token = _NONE
    return len(frames)


class CtcSlots:
    """Frames in, edges out. The edges are a view that lasts until the next call."""

    def __init__(self, tokens: Tokens, frame_seconds: float = 0.02) -> None:
        if not 0 < frame_seconds < math.inf:
            raise LexchartError(f"a frame must last more than 0 seconds, not {frame_seconds}")
        self.columns = len(tokens.alphabet.symbols)
        tick, longest = (max(1, round(s / frame_seconds)) for s in (_TICK_SECONDS, _SLOT_SECONDS))
        self.latency = (tick + longest + 1) * frame_seconds
        """The most signal that passes between one edge and the next."""
        self._slots = _Slots(
            blank=tokens.blank,
            lengths=_lengths(tokens.alphabet),
            frame_seconds=frame_seconds,
            tick=tick,
            longest=longest,
            choices=np.zeros(self.columns, _CHOICE),
            found=np.zeros(self.columns, _CHOICE),
            edges=np.zeros(4 * self.columns + 2, EDGE),
        )
        self._compiled: dict[int, tuple[Callable[..., int], Callable[..., bool]]] = {}
        self._no_frames: Array = np.zeros((0, self.columns), np.int32)
        self.reset()

    def reset(self) -> None:
        slots = self._slots
        slots.frame = slots.vertex = slots.given = slots.edge_count = 0
        slots.token = slots.opened = _NONE

    @property
    def mark(self) -> int:
        return self._slots.vertex

    @property
    def seconds(self) -> float:
        return self._slots.frame * self._slots.frame_seconds

    def feed(self, matrix: Array, kind: ScoreKind = "log", *, last: bool = False) -> Array:
        """The edges that a C-contiguous float16 or float32 matrix completes; if `last`, all."""
        if not len(matrix):
            return self._slots.edges[:0]
        if matrix.shape[1] != self.columns:
            hint = "; it looks transposed" if len(matrix) == self.columns else ""
            raise LexchartError(
                f"the matrix has {matrix.shape[1]} columns for {self.columns} tokens{hint}"
            )
        logs = matrix if kind == "log" else _to_logs(matrix, kind)
        stopped = self._read(_bits(logs), last)
        if stopped < 0:
            place = f"frame {self._slots.frame + ~stopped}"
            raise LexchartError(_fault(matrix[~stopped], kind), place=place)
        return self._slots.edges[: self._slots.edge_count]

    def kind_of(self, matrix: Array) -> ScoreKind:
        """As `guess_kind`, and several times faster for the usual kind."""
        fits = len(matrix) > 0 and matrix.shape[1] == self.columns
        if fits and self._kernels(_bits(matrix))[1](self._slots, _bits(matrix)):
            return "log"
        return guess_kind(matrix)

    def flush(self) -> Array:
        """The edges of the slot that is still open."""
        if self._slots.frame:
            self._read(self._no_frames, True)
        return self._slots.edges[: self._slots.edge_count]

    def _kernels(self, frames: Array) -> tuple[Callable[..., int], Callable[..., bool]]:
        if frames.itemsize not in self._compiled:
            self._no_frames = frames[:0].copy()
            self._compiled[frames.itemsize] = (
                direct(_read, self._slots, self._no_frames, 0, True),
                direct(_add_up_to_one, self._slots, self._no_frames),
            )
        return self._compiled[frames.itemsize]

    def _read(self, frames: Array, last: bool) -> int:
        slots, (read, _) = self._slots, self._kernels(frames)
        slots.edge_count = 0
        stopped = read(slots, frames, 0, last)
        while 0 <= stopped < len(frames):
            slots.edges = np.concatenate([slots.edges, slots.edges])
            stopped = read(slots, frames, stopped, last)
        return stopped


def _bits(matrix: Array) -> Array:
    return matrix.view(np.int16 if matrix.itemsize == 2 else np.int32)


def _lengths(alphabet: Alphabet) -> Array:
    if alphabet.kind in ("phones", "letters"):
        return np.ones(len(alphabet.symbols), np.int32)
    letters = (
        0 if is_marker(s) or s == BOUNDARY else sum(map(str.isalnum, s)) for s in alphabet.symbols
    )
    return np.fromiter(letters, np.int32).clip(1)


def _to_logs(matrix: Array, kind: ScoreKind) -> Array:
    scores = matrix.astype(np.float32)
    with np.errstate(all="ignore"):
        if kind == "prob":
            return np.log(scores)
        scores -= scores.max(axis=1, keepdims=True)
        scores -= np.log(np.exp(scores).sum(axis=1, keepdims=True))
    return scores


def _fault(row: Array, kind: ScoreKind) -> str:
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
