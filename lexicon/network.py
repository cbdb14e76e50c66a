"""A network: the sub-lexicon trees of a model, as the flat arrays that the search walks.

An *arc* leads from a node to a child on one symbol. An *entry* is a word or morph that is complete
at a node: it ends the word, or names the root of the sub-lexicon in which to carry on, or both.
Each arc bears as much of the cost below it as is certain, so a hypothesis pays early for a rare
word. That is the look-ahead.
"""

import numpy as np

from lattice.compiled import Array, Struct, array, integer, real
from lattice.edges import BOUNDARY
from lexicon.store import Part, Strings, in_range, require

STORED, BUILT, SPELLED = 0, 1, 2
ROUTES = ("stored", "built", "spelled")

NO_LABEL = -1
NO_TARGET = -1
NO_WORD = -1
"""In an entry's `word`: the n-gram model does not know it, and forgets what went before."""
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


class Network:
    """A network opened and checked."""

    def __init__(self, part: Part) -> None:
        self.part = part
        self.symbols: tuple[str, ...] = tuple(part.meta["symbols"])
        self.index = {symbol: number for number, symbol in enumerate(self.symbols)}
        self.labels = Strings(part.arrays, "labels")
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

    @property
    def can_spell(self) -> bool:
        return self.trees.spelled_root < len(self.trees.nodes) - 1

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
