"""Models that are built from wordfreq's counts alone. The sentences are model-written."""

import pytest
from wordfreq import available_languages

from lexicon.fitting.compounds import Members, compound_sublexicons
from lexicon.installed import word_frequencies
from lexicon.languages.counted.customs import CUSTOMS
from lexicon.languages.counted.words import compound_members, written_words
from lexicon.model.builtin import LANGUAGES
from lexicon.networks.trees import ROOT
from recognizer import Segmenter


def test_every_language_of_wordfreq_has_a_model():
    assert set(LANGUAGES) == set(available_languages())
    assert CUSTOMS.keys() <= set(LANGUAGES)


@pytest.mark.parametrize(
    ("language", "sentence"),
    [
        ("fr", "Il dit : « L'homme qu'elle aime n'est pas là ! »"),
        ("fr", "C'est le cœur de l'affaire, parce que le coeur a ses raisons."),
        ("da", "Han sagde: »Vi har fået en ny cykelkælder til børnene.«"),
        ("tr", "Yarın sabah Zorgan'a gidiyoruz."),
        ("el", "Ο φίλος μας μένει στην Αθήνα."),
        ("hi", "यह किताब मेरे भाई की है।"),
        ("fa", "من امروز به دانشگاه رفتم"),
    ],
)
def test_a_sentence_gets_its_spaces_back_and_keeps_them(language, sentence):
    segmenter = Segmenter(language)
    assert segmenter.segment(sentence.replace(" ", "")) == sentence
    assert segmenter.segment(sentence) == sentence


def test_a_short_list_teaches_compounds_too():
    (word,) = Segmenter("da").words("cykelkælder")
    assert (word.route, [morph.form for morph in word.morphs]) == ("built", ["cykel", "kælder"])


def test_frequencies_are_wordfreqs_own():
    from wordfreq import get_frequency_dict

    assert word_frequencies("ta") == get_frequency_dict("ta")
    assert min(word_frequencies("ta", 1e-4).values()) > 1e-4


def test_a_phrase_that_is_miswritten_as_one_word_is_not_listed():
    assert list(written_words({"gar": 1e-3, "garnicht": 1e-5}, CUSTOMS["de"])) == ["gar"]


def test_a_word_that_inflects_as_an_adjective_is_no_noun():
    words = dict.fromkeys([*(f"klein{e}" for e in ("", "e", "en", "er", "es", "em")), "haus"], 1e-5)
    assert compound_members(words, CUSTOMS["de"]).nouns == {"haus"}


def test_compounds_keep_their_links_and_prefer_a_noun_as_head():
    members = Members(dict.fromkeys(["amt", "haus", "frei"], 1e-5), frozenset(["haus"]), ("", "s"))
    words = dict.fromkeys(["amtshaus", "amtsfrei"], 1e-7)
    sublexicons = compound_sublexicons(words, members, 0.0)
    first = min(sublexicons[ROOT], key=lambda entry: entry.cost)
    heads = {e.label: e.cost for e in sublexicons[first.continuation] if not e.continuation}
    assert first.label == "amts" and heads["haus"] + 2 < heads["frei"]
