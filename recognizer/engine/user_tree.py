"""A tree of users' words that grows a word at a time.

Its nodes keep their numbers, so a running search can go over to a newer tree. After a change it is
laid out anew, in one compiled pass that takes a few milliseconds for ten thousand phrases.
"""

import copy
import struct
from array import array
from collections.abc import Hashable, Iterable, Sequence
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lattice.compiled import Array, kernel
from lattice.turns import in_turns
from lexicon.networks.network import (
    ARC,
    ENTRY,
    HIGH_SYMBOL,
    MAX_SYMBOLS,
    NO_TARGET,
    NODE,
    STORED,
    Trees,
)
from recognizer.search.search import NO_TREES

_NO_PARENT = -1
_LEAF = np.dtype([(name, "<i4") for name in ("home", "target", "label", "word")] + [
    (name, "<f8") for name in ("prior", "total")
])  # fmt: skip
_pack_leaf = struct.Struct("<4i2d").pack
# Bytes, as tracemalloc finds them: for a node with its layout, and for a word with its look-ups.
_NODE_BYTES, _WORD_BYTES = 50, 400


class Leaf(NamedTuple):
    """One way to say or spell a word."""

    symbols: Sequence[int]
    label: int
    word: int  # its number in the n-gram model
    prior: float
    total: float  # the prior, and what no context revises


class Grown(NamedTuple):
    trees: Trees
    paid: Array
    """By node: what a hypothesis there has paid for its word so far, less the bonus it holds."""


class GrowingTree:
    def __init__(self) -> None:
        self._parents, self._symbols = array("i", [_NO_PARENT]), array("H", [0])
        self._children: dict[int, int] = {}  # but for those that come right after their parents
        self._roots: dict[tuple[int, str], int] = {}  # by the root before, and the word from there
        self._bonuses = array("d", [0.0])  # by node; only roots have one
        self._leaves: dict[Hashable, bytes] = {}
        self._grown: Grown | None = None

    @property
    def nbytes(self) -> int:
        return _NODE_BYTES * len(self._parents) + _WORD_BYTES * len(self._leaves)

    def copy(self) -> "GrowingTree":
        twin = copy.copy(self)
        for name in ("_parents", "_symbols", "_children", "_roots", "_bonuses", "_leaves"):
            setattr(twin, name, copy.copy(getattr(self, name)))
        return twin

    def put(self, phrase: tuple[str, ...], words: Sequence[Iterable[Leaf]], bonus: float) -> None:
        """Enter a phrase, or replace it. `words` gives the leaves of each of its words.

        The bonus is lent at the first symbol. Phrases that begin alike share a path, on which
        the greatest of their bonuses is held, and the rest is paid back where they part.
        """
        root = 0
        for word, leaves in zip(phrase[:-1], words[:-1], strict=True):
            if (root, word) not in self._roots:
                self._roots[root, word] = self._new_node(_NO_PARENT, 0)
            target = self._roots[root, word]
            self._bonuses[target] = max(self._bonuses[target], bonus)
            self._leaves[target] = self._packed(root, leaves, target, 0.0)
            root = target
        self._leaves[root, phrase[-1]] = self._packed(root, words[-1], NO_TARGET, bonus)
        self._grown = None

    def grown(self) -> Grown:
        if self._grown is None:
            self._grown = self._flatten() if self._leaves else Grown(NO_TREES, np.zeros(1))
        return self._grown

    def _packed(self, root: int, leaves: Iterable[Leaf], target: int, bonus: float) -> bytes:
        return b"".join(
            _pack_leaf(self._descend(root, symbols), target, label, word, prior, total - bonus)
            for symbols, label, word, prior, total in in_turns(leaves)
        )

    def _descend(self, node: int, symbols: Sequence[int]) -> int:
        parents, following = self._parents, node + 1
        for symbol in symbols:
            if following == len(parents):
                self._new_node(node, symbol)
            elif parents[following] != node or self._symbols[following] != symbol:
                arc = node * MAX_SYMBOLS + symbol
                if arc not in self._children:
                    self._children[arc] = self._new_node(node, symbol)
                following = self._children[arc]
            node, following = following, following + 1
        return node

    def _new_node(self, parent: int, symbol: int) -> int:
        self._parents.append(parent)
        self._symbols.append(symbol)
        self._bonuses.append(0.0)
        return len(self._parents) - 1

    def _flatten(self) -> Grown:
        leaves = np.frombuffer(bytearray().join(self._leaves.values()), _LEAF)
        count, parents = len(self._parents), np.array(self._parents)
        paid, bonuses = np.full(count, np.inf), np.array(self._bonuses)
        trees = Trees(
            nodes=np.zeros(count + 1, NODE),
            arcs=np.zeros(count, ARC),
            entries=np.zeros(len(leaves), ENTRY),
            spelled_root=count,
        )
        _lay_out(trees, parents, np.array(self._symbols), bonuses, leaves, paid)
        _sort_within_nodes(trees, np.zeros(1, ARC), np.zeros(1, ENTRY))
        trees.arcs, trees.root_cost = trees.arcs[: trees.nodes["first_arc"][-1]], paid[0]
        return Grown(trees, paid)


