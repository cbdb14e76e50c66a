"""A user's language model, through Python and the commands."""

import math
import pickle
import zlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib.util import find_spec

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

from lattice import make_lattice
from lattice.transcription import phone_line
from recognizer import LexchartError, Recognizer, Scorer, Segmenter, Settings
from recognizer.cli import application
from tests.recognizer.engine.test_word_lattices import best_scores, labels_of, lattices

ICE_CREAM = "AY L AY K AY S K R IY M"
SCORERS = """
from recognizer import Scorer

def screams(text):
    return 30.0 * text.count("scream")

class Screams:
    def __call__(self, text):
        return screams(text)

class Nowhere(Scorer):
    def score_word(self, word):
        return -30.0 * (word.text == "nowhere")

class Needy:
    def __init__(self, path): ...

def broken(text):
    return 1 / 0

LIMIT = 3
"""
needs_smollm = pytest.mark.skipif(
    not all(map(find_spec, ("llama_cpp", "gguf", "huggingface_hub"))),
    reason="the extra `rescore` is not installed",
)


def screams(text):
    return 30.0 * text.count("scream")


def whim(text):
    return zlib.crc32(text.encode(errors="replace")) % 40


@dataclass
class Unhashable:
    word: str = "scream"

    def __call__(self, text):
        return np.float32(30 * text.count(self.word))


class Spy(Scorer):
    def __init__(self):
        self.calls = []

    def score_readings(self, before, readings, is_end):
        self.calls.append((before, [[word.text for word in each] for each in readings], is_end))
        return [0] * len(readings)


def heard(rescore, phones=ICE_CREAM, **settings):
    return (
        Recognizer(settings=Settings(rescore=rescore, **settings)).decode(phone_line(phones)).text
    )


@pytest.fixture
def scorers(tmp_path):
    (path := tmp_path / "mine.py").write_text(SCORERS)
    return path


def run(*arguments, input=None):
    result = CliRunner().invoke(application(arguments[0]), list(map(str, arguments)), input=input)
    if result.exception and not isinstance(result.exception, SystemExit):
        raise result.exception
    return result.stdout


@pytest.mark.parametrize("rescore", [screams, Unhashable, Unhashable(), f"{__name__}:screams"])
def test_a_function_or_a_class_moves_a_boundary(rescore):
    assert heard(None) == heard(rescore, rescore_weight=0) == "i like ice cream"
    assert heard(rescore) == "i like i scream"


def test_minus_infinity_rules_a_reading_out_unless_all_have_it():
    assert "cream" not in heard(lambda text: -math.inf if " cream" in text else 0).split()
    assert heard(lambda text: -math.inf) == "i like ice cream"


def test_a_scorer_is_not_asked_where_there_are_no_rivals(typed):
    rows = [(0, 1, "one"), (1, 2, "way"), (1, 2, "day", -100), (2, 3, "only")]
    lattice, spy = make_lattice(rows), Spy()
    assert typed.decode(lattice, settings=Settings(rescore=spy)).text == "one way only"
    assert spy.calls == []


def test_a_word_lattice_gives_the_path_that_the_scorer_likes(typed):
    rows = [(0, 1, "ice"), (1, 3, "cream"), (0, 2, "I"), (2, 3, "scream"), (3, 4, "now")]
    assert typed.decode(make_lattice(rows)).text == "ice cream now"
    assert (
        typed.decode(make_lattice(rows), settings=Settings(rescore=screams)).text == "I scream now"
    )


@given(lattices(), st.sampled_from([0, 0.5, 3.5, None]))
def test_the_output_is_a_path_of_any_word_lattice(typed, rows, max_delay):
    settings = Settings(rescore=whim, max_delay=max_delay)
    transcript = typed.decode(make_lattice(rows, labels="words"), settings=settings)
    assert labels_of(transcript) in best_scores(rows)


def test_text_is_scored_as_it_is_written_and_each_line_by_itself():
    Segmenter(rescore=(spy := Spy())).segment("Well,Zoëisnowhere.\nItisnowhere\n")
    texts = {" ".join([*before, *words]) for before, readings, _ in spy.calls for words in readings}
    assert {"Well , Zoë is now here .", "It is now here", "It is nowhere"} <= texts
    assert not any("Zoë" in text and "It" in text for text in texts)


def test_text_in_chunks_is_rescored_alike():
    segmenter = Segmenter(rescore=lambda text: 30.0 * text.count("now here"))
    text = "theyarenowhereandweareallnowhereatlast\n" * 3
    whole = segmenter.segment(text)
    assert whole.count("now here") == 6
    assert "".join(segmenter.pipe(text)) == whole


