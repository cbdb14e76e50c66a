import random

import numpy as np
import pytest

from lexicon.model import load_model
from lexicon.networks.network import Network
from recognizer import Recognizer

SENTENCES = [
    "we have one old red boat",
    "one of them will have to go",
    "the road was very long",
    "her brother never read that letter",
    "they have only one room",
]


def accented(sentence, network):
    """A front end that hears every R as W, and has its own way of saying *one*."""
    phones = []
    for word in sentence.split():
        said = ("OW", "N", "EY") if word == "one" else network.stored(word)[0].symbols
        phones += ["W" if phone == "R" else phone for phone in said] + ["|"]
    return phones[:-1]


def posteriors(phones, tokens):
    columns = [column for phone in phones for column in (tokens.index(phone), len(tokens) - 1)]
    return np.where(np.eye(len(tokens))[columns] == 1, 0.0, -14.0).astype(np.float32)


@pytest.fixture
def front_end(tmp_path):
    network = load_model().view("phones", Network)
    tokens = [*network.symbols[2:], "|", "<blank>"]
    (tmp_path / "tokens.txt").write_text("\n".join(tokens))
    said = random.Random(0).choices(SENTENCES, k=50)
    for number, sentence in enumerate(said):
        np.save(tmp_path / f"u{number}.npy", posteriors(accented(sentence, network), tokens))
    rows = [f"u{number}\t{sentence.upper()}." for number, sentence in enumerate(said)]
    (tmp_path / "said.tsv").write_text("\n".join(rows))
    return tokens, lambda sentence: posteriors(accented(sentence, network), tokens)


def test_a_profile_learns_a_front_ends_habits(lexchart, tmp_path, front_end):
    tokens, speak = front_end
    options = "--transcripts", "said.tsv", "--tokens", "tokens.txt", "-o", "my.profile"
    done = lexchart("adapt", ".", *options, cwd=tmp_path)
    assert done.returncode == 0, done.stderr

    unseen = "one rabbit ran around the rock"
    assert Recognizer().decode(speak(unseen), tokens).text != unseen
    assert Recognizer(profile=tmp_path / "my.profile").decode(speak(unseen)).text == unseen


def test_transcripts_under_other_names_are_explained(lexchart, tmp_path, front_end):
    (tmp_path / "said.tsv").write_text("another\tsome words")
    options = "--transcripts", "said.tsv", "--tokens", "tokens.txt", "-o", "my.profile"
    done = lexchart("adapt", ".", *options, cwd=tmp_path)
    assert done.returncode == 1
    assert "no input has a transcript under its name; the first input is called 'u0'" in done.stderr


@pytest.mark.parametrize(
    ("output", "message"),
    [
        ("said.tsv", "is one of the inputs"),
        ("u3.npy", "is one of the inputs"),
        ("absent/my.profile", "its folder does not exist"),
    ],
)
def test_a_wrong_output_is_refused_before_learning(lexchart, tmp_path, front_end, output, message):
    options = "--transcripts", "said.tsv", "--tokens", "tokens.txt", "-o", output
    done = lexchart("adapt", ".", *options, cwd=tmp_path)
    assert done.returncode == 1
    assert done.stderr.startswith(f"lexchart: {output}: {message}")


def test_names_without_words_teach_nothing(lexchart, tmp_path, front_end):
    (tmp_path / "said.tsv").write_text("u0\nu1\n")
    options = "--transcripts", "said.tsv", "--tokens", "tokens.txt", "-o", "my.profile"
    assert "have no words" in lexchart("adapt", ".", *options, cwd=tmp_path).stderr


@pytest.mark.parametrize(("name", "word"), [("hama", "amiable"), ("pocketsphinx", "even")])
def test_a_profile_is_learned_from_audio_and_too_little_is_warned_of(
    lexchart, samples, tmp_path, name, word
):
    pytest.importorskip("hama", reason="needs the audio extra")
    audio = samples / "speech.flac"
    assert "--front-end" in lexchart("adapt", audio, "-o", "p", cwd=tmp_path).stderr
    done = lexchart("adapt", samples, "--front-end", name, "-o", "p", cwd=tmp_path)
    assert done.returncode == 0 and "may do harm" in done.stderr
    heard = lexchart("transcribe", audio, "--front-end", name, "--profile", "p", cwd=tmp_path)
    assert word in heard.stdout.split()
