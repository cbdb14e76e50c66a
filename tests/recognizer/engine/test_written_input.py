"""Letters and word pieces: what is sure comes out as it went in, and the model settles doubt."""

import string

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lattice import make_lattice
from lexicon.build import Recipe, build_model, read_lexicon
from recognizer import Recognizer, Settings
from tests.recognizer.engine.spelling import (
    BLANK,
    CONVENTIONS,
    doubtful_matrix,
    sure_matrix,
    tokenized,
    vocabulary,
)

PRINT = [BLANK, " ", *string.ascii_letters, *string.digits, *string.punctuation, *"éüøдомл"]
CAPITALS = [BLANK, " ", "'", *string.ascii_uppercase]
WORDS = ["the", "dont", "don't", "well", "we'll", "cafe", "café", "U.S.", "3.50", "iPhone", "a"]
# Left out are the marks of the conventions, special tokens' brackets, and what NFC would change.
CHARACTERS = st.sampled_from(
    [*string.ascii_letters, *string.digits, *"!\"$%&'()*+,-./:;=?\\^_`{|}~éßøñİдЖ中’“€😀"]
)
TEXTS = st.lists(
    st.lists(st.sampled_from(WORDS) | CHARACTERS, min_size=1, max_size=5).map("".join),
    min_size=1,
    max_size=8,
).map(" ".join)


def heard(recognizer, slots, tokens=PRINT, **chosen):
    return recognizer.decode(doubtful_matrix(tokens, slots), tokens, settings=Settings(**chosen))


def model_of(*words, closed=False):
    return build_model(read_lexicon(Recipe(vocabulary=words)), "listed", closed)


@pytest.mark.parametrize("convention", CONVENTIONS)
@settings(max_examples=25)
@given(st.lists(TEXTS, min_size=1, max_size=4), st.sampled_from(["default", "fast"]))
def test_sure_text_comes_out_unchanged(typed, convention, texts, preset):
    rng = np.random.default_rng(0)
    said = [tokenized(text, convention, rng) for text in texts]
    tokens = vocabulary(convention, [*np.concatenate(said).tolist(), "Ã©"])
    for text, its_tokens in zip(texts, said, strict=True):
        matrix = sure_matrix(tokens, its_tokens, rng)
        assert typed.decode(matrix, tokens, settings=Settings.preset(preset)).text == text


@pytest.mark.parametrize("convention", ["letters", "sentencepiece"])
def test_sure_news_comes_out_unchanged(typed, shared, convention):
    lines = (shared / "text" / "en-news-raw.txt").read_text("utf-8").splitlines()
    rng = np.random.default_rng(0)
    said = [tokenized(line, convention, rng) for line in lines[:150]]
    tokens = vocabulary(convention, np.concatenate(said).tolist())
    for line, its_tokens in zip(lines, said, strict=False):
        assert typed.decode(sure_matrix(tokens, its_tokens, rng), tokens).text == line


@pytest.mark.parametrize(
    ("slots", "text"),
    [
        ([*"The ", {"c": 0.4, "e": 0.6}, *"at sat."], "The cat sat."),
        ([*"a w", {"0": 0.7, "o": 0.3}, *"rd"], "a word"),
        ([*"in 19", {"0": 0.3, "O": 0.7}, *"5"], "in 1905"),
        ([*"a hou", {"S": 0.7, "s": 0.3}, *"e"], "a house"),
        ([*"of", {BLANK: 0.8, " ": 0.2}, *"the (best) kind"], "of the (best) kind"),
        ([*"I don", {BLANK: 0.8, "'": 0.2}, *"t know"], "I don't know"),
        ([*"д", {"о": 0.8, BLANK: 0.2}, *"м", {" ": 0.9, BLANK: 0.1}, *"мол"], "дом мол"),
    ],
)
def test_the_model_settles_doubt(typed, slots, text):
    assert heard(typed, slots).text == text


def test_a_word_is_all_that_stands_between_spaces(typed):
    words = heard(typed, '"Well, (it) cost $1,234.50!"').words
    assert [word.text for word in words] == ['"Well,', "(it)", "cost", '$1,234.50!"']
    assert [word.route for word in words[:3]] == ["stored"] * 3
    assert [round(word.start / 0.04) for word in words] == [0, 7, 12, 17]


def test_a_word_with_marks_has_its_morphs(typed):
    (word,) = heard(typed, "(cats),").words
    assert [morph.form for morph in word.morphs] == ["cat", "s"]


@pytest.mark.parametrize(
    ("tokens", "said", "text"),
    [
        (CAPITALS, "WE DONT SAY ZQXV", "we dont say zqxv"),
        ([t for t in CAPITALS if t != "'"], "WE DONT SAY", "we don't say"),
        ([*CAPITALS, "É", "Ø", "."], "CAFÉ RØD.", "café rød."),
    ],
)
def test_tokens_of_one_case_give_the_models_spelling(typed, tokens, said, text):
    assert heard(typed, said, tokens).text == text


def test_a_model_keeps_its_own_capitals():
    assert heard(Recognizer(model_of("to", "Paris")), "TO PARIS", CAPITALS).text == "to Paris"
    lower = [token.lower() for token in CAPITALS]
    assert heard(Recognizer(model_of("TO", "PARIS")), "to zq", lower).text == "TO ZQ"


def test_the_plain_form(typed):
    said = '"Well, I don\'t take 0.25 mg of love-making!"'
    assert heard(typed, said, plain=True).text == "well i don't take 0.25 mg of love making"


