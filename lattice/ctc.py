"""Turn the frames of a CTC model into *slots* of edges, as they arrive.

Frames that are all but blank disappear. Silence yields a lone empty edge now and then, so that the
chart sees time pass.

For letters and word pieces a slot is one frame, and holds all that CTC's own graph does: an edge
for each plausible token, an empty one for the blank, and a *repeat* for each token that the frame
before had too. For phones a slot is a run of frames with the same best token: an edge for each
plausible token at its peak, and an empty edge for the chance that none was meant. That would lose
letters, but phones gain nothing from more.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from lattice.compiled import Array, Struct, array, direct, inner, integer, kernel, real, struct
from lattice.edges import EDGE, EMPTY, NO_EDGES, REPEAT
from lattice.errors import LexchartError
from lattice.frames import (
    CHOICE,
    Bits,
    Choices,
    as_bits,
    best_choice,
    drop_smoothing,
    fault_of,
    is_faulty,
    keep_likeliest,
    list_plausible,
    make_choices,
    score_of,
    to_logs,
)
from lattice.matrix import ScoreKind, guess_kind
from lattice.tokens import Tokens

_ALL_BUT_BLANK = math.log(0.97)
_PHONE_FLOOR = -6.0  # tokens below this get no edge, unless they are a frame's best
LETTER_FLOOR = -7.0
"""So a letter that is more than 99.91% sure has no rival. Lower floors gained nothing on OCR."""
_MOST_LETTERS = 32  # to a frame; only an untrained model has more above the floor
_WEAK_DOUBT, _MOST_TRUST = 0.045, 3.5
"""A model that gives less than this share to its second choices has its scores scaled up, by at
most so much. The weak speech models that the defaults suit give 0.04 to 0.2, and wav2vec 2.0 0.005.
"""
_FIRST_DOUBT, _FIRST_TOKENS = 0.06, 15.0  # what is assumed before any signal, and how firmly
_REMEMBERED_TOKENS = 500.0
_TICK_SECONDS = 0.2
_SLOT_SECONDS = 0.1
_KEPT_VIEWS = 256
_NONE = -1
_FULL, _FAULTY = -1, -2


class _Slots(Struct):
    choices = struct(Choices)  # of the frame being read
    by_frame = integer()
    floor = real()
    most_trust = real()
    heard = real()  # the probability that all tokens have lately had
    doubted = real()  # the part of it that did not go to a frame's best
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
    kept = array(CHOICE)  # the tokens of the run's peak; by frame, those of the frame before
    kept_count = integer()
    edges = array(EDGE)
    edge_count = integer()
    stopped = integer()  # the frame of the chunk at which reading stopped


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
    for index in range(slots.kept_count):
        _give(slots, slots.kept[index].token, slots.kept[index].score, slots.opened)
    if slots.empty > -np.inf:
        _give(slots, EMPTY, slots.empty, slots.opened)
    slots.vertex += 1
    slots.opened = _NONE


@inner
def _keep(slots: _Slots) -> None:
    slots.kept_count = slots.choices.count
    for index in range(slots.kept_count):
        slots.kept[index] = slots.choices.found[index]


@inner
def _trust(slots: _Slots) -> float:
    """What a frame's scores are multiplied by: a model that seldom hesitates is seldom wrong."""
    total, best = 0.0, 0.0
    for choice in slots.choices.found[: slots.choices.count]:
        total, best = total + math.exp(choice.score), max(best, math.exp(choice.score))
    kept = 1 - min(total, 1.0) / _REMEMBERED_TOKENS
    slots.heard, slots.doubted = kept * slots.heard + total, kept * slots.doubted + total - best
    return float(max(1.0, min(_WEAK_DOUBT * slots.heard / slots.doubted, slots.most_trust)))


@inner
def _read_frame(slots: _Slots, row: Array) -> None:
    choices, blank = slots.choices, score_of(row, slots.choices.blank)
    list_plausible(choices, row)
    if choices.count == 0 and blank < slots.floor:
        best_choice(choices, row)
    floor = max(slots.floor, drop_smoothing(choices, row))
    keep_likeliest(choices, _MOST_LETTERS)
    slots.frame += 1
    if choices.count:
        trust = _trust(slots)
        if blank >= floor:
            _give(slots, EMPTY, trust * blank, slots.frame - 1)
        for choice in choices.found[: choices.count]:
            for before in slots.kept[: slots.kept_count]:
                if before.token == choice.token:
                    _give(slots, REPEAT - choice.token, trust * choice.score, slots.frame - 1)
        for choice in choices.found[: choices.count]:
            _give(slots, choice.token, trust * choice.score, slots.frame - 1)
        slots.vertex += 1
    _keep(slots)


