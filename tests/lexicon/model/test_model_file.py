import math
import os
import pickle
import random
import subprocess
import sys

import numpy as np
import pocketsphinx
import pytest

from lattice.transcription import phone_line
from lexicon.installed import pocketsphinx_file
from lexicon.model import Model, load_model
from lexicon.model.parts import Part, read_parts, write_parts
from lexicon.networks.spelled import Spelling
from lexicon.networks.stored import stored_entries
from lexicon.networks.trees import ROOT, build_network
from lexicon.ngram.estimate import from_sentences
from lexicon.ngram.table import Ngrams, build_table
from lexicon.readers.pronunciations import Pronunciation
from recognizer import LexchartError, Recognizer

WORDS = {"the": "DH AH", "cat": "K AE T", "sat": "S AE T"}
PHONES = phone_line("DH AH K AE T S AE T")


@pytest.fixture
def path(tmp_path):
    table = build_table(from_sentences([["the", "cat", "sat"], ["the", "cat"]]))
    listed = [Pronunciation(word, tuple(phones.split()), 1.0) for word, phones in WORDS.items()]
    entries = stored_entries(listed, Ngrams(table))
    network = build_network({ROOT: entries}, Spelling([entry.symbols for entry in entries]))
    write_parts(tmp_path / "small.model", {"ngram": table, "phones": network})
    return tmp_path / "small.model"


def test_a_saved_model_decodes_and_saves_to_the_same_bytes(path):
    assert Recognizer(path).decode(PHONES).text == "the cat sat"
    load_model(path).save(path.with_name("copy"))
    assert path.with_name("copy").read_bytes() == path.read_bytes()


def test_a_cut_file_is_refused_by_name(path):
    whole = path.read_bytes()
    for size in [0, 5, 12, *range(40, len(whole), 97)]:
        path.write_bytes(whole[:size])
        with pytest.raises(
            LexchartError, match=r"small\.model: .*(cut short|not a lexchart model)"
        ):
            load_model(path)


def test_a_flipped_bit_is_refused_or_is_in_padding(path):
    whole, rng, refused = path.read_bytes(), random.Random(0), 0
    for number in range(100):
        damaged = bytearray(whole)
        damaged[rng.randrange(len(whole))] ^= 1 << rng.randrange(8)
        path.with_name(str(number)).write_bytes(damaged)
        try:
            assert Recognizer(path.with_name(str(number))).decode(PHONES).text == "the cat sat"
        except LexchartError:
            refused += 1
    assert refused > 80


@pytest.mark.parametrize(
    ("part", "array", "field"),
    [
        ("phones", "nodes", "first_arc"),
        ("phones", "nodes", "first_entry"),
        ("phones", "arcs", "target"),
        ("phones", "arcs", "symbol"),
        ("phones", "entries", "word"),
        ("phones", "entries", "label"),
        ("phones", "entries", "target"),
        ("ngram", "states", "shorter"),
        ("ngram", "states", "first"),
        ("ngram", "grams", "state"),
    ],
)
def test_a_wrong_index_under_a_right_checksum_is_refused(path, part, array, field):
    parts = read_parts(path)
    parts[part].arrays[array][field][1] = 60_000
    write_parts(path.with_name("wrong"), parts)
    with pytest.raises(LexchartError, match=r"wrong: .*damaged"):
        Recognizer(path.with_name("wrong")).decode(PHONES)


def test_a_newer_format_says_to_upgrade(tmp_path):
    write_parts(tmp_path / "new", {"x": Part({}, {"y": np.zeros(1)})}, version=99)
    with pytest.raises(LexchartError, match=r"format version 99.*upgrade"):
        load_model(tmp_path / "new")


def test_ngram_scores_equal_pocketsphinxs_own():
    ngrams = load_model("en").view("ngram", Ngrams)
    theirs = pocketsphinx.NGramModel.readfile(str(pocketsphinx_file("en-us.lm.bin")))
    rng = random.Random(0)
    common = [ngrams.words[number] for number in np.argsort(ngrams.unigram_costs)[:60]]
    for _ in range(2000):
        pool = common if rng.random() < 0.7 else ngrams.words
        *history, word = (pool[rng.randrange(len(pool))] for _ in range(rng.randint(1, 3)))
        expected = -theirs.prob([word, *reversed(history)]) * math.log(1.0001)
        assert ngrams.cost(word, history) == pytest.approx(min(expected, 227.96), abs=0.01)


def test_two_first_uses_at_once_build_one_whole_part(tmp_path):
    script = "from lexicon.model import *; print(load_model().part('ngram').meta['order'])"
    environment = os.environ | {"LEXCHART_CACHE": str(tmp_path)}
    both = [
        subprocess.Popen([sys.executable, "-c", script], env=environment, stdout=subprocess.PIPE)
        for _ in range(2)
    ]
    assert [process.communicate()[0].strip() for process in both] == [b"3", b"3"]
    assert len(list(tmp_path.glob("*.lexchart"))) == 1 and not list(tmp_path.glob("*.part"))


def test_a_model_is_pickled_by_name_by_path_or_whole(path, monkeypatch):
    assert pickle.loads(pickle.dumps(load_model("nl"))) is load_model("nl")
    monkeypatch.chdir(path.parent)
    stored = pickle.dumps(load_model(path.name))
    whole = pickle.dumps(Model("in memory", read_parts(path)))
    monkeypatch.chdir("/")
    assert len(stored) < 1000 < len(whole)
    for pickled in stored, whole:
        assert Recognizer(pickle.loads(pickled)).decode(PHONES).text == "the cat sat"
