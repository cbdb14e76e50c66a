import threading

import numpy as np
import pytest

from lattice.transcription import phone_line
from recognizer import LexchartError, Recognizer, Segmenter, Settings
from recognizer.engine.channel import Channel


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
        text(typed, phones, lambda stream: stream.add_word("北京"))


@pytest.mark.parametrize(
    ("word", "phones"),
    [
        ("Zorblat", "Z AO R B L AE T"),
        ("R2-D2", "AA R T UW D IY T UW"),
        ("GPT-4", "JH IY P IY T IY F AO R"),
        ("London", "L AH N D AH N"),
        ("US", "Y UW EH S"),
    ],
)
@pytest.mark.parametrize("change", ["add_word", "boost"])
def test_a_word_is_said_as_it_is_spelled_and_comes_out_as_written(typed, word, phones, change):
    assert word in text(typed, f"DH AH {phones}", lambda s: getattr(s, change)(word)).split()


def test_added_initials_leave_the_word_that_they_spell_alone(typed):
    assert text(typed, "IH T W AA Z", lambda stream: stream.add_word("IT")) == "it was"


def test_a_guessed_pronunciation_inflects_and_gives_way_to_a_told_one(typed):
    assert text(typed, "Z AO R B D", lambda stream: stream.add_word("zorb", None, "V")) == "zorbed"

    def boost_and_tell(stream):
        stream.boost("Zorblat", 10)
        stream.add_word("Zorblat", "K W IH G")

    assert text(typed, "K W IH G", boost_and_tell) == "Zorblat"
    assert text(typed, "Z AO R B L AE T", boost_and_tell) != "Zorblat"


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


@pytest.mark.parametrize(
    ("phones", "word"),
    [
        ("D AA R K N AH S", "darkness"),
        ("S L OW L IY", "slowly"),
        ("AA NG K OW JH IY N Z", "oncogenes"),
    ],
)
def test_a_listed_word_that_is_blocked_is_not_built_either(typed, phones, word):
    words = text(typed, f"{phones} W AA Z N AA T DH EH R", lambda stream: stream.block(word))
    assert word not in words.split()
    assert words.endswith("was not there")


@pytest.mark.parametrize("amount", [5, 15, 50])
@pytest.mark.parametrize("phrase", ["the matrix", "he might not", "brainflow"])
def test_a_boost_leaves_speech_without_its_phrase_alone(hama, speech, phrase, amount):
    stream = hama.open_ctc()
    stream.add_word("brainflow", "B R EY N F L OW")
    stream.boost(phrase, amount)
    words = stream.feed(speech) + stream.finish()
    assert [word.text for word in words] == hama.decode(speech).text.split()


@pytest.mark.parametrize("amount", [12, 50])
@pytest.mark.parametrize("phrase", ["the matrix", "brainflow", "on mondays", "cat"])
def test_a_boost_leaves_text_without_its_phrase_alone(phrase, amount):
    answer = "the school opened on tuesday for the best education about birds"
    segmenter = Segmenter()
    segmenter.boost(phrase, amount)
    assert segmenter.segment(answer.replace(" ", "")) == answer


def test_a_phrase_may_last_longer_than_max_delay():
    phones = "W IY W EH N T T UW S IY DH AH N AY T"
    recognizer = Recognizer(settings=Settings(max_delay=0.3))
    assert text(recognizer, phones) == "we went to see the night"
    recognizer.boost("we went to see the knight", 30)
    assert text(recognizer, phones) == "we went to see the knight"


def test_a_word_keeps_its_name_when_others_are_replaced(typed):
    stream = typed.open_edges((lattice := phone_line("Z AO R B")).alphabet)
    stream.boost("crabless")
    stream.feed(lattice.edges[:1])
    stream.add_word("crabless", word_class="A")
    stream.boost("crabless")
    stream.add_word("Zorbe", "Z AO R B")
    assert [word.text for word in stream.feed(lattice.edges[1:]) + stream.finish()] == ["Zorbe"]


