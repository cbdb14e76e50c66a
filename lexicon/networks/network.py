"""A network: the sub-lexicon trees of a model, as the flat arrays that the search walks.

An *arc* leads from a node to a child on one symbol. An *entry* is a word or morph that is complete
at a node: it ends the word, or names the root of the sub-lexicon in which to carry on, or both.
Each arc bears as much of the cost below it as is certain, so a hypothesis pays early for a rare
word. That is the look-ahead.
"""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lattice.compiled import Array, Struct, array, integer, real
from lattice.edges import BOUNDARY
from lexicon.model.parts import Part, Strings, in_range, require
from lexicon.ngram.table import NO_WORD as NO_WORD

STORED, BUILT, SPELLED = 0, 1, 2
ROUTES = ("stored", "built", "spelled")

NO_LABEL = -1
NO_TARGET = -1
SILENT_WORD = -2
"""In an entry's `word`: the n-gram model looks through it, as it does through a comma."""

BOUNDARY_SYMBOL, OTHER_SYMBOL = 0, 1
RESERVED_SYMBOLS = (BOUNDARY, "<other>")
"""Every alphabet starts with these. The second stands for whatever the alphabet lacks."""
MAX_SYMBOLS = 65_535
HIGH_SYMBOL = 63
"""Symbols from here on share the last bit of a node's mask. The frequent ones come before it."""

NODE = np.dtype(
    [("symbols", np.uint64), ("first_arc", np.int32), ("first_entry", np.int32)], align=True
)
ARC = np.dtype(
    [("symbol", np.uint16), ("to_entry", np.bool_), ("cost", np.float32), ("target", np.int32)],
    align=True,
)
ENTRY = np.dtype(
    [
        ("label", np.int32),
        ("word", np.int32),
        ("cost", np.float32),  # what the arcs have not charged yet
        ("prior", np.float32),  # the share of the whole cost that the n-gram model may revise
        ("target", np.int32),
        ("ends_word", np.bool_),
        ("route", np.int8),
    ],
    align=True,
)


class Trees(Struct):
    """Node ``n`` owns the arcs and entries up to the first ones of node ``n + 1``."""

    nodes = array(NODE)
    arcs = array(ARC)  # within a node, by symbol
    entries = array(ENTRY)  # within a node, by cost
    root_cost = real()  # words start at node 0, and the cheapest costs this
    spelled_root = integer()  # the spelled route's nodes start here; past the end if there is none
    spelled_cost = real()


class Stored(NamedTuple):
    symbols: tuple[str, ...]
    word: int
    cost: float
    extra: float


