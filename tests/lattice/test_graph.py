import math
import random

import numpy as np
import pytest

from lattice import Alphabet, LexchartError, make_edges, make_lattice
from lattice.paths import best_path


def walk(rows, vertex, end):
    if vertex == end:
        yield "", 0.0
    for source, target, symbol, score in rows:
        if source == vertex:
            for text, rest in walk(rows, target, end):
                yield f"{symbol or ''} {text}".strip(), score + rest


@pytest.mark.parametrize("seed", range(60))
def test_any_numbering_keeps_every_path_and_the_differences_of_scores(paths, seed):
    rng = random.Random(seed)
    names = rng.sample(range(10**9), 8)
    pairs = [(0, 3), (3, 7), *(sorted(rng.sample(range(8), 2)) for _ in range(11))]
    rows = [(names[a], names[b], rng.choice([*"abc", None]), rng.uniform(-9, 9)) for a, b in pairs]
    rng.shuffle(rows)
    expected = dict(sorted(walk(rows, names[0], names[7]), key=lambda path: path[1]))
    lattice = make_lattice(rows, start=names[0], end=names[7])

    best = max(expected, key=expected.get)
    shifted = {text: score - expected[best] for text, score in expected.items()}
    assert paths(lattice) == pytest.approx(shifted, abs=1e-4)
    assert best_path(lattice) == best.split()
    edges = lattice.edges
    assert (edges["start"] < edges["end"]).all() and (np.diff(edges["start_time"]) >= 0).all()
    assert set(edges["end"]) == set(range(1, lattice.end + 1))
    for vertex in range(lattice.end):
        assert edges["score"][edges["start"] == vertex].max() == pytest.approx(0, abs=1e-9)


def test_probabilities_are_logs_by_another_name(paths):
    lattice = make_lattice([(0, 1, "a", 0.8), (0, 1, "b", 0.2), (0, 1, "c", 0)], scores="prob")
    assert paths(lattice) == pytest.approx({"a": 0, "b": math.log(0.25)})


def test_a_dead_end_is_no_ending(paths):
    assert set(paths(make_lattice([(0, 1, "a"), (0, 2, "b"), (2, 3, "c")]))) == {"b c"}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([(0, 1, "a"), (1, 2, "b"), (2, 1, "c"), (2, 3, "d")], "cycle through vertex [12]"),
        ([(0, 0, "a")], "cycle"),
        ([(0, 1, "a"), (1, 2, "b", math.nan)], "edge 2: the score is NaN"),
        ([(0, 1, "a", math.inf)], "score is inf"),
        ([(0, 1, "a"), (2, 3, "b")], "no path"),
        ([(5, 1, "a"), (5, 2, "b")], "could both be the end"),
        ([(0, 2**60, "a")], "limit"),
        ([(0, 1.5, "a")], "whole number"),
        ([(0, 1)], "an edge is"),
        ([(0, 1, "a", 0, 2.0, 1.0)], "span of seconds"),
    ],
)
def test_bad_edges_are_refused(rows, message):
    with pytest.raises(LexchartError, match=message):
        make_lattice(rows)


def test_logarithms_declared_as_probabilities():
    with pytest.raises(LexchartError, match="are the scores logarithms"):
        make_lattice([(0, 1, "a", -0.2)], scores="prob")


def test_a_chunk_is_sorted_and_checked():
    alphabet = Alphabet(("a", "<wb>"), "letters")
    edges = make_edges([(4, 9, "|", -1, 0.5, 0.75), {"from": 2, "to": 4, "symbol": "a"}], alphabet)
    fields = ["start", "end", "symbol", "score", "end_time"]
    assert edges[fields].tolist() == [(2, 4, 0, 0, 0), (4, 9, 1, -1, 0.75)]
    for row, message in (
        ((1, 1, "a"), "cycle"),
        ((0, 1, "z"), "'z' is not"),
        ((0, 1, 2), "2 is not"),
    ):
        with pytest.raises(LexchartError, match=message):
            make_edges([row], alphabet)
