"""Each weight moves a decision the way that it says, and a result belongs to its caller."""

from dataclasses import replace

import numpy as np
import pytest

from lattice import make_lattice, phone_line
from recognizer import Recognizer, Settings
from recognizer.profile import load_profile
from tests.recognizer.engine.spelling import BLANK, doubtful_matrix

LETTERS = [BLANK, " ", *"abcdefghijklmnopqrstuvwxyz"]


def doubtful_phones(before, rivals, after):
    slots = [*({p: 1} for p in before.split()), rivals, *({p: 1} for p in after.split())]
    rows = [(n, n + 1, *rival) for n, slot in enumerate(slots) for rival in slot.items()]
    return make_lattice(rows, scores="prob")


@pytest.mark.parametrize(("weight", "expected"), [(0.02, "sank"), (1.0, "thank")])
def test_lm_weight_sets_the_model_against_the_input(typed, weight, expected):
    lattice = doubtful_phones("", {"S": 0.9, "TH": 0.1}, "AE NG K Y UW")
    settings = Settings(lm_weight=weight, routes=("stored",))
    assert typed.decode(lattice, settings=settings).text == f"{expected} you"


@pytest.mark.parametrize(("cost", "expected"), [(-4, "a long"), (4, "along")])
def test_word_cost_favours_fewer_words(typed, cost, expected):
    heard = typed.decode(phone_line("AH L AO NG"), settings=Settings(word_cost=cost))
    assert heard.text == expected


@pytest.mark.parametrize(("cost", "expected"), [(-8, "frantib"), (12, "frantic")])
def test_unknown_cost_favours_listed_words(typed, cost, expected):
    matrix = doubtful_matrix(LETTERS, [*"franti", {"b": 0.99, "c": 0.01}])
    assert typed.decode(matrix, LETTERS, settings=Settings(unknown_cost=cost)).text == expected


@pytest.mark.parametrize(("cost", "is_built"), [(-3.0, True), (30.0, False)])
def test_a_profiles_built_cost_prices_the_built_route(cost, is_built):
    hama = load_profile("hama")
    recognizer = Recognizer(profile=replace(hama, weights=hama.weights._replace(built_cost=cost)))
    words = recognizer.decode(phone_line("S K R IH B L IH SH N AH S")).words
    assert any(word.route == "built" for word in words) == is_built


def test_confidence_is_high_for_clear_speech_and_lower_for_muddled(hama, speech):
    def mean_confidence(frames):
        return np.mean([word.confidence for word in hama.decode(frames, kind="log").words])

    assert mean_confidence(speech) > 0.8 > 0.6 > mean_confidence(speech[::-1])


def test_a_transcript_outlives_the_next_decoding(hama, speech):
    first = hama.decode(speech)
    hama.decode(speech[::-1])
    assert first.text == "he might even have been made amiable himself"


def test_each_call_has_its_own_frame_length(hama, speech):
    short, long = (hama.decode(speech, frame_seconds=s).words[-1].end for s in (0.02, 0.04))
    assert long == pytest.approx(2 * short, abs=0.1)


def test_a_word_added_after_a_first_decoding_is_heard():
    recognizer, phones = Recognizer(), phone_line("Z AO R B")
    assert recognizer.decode(phones).text != "Xorb"
    recognizer.add_word("Xorb", "Z AO R B")
    assert recognizer.decode(phones).text == "Xorb"


def test_a_boost_takes_the_sounds_of_a_word_that_is_added_after_it():
    recognizer = Recognizer()
    recognizer.boost("東京", 20)
    recognizer.add_word("東京", "K AE T")
    assert recognizer.decode(phone_line("DH AH K AE T S AE T")).text == "the 東京 sat"
