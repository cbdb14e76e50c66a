import itertools
import math
import random

import numpy as np
import pytest

from lexicon.networks.trees import ROOT, Entry
from lexicon.ngram.table import Ngrams, build_table
from recognizer import Settings
from recognizer.engine.user_tree import GrowingTree, Leaf
from recognizer.search.chart import USER, WORD
from recognizer.settings import Pruning
from tests.recognizer.search.plain_parser import BackOff, parse
from tests.recognizer.search.random_world import SYMBOLS, World, random_listing

NO_PRUNING = Pruning(math.inf, 10**6)


def in_chunks(search, edges, rng, peek=False):
    rows, first = [], 0
    while first < len(edges):
        last = min(first + rng.randint(0, 6), len(edges))
        known = edges["start"][last] if last < len(edges) else edges["end"].max()
        rows += search.feed(edges[first:last], rng.choice([0, int(known)])).tolist()
        if peek:
            search.tail()
        first = last
    return rows + search.finish().tolist()


@pytest.mark.parametrize("seed", range(80))
def test_without_pruning_the_search_equals_a_plain_chart_parser(seed):
    world = World(seed)
    edges = world.lattice(world.rng.randint(1, 6))
    search = world.search(Settings(max_delay=None), NO_PRUNING)
    rows = search.finish(edges)
    found = search.chart.candidates["cost"][: search.chart.candidate_count].min()

    cost, labels = parse(
        edges, world.sublexicons, BackOff(world.listing), world.costs, world.weights
    )

    assert found == pytest.approx(cost, abs=1e-3)
    # Sorted, because two empty morphs cost the same in either order.
    assert sorted(world.network.labels[label] for label in rows["label"]) == sorted(labels)


def boost(world, search, phrases, bonus):
    """Give the search some phrases of made-up words, and the plain parser the same as entries."""
    tree, index = GrowingTree(), world.network.index
    for number, phrase in enumerate(phrases):
        amount = bonus * world.rng.uniform(0.5, 1)
        leaves = [[Leaf([index[s] for s in word], 0, -1, 2.0, 2.0)] for word in phrase]
        tree.put(phrase, leaves, amount)
        names = [ROOT, *(f"{number} {n}" for n in range(1, len(phrase))), None]
        for word, (name, after) in zip(phrase, itertools.pairwise(names), strict=True):
            entry = Entry(word, word, 2.0, after, extra=0.0 if after else -amount, ends_word=True)
            world.sublexicons.setdefault(name, []).append(entry)
    search.chart.boosted = tree.grown().trees
    return search


@pytest.mark.parametrize("seed", range(30))
def test_without_pruning_boosted_phrases_cost_what_a_plain_parser_says(seed):
    world = World(seed)
    edges = world.lattice(world.rng.randint(2, 6))
    phrases = [("a", "bc"), ("a", "d", "a"), ("a",), ("cb",)]
    search = boost(world, world.search(Settings(max_delay=None), NO_PRUNING), phrases, 3)
    search.finish(edges)
    found = search.chart.candidates["cost"][: search.chart.candidate_count].min()
    cost, _ = parse(edges, world.sublexicons, BackOff(world.listing), world.costs, world.weights)
    assert found == pytest.approx(cost, abs=1e-3)


@pytest.mark.parametrize("seed", range(40))
def test_a_phrase_that_is_never_finished_changes_no_word_however_great_its_boost(seed):
    world = World(seed)
    edges = world.lattice(150)
    settings = Settings(max_delay=world.rng.choice([None, 0.0, 0.4, 1.0]))
    pruning = Pruning(world.rng.uniform(4, 12), world.rng.choice([2, 5, 400]))
    last = "a", "<other>"  # no token is heard as that, and it cannot be missing
    phrases = [(*world.rng.choices(["a", "ab", "cb", "ca"], k=n), last) for n in (0, 1, 1, 2, 3)]
    plain = world.search(settings, pruning).finish(edges)
    boosted = boost(world, world.search(settings, pruning), phrases, 50).finish(edges)
    fields = ["kind", "label", "start", "end", "score"]
    assert USER not in boosted["network"]
    assert boosted[fields].tolist() == plain[fields].tolist()


