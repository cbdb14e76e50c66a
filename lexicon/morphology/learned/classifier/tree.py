"""The instance base as a tree: one level a feature, the most informative feature first.

Every node holds the class counts of the instances under it. Grown whole, the tree is an index in
which IB1 and IB1-IG find their exact nearest neighbours. Cut off wherever one class is left, it is
IGTREE. Growing is one sort of the instances and then a pass for each feature.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lexicon.model.parts import require

# Nodes lie level by level, siblings in order of value. A node's children and counts run up to
# those of the next node, so a last row closes the table.
NODE = np.dtype([("value", np.int32), ("first_child", np.int32), ("first_count", np.int32)])
COUNT = np.dtype([("label", np.int32), ("instances", np.int32)])
LEVEL = np.dtype([("feature", np.int32), ("gain", np.float32)])

Integers = NDArray[np.integer[Any]]


class Tree(NamedTuple):
    """Three record arrays; `tree._asdict()` goes in a model part and `read_tree` takes it out."""

    nodes: NDArray[np.void]
    counts: NDArray[np.void]
    levels: NDArray[np.void]


def information_gain(values: Integers, labels: Integers) -> float:
    """The bits of uncertainty about the class that knowing one feature's value takes away."""
    pairs = values.astype(np.int64) * (int(labels.max()) + 1) + labels
    return max(0.0, _entropy(labels) + _entropy(values) - _entropy(pairs))


def _entropy(values: Integers) -> float:
    shares = np.unique(values, return_counts=True)[1] / len(values)
    return float(-(shares * np.log2(shares)).sum())


def grow_tree(
    instances: Integers, labels: Integers, min_count: int = 1, whole: bool = False
) -> Tree:
    """Store `instances` (a row each, at least one) with their class numbers.

    The result is IGTREE unless `whole` is set. Nodes under which fewer than `min_count` instances
    lie are left out, which makes a tree small enough to ship.
    """
    gains = np.array([information_gain(column, labels) for column in instances.T])
    levels = np.zeros(len(gains), LEVEL)
    levels["feature"] = np.argsort(-gains, kind="stable")
    levels["gain"] = gains[levels["feature"]]

    columns = [instances[:, feature] for feature in levels["feature"]]
    rows = np.lexsort(columns[::-1])
    owners = np.zeros(len(rows), np.int64)  # the node that each row has reached
    values, parents = [np.zeros(1, np.int64)], []
    tallies = [_tally(owners, labels[rows])]
    for column in columns:
        if not whole:
            ambiguous = np.bincount(tallies[-1][0])[owners] > 1
            rows, owners = rows[ambiguous], owners[ambiguous]
        opens = np.ones(len(rows), bool)
        opens[1:] = (np.diff(owners) != 0) | (np.diff(column[rows]) != 0)
        groups = np.cumsum(opens) - 1
        common = np.bincount(groups)[groups] >= min_count
        rows, owners, opens = rows[common], owners[common], opens[common]
        parents.append(owners[opens])
        owners = sum(map(len, values)) + np.cumsum(opens) - 1
        values.append(column[rows[opens]].astype(np.int64))
        tallies.append(_tally(owners, labels[rows]))

    counted, classes, sizes = (np.concatenate(field) for field in zip(*tallies, strict=True))
    counts = np.zeros(len(counted), COUNT)
    counts["label"], counts["instances"] = classes, sizes
    numbers = np.arange(sum(map(len, values)) + 1)
    nodes = np.zeros(len(numbers), NODE)
    nodes["value"][:-1] = np.concatenate(values)
    nodes["first_child"] = 1 + np.searchsorted(np.concatenate(parents), numbers)
    nodes["first_count"] = np.searchsorted(counted, numbers)
    return Tree(nodes, counts, levels)


def _tally(owners: Integers, labels: Integers) -> tuple[Integers, Integers, Integers]:
    """Each (node, class) pair that occurs, in order, and how often."""
    classes = int(labels.max(initial=0)) + 1
    pairs, sizes = np.unique(owners * classes + labels, return_counts=True)
    return pairs // classes, pairs % classes, sizes


def read_tree(arrays: Mapping[str, NDArray[Any]], classes: int) -> Tree:
    """The tree among a part's arrays, with every index checked that the kernels trust."""
    for name, dtype in zip(Tree._fields, (NODE, COUNT, LEVEL), strict=True):
        found = name in arrays and arrays[name].dtype == dtype and arrays[name].ndim == 1
        require(found and len(arrays[name]) > 0, f"the instance tree lacks its {name}")
    nodes, counts, levels = tree = Tree(*(arrays[name] for name in Tree._fields))
    children, tallies = nodes["first_child"], nodes["first_count"]
    require(
        len(nodes) > 1
        and (children[0], children[-1]) == (1, len(nodes) - 1)
        and bool((children[1:] >= children[:-1]).all())
        and (tallies[0], tallies[-1]) == (0, len(counts))
        and bool((tallies[1:] > tallies[:-1]).all()),
        "the instance tree's nodes point outside it",
    )
    require(
        bool(((counts["label"] >= 0) & (counts["label"] < classes)).all())
        and bool((counts["instances"] > 0).all()),
        "the instance tree counts a class that it does not have",
    )
    require(
        sorted(levels["feature"].tolist()) == list(range(len(levels))),
        "the instance tree's levels do not match its features",
    )
    return tree
