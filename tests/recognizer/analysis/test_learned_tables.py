"""The pieces of learning: rows, alignment, counts, packing and the log-linear fit."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lattice.errors import LexchartError
from lexicon.morphology.keys import SEED, form_keys
from lexicon.morphology.learned.changes import Change, align
from lexicon.morphology.learned.counts import FORM, count_morphs
from lexicon.morphology.learned.loglinear import fit_loglinear
from lexicon.morphology.learned.packing import read_table, write_table
from lexicon.morphology.learned.rows import fold, read_segmented

LETTERS = st.text("abc", min_size=1, max_size=5)


def test_rows_are_read_with_or_without_further_columns(tmp_path):
    path = tmp_path / "words.tsv"
    path.write_text("flies\tfly @@s\t100\r\n\nice ages\tice age @@s\n", "utf-16")
    assert read_segmented(path) == [("flies", ("fly", "s")), ("ice ages", ("ice age", "s"))]


@pytest.mark.parametrize("row", ["flies fly @@s", "flies\t@@", "a" * 300 + "\ta"])
def test_a_bad_row_is_named(tmp_path, row):
    path = tmp_path / "words.tsv"
    path.write_text(f"cat\tcat\n{row}\n")
    with pytest.raises(LexchartError, match=r"words\.tsv: line 2"):
        read_segmented(path)


@given(st.text())
def test_folding_keeps_offsets(text):
    assert len(fold(text + "İ")) == len(text) + 1


@pytest.mark.parametrize(
    ("word", "morphs", "end", "change"),
    [
        ("flies", ("fly", "s"), 4, Change("ie", "y")),
        ("begging", ("beg", "ing"), 4, Change("g", "")),
        ("merged", ("merge", "ed"), 4, Change("", "e")),
    ],
)
def test_alignment_finds_the_smallest_change(word, morphs, end, change):
    assert align(word, morphs)[0] == (end, change)


@given(LETTERS, st.lists(LETTERS, min_size=1, max_size=4))
def test_an_alignment_gives_the_morphs_back(word, morphs):
    alignment = align(word, tuple(morphs))
    assert (alignment is None) == (len(morphs) > len(word))
    start = 0
    for (end, change), morph in zip(alignment or (), morphs, strict=False):
        assert word[start:end].removesuffix(change.written) + change.underlying == morph
        start = end


def test_morphs_pairs_and_beginnings_are_counted(tmp_path):
    forms, sequences = count_morphs([("un", "do", "ing"), ("do", "ing"), ("do",)])
    row = forms[forms["key"] == form_keys(["do"])[0]][0]
    assert (row["count"], row["first"], row["last"]) == (3, 2, 1)
    assert sorted(sequences["count"]) == [1, 1, 2]
    write_table(tmp_path / "forms.xz", forms)
    assert read_table(tmp_path / "forms.xz", FORM).tolist() == forms.tolist()


def test_the_fit_recovers_the_weights_that_chose_the_winners():
    random, truth = np.random.default_rng(0), np.array([1.5, -0.5, 0.0])
    rivals = random.normal(size=(3000, 4, 3))
    winners = (rivals @ truth + random.gumbel(size=(3000, 4))).argmax(axis=1)
    fitted = fit_loglinear(list(zip(rivals, winners, strict=True)), np.zeros(3), pull=1.0)
    assert fitted == pytest.approx(truth, abs=0.1)


@given(st.lists(st.text(min_size=1), min_size=2, max_size=2))
def test_keys_are_the_stated_hash_wherever_they_are_made(pair):
    def key(state, values):
        for value in values:
            state = (state * 0x2545F4914F6CDD1D + value) * 0x5851F42D4C957F2D % 2**64
            state ^= state >> 29
        return state >> 16 & 0xFFFFFFFF

    first, second = (key(SEED, map(ord, form)) for form in pair)
    assert form_keys(pair).tolist() == [first, second]
    assert count_morphs([tuple(pair)])[1]["key"].tolist() == [key(first, [second])]
