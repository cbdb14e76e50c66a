"""Users' files all the way to words, with the built-in model."""

import io

import numpy as np
import pytest

from lattice import LexchartError, make_lattice, read_inputs, read_tokens
from lattice.paths import best_path
from recognizer import Recognizer, Settings
from recognizer.output import writer

LETTERS = ["<pad>", "|", *"ETAONIHSRDLUMWCFGYPBVK'XJQZ"]


@pytest.fixture(scope="module")
def recognizer():
    return Recognizer()


def logits(tokens, said, blank=0, columns=None):
    """A frame for each token said, and a blank one after it."""
    matrix = np.random.default_rng(0).normal(size=(2 * len(said), columns or len(tokens)))
    matrix[np.arange(0, len(matrix), 2), [tokens.index(token) for token in said]] += 12
    matrix[1::2, blank] += 14
    return matrix


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
def test_every_kind_of_score_gives_the_same_words(recognizer, samples, dtype):
    logs, tokens = (
        np.load(samples / "speech.npy").astype(float),
        read_tokens(samples / "tokens.txt"),
    )
    expected = recognizer.decode(logs, tokens, kind="log").text
    shifts = np.random.default_rng(0).uniform(-5, 5, (len(logs), 1))
    assert len(expected.split()) > 5
    for scores in logs, np.exp(logs), logs + shifts:
        for batch in scores, scores[None]:
            assert recognizer.decode(batch.astype(dtype), tokens).text == expected


def test_a_letter_model_needs_only_its_tokens(recognizer):
    assert recognizer.decode(logits(LETTERS, "ALL|IS|WELL"), LETTERS).text == "all is well"


@pytest.mark.parametrize(
    "said", [["▁the", "▁cat", "s", "▁", "s", "at"], ["the", "cat", "##s", "s", "##at"]]
)
def test_word_pieces_give_words_with_sound_times(recognizer, said):
    tokens = ["<pad>", *dict.fromkeys(said)]
    tokens += [f"{said[0]}{i}" for i in range(512 - len(tokens))]
    words = recognizer.decode(logits(tokens, said, blank=512, columns=513), tokens).words
    assert [word.text for word in words] == ["the", "cats", "sat"]
    times = [time for word in words for time in (word.start, word.end)]
    assert times == sorted(times) and times[0] == 0


def test_a_word_lattice_is_rescored(recognizer):
    slots = [
        {"<s>": 1},
        {"I": 1},
        {"WANT": 1},
        {"TWO": 0.5, "TO": 0.3},
        {"GO": 1},
        {"!SENT_END": 1},
    ]
    rows = [(i, i + 1, *pair) for i, slot in enumerate(slots) for pair in slot.items()]
    assert recognizer.decode(make_lattice(rows, scores="prob")).text == "I WANT TO GO"


@pytest.mark.parametrize("word", ["$5", "(sic)", "@home", "'em", "-ish", "c++"])
def test_a_word_lattice_keeps_words_with_marks(recognizer, word):
    rows = [(0, 1, "we"), (1, 2, word), (2, 3, "go")]
    assert recognizer.decode(make_lattice(rows)).text == f"we {word} go"


def test_what_is_read_can_be_decoded(recognizer, tmp_path):
    np.save(tmp_path / "well.npy", logits(LETTERS, "WELL"))
    (frames,) = read_inputs(tmp_path / "well.npy")
    assert recognizer.decode(frames, LETTERS).text == "well"


@pytest.mark.parametrize(
    ("source", "tokens", "message"),
    [
        ("well.npy", LETTERS, "read_inputs"),
        (logits(LETTERS, "WELL")[0], LETTERS, "a single frame"),
        (logits(LETTERS, "WELL"), "tokens.txt", "read_tokens"),
        (logits(LETTERS, "WELL"), set(LETTERS), "no order"),
    ],
)
def test_a_likely_slip_in_python_is_named(recognizer, source, tokens, message):
    with pytest.raises(LexchartError, match=message):
        recognizer.decode(source, tokens)


def test_a_transposed_matrix(recognizer):
    with pytest.raises(LexchartError, match="transposed"):
        recognizer.decode(logits(LETTERS, "WELL").T, LETTERS)


def test_logarithms_where_probabilities_were_declared(recognizer, samples):
    with pytest.raises(LexchartError, match="declared probabilities"):
        recognizer.decode(
            np.load(samples / "speech.npy"), read_tokens(samples / "tokens.txt"), kind="prob"
        )


def test_an_empty_input(recognizer, saved):
    assert recognizer.decode(next(read_inputs(saved("")))).text == ""
    assert recognizer.decode([], LETTERS).text == ""


@pytest.mark.parametrize(("format", "live"), [("fst", False), ("slf", False), ("slf", True)])
def test_a_streamed_word_lattice_holds_the_words(samples, read, format, live):
    stream = Recognizer(profile="hama").open_ctc(settings=Settings(keep_lattice=True))
    out, words = writer(format, text := io.StringIO(), live=live), []
    out.begin("speech")
    for chunk in np.array_split(np.load(samples / "speech.npy"), 30):
        words += stream.feed(chunk)
        out.lattice(stream.take_lattice())
    assert bool(text.getvalue()) == (live or format == "fst")
    words += stream.finish()
    out.lattice(stream.take_lattice())
    out.end()
    read_back = [word for part in read(text.getvalue()) for word in best_path(part)]
    assert read_back == [word.text for word in words]