def test_a_word_added_while_another_thread_opens_a_stream_is_kept(monkeypatch):
    recognizer, lattice = Recognizer(), phone_line("Z AO R B")
    opening, added = threading.Event(), threading.Event()

    class SlowChannel(Channel):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            opening.set()
            added.wait(10)

    monkeypatch.setattr("recognizer.recognizer.Channel", SlowChannel)
    thread = threading.Thread(target=recognizer.open_edges, args=[lattice.alphabet])
    thread.start()
    opening.wait(10)
    recognizer.add_word("Zorbe", "Z AO R B")
    added.set()
    thread.join()
    assert recognizer.decode(lattice).text == "Zorbe"


@pytest.mark.parametrize("profile", [None, "hama"])
@pytest.mark.parametrize(
    ("method", "arguments"),
    [
        ("add_word", ["two words"]),
        ("add_word", ["zorb", "NOT PHONES"]),
        ("add_word", ["zorb", "Z AO R B", "gerund"]),
        ("boost", ["zorb", 99]),
        ("block", [""]),
    ],
)
def test_a_bad_change_is_refused_at_once_and_spoils_nothing(profile, method, arguments):
    recognizer = Recognizer(profile=profile)
    with pytest.raises(LexchartError):
        getattr(recognizer, method)(*arguments)
    assert recognizer.decode(phone_line("HH AH L OW")).text == "hello"


def test_a_word_that_only_letters_can_spell_is_left_out_of_phones_with_a_warning():
    recognizer = Recognizer()
    recognizer.add_word("???")
    with pytest.warns(UserWarning, match=r"\?\?\?"):
        assert recognizer.decode(phone_line("HH AH L OW")).text == "hello"


def test_an_open_stream_does_not_see_later_changes_to_its_recognizer():
    recognizer, lattice = Recognizer(), phone_line("Z AO R B")
    stream = recognizer.open_edges(lattice.alphabet)
    recognizer.add_word("Zorbe", "Z AO R B")
    assert "Zorbe" not in [word.text for word in stream.feed(lattice.edges) + stream.finish()]
    assert recognizer.decode(lattice).text == "Zorbe"


LETTERS = ["<blank>", *" .,abcdefghijklmnopqrstuvwxyzTZ"]
PIECES = ["<blank>", "▁The", "▁", "Z", "or", "b", "g", "▁is", ",", "▁night", "▁knight", "."]


def read(tokens, columns, **changes):
    """Each column is a token, or a likelier and a less likely one."""
    recognizer, frames = Recognizer(), np.full((2 * len(columns), len(tokens)), 1e-9, np.float32)
    for method, arguments in changes.items():
        getattr(recognizer, method)(*arguments)
    frames[1::2, 0] = 1
    for frame, column in zip(frames[::2], columns, strict=True):
        choices = (
            {column: 1} if isinstance(column, str) else dict(zip(column, (0.7, 0.3), strict=True))
        )
        frame[[tokens.index(token) for token in choices]] = list(choices.values())
    return recognizer.decode(np.log(frames), tokens).text


@pytest.mark.parametrize(
    ("tokens", "columns"),
    [
        (LETTERS, [*"The Zor", ("b", "g"), *", is ", ("<blank>", "k"), *"night."]),
        (PIECES, ["▁The", "▁", "Z", "or", ("b", "g"), ",", "▁is", ("▁night", "▁knight"), "."]),
    ],
)
def test_users_words_choose_among_letters_and_pieces_and_keep_case_and_marks(tokens, columns):
    assert read(tokens, columns) == "The Zorb, is night."
    assert read(tokens, columns, add_word=["zorg"]) == "The Zorg, is night."
    assert read(tokens, columns, boost=["the zorg"]) == "The Zorg, is night."
    assert read(tokens, columns, boost=["Knight", 8]) == "The Zorb, is knight."
    assert read(tokens, columns, boost=["the zorg was", 50]) == "The Zorb, is night."
    assert read(tokens, columns, block=["Night"]) == "The Zorb, is knight."
    assert read(tokens, columns, block=["zorb"]) == "The Zorg, is night."
