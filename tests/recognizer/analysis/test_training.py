"""`lexchart train` on an invented language with vowel harmony and a spelling change."""

import json
import random

import numpy as np
import pytest

from lattice.errors import LexchartError
from lexicon.model import Model, load_model
from lexicon.model.parts import Part
from lexicon.morphology.learned.rows import read_segmented
from recognizer.analysis import Analyzer


def paradigm(stem):
    """A final k is written g before a vowel."""
    vowel = "a" if stem[-2] in "ao" else "e"
    yield stem, [stem]
    yield f"{stem}l{vowel}r", [stem, f"l{vowel}r"]
    yield f"mu{stem}l{vowel}r", ["mu", stem, f"l{vowel}r"]
    yield stem.removesuffix("k") + "g" * stem.endswith("k") + "im", [stem, "im"]


def stems(seed, count):
    choose = random.Random(seed).choice
    return [
        "".join(map(choose, ("bdnstz", "aeio", "bdnstz", "aeio", "knst"))) for _ in range(count)
    ]


@pytest.fixture(scope="module")
def trained(lexchart, tmp_path_factory):
    folder = tmp_path_factory.mktemp("trained")
    rows = [
        f"{word}\t{' @@'.join(morphs)}\n" for s in stems(0, 150) for word, morphs in paradigm(s)
    ]
    (folder / "words.tsv").write_text("".join(random.Random(0).sample(rows, 300)))
    result = lexchart("train", folder / "words.tsv", "-o", folder / "model")
    assert result.returncode == 0, result.stderr
    return folder / "model"


def test_unseen_stems_get_their_underlying_forms(trained):
    analyzer = Analyzer(load_model(trained))
    rows = [row for stem in set(stems(1, 50)) - set(stems(0, 150)) for row in paradigm(stem)]
    right = [[m.form for m in analyzer.analyze(word)[0].morphs] == morphs for word, morphs in rows]
    assert sum(right) >= 0.98 * len(rows)


def test_the_command_reads_a_trained_model(lexchart, trained):
    result = lexchart("analyze", "--model", trained, "--format", "json", input="zabagim\n")
    best = json.loads(result.stdout)["analyses"][0]
    assert best["morphs"] == [
        {"form": "zabak", "start": 0, "end": 5},
        {"form": "im", "start": 5, "end": 7},
    ]
    assert best["tree"] == ["X", ["X", "zabak"], ["X\\X", "im"]]


def test_one_row_is_enough_to_train_and_none_is_an_error(lexchart, tmp_path):
    assert lexchart("train", "-o", tmp_path / "m", input="cats\tcat @@s\n").returncode == 0
    assert Analyzer(load_model(tmp_path / "m")).analyze("cats")
    result = lexchart("train", "-o", tmp_path / "none", input="")
    assert (result.returncode, (tmp_path / "none").exists()) == (1, False)
    assert "no words" in result.stderr


@pytest.mark.parametrize(
    "name",
    [
        "form_directory",
        "sequence_directory",
        "leaf_directory",
        "reductions",
        "nodes",
        "listed_directory",
    ],
)
def test_tables_that_point_astray_are_refused(trained, name):
    part = load_model(trained).part("analyzer")
    broken = part.arrays[name].copy()
    broken.view(np.int32)[:] = 0x7F7F7F7F
    model = Model("broken", {"analyzer": Part(part.meta, part.arrays | {name: broken})})
    with pytest.raises(LexchartError, match="damaged"):
        Analyzer(model).analyze("zabagim")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("cat\tcat\nflies\tfly+s\n", "standard input: no row joins morphs with @@, so 'fly+s'"),
        ("flies,fly @@s\n", "standard input: line 1: no morphs are given"),
    ],
)
def test_rows_in_another_notation_are_refused(lexchart, tmp_path, rows, message):
    done = lexchart("train", "-o", tmp_path / "model", input=rows)
    assert message in done.stderr
    assert done.returncode == 1 and not (tmp_path / "model").exists()


def test_a_spreadsheets_quotes_are_no_part_of_a_word(tmp_path):
    (path := tmp_path / "words.tsv").write_text('"flies"\t"fly @@s"\n"6""s"\t"6"" @@s"\n"\t"\n')
    assert read_segmented(path) == [("flies", ("fly", "s")), ('6"s', ('6"', "s")), ('"', ('"',))]
