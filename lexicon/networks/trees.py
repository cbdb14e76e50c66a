"""Grow sub-lexicons, given as lists of entries, into a network of trees.

Entries that begin alike share a path until they diverge. Costs are then pushed towards the roots,
across continuations too. The work is a sort of the entries and then linear in their symbols.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lattice.compiled import Array, kernel
from lattice.errors import LexchartError
from lexicon.model.parts import Part, Strings
from lexicon.networks.network import (
    ARC,
    BUILT,
    ENTRY,
    HIGH_SYMBOL,
    MAX_SYMBOLS,
    NO_LABEL,
    NO_TARGET,
    NO_WORD,
    NODE,
    RESERVED_SYMBOLS,
    STORED,
)
from lexicon.networks.spelled import Spelling, spelled_route

ROOT = "Root"
"""The sub-lexicon in which words start."""

_Numbers = NDArray[np.int32]


class Entry(NamedTuple):
    """A word or morph in a sub-lexicon."""

    symbols: Sequence[str]
    label: str
    cost: float  # -ln P; for a stored word, as a unigram
    continuation: str | None = None  # the sub-lexicon that comes next; None ends the word
    word: int = NO_WORD  # its number in the n-gram model
    extra: float = 0.0  # a cost that no context revises: a rare pronunciation, or a boost
    ends_word: bool = False  # with a continuation: the *next word* comes from that sub-lexicon


def build_network(
    sublexicons: Mapping[str, Sequence[Entry]],
    spelling: Spelling | None = None,
    symbols: Sequence[str] | None = None,
) -> Part:
    """The network of `sublexicons`, with a spelled route if `spelling` is given.

    `symbols` fixes the alphabet, for a network that is walked beside another.
    """
    names = [ROOT, *(name for name in sublexicons if name != ROOT)]
    cheapest = _cheapest_completions(sublexicons)
    groups = [
        [e for e in sublexicons.get(name, ()) if e.continuation in cheapest] for name in names
    ]
    listed = list(chain.from_iterable(groups))
    alphabet = tuple(symbols or _alphabet(listed, spelling))
    owner = np.repeat(np.arange(len(names), dtype=np.int32), [len(group) for group in groups])
    parent, symbol, home = _grow(listed, owner, len(names), alphabet)

    entries, labels = _records(listed, names)
    next_words = np.unique(entries["target"][entries["ends_word"]])
    is_whole = entries["ends_word"] & np.isin(owner, [0, *next_words])
    entries["route"] = np.where(is_whole, STORED, BUILT)

    total = np.fromiter((e.cost + e.extra for e in listed), np.float64)
    total += np.fromiter((0.0 if e.ends_word else cheapest[e.continuation] for e in listed), float)
    below = np.full(len(parent), np.inf)
    np.minimum.at(below, home, total)
    _push_costs(parent, below)
    # Look-ahead stops at the end of a word: the next one pays for itself, on its own arcs.
    below[next_words[next_words > 0]] = 0.0
    entries["cost"] = total - below[home]
    arcs = np.zeros(len(parent) - len(names), ARC)
    arcs["target"] = np.arange(len(names), len(parent))
    arcs["symbol"] = symbol[len(names) :]
    sources = parent[len(names) :]
    arcs["cost"] = below[len(names) :] - below[sources]

    meta = {"symbols": list(alphabet), "root_cost": float(below[0]) if groups[0] else 0.0}
    meta |= {"spelled_root": len(parent), "spelled_cost": 0.0}
    count = len(parent)
    if spelling is not None:
        route = spelled_route(spelling, alphabet, first_node=count)
        arcs, sources = np.concatenate([arcs, route.arcs]), np.append(sources, route.sources)
        entries, home = np.concatenate([entries, route.entries]), np.append(home, route.homes)
        meta["spelled_cost"] = route.cost
        count += len(route.entries)
    arrays = _assemble(count, arcs, sources, entries, home)
    return Part(meta, arrays | labels)


def _records(listed: Sequence[Entry], names: Sequence[str]) -> tuple[Array, dict[str, Array]]:
    """The entries as far as they stand alone, and their labels packed."""
    labels = sorted({entry.label for entry in listed} - {""})
    numbers = dict(zip(["", *labels], range(NO_LABEL, len(labels)), strict=True))
    roots = dict(zip([None, *names], range(NO_TARGET, len(names)), strict=True))
    entries = np.zeros(len(listed), ENTRY)
    entries["label"] = [numbers[e.label] for e in listed]
    entries["word"] = [e.word for e in listed]
    entries["prior"] = [e.cost for e in listed]
    entries["target"] = [roots[e.continuation] for e in listed]
    entries["ends_word"] = [e.ends_word or e.continuation is None for e in listed]
    del numbers
    return entries, Strings.pack(labels, "labels")


def _alphabet(entries: Sequence[Entry], spelling: Spelling | None) -> list[str]:
    counts = Counter(chain.from_iterable(entry.symbols for entry in entries))
    if spelling is not None:
        counts.update(set(chain.from_iterable(spelling.examples)))
    ordinary = sorted(counts.keys() - RESERVED_SYMBOLS, key=lambda s: (-counts[s], s))
    if len(ordinary) + len(RESERVED_SYMBOLS) > MAX_SYMBOLS:
        raise LexchartError(f"{len(ordinary):,} different symbols; the limit is {MAX_SYMBOLS:,}")
    return [*RESERVED_SYMBOLS, *ordinary]


def _cheapest_completions(sublexicons: Mapping[str, Sequence[Entry]]) -> dict[str | None, float]:
    """The least cost from each sub-lexicon to the end; one that leads nowhere is left out."""
    leading_to: dict[str | None, dict[str, float]] = defaultdict(dict)
    for name, entries in sublexicons.items():
        for entry in entries:
            links = leading_to[entry.continuation]
            links[name] = min(links.get(name, np.inf), entry.cost + entry.extra)
    cheapest: dict[str | None, float] = {None: 0.0}
    agenda = sorted((cost, name) for name, cost in leading_to[None].items())
    while agenda:
        cost, name = heapq.heappop(agenda)
        if name not in cheapest and cost < np.inf:
            cheapest[name] = cost
            for earlier, link in leading_to[name].items():
                heapq.heappush(agenda, (cost + link, earlier))
    return cheapest


def _grow(
    entries: Sequence[Entry], owner: Array, roots: int, alphabet: Sequence[str]
) -> tuple[Array, Array, Array]:
    """Each node's parent and symbol, and each entry's node. The roots are the first nodes."""
    symbols, ends, order = _sorted_paths(entries, alphabet)
    order = order[np.argsort(owner[order], kind="stable")]
    # Pages of zeros cost nothing until they are written, and most symbols make no node.
    parent, symbol = np.zeros((2, roots + len(symbols)), np.int32)
    parent[:roots] = -1
    home, trail = np.zeros_like(order), np.zeros(np.diff(ends).max(initial=0) + 1, np.int32)
    count = _insert_sorted(symbols, ends, order, owner, roots, (parent, symbol, home, trail))
    return parent[:count], symbol[:count], home


def _sorted_paths(entries: Sequence[Entry], alphabet: Sequence[str]) -> tuple[Array, Array, Array]:
    """All symbols as numbers, where each entry's end, and the entries in the order of theirs."""
    # As strings of one character a symbol, paths sort and join at C speed.
    code = {symbol: chr(number) for number, symbol in enumerate(alphabet)}.__getitem__
    paths = ["".join(map(code, entry.symbols)) for entry in entries]
    order = np.array(sorted(range(len(paths)), key=paths.__getitem__), np.int32)
    symbols = np.frombuffer(bytearray("".join(paths), "utf-32-le", "surrogatepass"), np.int32)
    return symbols, np.cumsum([0, *map(len, paths)], dtype=np.int32), order


