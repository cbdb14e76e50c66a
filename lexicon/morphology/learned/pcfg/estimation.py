"""Count the grammar's rules in words that are segmented but have no trees.

Each word is parsed and the rules of its likeliest tree are counted; then once more, with the
grammar that those counts give. With weights of one these are type counts, and with the words'
frequencies they are token counts.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from lattice.compiled import kernel
from lexicon.morphology.keys import ABSENT, Integers, Keys, form_keys, offsets_of
from lexicon.morphology.learned.pcfg.categories import Category, WordSyntax
from lexicon.morphology.learned.pcfg.chart import (
    WordChart,
    best_reading,
    new_chart,
    parse,
    write_tree,
)
from lexicon.morphology.learned.pcfg.pcfg import Leaves, Rule, build_pcfg, label, read_pcfg

Words = Mapping[tuple[str, ...], float]  # morphs, and the word's weight

_ROUNDS = 2
ANY_CLASS = "X"
ONE_CLASS = WordSyntax(open_classes=(ANY_CLASS,))


def count_rules(
    syntax: WordSyntax,
    leaves: Mapping[Category, Leaves],
    words: Words,
    classes: Mapping[tuple[str, ...], str] | None = None,
) -> dict[Rule, float]:
    """A word whose class is among `classes` gets a tree of that class, if it can have one."""
    morphs = list(chain.from_iterable(words))
    keys, offsets = form_keys(morphs), offsets_of([len(word) for word in words])
    sizes = np.array([len(morph) for morph in morphs], np.int32)
    rules: dict[Rule, float] = {}
    for _ in range(_ROUNDS):
        pcfg, categories = read_pcfg(build_pcfg(syntax, leaves, rules))
        trees, parsed = np.zeros(2 * len(keys), np.int64), np.zeros(len(words), np.int32)
        numbers = {category.name: n for n, category in enumerate(categories) if category.is_class}
        wanted = [numbers.get((classes or {}).get(word, ""), ABSENT) for word in words]
        _parse_all(new_chart(pcfg), keys, sizes, offsets, np.array(wanted, np.int32), trees, parsed)
        shapes: dict[tuple[int, ...], float] = defaultdict(float)
        for word, weight in enumerate(words.values()):
            if parsed[word]:
                shapes[tuple(trees[2 * offsets[word] : 2 * offsets[word + 1] - 1])] += weight
        rules = defaultdict(float)
        for shape, weight in shapes.items():
            for rule in _rules_of(shape, categories):
                rules[rule] += weight
    return dict(rules)


def induce_leaves(words: Words) -> dict[Category, Leaves]:
    """Categories for a language of which nothing else is known: stems, prefixes and suffixes.

    A word's rarest morph is its stem. So is any morph that is the rarest in most of its words.
    """
    seen = Counter(chain.from_iterable(words))
    stems = [min(word, key=lambda morph: (seen[morph], -len(morph))) for word in words]
    as_stem = Counter(stems)
    counts: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for (word, weight), stem in zip(words.items(), stems, strict=True):
        for place, morph in enumerate(word):
            slash = "/" if place < word.index(stem) else "\\"
            free = morph == stem or 2 * as_stem[morph] > seen[morph]
            counts[ANY_CLASS if free else ANY_CLASS + slash + ANY_CLASS][morph] += weight
    return {
        Category(name): Leaves(form_keys(list(forms)), np.array(list(forms.values())))
        for name, forms in counts.items()
    }


def _rules_of(tree: tuple[int, ...], categories: list[Category]) -> Iterable[Rule]:
    labels: list[str] = []
    for node in reversed(tree):
        category = categories[~node if node < 0 else node]
        if node >= 0:
            yield category.name, labels.pop(), labels.pop()
        elif category.is_class:
            yield category.name, "", ""
        labels.append(label(category))
    yield "", labels[0], ""


@kernel
def _parse_all(
    chart: WordChart,
    keys: Keys,
    sizes: Integers,
    offsets: Integers,
    wanted: Integers,
    trees: NDArray[np.int64],
    parsed: Integers,
) -> None:
    for word in range(len(parsed)):
        first, count = offsets[word], offsets[word + 1] - offsets[word]
        for place in range(count):
            chart.morphs[place], chart.sizes[place] = keys[first + place], sizes[first + place]
        parsed[word] = parse(chart, count)
        if parsed[word]:
            item = chart.readings[best_reading(chart, parsed[word])]["item"]
            for reading in chart.readings[: parsed[word]]:
                if reading["category"] == wanted[word]:
                    item = reading["item"]
            write_tree(chart, item, trees[2 * first :])