@kernel
def _lay_out(
    trees: Trees,
    parents: NDArray[np.int32],
    symbols: NDArray[np.uint16],
    bonuses: NDArray[np.float64],
    leaves: Annotated[Array, _LEAF],
    paid: NDArray[np.float64],
) -> None:
    """Fill in `trees` and `paid`. A branch whose words were all replaced is cut off."""
    nodes = trees.nodes
    for leaf in leaves:
        leaf.total -= bonuses[max(leaf.target, 0)]
        paid[leaf.home] = min(paid[leaf.home], leaf.total)
        nodes[leaf.home].first_entry += 1
    for node in range(len(parents) - 1, 0, -1):
        if parents[node] == _NO_PARENT:
            paid[node] = -bonuses[node]
        elif paid[node] < np.inf:
            paid[parents[node]] = min(paid[parents[node]], paid[node])
            nodes[parents[node]].first_arc += 1
    # The counts become the ends of each node's ranges, which are then filled from the end down.
    for node in range(1, len(nodes)):
        nodes[node].first_arc += nodes[node - 1].first_arc
        nodes[node].first_entry += nodes[node - 1].first_entry
    for place in range(len(leaves) - 1, -1, -1):
        leaf = leaves[place]
        nodes[leaf.home].first_entry -= 1
        entry = trees.entries[nodes[leaf.home].first_entry]
        entry.target, entry.label, entry.word = leaf.target, leaf.label, leaf.word
        entry.prior, entry.cost = leaf.prior, leaf.total - paid[leaf.home]
        entry.ends_word, entry.route = True, STORED
    for node in range(len(parents) - 1, 0, -1):
        if parents[node] != _NO_PARENT and paid[node] < np.inf:
            parent = nodes[parents[node]]
            parent.first_arc -= 1
            parent.symbols |= np.uint64(1) << np.uint64(min(symbols[node], HIGH_SYMBOL))
            arc = trees.arcs[parent.first_arc]
            arc.symbol, arc.target, arc.cost = symbols[node], node, paid[node] - paid[parents[node]]
            arc.to_entry = nodes[node + 1].first_entry > nodes[node].first_entry


@kernel
def _sort_within_nodes(
    trees: Trees, spare_arc: Annotated[Array, ARC], spare_entry: Annotated[Array, ENTRY]
) -> None:
    """Arcs by symbol and entries by cost. Most nodes have one, so it is done by insertion."""
    arcs, entries = trees.arcs, trees.entries
    for node in range(len(trees.nodes) - 1):
        own, following = trees.nodes[node], trees.nodes[node + 1]
        for place in range(own.first_arc + 1, following.first_arc):
            spare_arc[0] = arcs[place]
            while place > own.first_arc and arcs[place - 1].symbol > spare_arc[0].symbol:
                arcs[place] = arcs[place - 1]
                place -= 1
            arcs[place] = spare_arc[0]
        for place in range(own.first_entry + 1, following.first_entry):
            spare_entry[0] = entries[place]
            while place > own.first_entry and entries[place - 1].cost > spare_entry[0].cost:
                entries[place] = entries[place - 1]
                place -= 1
            entries[place] = spare_entry[0]
