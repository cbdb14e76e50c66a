"""What users of other splitters complain of, and the spaces round punctuation."""

import pytest

from lattice.errors import LexchartError
from recognizer.text import Segmenter
from recognizer.text.reading import BLOCK


def restored(segmenter, answer):
    return segmenter.segment(answer.replace(" ", ""))


@pytest.mark.parametrize(
    "answer",
    [
        "sales rose $30 million or 11.2% in May",
        "decarbonization",
        "an exhilarating walk",
        "hello world",
        "call us 24/7, even on the 21st",
        "I'm sure it's Zoë's",
        "According to Jane Doe, the author (2001), it works.",
        "Latex Equation 123",
        "parse HTTP Response",
    ],
)
def test_reported_faults(english, answer):
    assert restored(english, answer) == answer


@pytest.mark.parametrize(
    "answer",
    [
        "on April 30, 1955, about 168,000 people paid £3.50 each",
        "we meet at 10:30; bring version 1.2.3",
        'He said: "wait here," and left.',
        "she called it a 'small' favour",
        "the students' books are “well-known” (or were)",
        "the U.S. economy and its G.D.P. growth",
        "it was the end -- or so we thought",
        "AT&T sells salt & pepper",
        "music of the 1970s costs 30€ today",
        "visit www.example.com or therapist finder.org",
        "#good morning",
        "get User Name",
        "THE QUICK BROWN FOX",
        "the ﬁrst oﬃce",
        "a cafe\u0301 in Malmö",
    ],
)
def test_numbers_punctuation_and_case(english, answer):
    assert restored(english, answer) == answer


@pytest.mark.parametrize("run", ["世界", "Привет", "مرحبا", "👩‍👩‍👧", "👍🏽🇳🇱", "❤️"])
def test_other_scripts_and_emoji_pass_through_whole(english, run):
    assert english.segment(f"iamhappy{run}toseeyou") == f"i am happy {run} to see you"


@pytest.mark.parametrize(
    "answer",
    [
        "my friend zelvani is here",
        "please call zelvani tomorrow",
        "I spoke with Zelvani about the plan",
    ],
)
def test_an_unknown_name_stays_whole(english, answer):
    words = english.words(answer.replace(" ", ""))
    assert [word.text for word in words] == answer.split()
    assert [word.text.lower() for word in words if word.unknown] == ["zelvani"]


def test_a_given_space_is_a_boundary(english):
    assert english.segment("particle tree") == "particle tree"
    assert english.segment("the\trapist") == "the\trapist"
    assert english.segment("  goodmorning \r\n\nhelloworld") == "  good morning \r\n\nhello world"


def test_an_unlisted_word_is_built_from_morphs(english):
    _, word, _ = english.words("theirunsquirrelishnessshowed")
    assert (word.text, word.route) == ("unsquirrelishness", "built")
    assert [morph.form for morph in word.morphs] == ["un", "squirrel", "ish", "ness"]


def test_added_and_blocked_words():
    segmenter = Segmenter()
    before = segmenter.open()
    assert segmenter.segment("usebrainflowforthis") == "use brain flow for this"
    assert segmenter.segment("superman") == "superman"
    for word in "tensorflow", "brainflow", "C++":
        segmenter.add_word(word)
    segmenter.block("ironman")
    segmenter.block("superman")
    assert segmenter.segment("Superman") == "Super man"
    for answer in (
        "we use tensorflow daily",
        "use brainflow for this",
        "i like C++ a lot",
        "iron man",
    ):
        assert restored(segmenter, answer) == answer
    assert [word.text for word in before.feed("superman") + before.finish()] == ["superman"]


def test_an_added_word_inflects():
    segmenter = Segmenter()
    segmenter.add_word("sofaify", word_class="verb")
    assert segmenter.segment("theysofaifiedit") == "they sofaified it"


def test_both_readings_are_offered_and_a_boost_turns_them_round():
    segmenter = Segmenter()
    readings = segmenter.alternatives("therapistfinder", 5)
    assert [each.text for each in readings[:2]] == ["therapist finder", "the rapist finder"]
    assert len({each.text for each in readings}) == 5
    assert [each.score for each in readings] == sorted((r.score for r in readings), reverse=True)
    assert [(word.start, word.end) for word in readings[1].words] == [(0, 3), (3, 9), (9, 15)]
    segmenter.boost("the rapist")
    assert segmenter.segment("therapistfinder") == "the rapist finder"


def test_alternatives_take_one_line(english):
    with pytest.raises(LexchartError, match="one line"):
        english.alternatives("one\ntwo")


def test_no_word_is_cut_at_a_buffers_edge(english):
    answer = " ".join(["an exhilarating walk in the beautiful mountains"] * (BLOCK // 10))
    assert restored(english, answer) == answer


def test_protected_patterns():
    segmenter = Segmenter(protect=["url", "email", "placeholder", r"SKU-\w{8}"])
    assert segmenter.segment("hello{username},seehttps://thebestsite.com/somepage.") == (
        "hello {username}, see https://thebestsite.com/somepage."
    )
    assert segmenter.segment("writeto: joebloggs@bigcompany.com") == (
        "write to: joebloggs@bigcompany.com"
    )
    assert segmenter.segment("orderSKU-bluebookfortoday") == "order SKU-bluebook for today"
    with pytest.raises(LexchartError, match="regular expression"):
        Segmenter(protect=["(unclosed"])


def test_typos_are_corrected_beside_the_written_word(tolerant):
    words = tolerant.words("Thegovernmnetannouncedanimportamtdecisonyesterdday.")
    assert [(word.text, word.corrected) for word in words] == [
        ("The", "The"),
        ("governmnet", "government"),
        ("announced", "announced"),
        ("an", "an"),
        ("importamt", "important"),
        ("decison", "decision"),
        ("yesterdday.", "yesterday."),
    ]


def test_offsets_and_morphs(english):
    text = "first\r\nthecities,too"
    words = english.words(text)
    assert [text[word.start : word.end] for word in words] == ["first", "the", "cities,", "too"]
    cities = words[2]
    assert (cities.line, cities.column, cities.route) == (2, 3, "stored")
    assert [morph.form for morph in cities.morphs] == ["city", "s", ","]
    assert (cities.morphs[0].start, cities.morphs[-1][1:]) == (10, (16, 17))
    assert cities.score < 0 < cities.confidence <= 1


def test_dutch_compounds_stay_whole():
    answer = "de schaakfederatie ging op de 3e dag naar België"
    words = Segmenter("nl").words(answer.replace(" ", ""))
    assert [word.text for word in words] == answer.split()
    assert words[1].route == "built"


def test_a_zero_width_space_ends_a_word(english):
    text, spaced = "thecat\u200bsatdown\u200b", "the cat\u200b sat down\u200b"
    assert english.segment(text) == "".join(english.pipe(text)) == spaced
    assert [word.text for word in english.words(text)] == spaced.split()


def test_bytes_in_a_pipe_are_refused(english):
    with pytest.raises(LexchartError, match="not as bytes"):
        list(english.pipe([b"hello"]))
