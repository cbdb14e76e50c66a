"""The ranking on random lexicons and lattices, against the whole word lattice of the search."""

import random
from collections import defaultdict

import numpy as np
import pytest

from recognizer import Scorer, Settings
from recognizer.engine.decoding import Decoding
from recognizer.engine.vocabulary import UserWords
from recognizer.ranking.plan import Plan
from recognizer.ranking.scorer import Weighted
from recognizer.settings import Pruning
from tests.recognizer.search.random_world import World

WIDE, NARROW = Pruning(14.0, 2000, 1.0), Pruning(9.0, 60, 1.0)


def whim(*texts):
    return random.Random(" ".join(texts)).uniform(-2, 2)


class ByWord(Scorer):
    def score_word(self, word):
        return whim(word.text)


class ByPair(Scorer):
    def score_readings(self, before, readings, is_end):
        texts = [["", *before][-1:] + [word.text for word in each] for each in readings]
        return [sum(map(whim, each, each[1:])) for each in texts]


class Indifferent(Scorer):
    def score_readings(self, before, readings, is_end):
        return [0.0] * len(readings)


def decoding(world, scorer, margin, pruning, **settings):
    configuration = world.configuration(Settings(**settings), pruning)
    configuration.ranking = scorer and Plan([Weighted(scorer, 1.0)], margin)
    return Decoding(configuration, UserWords(configuration))


def whole_lattice(world, edges, pruning):
    plain = decoding(world, None, 0, pruning, max_delay=None, keep_lattice=True)
    plain.words(edges, None)
    return plain.take_lattice()


def best_score(lattice, bonus, texts=None):
    """Of any path, or of one with these words; minus infinity if there is none."""
    reached = defaultdict(dict, {min(edge.source for edge in lattice): {0: 0.0}})
    for edge in lattice:
        for count, score in reached[edge.source].items():
            if texts is None or texts[count : count + 1] == [edge.word.text]:
                score += edge.match + edge.language + bonus(edge.word.text)
                following = 0 if texts is None else count + 1
                held = reached[edge.target].get(following, -np.inf)
                reached[edge.target][following] = max(held, score)
    return reached[lattice[-1].target].get(len(texts or ()), -np.inf)


def texts(words):
    return [word.text for word in words]


def in_chunks(stream, edges, rng):
    cuts = sorted({rng.randrange(len(edges)) for _ in range(rng.choice([3, 5 * len(edges)]))})
    words = []
    for chunk in np.split(edges, cuts):
        words += stream.words(chunk, int(chunk["start"].max(initial=0)))
        stream.partial()
    return words + stream.words(edges[:0], None)


def test_with_an_ample_margin_the_best_path_of_the_whole_lattice_wins():
    changed = 0
    for seed in range(60):
        world = World(seed)
        edges = world.lattice(7)
        if lattice := whole_lattice(world, edges, WIDE):
            words = texts(decoding(world, ByWord(), 30, WIDE, max_delay=None).words(edges, None))
            assert best_score(lattice, whim, words) == pytest.approx(best_score(lattice, whim))
            changed += words != [edge.word.text for edge in lattice if edge.best]
    assert changed > 10


@pytest.mark.parametrize("scorer", [ByWord(), ByPair()])
@pytest.mark.parametrize("max_delay", [None, 0.0, 0.45, 1.25])
def test_chunks_change_nothing_and_the_output_is_a_path(scorer, max_delay):
    for seed in range(8):
        world, rng = World(seed), random.Random(seed)
        edges = world.lattice(120)
        stream = decoding(world, scorer, 3, NARROW, max_delay=max_delay)
        whole = stream.words(edges, None)
        stream.search.reset()  # Its arrays have grown, which must change nothing either.
        assert in_chunks(stream, edges, rng) == whole
        keeping = decoding(world, scorer, 3, NARROW, max_delay=max_delay, keep_lattice=True)
        assert keeping.words(edges, None) == whole
        assert best_score(keeping.take_lattice(), whim, texts(whole)) > -np.inf


@pytest.mark.parametrize("scorer", [ByWord(), ByPair()])
def test_no_word_waits_longer_than_max_delay(scorer):
    delays = []
    for seed in range(8):
        world = World(seed)
        edges, stream = world.lattice(80), decoding(world, scorer, 5, NARROW, max_delay=1.0)
        for start in np.unique(edges["start"]):
            chunk = edges[edges["start"] == start]
            now = chunk["start_time"][0]
            for word in stream.words(chunk, start + 1):
                delays.append(now - word.end)
                assert word.committed_at == pytest.approx(now)
    assert 0.85 < max(delays) <= 1.0


def test_the_search_follows_a_choice_that_rests_on_words_ahead():
    required = 0
    for seed in range(20):
        world = World(seed)
        stream = decoding(world, ByPair(), 6, NARROW, max_delay=0.8, keep_lattice=True)

        def consult(rows, ranker=stream.ranker):
            nonlocal required
            ranker.take(rows)
            required += ranker.rivalry.required > 0

        stream.search.consult = consult
        words = stream.words(world.lattice(100), None)
        best = [edge for edge in stream.take_lattice() if edge.best]
        assert [edge.word for edge in best] == words
        assert [edge.target for edge in best[:-1]] == [edge.source for edge in best[1:]]
    assert required > 5


def test_a_scorer_with_no_opinion_leaves_the_words_as_they_were():
    for seed in range(15):
        world = World(seed)
        edges = world.lattice(60)
        ranked, plain = (decoding(world, each, 4, NARROW) for each in (Indifferent(), None))
        assert texts(ranked.words(edges, None)) == texts(plain.words(edges, None))


def test_held_words_are_part_of_the_partial_result():
    for seed in range(8):
        world = World(seed)
        edges = world.lattice(30)
        heard = []
        for scorer in (Indifferent(), None):
            stream = decoding(world, scorer, 4, NARROW)
            heard.append(texts(stream.words(edges, 0) + stream.partial()))
        assert heard[0] == heard[1]


def test_the_lattice_marks_the_output_and_the_first_reading_is_the_output():
    for seed in range(15):
        world = World(seed)
        stream = decoding(world, ByPair(), 4, NARROW, keep_lattice=True)
        words = in_chunks(stream, world.lattice(25), random.Random(seed))
        readings, best = stream.nbest(3), [edge for edge in stream.take_lattice() if edge.best]
        assert [edge.word for edge in best] == words
        assert not words or list(readings[0].words) == words
        assert [edge.target for edge in best[:-1]] == [edge.source for edge in best[1:]]
        assert readings == sorted(readings, key=lambda reading: -reading.score)
