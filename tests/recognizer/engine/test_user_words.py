import pytest

from lattice.transcription import phone_line
from recognizer import LexchartError, Recognizer


def hear(recognizer, phones, change=lambda stream: None, after=0):
    """Decode typed phones, changing the stream's words after some of them."""
    lattice = phone_line(phones)
    stream = recognizer.open_edges(lattice.alphabet)
    words = stream.feed(lattice.edges[:after])
    change(stream)
    return words + stream.feed(lattice.edges[after:]) + stream.finish()


def text(*arguments, **options):
    return " ".join(word.text for word in hear(*arguments, **options))


def test_a_built_word_is_spelled_from_its_morphs_and_has_their_times(typed):
    (word,) = hear(typed, "AH N F R EH N D L IY N AH S")
    assert (word.text, word.route) == ("unfriendliness", "built")
    assert word.morphs[-1].form == "ness"
    times = [time for morph in word.morphs for time in morph[1:]]
    assert times == sorted(times) and (times[0], times[-1]) == (word.start, word.end)


def test_a_stored_word_gives_its_morphs_too(typed):
    (word,) = hear(typed, "S IH T IY Z")
    assert (word.route, [morph.form for morph in word.morphs]) == ("stored", ["city", "s"])
    assert "Pl" in word.features


@pytest.mark.parametrize("pronunciation", ["Z AO R B", "z ɔ ɹ b", ["Z", "AO1", "R", "B"]])
def test_an_added_verb_inflects_at_once(typed, pronunciation):
    words = hear(
        typed,
        "W IY W ER Z AO R B IH NG AE N D SH IY Z AO R B D",
        lambda stream: stream.add_word("zorb", pronunciation, "V"),
    )
    assert [word.text for word in words] == ["we", "were", "zorbing", "and", "she", "zorbed"]
    assert (words[2].route, [m.form for m in words[2].morphs]) == ("built", ["zorb", "ing"])


def test_a_diphthong_in_ipa_is_one_phone(typed):
    assert text(typed, "Z AY K", lambda stream: stream.add_word("Zyque", "zaɪk")) == "Zyque"


def test_a_streams_words_are_its_own(typed):
    assert text(typed, "Z AO R B", lambda stream: stream.add_word("Zorbe", "Z AO R B")) == "Zorbe"
    assert text(typed, "Z AO R B") != "Zorbe"


def test_a_recognizers_words_serve_all_its_streams():
    recognizer = Recognizer()
    recognizer.add_word("Zorbe", "Z AO R B")
    assert text(recognizer, "Z AO R B") == recognizer.decode(phone_line("Z AO R B")).text == "Zorbe"


def test_a_pronunciation_is_derived_from_morphs_or_asked_for(typed):
    phones = "K R AE B L AH S"
    assert text(typed, phones, lambda stream: stream.add_word("Crabless")) == "Crabless"
    with pytest.raises(LexchartError, match="pronunciation"):
        text(typed, phones, lambda stream: stream.add_word("xqzt"))


def test_adding_a_word_does_not_disturb_one_being_heard():
    recognizer = Recognizer()
    recognizer.add_word("zelvani", "Z EH L V AA N IY")

    def add_others(stream):
        stream.add_word("zelda", "Z EH L D AH")
        stream.boost("aardvark farm")

    for after in range(9):
        assert text(recognizer, "AY M EH T Z EH L V AA N IY", add_others, after) == "i met zelvani"


def test_boosting_lifts_a_homophone(typed):
    assert text(typed, "DH AH N AY T") == "the night"
    assert text(typed, "DH AH N AY T", lambda stream: stream.boost("knight", 8)) == "the knight"


def test_only_the_whole_phrase_collects_its_boost(typed):
    def boost(stream):
        stream.boost("knight rain", 12)

    assert text(typed, "DH AH N AY T R EY N", boost) == "the knight rain"
    assert text(typed, "DH AH N AY T W AA Z L AO NG", boost) == "the night was long"
    assert text(typed, "DH AH N AY T", boost) == "the night"


@pytest.mark.parametrize(
    ("phones", "word"),
    [("DH AH N AY T", "night"), ("W AO K T", "walked"), ("K R AE B L AH S", "crabless")],
)
def test_a_blocked_word_comes_by_no_route(typed, phones, word):
    assert word in text(typed, phones).split()
    assert word not in text(typed, phones, lambda stream: stream.block(word)).split()
