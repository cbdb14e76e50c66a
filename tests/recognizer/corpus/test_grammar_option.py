import json
from pathlib import Path

import numpy as np
import pytest


@pytest.fixture
def decode(cli, small, say):
    """With a model of six words, which can tell nothing of other speech."""
    Path("pets.jsgf").write_text("#JSGF V1.0;\npublic <pet> = the (cat | dog) {pet};\n")
    np.save("dog.npy", say("the dog"))
    np.save("other.npy", say("fish sees the fish"))
    return lambda *arguments: cli("decode", *small, *arguments)


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_sentence_or_an_empty_line(decode, jobs):
    done = decode("--grammar", "pets.jsgf", "--jobs", jobs, "other.npy", "dog.npy")
    assert (done.status, done.out) == (0, "\nthe dog\n")


def test_json_has_the_tags_and_the_rejection(decode):
    done = decode("--grammar", "pets.jsgf", "--format", "json", "dog.npy", "other.npy")
    dog, other = map(json.loads, done.out.splitlines())
    assert (dog["rejected"], dog["tags"], dog["values"]) == (False, ["pet"], ["dog"])
    assert (other["rejected"], other["tags"], other["words"]) == (True, [], [])


def test_the_threshold_can_be_moved(decode):
    assert decode("--grammar", "pets.jsgf", "--threshold", 1, "dog.npy").out == "\n"
    assert "goes with --grammar" in decode("--threshold", 1, "dog.npy").err


@pytest.mark.parametrize("rule", ["public <a> = (the;", "public <a> = the ???;"])
def test_a_bad_grammar_ends_the_run_and_is_named_by_line(decode, rule):
    Path("bad.jsgf").write_text(f"#JSGF V1.0;\n{rule}\n")
    status, out, err = decode("--grammar", "bad.jsgf", "dog.npy", "dog.npy")
    assert (status, out, err.count("\n")) == (1, "", 0)
    assert err.startswith("lexchart: bad.jsgf: line 2: ")
