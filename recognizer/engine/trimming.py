"""Switch off the entries of a letter network that would give out what the input does not hold.

A network lists *don't* again as ``dont``, and *été* as ``ete``, for input that cannot write them in
full. Where it can, those entries would put in an apostrophe or an accent at almost no cost.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from lattice.compiled import Array, kernel
from lexicon.networks.network import NO_LABEL, ROUTES, STORED, Network, Trees
from recognizer.search.costs import is_mark

_Counts = NDArray[np.int16]
_NO_ROUTE = len(ROUTES)


@lru_cache(maxsize=4)
def trimmed(network: Network, writable: frozenset[str], without_marks: bool) -> Trees:
    """Its trees, less words that leave out one of `writable`, and perhaps less the lone marks."""
    trees, droppable = network.trees, {s for s in writable if s == "'" or not s.isascii()}
    off = _leaving_out(network, droppable & network.index.keys())
    if without_marks:
        marks = {network.label_of(symbol) for symbol in network.symbols if is_mark(symbol)}
        is_lone = np.isin(trees.entries["label"], list(marks - {NO_LABEL}))
        off |= is_lone & (trees.entries["route"] == STORED)
    if not off.any():
        return trees
    entries = trees.entries.view(np.uint8).copy().view(trees.entries.dtype)
    entries["route"][off] = _NO_ROUTE
    return Trees(
        nodes=trees.nodes,
        arcs=trees.arcs,
        entries=entries,
        root_cost=trees.root_cost,
        spelled_root=trees.spelled_root,
        spelled_cost=trees.spelled_cost,
    )


def _leaving_out(network: Network, symbols: set[str]) -> Array:
    """By entry: whether its label has more of these symbols than its path."""
    trees, arrays = network.trees, network.part.arrays
    off = np.zeros(len(trees.entries), np.bool_)
    if symbols:
        text = arrays["labels.text"]
        characters = np.frombuffer(
            text.tobytes().decode(errors="replace").encode("utf-32-le"), "i4"
        )
        found = np.flatnonzero(np.isin(characters, [ord(s) for s in symbols if len(s) == 1]))
        first_bytes = np.flatnonzero(text & 0xC0 != 0x80)
        labels = arrays["labels.ends"].searchsorted(first_bytes.take(found, mode="clip"), "right")
        in_label = np.bincount(labels - 1, minlength=len(network.labels))
        counts = np.array([symbol in symbols for symbol in network.symbols], np.int16)
        _compare(trees, counts, in_label, np.zeros(len(trees.nodes), np.int16), off)
    return off


@kernel
def _compare(
    trees: Trees,
    counts: _Counts,
    in_label: NDArray[np.int64],
    on_path: _Counts,
    off: NDArray[np.bool_],
) -> None:
    for node in range(trees.spelled_root):  # parents come before their children
        for arc in trees.arcs[trees.nodes[node].first_arc : trees.nodes[node + 1].first_arc]:
            on_path[arc.target] = on_path[node] + counts[arc.symbol]
        for index in range(trees.nodes[node].first_entry, trees.nodes[node + 1].first_entry):
            entry = trees.entries[index]
            if entry.route == STORED and entry.label != NO_LABEL:
                off[index] = on_path[node] < in_label[entry.label]