class Network:
    """A network opened and checked."""

    def __init__(self, part: Part) -> None:
        self.part = part
        self.symbols: tuple[str, ...] = tuple(part.meta["symbols"])
        self.index = {symbol: number for number, symbol in enumerate(self.symbols)}
        self.labels = Strings(part.arrays, "labels")  # sorted
        self.trees = Trees(
            nodes=part.arrays["nodes"],
            arcs=part.arrays["arcs"],
            entries=part.arrays["entries"],
            root_cost=part.meta["root_cost"],
            spelled_root=part.meta["spelled_root"],
            spelled_cost=part.meta["spelled_cost"],
        )
        self._check()
        self.highest_word = int(self.trees.entries["word"].max(initial=NO_WORD))

    def label_of(self, text: str) -> int:
        number = bisect_left(range(len(self.labels)), text, key=self.labels.__getitem__)
        return number if number < len(self.labels) and self.labels[number] == text else NO_LABEL

    def stored(self, text: str) -> list[Stored]:
        """Each way in which a word is listed."""
        label, (order, labels) = self.label_of(text), self._by_label
        if label == NO_LABEL:
            return []
        found = []
        first, last = labels.searchsorted(np.array([label, label + 1], labels.dtype))
        for index in order[first:last]:
            entry = self.trees.entries[index]
            node = self._first_entries.searchsorted(np.int32(index), "right") - 1
            root, symbols, cost = self.path(int(node))
            if entry["route"] == STORED and root == 0:
                prior = float(entry["prior"])
                extra = self.trees.root_cost + cost + float(entry["cost"]) - prior
                found.append(Stored(symbols, int(entry["word"]), prior, extra))
        return found

    def path(self, node: int) -> tuple[int, tuple[str, ...], float]:
        """The root above a node of a tree, and the symbols and the cost of the arcs between."""
        symbols, cost = [], 0.0
        sources, arc_into = self._upward
        while (index := arc_into[node]) >= 0 and sources[index] < node:
            symbol, _, arc_cost, _ = self.trees.arcs[index].item()
            symbols.append(self.symbols[symbol])
            node, cost = int(sources[index]), cost + arc_cost
        return node, tuple(reversed(symbols)), cost

    def descend(self, node: int, symbols: Sequence[str]) -> tuple[int, float]:
        """The node at the end of a path that exists, and the cost of its arcs."""
        cost = 0.0
        for symbol in symbols:
            first, last = self.trees.nodes["first_arc"][node : node + 2]
            arcs = self.trees.arcs[first:last]
            arc = arcs[arcs["symbol"].searchsorted(self.index[symbol])]
            node, cost = int(arc["target"]), cost + float(arc["cost"])
        return node, cost

    @cached_property
    def _by_label(self) -> tuple[Array, Array]:
        order = np.argsort(self.trees.entries["label"])
        return order, self.trees.entries["label"][order]

    @cached_property
    def _first_entries(self) -> Array:
        return np.ascontiguousarray(self.trees.nodes["first_entry"])

    @cached_property
    def _upward(self) -> tuple[Array, Array]:
        """Each arc's source, and the arc into each node."""
        fan_out = np.diff(self.trees.nodes["first_arc"])
        arc_into = np.full(len(fan_out), -1, np.int32)
        arc_into[self.trees.arcs["target"]] = np.arange(len(self.trees.arcs))
        return np.repeat(np.arange(len(fan_out), dtype=np.int32), fan_out), arc_into

    def _check(self) -> None:
        nodes, arcs, entries = self.trees.nodes, self.trees.arcs, self.trees.entries
        count = len(nodes) - 1
        require(self.symbols[:2] == RESERVED_SYMBOLS, "its alphabet")
        require(0 < self.trees.spelled_root <= count, "the spelled route's root")
        require(np.isfinite([self.trees.root_cost, self.trees.spelled_cost]).all(), "root costs")
        require(_partitions(nodes["first_arc"], len(arcs)), "the arcs of a node")
        require(_partitions(nodes["first_entry"], len(entries)), "the entries of a node")
        fan_out = np.diff(nodes["first_arc"])
        require((np.bitwise_count(nodes["symbols"][:-1]) <= fan_out).all(), "a node's symbols")
        require(in_range(arcs["symbol"], 0, len(self.symbols)), "an arc's symbol")
        require(in_range(arcs["target"], 0, count), "an arc's target")
        require(in_range(arcs["cost"], 0, np.inf), "an arc's cost")
        require(in_range(entries["cost"], 0, np.inf), "an entry's cost")
        require(np.isfinite(entries["prior"]).all(), "an entry's prior")
        require(in_range(entries["label"], NO_LABEL, len(self.labels)), "an entry's label")
        require(in_range(entries["target"], NO_TARGET, count), "an entry's target")
        require(((entries["target"] >= 0) | entries["ends_word"]).all(), "an entry leads nowhere")
        require(in_range(entries["word"], SILENT_WORD, np.inf), "an entry's word")
        require(in_range(entries["route"], 0, len(ROUTES)), "an entry's route")


def _partitions(firsts: Array, total: int) -> bool:
    return bool(firsts[0] == 0 and firsts[-1] == total and (firsts[1:] >= firsts[:-1]).all())
