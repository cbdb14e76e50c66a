from collections import Counter
from itertools import pairwise, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lattice.errors import LexchartError
from lexicon.ngram.estimate import from_counts, from_sentences

WORDS = st.sampled_from("abcd")


def scorer(listing):
    """P(word | history) by the definition of a back-off model."""
    rows = {
        tuple(listing.words[i] for i in ids): (10.0 ** float(log10), 10.0 ** float(backoff))
        for grams in listing.orders
        for ids, log10, backoff in zip(*grams, strict=True)
    }

    def probability(*gram):
        if gram in rows:
            return rows[gram][0]
        return rows.get(gram[:-1], (0, 1))[1] * probability(*gram[1:])

    return probability


def assert_sums_to_one(listing):
    probability = scorer(listing)
    for history in product(listing.words, repeat=len(listing.orders) - 1):
        shares = [probability(*history, word) for word in listing.words if word != "<s>"]
        assert sum(shares) == pytest.approx(1, abs=1e-4)
        assert min(shares) > 1e-30


@settings(max_examples=40)
@given(
    st.lists(st.lists(WORDS, min_size=1, max_size=8), min_size=1, max_size=30), st.integers(1, 4)
)
def test_sentences_give_a_distribution_after_every_history(sentences, order):
    assert_sums_to_one(from_sentences(sentences, order, vocabulary=["unseen"]))


@settings(max_examples=40)
@given(
    st.dictionaries(
        st.lists(WORDS, min_size=1, max_size=3).map(tuple), st.floats(1e-3, 1e6), min_size=1
    )
)
def test_counts_give_a_distribution_after_every_history(counts):
    assert_sums_to_one(from_counts(counts, vocabulary=["unseen"]))


def test_kneser_ney_on_a_case_worked_on_paper():
    # Words seen before: a 1, b 2, </s> 1. They keep 0.5, 1 and 0.5 of 4, and three share the rest.
    probability = scorer(from_sentences([["a", "b"], ["a", "b"], ["b"]], order=2))
    assert probability("b") == pytest.approx((1 + 2 / 3) / 4)
    assert probability("a", "b") == pytest.approx((2 - 1) / 2 + 1 / 2 * probability("b"))
    assert probability("a", "a") == pytest.approx(1 / 2 * (0.5 + 2 / 3) / 4)


def test_a_word_that_follows_only_one_other_is_unlikely_elsewhere():
    sentences = [["san", "francisco"]] * 20 + [[word, "glasses"] for word in "abcde"]
    probability = scorer(from_sentences(sentences))
    assert probability("francisco", "glasses") > probability("glasses", "francisco")


def test_counts_that_were_cut_off_leave_room_for_the_rest():
    probability = scorer(from_counts({("a",): 1000, ("b",): 10, ("c",): 1000, ("a", "b"): 10}))
    assert probability("a", "c") > 10 * probability("a", "b")


def test_longer_contexts_predict_held_out_text_better(shared):
    lines = (shared / "text" / "en-web.train.txt").read_text(encoding="utf-8").splitlines()
    train, test = [line.split() for line in lines[100:2100]], [line.split() for line in lines[:100]]
    known = Counter(word for sentence in train for word in sentence)
    pairs = [pair for s in test for pair in pairwise(s) if all(map(known.get, pair))]
    unigram, bigram = (scorer(from_sentences(train, order)) for order in (1, 2))
    assert sum(bigram(*pair) for pair in pairs) > 2 * sum(unigram(*pair) for pair in pairs)


def test_nothing_to_learn_from_is_an_error():
    with pytest.raises(LexchartError, match="no words"):
        from_sentences([[], ["<s>", "</s>"]])
    with pytest.raises(LexchartError, match="no words"):
        from_counts({("a",): 0})
