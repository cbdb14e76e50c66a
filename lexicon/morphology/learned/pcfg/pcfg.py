"""The probabilistic grammar, from counts to the flat tables that the chart reads.

There are three kinds of rule, each with its relative frequency as its probability:
word -> class, class -> two categories, and category -> morph. Every rule that the laws allow gets
half a count more than it has, and each open class keeps a share for stems that are not listed.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lattice.compiled import Array, Struct, array
from lexicon.model.parts import Part, in_range, require
from lexicon.morphology.keys import Keys, Records, directory_of, fits
from lexicon.morphology.learned.pcfg.categories import Category, Constituent, WordSyntax

# Parent, left and right child. ("", class, "") is a word's top; (class, "", "") is a bare stem.
Rule = tuple[str, str, str]

SMOOTHING = 0.5
UNLISTED_SHARE = 0.05
IMPOSSIBLE = -1

# A symbol is a constituent; the first ones are the categories themselves, underived.
# `top` is P(word -> class) and `unlisted` is P(class -> an unlisted stem), or 0.
SYMBOL = np.dtype([("category", np.int32), ("top", np.float32), ("unlisted", np.float32)])
REDUCTION = np.dtype([("parent", np.int32), ("probability", np.float32)])
LEAF = np.dtype([("key", np.uint32), ("symbol", np.int32), ("probability", np.float32)])


class Leaves(NamedTuple):
    """How often forms, given by their keys, occur in one category."""

    keys: Keys
    counts: Array


class Pcfg(Struct):
    symbols = array(SYMBOL)
    reductions = array(REDUCTION)  # a row for each pair of symbols
    leaves = array(LEAF)
    leaf_directory = array(np.int32)


def label(category: Category) -> str:
    """A category's name in a `Rule`."""
    return f"{category.name} {category.role}".strip()


def build_pcfg(
    syntax: WordSyntax, leaves: Mapping[Category, Leaves], rules: Mapping[Rule, float]
) -> Part:
    classes = {name for category in leaves for name in (category.takes, category.gives)}
    categories = sorted({*leaves, *map(Category, [*classes, *syntax.open_classes])})
    constituents, parents = _tabulate_laws(syntax, categories)
    labels = [label(constituent.category) for constituent in constituents]
    pairs = {pair: (labels[p], labels[pair[0]], labels[pair[1]]) for pair, p in parents.items()}
    names = [category.name for category in categories if category.is_class]
    ends = [rule for name in names for rule in (("", name, ""), (name, "", ""))]
    probability = _relative_frequencies({*pairs.values(), *ends}, rules)

    reductions = np.zeros((len(constituents), len(constituents)), REDUCTION)
    reductions["parent"] = IMPOSSIBLE
    for pair, rule in pairs.items():
        reductions[pair] = parents[pair], probability[rule]
    symbols = np.zeros(len(constituents), SYMBOL)
    for number, constituent in enumerate(constituents):
        top = probability["", labels[number], ""] if constituent.is_word else 0
        symbols[number] = categories.index(constituent.category), top, 0

    rows = [np.zeros(0, LEAF)]
    for number, category in enumerate(categories):
        share = probability.get((label(category), "", ""), 1.0)
        if category.name in syntax.open_classes:
            symbols["unlisted"][number] = share * UNLISTED_SHARE
            share *= 1 - UNLISTED_SHARE
        if category in leaves:
            rows.append(_leaf_rows(leaves[category], number, share))
    listed = np.concatenate(rows)
    listed = listed[np.argsort(listed["key"], kind="stable")]
    arrays = {"symbols": symbols, "reductions": reductions.ravel(), "leaves": listed}
    meta = {"categories": [list(category) for category in categories]}
    return Part(meta, arrays | {"leaf_directory": directory_of(listed)})


def read_pcfg(part: Part) -> tuple[Pcfg, list[Category]]:
    categories = [Category(str(name), str(role)) for name, role in part.meta["categories"]]
    names = ("symbols", "reductions", "leaves", "leaf_directory")
    pcfg = Pcfg(**{name: part.arrays[name] for name in names})
    size = len(pcfg.symbols)
    probabilities = pcfg.leaves["probability"], pcfg.reductions["probability"], pcfg.symbols["top"]
    require(
        len(pcfg.reductions) == size * size
        and in_range(pcfg.reductions["parent"], IMPOSSIBLE, size)
        and in_range(pcfg.symbols["category"], 0, len(categories))
        and in_range(pcfg.leaves["symbol"], 0, size)
        and all(in_range(shares, 0, 1.001) for shares in probabilities)
        and fits(pcfg.leaves, pcfg.leaf_directory),
        "the word grammar points outside itself",
    )
    return pcfg, categories


def _tabulate_laws(
    syntax: WordSyntax, categories: Sequence[Category]
) -> tuple[list[Constituent], dict[tuple[int, int], int]]:
    """Every constituent that can be built, and what each pair of them reduces to."""
    constituents = [Constituent(category) for category in categories]
    numbers = {constituent: number for number, constituent in enumerate(constituents)}
    parents = {}
    for newest, _ in enumerate(constituents):  # the list grows as it is read
        for other in range(newest + 1):
            for left, right in ((newest, other), (other, newest)):
                if parent := syntax.combine(constituents[left], constituents[right]):
                    if parent not in numbers:
                        numbers[parent] = len(constituents)
                        constituents.append(parent)
                    parents[left, right] = numbers[parent]
    return constituents, parents


def _relative_frequencies(allowed: set[Rule], counts: Mapping[Rule, float]) -> dict[Rule, float]:
    smoothed = {rule: counts.get(rule, 0) + SMOOTHING for rule in sorted(allowed)}
    totals: dict[str, float] = {}
    for rule, count in smoothed.items():
        totals[rule[0]] = totals.get(rule[0], 0) + count
    return {rule: count / totals[rule[0]] for rule, count in smoothed.items()}


def _leaf_rows(leaves: Leaves, symbol: int, share: float) -> Records:
    rows = np.zeros(len(leaves.keys), LEAF)
    rows["key"], rows["symbol"] = leaves.keys, symbol
    rows["probability"] = share * leaves.counts / leaves.counts.sum()
    return rows
