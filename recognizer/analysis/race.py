"""The race of a word's embedded entries to the threshold: MATCHECK's equations 2.1 to 2.5.

An entry starts at its frequency. While *on hold* its activation is divided by its decay rate at
each time step; otherwise it decays back to where it started. It *arrives* in the short-term buffer
when its share of all activation passes the threshold, and then it leaves the others room to rise.

An entry goes on hold when it is *aligned*: it touches an edge of the word, or a chain of arrived
entries that does. It stays so until it arrives, or for a period in proportion to its similarity
to the word, one less their edit distance over the word's length: for an embedded string, the
share of the word that it covers. A step takes time linear in the number of entries.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lattice.compiled import inner

# The caller fills in the first three fields, with one row for each distinct span.
ENTRY = np.dtype(
    [
        ("start", np.int32),
        ("end", np.int32),
        ("frequency", np.float64),
        ("activation", np.float64),
        ("decay", np.float64),
        ("hold_ends", np.int32),
        ("arrival", np.int32),
        ("chained", np.int32),
    ],
    align=True,
)
NEVER = -1
CORPUS_SIZE = 42e6  # equation 2.3 takes raw counts, so they are scaled to the paper's corpus

_FROM_LEFT, _FROM_RIGHT = 1, 2
_CEILING = 1e100

Entries = NDArray[np.void]


class ActivationParameters(NamedTuple):
    """The first four are the paper's. It gives no figure for the hold period."""

    decay: float = 0.3  # δ, the baseline decay rate
    spike: float = 1.2  # α: short, frequent entries rise and fall faster
    forest: float = 1.5  # ζ: entries near the word's own length rise faster
    threshold: float = 0.3  # θ
    hold: float = 1000.0  # time steps on hold for an entry that is the whole word


@inner
def decay_rate(size: int, frequency: float, length: int, parameters: ActivationParameters) -> float:
    """Equations 2.3 to 2.5, for an entry of `size` letters in a word of `length`."""
    spike = parameters.spike / size * math.log(max(frequency, 1.0))
    rate = parameters.decay * size / (size + spike)
    if parameters.forest > 0:
        rate += (1 - rate) * math.pow((length - size) / length, parameters.forest)
    return rate


@inner
def _hold(entry: np.void, step: int, length: int, hold: float) -> None:
    if entry["hold_ends"] == NEVER:
        entry["hold_ends"] = step + math.ceil(hold * (entry["end"] - entry["start"]) / length)


@inner
def _align(entries: Entries, step: int, length: int, hold: float) -> None:
    """Extend the chains from either edge over arrived entries, and hold the entries they reach."""
    again = True
    while again:
        again = False
        for entry in entries:
            # Two bits say which chains reach the entry, two more which have been carried past it.
            fresh = entry["chained"] & ~(entry["chained"] >> 2) & (_FROM_LEFT | _FROM_RIGHT)
            if entry["arrival"] == NEVER or not fresh:
                continue
            entry["chained"] |= fresh << 2
            again = True
            for other in entries:
                sides = _FROM_LEFT * (other["start"] == entry["end"])
                sides |= _FROM_RIGHT * (other["end"] == entry["start"])
                if sides & fresh:
                    other["chained"] |= sides & fresh
                    _hold(other, step, length, hold)


@inner
def race(
    entries: Entries,
    length: int,
    others: float,
    parameters: ActivationParameters,
    course: NDArray[np.float32],
) -> int:
    """Set each entry's `arrival` to its time step, or NEVER; return the number of steps run.

    `others` is the summed frequency of the entries that are not embedded, which stay at rest.
    Row t of `course`, as far as it has rows, gets the entries' probabilities at step t.
    """
    total = others
    for entry in entries:
        size = entry["end"] - entry["start"]
        entry["activation"] = entry["frequency"]
        entry["decay"] = decay_rate(size, entry["frequency"], length, parameters)
        entry["arrival"] = entry["hold_ends"] = NEVER
        entry["chained"] = _FROM_LEFT * (entry["start"] == 0)
        entry["chained"] |= _FROM_RIGHT * (entry["end"] == length)
        if entry["chained"]:
            _hold(entry, 0, length, parameters.hold)
        total += entry["frequency"]

    step = 0
    scale = 1.0  # only shares matter, so everything is scaled down before it can overflow
    while True:
        if step < len(course):
            for index in range(len(entries)):
                course[step, index] = entries[index]["activation"] / total
        shrink = 1.0 if total < _CEILING else 1 / _CEILING
        scale *= shrink
        total = others * scale
        held = 0
        for entry in entries:
            activation, rest = entry["activation"] * shrink, entry["frequency"] * scale
            if step < entry["hold_ends"]:
                entry["activation"] = activation / entry["decay"]
                held += 1
            else:
                entry["activation"] = rest + entry["decay"] * (activation - rest)
            total += entry["activation"]
        if held == 0:
            return step
        step += 1
        arrived = False
        for entry in entries:
            if step <= entry["hold_ends"] and entry["activation"] > parameters.threshold * total:
                entry["arrival"] = entry["hold_ends"] = step
                arrived = True
        if arrived:
            _align(entries, step, length, parameters.hold)