def test_a_recognizer_with_a_scorer_can_be_pickled():
    recognizer = pickle.loads(pickle.dumps(Recognizer(settings=Settings(rescore=screams))))
    assert recognizer.decode(phone_line(ICE_CREAM)).text == "i like i scream"


class Short(Scorer):
    def score_readings(self, before, readings, is_end):
        return [0.0]


@pytest.mark.parametrize(
    ("rescore", "message"),
    [
        (lambda text: math.nan, "gave the score nan"),
        (lambda text: "1", "gave a str"),
        (lambda text: None, "gave a NoneType"),
        (lambda text: text[1000], "failed: IndexError"),
        (Short, "Short gave 1 scores for"),
        (3, "int is neither"),
        ("missing.gguf", "no such file"),
        ("no_such_module:Scorer", "cannot be imported"),
        (__file__, "no GGUF file"),
    ],
)
def test_a_bad_scorer_is_named(rescore, message):
    with pytest.raises(LexchartError, match=message):
        heard(rescore)


def test_a_stream_whose_scorer_failed_does_not_go_on_without_the_lost_words(hama, speech):
    stream = hama.open_ctc(settings=Settings(rescore=lambda text: 1 / 0))
    with pytest.raises(LexchartError, match="ZeroDivisionError"):
        stream.feed(np.tile(speech, (2, 1)))
    with pytest.raises(LexchartError, match="words were lost"):
        stream.feed(speech)


def test_the_commands_take_a_scorer(scorers):
    for name in ("screams", "Screams"):
        output = run("decode", "--phones", "--rescore", f"{scorers}:{name}", input=ICE_CREAM)
        assert output == "i like i scream\n"
    assert run("segment", input="goingnowhere") == "going nowhere"
    assert (
        run("segment", "--rescore", f"{scorers}:Nowhere", input="goingnowhere") != "going nowhere"
    )


@pytest.mark.parametrize(
    ("name", "message"),
    [("Absent", "has no Absent"), ("LIMIT", "neither"), ("Needy", "path"), ("broken", "by zero")],
)
def test_a_command_reports_a_bad_scorer_in_a_line(lexchart, scorers, name, message):
    result = lexchart("decode", "--phones", "--rescore", f"{scorers}:{name}", input=ICE_CREAM)
    assert result.returncode and message in result.stderr and "Traceback" not in result.stderr


def test_explain_gives_the_scorers_part(scorers):
    page = run("explain", "--phones", ICE_CREAM, "--rescore", f"{scorers}:screams")
    assert "lead in screams" in page
    assert "the ranking chose “i scream”: above all screams, by 15.0" in page


@needs_smollm
def test_smollm_knows_what_trigrams_cannot(typed):
    sentence = "the knight drew his sword and the king thanked the brave"
    words = sentence.split()
    rows = [(n, n + 1, word) for n, word in enumerate(words)]
    rows += [
        (len(words), len(words) + 1, word, score) for word, score in (("night", 1), ("knight", 0))
    ]
    assert typed.decode(make_lattice(rows)).text.endswith(" night")
    rescored = typed.decode(make_lattice(rows), settings=Settings(rescore="smollm"))
    assert rescored.text.endswith(" knight")


@needs_smollm
def test_smollm_gives_the_same_words_in_chunks_and_in_threads(speech):
    recognizer = Recognizer(profile="hama", settings=Settings(rescore="smollm"))

    def streamed(size):
        stream = recognizer.open_ctc()
        chunks = (speech[first : first + size] for first in range(0, len(speech), size))
        return [word for chunk in chunks for word in stream.feed(chunk)] + stream.finish()

    with ThreadPoolExecutor() as pool:
        assert list(pool.map(streamed, [1, 17])) == [recognizer.decode(speech).words] * 2


@needs_smollm
def test_a_damaged_gguf_file_is_refused(tmp_path):
    (path := tmp_path / "cut.gguf").write_bytes(b"GGUF\x03\0\0\0" + bytes(9))
    with pytest.raises(LexchartError, match="cannot load it"):
        heard(path)


@needs_smollm
def test_smollm_with_no_network_says_what_to_do(lexchart, tmp_path, monkeypatch):
    for name, value in (("LEXCHART_CACHE", tmp_path), ("HF_HOME", tmp_path), ("HF_HUB_OFFLINE", 1)):
        monkeypatch.setenv(name, str(value))
    result = lexchart("decode", "--phones", "--rescore", "smollm", input=ICE_CREAM)
    assert result.returncode and "give --rescore a GGUF file" in result.stderr
    assert "Traceback" not in result.stderr
