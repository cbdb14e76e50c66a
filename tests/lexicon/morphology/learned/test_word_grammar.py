"""MORPA's laws and levels, and the chart against an enumeration of every tree."""

import math
from collections import defaultdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lattice.compiled import kernel
from lexicon.morphology.keys import form_keys
from lexicon.morphology.learned.pcfg.categories import Category, Constituent, WordSyntax
from lexicon.morphology.learned.pcfg.chart import new_chart, parse
from lexicon.morphology.learned.pcfg.estimation import count_rules, induce_leaves
from lexicon.morphology.learned.pcfg.pcfg import IMPOSSIBLE, Leaves, build_pcfg, read_pcfg

LEVELLED = WordSyntax(("N", "V", "A"), ("Det",), {"V": 1, "A": 2, "N": 3}, ("N",))
FREE = WordSyntax(("N", "V", "A"), ("Det",))
LEXICON = {
    Category("N"): {"nevel": 2, "neef": 5, "huis": 9},
    Category("V"): {"nevel": 1, "draag": 4},
    Category("A"): {"groot": 3},
    Category("Det"): {"de": 50},
    Category("N/V"): {"be": 3},
    Category("V/V"): {"be": 6, "ver": 8},
    Category("A/A"): {"on": 5},
    Category("V\\N"): {"ing": 9},
    Category("V\\A"): {"zaam": 2},
    Category("A\\N"): {"heid": 7},
    Category("N\\N", "link"): {"s": 3},
    Category("N\\N", "inflection"): {"en": 9},
}
LEAVES = {
    category: Leaves(form_keys(list(counts)), np.array(list(counts.values()), float))
    for category, counts in LEXICON.items()
}
GRAMMAR = read_pcfg(build_pcfg(LEVELLED, LEAVES, {("N", "V", "V\\N"): 20, ("", "N", ""): 30}))


@kernel
def run_parse(chart, count):
    return parse(chart, count)


def classes(morphs, grammar=GRAMMAR):
    pcfg, categories = grammar
    chart = new_chart(pcfg)
    chart.morphs[: len(morphs)] = form_keys(morphs)
    chart.sizes[: len(morphs)] = [len(morph) for morph in morphs]
    readings = chart.readings[: run_parse(chart, len(morphs))]
    return {categories[row["category"]].name: row["score"] for row in readings}


def every_tree(morphs):
    pcfg, _ = GRAMMAR
    if len(morphs) == 1:
        for leaf in pcfg.leaves[pcfg.leaves["key"] == form_keys(morphs)[0]]:
            yield leaf["symbol"], float(leaf["probability"])
    for split in range(1, len(morphs)):
        for left, p in every_tree(morphs[:split]):
            for right, q in every_tree(morphs[split:]):
                parent, rule = pcfg.reductions[left * len(pcfg.symbols) + right].tolist()
                if parent != IMPOSSIBLE:
                    yield parent, p * q * rule


@pytest.mark.parametrize(
    ("left", "right", "result"),
    [
        ("N/V", "N", "V"),
        ("V", "V\\N", "N"),
        ("A", "N", "N"),
        ("N/V", "A", None),
        ("N", "V\\N", None),
    ],
)
def test_the_three_laws(left, right, result):
    made = FREE.combine(Constituent(Category(left)), Constituent(Category(right)))
    assert (made and made.category.name) == result


def test_levels_keep_beneveling_from_being_a_verb():
    morphs = ["be", "nevel", "ing"]
    assert set(classes(morphs, read_pcfg(build_pcfg(FREE, LEAVES, {})))) == {"N", "V"}
    assert set(classes(morphs)) == {"N"}


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("on ver draag zaam heid", {"N"}),
        ("huis huis huis huis", {"N"}),
        ("ver ver draag", set()),
        ("de", {"Det"}),
        ("de huis", set()),
        ("huis s neef en", {"N"}),
        ("huis s", set()),
        ("huis en neef", set()),
        ("zorb ing", {"N"}),
    ],
)
def test_what_is_a_word(word, expected):
    assert set(classes(word.split())) == expected


@given(
    st.lists(
        st.sampled_from(sorted({f for c in LEXICON.values() for f in c})), min_size=1, max_size=5
    )
)
def test_the_chart_sums_over_all_bracketings(morphs):
    pcfg, categories = GRAMMAR
    totals = defaultdict(float)
    for symbol, probability in every_tree(morphs):
        category, top, _ = pcfg.symbols[symbol].tolist()
        totals[categories[category].name] += top * probability
    expected = {name: math.log(total) for name, total in totals.items() if total}
    assert classes(morphs) == pytest.approx(expected, abs=1e-4)


def test_the_rules_for_a_class_share_out_all_its_probability():
    pcfg, categories = read_pcfg(build_pcfg(FREE, LEAVES, {("V", "N/V", "N"): 7}))
    verb = categories.index(Category("V"))
    listed = pcfg.leaves["probability"][pcfg.leaves["symbol"] == verb].sum()
    rules = pcfg.reductions.reshape(len(pcfg.symbols), -1)[: len(categories), : len(categories)]
    built = rules["probability"][rules["parent"] == verb].sum()
    assert listed + built + pcfg.symbols["unlisted"][verb] == pytest.approx(1, abs=1e-5)


def test_rules_are_counted_by_type_or_by_token():
    for weight in 1, 40:
        rules = count_rules(LEVELLED, LEAVES, {("draag", "ing"): weight, ("groot", "heid"): 1})
        assert (rules["N", "V", "V\\N"], rules["", "N", ""]) == (weight, weight + 1)


def test_affixes_are_told_from_stems_without_a_dictionary():
    words = {(*front, stem, "s"): 1 for stem in ("cat", "dog", "fox") for front in ((), ("re",))}
    found = {category.name: set(leaves.keys) for category, leaves in induce_leaves(words).items()}
    expected = {"X": ["cat", "dog", "fox"], "X/X": ["re"], "X\\X": ["s"]}
    assert found == {name: set(form_keys(forms)) for name, forms in expected.items()}
