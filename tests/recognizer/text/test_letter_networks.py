"""Letter networks made from a user's words, in any script."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lexicon import make_model
from lexicon.build import Lexicon, build_model
from lexicon.fitting.novelty import judge_novelty
from lexicon.ngram.estimate import from_sentences
from recognizer.text import Segmenter


def segmenter_of(*sentences, closed=False, **options):
    listing = from_sentences(sentence.split() for sentence in sentences * 3)
    lexicon = Lexicon(listing, [], judge_novelty(listing))
    return Segmenter(build_model(lexicon, "own", closed), **options)


def test_chinese_punctuation_and_numbers_stand_alone():
    segmenter = segmenter_of("我们 喜欢 北京", "他们 在 北京 大学 学习", "我们 在 年 学习")
    answer = "他们 喜欢 大学 ， 我们 在 2008 年 学习 。"
    assert segmenter.segment(answer.replace(" ", "")) == answer


def test_words_are_found_in_any_case_and_without_their_accents():
    segmenter = segmenter_of("příliš žluťoučký kůň", "Москва большой город")
    assert segmenter.segment("PŘÍLIŠžluťoučkýkůň") == "PŘÍLIŠ žluťoučký kůň"
    assert segmenter.segment("priliszlutouckykun") == "prilis zlutoucky kun"
    assert segmenter.segment("москвабольшойгород") == "москва большой город"


def test_vowel_signs_are_letters_where_the_model_has_them():
    assert segmenter_of("यह किताब मेरी है").segment("मेरीकिताबयहहै") == "मेरी किताब यह है"


def test_a_number_is_one_word_with_its_text():
    words = segmenter_of("we have apples").words("wehave1,250apples")
    assert [word.text for word in words] == ["we", "have", "1,250", "apples"]
    assert [morph.form for morph in words[2].morphs] == ["1,250"]


@pytest.fixture(scope="module")
def closed():
    return segmenter_of("turn the light on", "turn the heater off", closed=True)


def test_a_closed_model_reads_its_own_words(closed):
    assert closed.segment("turnthelightoff") == "turn the light off"


@given(st.lists(st.sampled_from(["turn", "heat", "on", " ", "\n", "q", "7"]) | st.characters()))
def test_a_closed_model_loses_nothing(closed, pieces):
    text = "".join(pieces)
    assert closed.segment(text).replace(" ", "") == text.replace(" ", "")


def test_a_long_bare_list_is_not_undercut_by_spelling():
    syllables = [first + second for first in "bdgklmnprstv" for second in "aeiou"]
    words = [first + second for first in syllables for second in syllables]
    assert Segmenter(make_model(vocabulary=words)).segment("bakodilumesa") == "bako dilu mesa"