@inner
def _read_into_run(slots: _Slots, row: Array) -> None:
    if score_of(row, slots.choices.blank) >= _ALL_BUT_BLANK:
        _close(slots)
        slots.token = _NONE
    else:
        _extend_run(slots, row)
    slots.frame += 1


@inner
def _extend_run(slots: _Slots, row: Array) -> None:
    list_plausible(slots.choices, row)
    token, empty = best_choice(slots.choices, row), score_of(row, slots.choices.blank)
    score = score_of(row, token)
    wins = score > empty
    if token != slots.token or (wins and slots.faded):
        _close(slots)
        if slots.token != _NONE and slots.token != token:
            # With no blank between, the last token again would be no new token either.
            empty = np.logaddexp(empty, score_of(row, slots.token))
        slots.token, slots.opened, slots.faded = token, slots.frame, False
        slots.peak, slots.empty = -np.inf, 0.0
    if not wins and slots.peak > -math.log(2):
        slots.faded = True
    slots.empty += empty
    if score > slots.peak:
        slots.peak = score
        _keep(slots)


@kernel
def _add_up_to_one(slots: _Slots, frames: Bits) -> bool:
    """Whether a few frames are log-probabilities, going by their plausible tokens alone."""
    for frame in range(0, len(frames), len(frames) // 4 + 1):
        list_plausible(slots.choices, frames[frame])
        total = math.exp(score_of(frames[frame], slots.choices.blank))
        for index in range(slots.choices.count):
            total += math.exp(slots.choices.found[index].score)
        if not 0.97 < total < 1.03:
            return False
    return True


@kernel
def _read(slots: _Slots, frames: Bits, first: int, last: bool) -> int:
    """Read from frame `first` on. Returns the number of edges, or why it has `stopped`."""
    if first == 0:
        slots.edge_count = 0
        for frame in range(len(frames)):
            if is_faulty(frames[frame]):
                slots.stopped = frame
                return _FAULTY
    for frame in range(first, len(frames)):
        if slots.edge_count + 3 * frames.shape[1] + 1 > len(slots.edges):
            slots.stopped = frame
            return _FULL
        if slots.by_frame:
            _read_frame(slots, frames[frame])
        else:
            _read_into_run(slots, frames[frame])
        if slots.opened != _NONE:
            if slots.frame - slots.opened >= slots.longest:
                _close(slots)
        elif slots.frame - slots.given >= slots.tick:
            _give(slots, EMPTY, 0.0, slots.frame)
            slots.vertex += 1
    if last:
        _close(slots)
        slots.token, slots.kept_count = _NONE, 0
    return slots.edge_count


@cache
def _kernels_for(dtype: np.dtype[Any]) -> tuple[Array, Callable[..., int], Callable[..., bool]]:
    """With a matrix of no frames, as they read one: by the bits of its floats."""
    no_frames = as_bits(np.zeros((0, 1), dtype))
    read = direct(_read, _Slots(), no_frames, 0, True)
    return no_frames, read, direct(_add_up_to_one, _Slots(), no_frames)


class CtcSlots:
    """Frames in, edges out. The edges are a view that lasts until the next call."""

    def __init__(
        self, tokens: Tokens, frame_seconds: float = 0.02, *, weighs: bool = False
    ) -> None:
        """If it `weighs`, letters and pieces count for more, the surer they have been."""
        if not 0 < frame_seconds < math.inf:
            raise LexchartError(f"a frame must last more than 0 seconds, not {frame_seconds}")
        self.columns = len(tokens.alphabet.symbols)
        tick, longest = (max(1, round(s / frame_seconds)) for s in (_TICK_SECONDS, _SLOT_SECONDS))
        self.latency = (tick + longest + 1) * frame_seconds
        """The most signal that passes between one edge and the next."""
        by_frame = tokens.alphabet.kind in ("letters", "pieces")
        floor = LETTER_FLOOR if by_frame else _PHONE_FLOOR
        self._slots = _Slots(
            choices=make_choices(self.columns, tokens.blank, floor),
            by_frame=by_frame,
            floor=floor,
            most_trust=_MOST_TRUST if weighs else 1.0,
            frame_seconds=frame_seconds,
            tick=tick,
            longest=longest,
            kept=np.zeros(self.columns, CHOICE),
            edges=np.zeros(4 * self.columns + 2, EDGE),
        )
        self._dtype: np.dtype[Any] | None = None  # of the last frames, for which `_reader` is
        self._reader: Callable[..., int]
        self._views: dict[int, Array] = {}  # of the first few edges: slicing records is slow
        self.reset()

    def reset(self) -> None:
        slots = self._slots
        self._shape: tuple[int, ...] | None = None  # of the frames that `feed_alike` takes
        slots.frame = slots.vertex = slots.given = slots.edge_count = slots.kept_count = 0
        slots.token = slots.opened = _NONE
        slots.heard, slots.doubted = _FIRST_TOKENS, _FIRST_TOKENS * _FIRST_DOUBT

    @property
    def mark(self) -> int:
        return self._slots.vertex

    @property
    def seconds(self) -> float:
        return self._slots.frame * self._slots.frame_seconds

    def feed(self, matrix: Array, kind: ScoreKind = "log", *, last: bool = False) -> Array:
        """The edges that a C-contiguous float16 or float32 matrix completes; if `last`, all."""
        frames, columns = matrix.shape
        if not frames:
            return NO_EDGES
        if columns != self.columns:
            hint = "; it looks transposed" if frames == self.columns else ""
            raise LexchartError(f"the matrix has {columns} columns for {self.columns} tokens{hint}")
        logs = matrix if kind == "log" else to_logs(matrix, kind)
        if logs.dtype is not self._dtype:
            self._take_frames_like(logs)
        self._shape = matrix.shape if kind == "log" and not last else None
        outcome = self._reader(self._slots, logs, 0, last)
        return self._edges(outcome, logs, last, matrix, kind) if outcome else NO_EDGES

    def feed_alike(self, frames: Any) -> Array | None:
        """As `feed`, for log-probabilities just like the last ones; None for anything else.

        A live stream brings a frame at a time, and full checks would cost more than the search.
        """
        if not (
            type(frames) is np.ndarray
            and frames.shape == self._shape
            and frames.dtype is self._dtype
            and frames.flags.c_contiguous
        ):
            return None
        outcome = self._reader(self._slots, frames, 0, False)
        if outcome in self._views:
            return self._views[outcome]
        edges = self._edges(outcome, frames, False, frames, "log")
        if len(edges) <= _KEPT_VIEWS:
            edges = self._views[len(edges)] = edges if len(edges) else NO_EDGES
        return edges

    def kind_of(self, matrix: Array) -> ScoreKind:
        """As `guess_kind`, and several times faster for the usual kind."""
        if len(matrix) > 0 and matrix.shape[1] == self.columns:
            if matrix.dtype is not self._dtype:
                self._take_frames_like(matrix)
            if self._adds_up(self._slots, matrix):
                return "log"
        return guess_kind(matrix)

    def flush(self) -> Array:
        """The edges of the slot that is still open."""
        self._shape = None
        if not self._slots.frame:
            return NO_EDGES
        return self._slots.edges[: self._reader(self._slots, self._no_frames, 0, True)]

    def _take_frames_like(self, frames: Array) -> None:
        self._dtype, self._shape = frames.dtype, None
        self._no_frames, self._reader, self._adds_up = _kernels_for(frames.dtype)

    def _edges(self, outcome: int, logs: Array, last: bool, given: Array, kind: ScoreKind) -> Array:
        slots = self._slots
        while outcome == _FULL:
            slots.edges, self._views = np.concatenate([slots.edges, slots.edges]), {}
            outcome = self._reader(slots, logs, slots.stopped, last)
        if outcome == _FAULTY:
            place = f"frame {slots.frame + slots.stopped}"
            raise LexchartError(fault_of(given[slots.stopped], kind), place=place)
        return slots.edges[:outcome]
