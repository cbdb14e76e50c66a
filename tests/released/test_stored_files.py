"""Files that a release wrote must open, whole, in every later one. Never write these again."""

import gzip
from pathlib import Path

import numpy as np
import pytest


@pytest.fixture
def run(lexchart, tmp_path):
    for packed in Path(__file__).parent.glob("format-*/*.gz"):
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


def test_a_model_with_a_morphology_part_builds_and_generates_words(run):
    model = "--model morphology.model"
    assert run(f"decode --phones {model}", input="K AY N D AH S T K AE T S") == "kindest cats"
    assert run(f"segment {model}", input="citieswalkedunkindly") == "cities walked unkindly"
    assert run(f"generate {model}", input="goose+N+Pl") == "goose+N+Pl\tgeese"


def test_a_model_of_format_2_joins_text_sounds_and_a_grammar(run):
    model = "--model joined.model"
    assert run(f"decode --phones {model}", input="DH AH K AE T S AO") == "the cat saw"
    assert run(f"segment {model}", input="thecitiessawacat") == "the cities saw a cat"
    assert run(f"generate {model}", input="city+N+Pl") == "city+N+Pl\tcities"


def test_a_profile_decodes(run, samples):
    heard = run("decode --profile adapted.profile", samples / "speech.npy")
    assert heard == "he might even have been made amiable himself"


def test_a_profile_of_format_2_corrects_word_starts(run, samples):
    rows = run("decode --profile lagged.profile --format ctm", samples / "speech.npy").splitlines()
    assert (
        " ".join(row.split()[4] for row in rows) == "he might even have been made amiable himself"
    )
    assert float(rows[0].split()[2]) == pytest.approx(0.2, abs=0.025)


def test_a_profile_for_letters_mends_its_front_ends_habit(run, tmp_path):
    letters = "abcdefghijklmnopqrstuvwxyz _"
    columns = [letters.index(c) for c in "_".join("the uld dug has a lung nuse")]
    np.save(tmp_path / "line.npy", np.eye(len(letters))[columns])
    assert run("decode --profile letters.profile line.npy") == "the old dog has a long nose"


def test_a_profile_of_format_2_corrects_the_odds_of_characters(run, tmp_path):
    # The columns are a, b, the full stop, the colon, the space and the blank.
    np.save(tmp_path / "line.npy", [[1, 0, 0, 0, 0, 0], [0, 0, 0.1, 0.9, 0, 0]])
    assert run("decode --profile corrected.profile line.npy") == "a."