@kernel
def _insert_sorted(
    symbols: _Numbers,
    ends: _Numbers,
    order: _Numbers,
    owner: _Numbers,
    count: int,
    out: tuple[_Numbers, _Numbers, _Numbers, _Numbers],
) -> int:
    """In sorted order, a path can share nodes only with the trail of the one before it."""
    parent, symbol, home, trail = out
    depth = 0
    for entry in order:
        shared = depth if trail[0] == owner[entry] else 0
        trail[0] = owner[entry]
        depth = ends[entry + 1] - ends[entry]
        for step in range(depth):
            wanted = symbols[ends[entry] + step]
            if step >= shared or symbol[trail[step + 1]] != wanted:
                shared = 0
                parent[count], symbol[count], trail[step + 1] = trail[step], wanted, count
                count += 1
        home[entry] = trail[depth]
    return count


@kernel
def _push_costs(parent: _Numbers, below: NDArray[np.float64]) -> None:
    for node in range(len(parent) - 1, -1, -1):
        if parent[node] >= 0:
            below[parent[node]] = min(below[parent[node]], below[node])


def _assemble(
    count: int, arcs: Array, sources: Array, entries: Array, homes: Array
) -> dict[str, Array]:
    nodes = np.zeros(count + 1, NODE)
    nodes["first_arc"][1:] = np.cumsum(np.bincount(sources, minlength=count))
    nodes["first_entry"][1:] = np.cumsum(np.bincount(homes, minlength=count))
    bits = np.uint64(1) << np.minimum(arcs["symbol"], HIGH_SYMBOL).astype(np.uint64)
    np.bitwise_or.at(nodes["symbols"], sources, bits)
    arcs["to_entry"] = np.diff(nodes["first_entry"])[arcs["target"]] > 0
    return {
        "nodes": nodes,
        "arcs": _reordered(arcs, np.lexsort((arcs["symbol"], sources))),
        "entries": _reordered(entries, np.lexsort((entries["cost"], homes))),
    }


def _reordered(records: Array, order: Array) -> Array:
    """Field by field, which leaves the padding zero: equal input gives an equal file."""
    result = np.zeros(len(records), records.dtype)
    for field in records.dtype.names or ():
        result[field] = records[field][order]
    return result
