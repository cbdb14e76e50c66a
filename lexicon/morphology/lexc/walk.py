"""Look words up in a transducer, a batch at a time and depth first, in compiled code.

At each state, the steps whose masks fit the input go on an agenda. The trail holds the path to the
present state. A loop that reads nothing is not gone round, so there are finitely many results.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lattice.compiled import Array, Struct, array, inner, integer, kernel
from lattice.errors import LexchartError
from lexicon.morphology.keys import code_points
from lexicon.morphology.lexc.steps import (
    COPYING,
    FLAGGED,
    PADDING,
    WILD,
    Layout,
    Steps,
    long_key,
)
from lexicon.rules.flags import BLOCKED, next_setting
from lexicon.rules.transducer import Transducer

MAX_RESULTS = 10_000
MAX_STEPS = 20_000_000

_CHOICE = np.dtype([("step", np.uint32), ("depth", np.int32)])
_PLACE = np.dtype(
    [
        *((name, np.uint64) for name in ("state", "position", "step")),  # the step leaves it
        ("old_setting", np.int64),  # of the feature of that step's flag
        ("digest", np.int64),  # of all the settings
    ]
)
_WORDS, _ROWS, _PATHS = range(3)
_DONE, _NEEDS_DEPTH, _NEEDS_OUTPUT, _TOO_AMBIGUOUS = range(4)
_TAB, _NEWLINE = map(ord, "\t\n")
# Indices are unsigned where they can be, which spares numba its test for negative ones.
_index = np.uint64
_long_key, _next_setting = inner(long_key), inner(next_setting)


class _Batch(Struct):
    text = array(np.int32)  # each word is followed by a zero
    starts = array(np.uint64)
    counts = array(np.int64)
    agenda = array(_CHOICE)
    trail = array(_PLACE)
    settings = array(np.int64)
    output = array(np.int32)
    result_ends = array(np.int64)  # in `output`, for the present word
    form = integer()  # of the output
    word = integer()
    size = integer()


class Walker:
    """Reads one side of a transducer and writes the other. Threads may share it."""

    def __init__(self, transducer: Transducer, read: str, write: str) -> None:
        self._layout = Layout(transducer, read, write)
        self._machine = self._layout.steps

    def look_up(self, words: Sequence[str]) -> list[tuple[str, ...]]:
        """The distinct results for each word."""
        output, counts = self._run(words, _WORDS)
        # Tuples, since the garbage collector soon stops looking at those.
        results, ends = tuple(_text(output).split("\0")), np.cumsum(counts).tolist()
        return [results[start:end] for start, end in zip([0, *ends], ends, strict=False)]

    def rows(self, words: Sequence[str]) -> tuple[str, list[int]]:
        """A line `word<TAB>result` for each result, and the indices of the words with none."""
        output, counts = self._run(words, _ROWS)
        return _text(output), np.flatnonzero(counts == 0).tolist()

    def paths(self, word: str) -> list[list[tuple[int, int]]]:
        """For each path that reads the word: its arcs, each with the position that it reads at."""
        paths: list[list[tuple[int, int]]] = [[]]
        for step, position in self._run([word], _PATHS)[0].reshape(-1, 2).tolist():
            if step < 0:
                paths.append([])
            else:
                paths[-1] += self._layout.arcs(step, position)
        return paths[:-1]

    def _run(self, words: Sequence[str], form: int) -> tuple[Array, Array]:
        text = code_points("\0".join(words) + PADDING)
        starts = np.zeros(len(words) + 1, np.uint64)
        np.cumsum(np.fromiter(map(len, words), np.uint64, len(words)) + 1, out=starts[1:])
        batch = _Batch(
            text=text,
            starts=starts,
            counts=np.zeros(len(words), np.int64),
            agenda=np.empty(4096, _CHOICE),
            trail=np.empty(256, _PLACE),
            settings=np.zeros(self._machine.feature_count, np.int64),
            output=np.empty(8 * len(text) + 1024, np.int32),
            result_ends=np.empty(MAX_RESULTS + 2, np.int64),
            form=form,
        )
        while (status := _walk_all(self._machine, batch)) != _DONE:
            if status == _TOO_AMBIGUOUS:
                raise LexchartError(
                    f"the grammar has too many paths for {words[batch.word][:60]!r}; "
                    f"the limits are {MAX_RESULTS:,} results and {MAX_STEPS:,} steps"
                )
            if status == _NEEDS_DEPTH:
                batch.agenda = np.empty(2 * len(batch.agenda), _CHOICE)
                batch.trail = np.empty(2 * len(batch.trail), _PLACE)
            else:
                batch.output = np.resize(batch.output, 2 * len(batch.output))
            batch.settings[:] = 0
        return batch.output[: batch.size], batch.counts


def _text(characters: Array) -> str:
    return str(characters.data, "utf-32-le", "surrogatepass")


@kernel
def _walk_all(machine: Steps, batch: _Batch) -> int:
    """Stops at a word that it cannot finish, and starts on that word again at the next call."""
    while batch.word < len(batch.counts):
        batch.result_ends[0] = batch.size
        status = _walk(machine, batch)
        if status != _DONE:
            batch.size, batch.counts[batch.word] = batch.result_ends[0], 0
            return status
        batch.word += 1
    return _DONE


@inner
def _walk(machine: Steps, batch: _Batch) -> int:
    masks, first_steps = machine.masks, machine.first_steps
    agenda, trail = batch.agenda, batch.trail
    end = batch.starts[batch.word + 1] - _index(1)
    trail[0]["state"], trail[0]["position"], trail[0]["digest"] = 0, batch.starts[batch.word], 0
    depth, waiting = 0, 0
    for _ in range(MAX_STEPS):
        state, position = trail[_index(depth)]["state"], trail[_index(depth)]["position"]
        if position == end and machine.finals[state]:
            if not _emit(machine, batch, depth):
                return _NEEDS_OUTPUT
            if batch.counts[batch.word] > MAX_RESULTS:
                break

        first, last = first_steps[state], first_steps[state + _index(1)]
        if depth + 1 == len(trail) or waiting + (last - first) > len(agenda):
            return _NEEDS_DEPTH
        bits = _bits(machine, batch, position)
        for step in range(first, last):
            if masks[step] & bits:
                agenda[_index(waiting)]["step"], agenda[_index(waiting)]["depth"] = step, depth
                waiting += 1

        while True:
            waiting -= 1
            back = agenda[_index(waiting)]["depth"] if waiting >= 0 else 0
            if machine.feature_count:
                _undo_flags(machine, batch, depth, back)
            if waiting < 0:
                return _DONE
            depth = back
            if _take(machine, batch, agenda[_index(waiting)]["step"], depth, end):
                break
        depth += 1
    return _TOO_AMBIGUOUS


@inner
def _bits(machine: Steps, batch: _Batch, position: Any) -> Any:
    """The mask of the symbols that may stand at a position."""
    text = batch.text
    key = _long_key(text[position], text[position + _index(1)], text[position + _index(2)])
    bit = _index(1) << _index(text[position] & 63)
    return bit | _index(bit & _index(machine.long_starts) != 0) << _index(key & 63)


@inner
def _take(machine: Steps, batch: _Batch, number: int, depth: int, end: int) -> bool:
    """Extend the trail by a step, if the step can be taken."""
    here, there = batch.trail[_index(depth)], batch.trail[_index(depth + 1)]
    step, position = machine.steps[number], here["position"]
    length = _index(step["read_length"])
    here["step"], there["state"], there["digest"] = number, step["target"], here["digest"]
    there["position"] = position + length
    if length == 0:
        return _take_silently(machine, batch, depth)
    if position + length > end:
        return False
    if step["kind"] >= WILD:
        return _is_unknown(machine, batch.text[position])
    offset, start = _index(0), _index(step["read"])
    while offset < length and machine.read[start + offset] == batch.text[position + offset]:
        offset += _index(1)
    return bool(offset == length)


@inner
def _is_unknown(machine: Steps, character: int) -> bool:
    matches = 0
    for known in machine.known:
        matches += known == character
    return matches == 0


@inner
def _take_silently(machine: Steps, batch: _Batch, depth: int) -> bool:
    here, there = batch.trail[depth], batch.trail[depth + 1]
    step = machine.steps[here["step"]]
    if step["kind"] != FLAGGED:
        return not _loops(batch, depth)
    flag = machine.flags[step["flag"]]
    old = here["old_setting"] = batch.settings[flag["feature"]]
    new = _next_setting(flag["operation"], flag["value"], old)
    scattered = (flag["feature"] + 1) * 0x2545F4914F6CDD1D
    there["digest"] += (new - old) * (scattered ^ scattered >> 29)
    if new == BLOCKED or _loops(batch, depth):
        return False
    batch.settings[flag["feature"]] = new
    return True


@inner
def _loops(batch: _Batch, depth: int) -> bool:
    """Whether the trail has been at its new place before, with nothing read or set since."""
    trail, new = batch.trail, batch.trail[depth + 1]
    while depth >= 0 and trail[depth]["position"] == new["position"]:
        if trail[depth]["state"] == new["state"] and trail[depth]["digest"] == new["digest"]:
            return True
        depth -= 1
    return False


@inner
def _undo_flags(machine: Steps, batch: _Batch, depth: int, back: int) -> None:
    for at in range(depth - 1, back - 1, -1):
        step = machine.steps[batch.trail[at]["step"]]
        if step["kind"] == FLAGGED:
            batch.settings[machine.flags[step["flag"]]["feature"]] = batch.trail[at]["old_setting"]


@inner
def _emit(machine: Steps, batch: _Batch, depth: int) -> bool:
    """Put out the trail, unless that result is out already. False if there is no room."""
    steps, written, output, size = machine.steps, machine.written, batch.output, batch.size
    word = batch.text[batch.trail[0]["position"] : batch.trail[depth]["position"]]
    if size + len(word) + 3 > len(output):
        return False
    if batch.form == _ROWS:
        for offset in range(len(word)):
            output[_index(size + offset)] = word[offset]
        size += len(word)
        output[size] = _TAB
        size += 1
    for place in batch.trail[:depth]:
        step = steps[place["step"]]
        if size + step["write_length"] + 4 > len(output):
            return False
        if batch.form == _PATHS:
            output[size], output[size + 1] = place["step"], place["position"]
            size += 2
        elif step["kind"] == COPYING:
            output[size] = batch.text[place["position"]]
            size += 1
        else:
            start = _index(step["write"])
            for at in range(start, start + _index(step["write_length"])):
                output[_index(size)] = written[at]
                size += 1
    if batch.form == _PATHS:
        output[size] = output[size + 1] = -1
        size += 2
    else:
        output[size] = _NEWLINE if batch.form == _ROWS else 0
        size += 1
    if _is_new(batch, size):
        batch.counts[batch.word] += 1
        batch.size = batch.result_ends[batch.counts[batch.word]] = size
    return True


@inner
def _is_new(batch: _Batch, end: int) -> bool:
    """Results for one word differ near their ends, so they are compared backwards."""
    output, ends, length = batch.output, batch.result_ends, end - batch.size
    for result in range(batch.counts[batch.word]):
        if ends[result + 1] - ends[result] == length:
            same = 0
            while same < length and output[end - 1 - same] == output[ends[result + 1] - 1 - same]:
                same += 1
            if same == length:
                return False
    return True