@pytest.mark.parametrize("seed", range(20))
def test_without_pruning_a_sentence_grammar_equals_a_plain_chart_parser(seed):
    world = World(seed)

    def word(continuation):
        symbols = world.rng.choices(SYMBOLS, k=world.rng.randint(1, 2))
        return Entry(symbols, "".join(symbols), world.rng.random(), continuation, ends_word=True)

    opening = Entry((), "", 0.0, "first", ends_word=True)
    states = {name: [word("first"), word("later"), word(None)] for name in ("first", "later")}
    world.grow({ROOT: [opening], **states})
    edges = world.lattice(world.rng.randint(2, 6))
    search = world.search(Settings(max_delay=None), NO_PRUNING)
    search.chart.parameters.first_root = 1
    search.finish(edges)
    found = search.chart.candidates["cost"][: search.chart.candidate_count].min()
    ngrams = BackOff(world.listing)
    cost, _ = parse(edges, world.sublexicons, ngrams, world.costs, world.weights, "first")
    assert found == pytest.approx(cost, abs=1e-3)


@pytest.mark.parametrize("seed", range(40))
def test_every_chunking_gives_the_same_words(seed):
    world = World(seed)
    edges = world.lattice(300)
    settings = Settings(max_delay=world.rng.choice([None, 0.0, 0.4, 1.0]))
    pruning = Pruning(world.rng.uniform(2, 12), world.rng.choice([1, 5, 400]))
    reused = world.search(settings, pruning)
    whole = reused.finish(edges).tolist()

    assert reused.chart.hypothesis_count >= 300
    assert in_chunks(world.search(settings, pruning), edges, world.rng) == whole
    assert in_chunks(world.search(settings, pruning), edges, world.rng, peek=True) == whole
    reused.reset()  # its arrays have grown by now
    again = reused.finish(edges).tolist()
    assert [row[:-1] for row in again] == [row[:-1] for row in whole]  # records' numbers run on


@pytest.mark.parametrize("seed", range(10))
def test_words_are_committed_within_max_delay(seed):
    world = World(seed)
    rows = world.search(Settings(max_delay=0.6), Pruning(20, 200)).finish(world.lattice(200))
    words = rows[rows["kind"] == WORD]
    assert len(words) > 2
    assert (words["committed_at"] - words["end"]).max() <= 0.6 + 1e-9


def test_a_long_stream_takes_no_more_memory_than_a_short_one():
    world = World(1)
    search = world.search(Settings(), Pruning(10, 30))
    edges = world.lattice(200)
    first = edges["start"][0]
    length, sizes = edges["end"].max() - first, []
    for _ in range(200):
        search.feed(edges, 0)
        chart = search.chart
        sizes.append(
            len(chart.edges) + len(chart.hypotheses) + len(chart.records) + len(chart.rows)
        )
        for field, step in (
            ("start", length),
            ("end", length),
            ("start_time", 20),
            ("end_time", 20),
        ):
            edges[field] += step
    assert chart.record_count > 10 * len(chart.records)
    assert sizes[-1] == sizes[20]


@pytest.mark.parametrize("order", range(1, 6))
def test_the_ngram_automaton_equals_plain_backing_off(order):
    words = ["<s>", "</s>", "a", "b"]
    listing = random_listing(random.Random(order), words, order)
    ngrams, plain = Ngrams(build_table(listing)), BackOff(listing)
    for *history, word in itertools.product(range(len(words)), repeat=order):
        found = ngrams.cost(words[word], [words[number] for number in history])
        assert np.isclose(found, plain.cost(tuple(history), word), atol=1e-4)