def test_a_closed_model_gives_listed_words_only():
    codes = Recognizer(model_of("730051", "730052", "Oslo", "118800", closed=True))
    assert heard(codes, "T3OOS1").text == "730051"
    assert heard(codes, "OSL0 118801").text == "OSLO 118800"


def test_a_blocked_word_is_left_out_and_not_glued_together():
    recognizer = Recognizer()
    recognizer.block("darkness")
    assert heard(recognizer, "the darkness is here").text == "the is here"


def test_tokens_with_no_space_get_spaces_from_the_model(typed):
    tokens = [token for token in PRINT if token not in (" ", "|")]
    assert heard(typed, "Thehouse,theygaveus", tokens).text.replace(", ", ",") == (
        "The house,they gave us"
    )


def test_a_letter_lattice_keeps_its_doubled_letters(typed):
    rows = [(n, n + 1, letter) for n, letter in enumerate("Aaliyah's 100%")]
    assert typed.decode(make_lattice(rows)).text == "Aaliyah's 100%"


def test_a_run_without_spaces_is_cut_only_at_the_limit(typed):
    said = "ab-7" * 2600
    assert [len(word.text) for word in heard(typed, said).words] == [10_000, 400]


@pytest.mark.parametrize("convention", ["letters", "sentencepiece", "ended"])
@pytest.mark.parametrize("max_delay", [0.0, 0.3, 2.0])
def test_noisy_streams_give_the_same_words_in_any_chunks(typed, convention, max_delay):
    rng = np.random.default_rng(1)
    said = tokenized('Dr. Zqx said, "it\'s 3.5 km to the house". ' * 6, convention, rng)
    tokens = vocabulary(convention, said)
    logits = np.maximum(sure_matrix(tokens, said, rng), -9)
    logits += rng.normal(0, 2, logits.shape)
    chosen = Settings(max_delay=max_delay, lm_weight=0.7)
    whole = typed.decode(logits, tokens, kind="logit", settings=chosen).words

    stream, words = typed.open_ctc(tokens, kind="logit", settings=chosen), []
    for chunk in np.split(logits, np.sort(rng.integers(0, len(logits), 60))):
        words += stream.feed(chunk)
        stream.partial()
    assert words + stream.finish() == whole
    assert len(whole) > 40 and len(words) > 35
    if max_delay == 2.0:
        assert max(word.committed_at - word.end for word in whole) <= max_delay


def test_readings_keep_their_case_and_marks(typed):
    slots = [*"The ", {"c": 0.5, "h": 0.5}, *"at, sir."]
    readings = heard(typed, slots, keep_lattice=True).nbest(5)
    assert {reading.text for reading in readings} == {"The cat, sir.", "The hat, sir."}


def test_a_model_that_has_seldom_hesitated_is_trusted_more(typed):
    ending = [*"one of th", {"e": 0.005, "y": 0.995}, *" best"]
    sure = [*"this line is printed so clearly that nobody could doubt it " * 4, *ending]
    assert heard(typed, ending).text.endswith("the best")
    assert heard(typed, sure).text.endswith("thy best")
    assert heard(typed, sure, lm_weight=0.7).text.endswith("the best")


def test_a_rival_piece_that_cannot_start_spoils_no_half_read_word(typed):
    tokens = [BLANK, "the", "me", "c", "##al", "##c", "##u", "##l", "##a", "##t", "##e"]
    slots = ["me", "c", "##al", "##c", "##u", "##l", "##a", "##t", {"##e": 0.9, "the": 0.1}, "the"]
    assert heard(typed, slots, tokens).text == "me calculate the"


def smoothed(tokens, said, sureness):
    winners = [n for token in said for n in (tokens.index(token), 0)]
    rest = (1 - sureness) / (len(tokens) - 1)
    return np.log(np.where(np.eye(len(tokens))[winners], sureness, rest))


def test_label_smoothing_is_no_evidence(typed):
    tokens = [BLANK, "▁an", "▁un", "gain", "ly", "▁act", "▁of", "▁the"]
    said = ["▁act", "▁the", "▁an", "▁un", "▁of", "gain"]
    assert typed.decode(smoothed(tokens, said, 0.97), tokens).text == "act the an un ofgain"
    assert typed.decode(smoothed(tokens, said, 0.6), tokens).text != "act the an un ofgain"


def test_a_foreign_letter_is_no_cheap_way_out_of_a_word(typed):
    slots = [*"it is ", {"a": 0.8, "д": 0.2}, *" zebra"]
    assert heard(typed, slots).text == "it is a zebra"


@pytest.mark.parametrize("tokens", [PRINT, CAPITALS, [*CAPITALS, *"ΣΟÉ.-1"]], ids=len)
def test_the_text_is_that_of_the_words(tokens):
    recognizer, rng = Recognizer(), np.random.default_rng(2)
    recognizer.add_word("McZorb")
    said = "We saw McZorb's café, ΟΣ 11 well-known U.S. zorbless cats; they DONT re-enter mczorb"
    said = said if tokens is PRINT else said.upper()
    for _ in range(10):
        logits = np.maximum(sure_matrix(tokens, [c for c in said if c in tokens], rng), -9)
        transcript = recognizer.decode(logits + rng.normal(0, 1.5, logits.shape), tokens)
        assert transcript.text == " ".join(word.text for word in transcript.words)
