"""A tree of users' words that grows a word at a time.

Its nodes keep their numbers, so a running search can go over to a newer tree. Only the costs are
pushed anew, which is done on whole arrays and takes milliseconds for ten thousand words.
"""

import copy
import struct
from array import array
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from lattice.compiled import Array
from lexicon.networks.network import ARC, ENTRY, MAX_SYMBOLS, NO_TARGET, STORED, Trees
from lexicon.networks.trees import _assemble, _push_costs
from recognizer.search.search import NO_TREES

_NO_PARENT = -1
_LEAF = np.dtype([(name, "<i4") for name in ("home", "target", "label", "word")] + [
    (name, "<f8") for name in ("prior", "total")
])  # fmt: skip
_pack_leaf = struct.Struct("<4i2d").pack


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
        self._parents, self._symbols = array("q", [_NO_PARENT]), array("q", [0])
        self._children: dict[int, int] = {}
        self._roots: dict[tuple[str, ...], int] = {(): 0}  # by the words of a phrase so far
        self._bonuses = array("d", [0.0])  # by node; only roots have one
        self._leaves: dict[Hashable, bytes] = {}
        self._grown: Grown | None = None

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
        for length, leaves in enumerate(words[:-1], 1):
            start = phrase[:length]
            if start not in self._roots:
                self._roots[start] = self._new_node(_NO_PARENT, 0)
            target = self._roots[start]
            self._bonuses[target] = max(self._bonuses[target], bonus)
            self._leaves[target] = self._packed(root, leaves, target, 0.0)
            root = target
        self._leaves[phrase] = self._packed(root, words[-1], NO_TARGET, bonus)
        self._grown = None

    def grown(self) -> Grown:
        if self._grown is None:
            self._grown = self._flatten() if self._leaves else Grown(NO_TREES, np.zeros(1))
        return self._grown

    def _packed(self, root: int, leaves: Iterable[Leaf], target: int, bonus: float) -> bytes:
        return b"".join(
            _pack_leaf(self._descend(root, symbols), target, label, word, prior, total - bonus)
            for symbols, label, word, prior, total in leaves
        )

    def _descend(self, node: int, symbols: Sequence[int]) -> int:
        for symbol in symbols:
            arc = node * MAX_SYMBOLS + symbol
            if arc not in self._children:
                self._children[arc] = self._new_node(node, symbol)
            node = self._children[arc]
        return node

    def _new_node(self, parent: int, symbol: int) -> int:
        self._parents.append(parent)
        self._symbols.append(symbol)
        self._bonuses.append(0.0)
        return len(self._parents) - 1

    def _flatten(self) -> Grown:
        leaves = np.frombuffer(b"".join(self._leaves.values()), _LEAF)
        parents, bonuses = np.array(self._parents), np.array(self._bonuses)
        totals = leaves["total"] - bonuses[np.maximum(leaves["target"], 0)]
        paid = np.full(len(parents), np.inf)
        np.minimum.at(paid, leaves["home"], totals)
        _push_costs(parents, paid)
        later_roots = np.flatnonzero(parents == _NO_PARENT)[1:]
        paid[later_roots] = -bonuses[later_roots]

        entries = np.zeros(len(leaves), ENTRY)
        for name in ("target", "label", "word", "prior"):
            entries[name] = leaves[name]
        entries["cost"] = totals - paid[leaves["home"]]
        entries["ends_word"], entries["route"] = True, STORED
        # A branch whose words were all replaced costs infinity, and is cut off.
        targets = np.flatnonzero((parents != _NO_PARENT) & (paid < np.inf))
        arcs, sources = np.zeros(len(targets), ARC), parents[targets]
        arcs["target"], arcs["symbol"] = targets, np.array(self._symbols)[targets]
        arcs["cost"] = paid[targets] - paid[sources]
        arrays = _assemble(len(parents), arcs, sources, entries, leaves["home"])
        return Grown(Trees(**arrays, root_cost=paid[0], spelled_root=len(parents)), paid)
