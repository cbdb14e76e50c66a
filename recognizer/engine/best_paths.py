"""The best paths through a word lattice that differ in their words.

A link's *slack* is what the best path through it costs beyond the best of all. Only links with
little slack can lie on the best few paths, so only those are looked at, and only their words made.
"""

from collections.abc import Callable, Hashable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lattice.compiled import Array, Struct, array, inner, integer, kernel, real
from lattice.paths import backward, forward, only
from lattice.turns import checkpoint, in_turns
from recognizer.search.chart import NONE

LINK = np.dtype([("source", np.int32), ("target", np.int32), ("cost", np.float64)])
"""Paths start at vertex 0. Each link comes after all that lead to its source."""

ROUNDING = 1e-6
"""Sums of the same costs in another order differ by less."""
_PATH = np.dtype(
    [("cost", np.float64), ("texts", np.int64), ("link", np.int32), ("before", np.int32)]
)
"""`texts` is a hash of all its words' texts."""
_MIXER = 0x2545F4914F6CDD1D  # Odd, with its bits well spread: the multiplier of xorshift*.


class Reading(NamedTuple):
    cost: float
    links: Array


def costs_from_start(links: Array, vertices: int) -> Array:
    return -forward(links["source"], links["target"], -links["cost"], only(0, vertices))


def costs_to_end(links: Array, ends: Array) -> Array:
    """By vertex, as is `ends`: what it costs to end there."""
    return -backward(links["source"], links["target"], -links["cost"], -ends)


def costs_through(links: Array, from_start: Array, to_end: Array) -> Array:
    """What the best path through each link costs."""
    return np.asarray(from_start[links["source"]] + links["cost"] + to_end[links["target"]])


def best_readings(links: Array, text_of: Callable[[int], Hashable], count: int) -> list[Reading]:
    """Up to `count` paths to the highest vertex. Links go by target; the first wins ties."""
    if not len(links) or count < 1:
        return []
    from_start = costs_from_start(links, int(links["target"][-1]) + 1)
    to_end = costs_to_end(links, -only(len(from_start) - 1, len(from_start)))
    through = costs_through(links, from_start, to_end)
    bounds = np.sort(through[(through > from_start[-1] + ROUNDING) & (through < np.inf)])
    texts, numbers, tried = np.full(len(links), NONE), dict[Hashable, int](), 2 * count
    while True:
        bound = bounds[tried] + ROUNDING if tried < len(bounds) else np.finfo(float).max
        near = np.flatnonzero(through <= bound)
        for link in in_turns(near[texts[near] == NONE].tolist()):
            texts[link] = numbers.setdefault(text_of(link), len(numbers))
        found = _readings_within(links[near], texts[near], to_end, bound, count)
        if len(found) == count or tried >= len(bounds):
            return [Reading(cost, near[path]) for cost, path in found]
        tried *= 3


class _Paths(Struct):
    """The best few into each vertex, vertex after vertex."""

    links = array(LINK)
    texts = array(np.int64)  # by link
    taken = array(np.int64)  # by link: how many of the paths into its source it has extended
    to_end = array(np.float64)  # by vertex, as are the next two
    first = array(np.int64)
    last = array(np.int64)
    paths = array(_PATH)
    count = integer()
    seen = array(
        np.int32
    )  # a hash table of paths by their texts; those of earlier vertices are stale
    bound = real()
    wanted = integer()


def _readings_within(
    links: Array, texts: Array, to_end: Array, bound: float, count: int
) -> list[Reading]:
    room = 1 << (4 * len(links)).bit_length()
    while True:
        checkpoint(room * (_PATH.itemsize + 8))
        found = _Paths(
            links=links,
            texts=texts,
            taken=np.zeros(len(links), np.int64),
            to_end=to_end,
            first=np.zeros(len(to_end), np.int64),
            last=np.zeros(len(to_end), np.int64),
            paths=np.zeros(room, _PATH),
            seen=np.zeros(2 * room, np.int32),
            bound=bound,
            wanted=min(count, room),
        )
        if _find_paths(found):
            break
        room *= 2
    trail = np.zeros(len(to_end), np.int64)
    return [
        Reading(float(found.paths["cost"][path]), trail[_trace(found, path, trail) :].copy())
        for path in in_turns(range(found.first[-1], found.last[-1]))
    ]


@kernel
def _find_paths(found: _Paths) -> bool:
    """Returns whether there was room."""
    found.count = found.last[0] = 1  # The empty path.
    first = 0
    for last in range(1, len(found.links) + 1):
        if last == len(found.links) or found.links[last].target != found.links[first].target:
            _merge_paths(found, first, last)
            first = last
    return bool(found.count < len(found.paths))


@inner
def _merge_paths(found: _Paths, first: int, last: int) -> None:
    """Find the paths into a vertex, best first, from those that its links extend."""
    vertex = found.links[first].target
    found.first[vertex] = found.count
    while found.count < min(found.first[vertex] + found.wanted, len(found.paths)):
        path = found.paths[found.count]
        path.cost = np.inf
        for place in range(first, last):
            link = found.links[place]
            before = found.first[link.source] + found.taken[place]
            if (
                before < found.last[link.source]
                and found.paths[before].cost + link.cost < path.cost
            ):
                path.cost = found.paths[before].cost + link.cost
                path.link, path.before = place, before
        if path.cost + found.to_end[vertex] > found.bound:
            break
        found.taken[path.link] += 1
        mixed = (found.paths[path.before].texts + found.texts[path.link] + 1) * _MIXER
        path.texts = mixed ^ (mixed >> 32)
        if _is_new(found, found.first[vertex]):
            found.count += 1
    found.last[vertex] = found.count


@inner
def _is_new(found: _Paths, first: int) -> bool:
    """Whether the path being made has other texts than all from `first` on. If so, enter it."""
    texts, mask = found.paths[found.count].texts, len(found.seen) - 1
    slot = texts & mask
    while found.seen[slot] >= first:
        if found.paths[found.seen[slot]].texts == texts:
            return False
        slot = (slot + 1) & mask
    found.seen[slot] = found.count
    return True


@kernel
def _trace(found: _Paths, path: int, trail: NDArray[np.int64]) -> int:
    """Write a path's links at the end of `trail`. Returns where they start."""
    start = len(trail)
    while path:
        start -= 1
        trail[start], path = found.paths[path].link, found.paths[path].before
    return start
