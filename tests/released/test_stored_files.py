"""Files that a release wrote must open, whole, in every later one. Never write these again."""

import gzip
from pathlib import Path

import pytest


@pytest.fixture
def run(lexchart, tmp_path):
    for packed in Path(__file__).with_name("format-1").iterdir():
        (tmp_path / packed.stem).write_bytes(gzip.decompress(packed.read_bytes()))

    def run(command, *more, input=None):
        done = lexchart(*command.split(), *more, input=input, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    return run


def test_a_built_model_decodes_and_segments(run):
    assert run("decode --phones --model built.model", input="DH AH K AE T S AE T") == "the cat sat"
    assert run("segment --model built.model", input="thecatssat") == "the cats sat"


def test_a_compiled_model_generates_and_segments(run):
    assert run("generate --model compiled.model", input="city+N+Pl") == "city+N+Pl\tcities"
    assert run("segment --model compiled.model", input="catscities") == "cats cities"


def test_a_trained_model_analyzes(run):
    assert (
        run("analyze --model trained.model --limit 1", input="cities").split("\t")[1] == "city + s"
    )


def test_a_profile_decodes(run, samples):
    heard = run("decode --profile adapted.profile", samples / "speech.npy")
    assert heard == "he might even have been made amiable himself"
