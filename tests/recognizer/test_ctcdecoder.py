"""A pyctcdecode program, after a change of its import."""

import multiprocessing.pool
import pickle

import numpy as np
import pytest

from recognizer import LexchartError, build_ctcdecoder
from tests.recognizer.engine.spelling import BLANK, doubtful_matrix
from tests.recognizer.search.plain_ctc import token_sequences

LABELS = [" ", *"abcdefghijklmnopqrstuvwxyz"]
ARPA = """\\data\\
ngram 1=6
ngram 2=3

\\1-grams:
-99 <s> -1
-1 </s>
-1 red -0.5
-1 rod -0.5
-1 hen -0.5
-1 pen -0.5

\\2-grams:
-0.1 <s> red
-0.1 red hen
-0.1 hen </s>

\\end\\
"""


def logits(slots, labels=LABELS):
    return doubtful_matrix([*labels, BLANK], slots)


RED_HEN = logits(["r", {"e": 0.4, "o": 0.6}, *"d ", {"h": 0.4, "p": 0.6}, *"en"])


@pytest.fixture(scope="module")
def arpa(tmp_path_factory):
    path = tmp_path_factory.mktemp("arpa") / "farm.arpa"
    path.write_text(ARPA)
    return str(path)


def test_the_language_model_counts_as_alpha_says(arpa):
    decoder = build_ctcdecoder(LABELS, kenlm_model_path=arpa, alpha=0.5, beta=1.0)
    assert decoder.decode(RED_HEN) == decoder.decode(np.exp(RED_HEN)) == "red hen"
    assert pickle.loads(pickle.dumps(decoder)).decode(RED_HEN + 7) == "red hen"
    assert decoder.decode(RED_HEN, token_min_logp=-0.7) == "rod pen"
    decoder.reset_params(alpha=0.01)
    assert decoder.decode(RED_HEN) == "rod pen"


def test_beta_pays_for_words_and_the_offset_for_unknown_ones(arpa):
    spaced = logits([*"red", {" ": 0.5, BLANK: 0.5}, *"hen"])
    assert build_ctcdecoder(LABELS, arpa, beta=5).decode(spaced) == "red hen"
    assert build_ctcdecoder(LABELS, arpa, beta=-30).decode(spaced, beam_prune_logp=-60) == "redhen"
    unknown = logits(["r", {"e": 0.1, "a": 0.9}, "d"])
    assert build_ctcdecoder(LABELS, arpa).decode(unknown) == "red"
    assert build_ctcdecoder(LABELS, arpa, unk_score_offset=0).decode(unknown) == "rad"
    assert build_ctcdecoder(LABELS, arpa, ["rad"], alpha=0.2).decode(unknown) == "rad"


def test_sentence_boundaries_can_be_left_unscored(arpa):
    word = logits(["r", {"e": 0.4, "o": 0.6}, "d"])
    assert build_ctcdecoder(LABELS, arpa).decode(word) == "red"
    assert build_ctcdecoder(LABELS, arpa, lm_score_boundary=False).decode(word) == "rod"


def test_beams_have_frames_and_scores(arpa):
    beams = build_ctcdecoder(LABELS, arpa).decode_beams(RED_HEN)
    text, state, frames, logit_score, lm_score = beams[0]
    assert (text, state, frames) == ("red hen", None, [("red", (0, 5)), ("hen", (8, 13))])
    assert logit_score == pytest.approx(2 * np.log(0.4), abs=0.01)
    assert {beam[0] for beam in beams} == {"red hen", "red pen", "rod hen", "rod pen"}
    assert lm_score == max(beam[4] for beam in beams)


@pytest.mark.parametrize("seed", range(10))
def test_with_no_language_model_it_finds_the_likeliest_text(seed):
    chances = np.random.default_rng(seed).dirichlet([2, 2, 2], 6)
    sequences = token_sequences(chances, 2).most_common(3)
    expected = ["".join("ab"[token] for token in tokens) for tokens, _ in sequences]
    decoder = build_ctcdecoder(["a", "b", ""])
    assert decoder.decode(np.log(chances)) == expected[0]
    assert [beam.text for beam in decoder.decode_beams(np.log(chances))[:3]] == expected


@pytest.mark.parametrize("has_model", [False, True])
def test_hotwords(arpa, has_model):
    decoder = build_ctcdecoder(LABELS, arpa if has_model else None)
    matrix = logits([*"red ", {"h": 0.98, "z": 0.02}, *"en"])
    assert decoder.decode(matrix, hotwords=["zen garden"], hotword_weight=12) == "red zen"
    assert decoder.decode(matrix, hotwords=["zoo"]) == decoder.decode(matrix) == "red hen"


def test_the_text_is_in_the_labels_case_and_pieces_are_joined(arpa):
    capitals = [label.upper() for label in LABELS]
    assert build_ctcdecoder(capitals, arpa).decode(RED_HEN) == "RED HEN"
    pieces = ["<unk>", "▁hen", "s", "▁red"]
    matrix = logits(["▁red", "▁hen", "s"], pieces)
    assert build_ctcdecoder(pieces).decode(matrix) == "red hens"
    assert build_ctcdecoder(pieces, "en").decode_beams(matrix)[0][2][1] == ("hens", (2, 5))


def test_batches(arpa):
    decoder, batch = build_ctcdecoder(LABELS, arpa), [RED_HEN, logits("pen"), RED_HEN[:0]]
    with multiprocessing.pool.ThreadPool(2) as pool:
        assert decoder.decode_batch(pool, batch, beam_width=10) == ["red hen", "pen", ""]
    assert [len(beams[0]) for beams in decoder.decode_beams_batch(None, batch)] == [4, 4, 4]


def test_a_kenlm_binary_is_named(tmp_path):
    (path := tmp_path / "lm.bin").write_bytes(b"mmap lm http://kheafield.com/code format version 5")
    with pytest.raises(LexchartError, match=r"KenLM.*ARPA"):
        build_ctcdecoder(LABELS, path)
