"""A model of a few words, and matrices that say them, so that these tests need no English."""

import sys
from typing import NamedTuple

import numpy as np
import pytest

from lexicon.build import Recipe, build_model, read_lexicon
from recognizer.cli import main

DICTIONARY = {
    "the": "DH AH",
    "cat": "K AE T",
    "dog": "D AO G",
    "sees": "S IY Z",
    "seas": "S IY Z",
    "fish": "F IH SH",
}
TOKENS = ["<blank>", *sorted({p for line in DICTIONARY.values() for p in line.split()})]


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(monkeypatch, capsys, tmp_path):
    """Run the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["lexchart", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        out, err = capsys.readouterr()
        code = stopped.value.code
        return Outcome(1, out, err + code) if isinstance(code, str) else Outcome(code, out, err)

    return run


@pytest.fixture(scope="session")
def small(tmp_path_factory):
    """The options that choose the small model and its tokens."""
    folder = tmp_path_factory.mktemp("small")
    (folder / "list").write_text("".join(f"{w} {p}\n" for w, p in DICTIONARY.items()))
    (folder / "text").write_text("the cat sees the dog\nthe dog sees fish\n" * 3 + "the seas\n")
    (folder / "tokens.txt").write_text("\n".join(TOKENS))
    lexicon = read_lexicon(Recipe([folder / "list"], texts=[folder / "text"]))
    build_model(lexicon, "small").save(folder / "model")
    return "--model", str(folder / "model"), "--tokens", str(folder / "tokens.txt")


@pytest.fixture(scope="session")
def say():
    def matrix(sentence):
        phones = " ".join(DICTIONARY[word] for word in sentence.split()).split()
        columns = [column for phone in phones for column in (TOKENS.index(phone), 0)]
        return np.log(np.eye(len(TOKENS), dtype=np.float32)[columns] + 1e-6)

    return matrix


@pytest.fixture
def corpus(tmp_path, say):
    """Forty files in the folder "corpus", and the rows that --format tsv should give."""
    (tmp_path / "corpus").mkdir()
    rows = []
    for number in range(40):
        sentence = " ".join(
            ["the cat", "the dog", "fish"][(number + n) % 3] for n in range(1 + number % 7)
        )
        np.save(tmp_path / "corpus" / f"{number:02}.npy", say(sentence))
        rows.append(f"{number:02}\t{sentence}\n")
    return rows
