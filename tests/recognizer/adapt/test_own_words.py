"""Profiles with no transcripts, profiles for letters, and the lag of word starts."""

import gzip
import random
from dataclasses import replace

import numpy as np
import pytest

from lattice.errors import LexchartError
from lexicon.model import load_model
from lexicon.model.parts import read_parts
from lexicon.networks.network import Network
from lexicon.ngram.table import Ngrams
from recognizer import Recognizer, learn_profile
from recognizer.adapt.disguises import find_disguises
from recognizer.profile import load_profile

SENTENCES = [
    "we have one old red boat",
    "the road was very long",
    "her brother never read that letter",
    "they have only one room",
    "there are three rivers in the country",
    "i really want to try that right away",
]
LINES = ["This is a line, with six little pieces.", "It will still fit in: this list is mine."]
LETTERS = [*" .,:abcdefghijklmnopqrstuvwxyzIT", "<blank>"]


@pytest.fixture(scope="module")
def network():
    return load_model().view("phones", Network)


def frames(rows, tokens, blanks=1):
    """Each row, a map from token to probability, is a frame with `blanks` blank ones after it."""
    spaced = [frame for row in rows for frame in (row, *[{"<blank>": 1}] * blanks)]
    return np.log(np.float32([[row.get(token, 1e-6) for token in tokens] for row in spaced]))


def speaker(network, swap=None, blanks=1):
    tokens = [*network.symbols[2:], "|", "<blank>"]

    def speak(sentence):
        ways = (network.stored(word)[0].symbols for word in sentence.split())
        phones = [phone for way in ways for phone in (*way, "|")][:-1]
        return frames([{(swap or {}).get(phone, phone): 1} for phone in phones], tokens, blanks)

    return tokens, speak


def test_a_habit_is_learned_from_the_decoders_own_words(network):
    tokens, speak = speaker(network, {"R": "W"})
    profile = learn_profile([speak(sentence) for sentence in SENTENCES * 8], tokens)
    unseen = "a rabbit ran around the river"
    assert Recognizer().decode(speak(unseen), tokens).text != unseen
    assert Recognizer(profile=profile).decode(speak(unseen)).text == unseen


def test_one_long_recording_is_learned_from_in_stretches(network, monkeypatch):
    monkeypatch.setattr("recognizer.adapt.align.MAX_CELLS", 300_000)
    tokens, speak = speaker(network, {"R": "W"})
    profile = learn_profile([speak(" ".join(SENTENCES * 10))], tokens)
    assert Recognizer(profile=profile).decode(speak("the rock")).text == "the rock"


def test_a_common_word_is_found_under_another_name_by_its_contexts():
    before = "right until for by just and but even from here me you it them us him her up out"
    after = "that we i it's they let's you there's i'm he we're she"
    rng, filler = random.Random(0), [[("the", (9,))] * 100] * 150
    listed = {"now": [(1, 2)], "no": [(1, 3)]}

    def found(left, right):
        words = [*left.split(), "so", "well", "is", "are"]
        said = [(rng.choice(words), "no", rng.choice(right.split())) for _ in range(150)]
        heard = [[(word, listed.get(word, [()])[0]) for word in words] for words in said]
        ngrams = load_model().view("ngram", Ngrams)
        return [d[:2] for d in find_disguises(ngrams, heard + filler, lambda w: listed.get(w, []))]

    assert found(before, after) == [("now", (1, 3))]
    truly = "there's has have had with was were be of got make made makes see saw found gave needs"
    assert found(truly, "longer matter doubt reason idea evidence problem") == []


def test_the_lag_of_word_starts_is_learned_and_moves_only_starts(network, tmp_path):
    tokens, speak = speaker(network, blanks=2)
    learn_profile([speak(sentence) for sentence in SENTENCES], tokens).save(tmp_path / "p")
    profile = load_profile(tmp_path / "p")
    assert profile.weights.start_lag == pytest.approx(0.1)
    without = replace(profile, weights=profile.weights._replace(start_lag=0.0))
    early, late = (
        Recognizer(profile=p).decode(speak(SENTENCES[1])).words for p in (profile, without)
    )
    assert [word.end for word in early] == [word.end for word in late]
    assert [w.start for w in early] == pytest.approx([0] + [w.start - 0.1 for w in late[1:]])


def doubtful(line):
    """A reader that leans to l for i, and to a colon for a full stop."""
    wrong = {"i": {"l": 0.97, "i": 0.03}, ".": {":": 0.9, ".": 0.1}}
    return frames([wrong.get(c, {c: 1}) for c in line], LETTERS)


@pytest.mark.parametrize(
    ("transcripts", "pair", "unseen"), [(None, "li", "a fine pie"), (LINES * 30, ":.", "Tom.")]
)
def test_letters_lose_a_leaning_and_what_is_sure_stays(transcripts, pair, unseen):
    profile = learn_profile([doubtful(line) for line in LINES * 30], LETTERS, transcripts)
    assert profile.corrections[pair[0]] > 1 > -1 > profile.corrections[pair[1]]
    recognizer, rng = Recognizer(profile=profile), random.Random(0)
    assert recognizer.decode(doubtful(unseen)).text == unseen
    texts = [" ".join("".join(rng.choices(LETTERS[:-1], k=30)).split()) for _ in range(50)]
    for text in ["Thls llne ls flne:", *texts]:
        assert recognizer.decode(frames([{c: 0.9999} for c in text], LETTERS)).text == text


def test_a_profile_with_nothing_new_is_written_as_the_release_wrote_it(request, tmp_path):
    packed = request.config.rootpath / "tests/released/format-1/adapted.profile.gz"
    (tmp_path / "old").write_bytes(gzip.decompress(packed.read_bytes()))
    load_profile(tmp_path / "old").save(tmp_path / "new")
    old, new = (read_parts(tmp_path / name)["profile"].meta for name in ("old", "new"))
    assert new == old and b"\xa6format\x01" in (tmp_path / "new").read_bytes()


@pytest.mark.parametrize(
    ("inputs", "transcripts", "message"),
    [
        ([], None, "nothing to learn from"),
        ([frames([{"<blank>": 1}] * 30, ["AA", "B", "<blank>"])], None, "no words were heard"),
        (np.zeros((5, 3)), None, "a list of matrices"),
        ([np.zeros((5, 3))], ["a", "b"], "1 inputs and 2 transcripts"),
        ([np.zeros((5, 9))], None, "input 0: the matrix has 9 columns"),
    ],
)
def test_what_cannot_teach_is_refused(inputs, transcripts, message):
    with pytest.raises(LexchartError, match=message):
        learn_profile(inputs, ["AA", "B", "<blank>"], transcripts)
