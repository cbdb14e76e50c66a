"""N-best lists against listing every path, and what a kept lattice may take of memory."""

import gc
import tracemalloc
from contextlib import nullcontext
from random import Random

import numpy as np
import pytest

from lattice.turns import refereed
from recognizer import Recognizer, Settings
from recognizer.engine import archive
from recognizer.words import Word, WordEdge

WIDE = Settings(beam=14, max_active=300, keep_lattice=True)


def random_lattice(chance, vertices):
    def edge(source):
        target = min(vertices, source + chance.randint(1, 3))
        word = Word(chance.choice("abc"), source, target, 1, 0, "stored", 0)
        return WordEdge(source + 7, target + 7, word, -9 * chance.random(), -chance.random(), False)

    edges = [edge(source) for source in range(vertices) for _ in range(3)]
    return chance.sample(edges, len(edges))


def every_path(edges, vertex):
    leaving = [edge for edge in edges if edge.source == vertex]
    for edge in leaving:
        for score, words in every_path(edges, edge.target):
            yield score + edge.match + edge.language, [edge.word.text, *words]
    if not leaving:
        yield 0.0, []


@pytest.mark.parametrize("count", [1, 3, 20, 10**9])
def test_nbest_is_the_best_path_of_each_text(count):
    chance = Random(count)
    for _ in range(40):
        edges = random_lattice(chance, chance.randint(1, 9))
        best = {" ".join(words): score for score, words in sorted(every_path(edges, 7))}
        expected = sorted(best, key=best.get, reverse=True)[:count]
        found = archive.nbest(edges, count)
        assert [reading.text for reading in found] == expected
        assert [reading.score for reading in found] == pytest.approx([best[t] for t in expected])


def test_a_streams_readings_are_those_of_its_lattice(hama, speech):
    stream = hama.open_ctc(settings=WIDE)
    for chunk in np.array_split(np.tile(speech, (6, 1)), 40):
        stream.feed(chunk)
    stream.flush()
    own, listed = stream.nbest(50), archive.nbest(stream.take_lattice(), 50)
    assert len(own) == 50
    assert [r.score for r in own] == pytest.approx([r.score for r in listed])


def test_the_readings_of_an_open_utterance_reach_past_its_committed_words(hama, speech):
    stream = hama.open_ctc(settings=WIDE)
    for chunk in np.array_split(speech, 30):
        stream.feed(chunk)
        readings = stream.nbest(5)
        assert readings[:1] == stream.nbest(1)
        assert [r.score for r in readings] == sorted((r.score for r in readings), reverse=True)


def test_a_lattice_is_thinned_where_memory_is_short_and_keeps_its_best_readings(hama, speech):
    def heard(limit):
        stream = hama.open_ctc(settings=Settings(beam=20, max_active=1_000, keep_lattice=True))
        with limit:
            for chunk in np.array_split(np.tile(speech, (20, 1)), 200):
                stream.feed(chunk)
            stream.finish()
        return [reading.score for reading in stream.nbest(100)], len(stream.take_lattice())

    all_scores, all_edges = heard(nullcontext())
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(archive, "_MEMORY_SHARE", 0.001)
        scores, edges = heard(refereed(lambda: None, 100e6))
    assert scores == pytest.approx(all_scores)
    assert edges < all_edges / 3


def test_lattices_that_nobody_takes_do_not_pile_up(hama, speech, monkeypatch):
    def held_after(utterances):
        for _ in range(utterances):
            stream.feed(speech)
            stream.flush()
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    monkeypatch.setattr(archive, "KEPT_UTTERANCES", 5)
    stream = hama.open_ctc(settings=WIDE)
    tracemalloc.start()
    try:
        early, late = held_after(10), held_after(40)
    finally:
        tracemalloc.stop()
    assert late - early < 100_000
    with pytest.warns(UserWarning, match="lattices of 45 utterances"):
        best = [edge for edge in stream.take_lattice() if edge.best]
    assert len(best) == 5 * len(stream.nbest(1)[0].words)
    assert [edge.source for edge in best[1:]] == [edge.target for edge in best[:-1]]


def test_a_rival_of_a_word_before_its_mark_is_a_reading_too():
    tokens = ["<blank>", " ", *"thecabs,"]
    frames = np.full((9, len(tokens)), -30.0, np.float32)
    for frame, token in enumerate("the cat, "):
        frames[frame, tokens.index(token)] = 0
    frames[4, [tokens.index("c"), tokens.index("h")]] = np.log([0.6, 0.4])
    readings = Recognizer().decode(frames, tokens, settings=WIDE).nbest(2)
    assert {reading.text for reading in readings} == {"the cat,", "the hat,"}
