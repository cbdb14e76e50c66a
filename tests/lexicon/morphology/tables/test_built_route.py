"""Words that CMUdict lacks, heard by the search."""

import pytest

from lattice.transcription import phone_line
from recognizer import Recognizer, Settings


@pytest.fixture(scope="module")
def recognizer():
    return Recognizer()


@pytest.mark.parametrize(
    ("phones", "text", "morphs"),
    [
        ("G AH M L AH S", "gumless", "gum less"),
        ("S K W IH SH IY N AH S", "squishiness", "squishy ness"),
        ("S N AO R K AH L D", "snorkeled", "snorkel ed"),
        ("AH N Z IH P IH NG", "unzipping", "unzip ing"),
        ("G AH L CH IH Z", "gulches", "gulch s"),
        ("S K W IY Z AH B AH L", "squeezable", "squeeze able"),
    ],
)
def test_an_unlisted_word_is_built_and_spelled(recognizer, phones, text, morphs):
    (word,) = recognizer.decode(phone_line(phones)).words
    assert (word.text, word.route) == (text, "built")
    assert [morph.form for morph in word.morphs] == morphs.split()
    assert word.start == word.morphs[0].start < word.morphs[0].end < word.morphs[1].end == word.end
    closed = Settings(routes=("stored",))
    assert recognizer.decode(phone_line(phones), settings=closed).text != text


def test_a_listed_word_keeps_the_stored_route(recognizer):
    words = recognizer.decode(phone_line("DH AH K AE T S W AO K T HH OW M")).words
    assert [(word.text, word.route) for word in words] == [
        (text, "stored") for text in ("the", "cats", "walked", "home")
    ]
