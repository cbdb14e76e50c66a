"""Compiled searches of the instance tree, for one instance (a window) at a time.

IGTREE follows the window down until it no longer matches. IB1 and IB1-IG need the instances at
the least distance, the sum of the weights of the features that differ: a depth-first search tries
the matching branch first and gives up on a branch once it is farther off than the best instance.
"""

import numpy as np
from numpy.typing import NDArray

from lattice.compiled import inner

Records = NDArray[np.void]
Window = NDArray[np.int32]
Shares = NDArray[np.float32]

# The search's place at one level of the tree. `cursor` is the next differing child to try.
STEP = np.dtype(
    [("node", np.int32), ("matched", np.int32), ("cursor", np.int32), ("distance", np.float64)],
    align=True,
)
NONE = -1


@inner
def _child(nodes: Records, node: int, value: int) -> int:
    low: int = nodes[node]["first_child"]
    high: int = nodes[node + 1]["first_child"]
    while low < high:
        middle = (low + high) // 2
        if nodes[middle]["value"] == value:
            return middle
        if nodes[middle]["value"] < value:
            low = middle + 1
        else:
            high = middle
    return NONE


@inner
def _scale(shares: Shares, factor: float) -> None:
    for label in range(len(shares)):
        shares[label] *= np.float32(factor)


@inner
def _add_counts(nodes: Records, counts: Records, node: int, out: Shares) -> None:
    for row in range(nodes[node]["first_count"], nodes[node + 1]["first_count"]):
        out[counts[row]["label"]] += counts[row]["instances"]


@inner
def igtree_votes(
    nodes: Records, counts: Records, levels: Records, window: Window, votes: Shares
) -> None:
    """Add to `votes` the class counts of the last node that matches the window."""
    node = 0
    for level in range(len(levels)):
        child = _child(nodes, node, window[levels[level]["feature"]])
        if child == NONE:
            break
        node = child
    _add_counts(nodes, counts, node, votes)


@inner
def neighbour_votes(
    nodes: Records,
    counts: Records,
    levels: Records,
    window: Window,
    trail: Records,
    votes: Shares,
) -> None:
    """Set `votes` to the summed class counts of the nearest instances in a whole tree.

    A feature weighs its level's `gain`. `trail` is scratch: a STEP for each level.
    """
    nearest = np.inf
    level = 0
    trail[0]["node"], trail[0]["cursor"], trail[0]["distance"] = 0, NONE, 0.0
    while level >= 0:
        step = trail[level]
        distance = step["distance"]
        if step["cursor"] == NONE:
            child = _child(nodes, step["node"], window[levels[level]["feature"]])
            step["matched"], step["cursor"] = child, nodes[step["node"]]["first_child"]
            if child == NONE:
                continue
        else:
            child = step["cursor"]
            distance += levels[level]["gain"]
            if distance > nearest or child == nodes[step["node"] + 1]["first_child"]:
                level -= 1
                continue
            step["cursor"] += 1
            if child == step["matched"]:
                continue
        if level + 1 < len(levels):
            level += 1
            step = trail[level]
            step["node"], step["cursor"], step["distance"] = child, NONE, distance
            continue
        if distance < nearest:
            nearest = distance
            _scale(votes, 0.0)
        _add_counts(nodes, counts, child, votes)


@inner
def class_distribution(
    nodes: Records, counts: Records, levels: Records, window: Window, out: Shares, held_out: int
) -> None:
    """Set `out` to P(class | window): IGTREE's path, smoothed by Witten-Bell from the root down.

    No class gets zero. Unless `held_out` is NONE, one instance of that class is taken off every
    node, so that a training instance is scored as if it had not been learned.
    """
    for label in range(len(out)):
        out[label] = 1.0 / len(out)
    node = 0
    for level in range(len(levels) + 1):
        rows = range(nodes[node]["first_count"], nodes[node + 1]["first_count"])
        instances = kinds = 0
        for row in rows:
            others = counts[row]["instances"] - (counts[row]["label"] == held_out)
            instances += others
            kinds += others > 0
        if instances == 0:
            return
        share = 1.0 / (instances + kinds)
        _scale(out, kinds * share)
        for row in rows:
            label = counts[row]["label"]
            out[label] += share * (counts[row]["instances"] - (label == held_out))
        if level == len(levels):
            return
        node = _child(nodes, node, window[levels[level]["feature"]])
        if node == NONE:
            return
