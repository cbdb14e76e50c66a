import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lattice import Alphabet, Lattice, make_edges, make_lattice
from lattice.conventions import spellings
from lattice.pieces import Speller


def spelled(lattice):
    speller = Speller(lattice.alphabet)
    return Lattice(speller.alphabet, *speller.feed(lattice.edges, lattice.end))


@pytest.mark.parametrize(
    "labels", [["▁a", "bc", "▁d"], ["a", "##bc", "d"], ["Ġa", "bc", "Ġd"], [" a", "bc", " d"]]
)
def test_word_starts_and_insides(labels):
    edges = spelled(make_lattice([(i, i + 1, label) for i, label in enumerate(labels)])).edges
    assert edges["boundary"].tolist() == [math.inf, 0, 0, math.inf]


@pytest.mark.parametrize(
    ("tokens", "expected"),
    [
        (["▁a", "▁b", "##", "###", "|"], [" a", " b", "##", "###", "|"]),
        (["a", "##b", "###", "#"], [" a", "b", "#", " #"]),
        (["un@@", "kind", "@@"], ["un", "kind ", "@@ "]),
        (["un", "kind</w>", "</w>", "<unk>"], ["un", "kind ", " ", "<unk>"]),
        (["Ġcaf", "Ã©", "Ã", "Ċ"], [" caf", "é", "<0xC3>", " "]),
        (["▁a", "<0x41>", "<0xC3>", "▁▁"], [" a", "A", "<0xC3>", "  "]),
    ],
)
def test_what_pieces_spell(tokens, expected):
    assert list(map("".join, spellings(tokens))) == expected


SLOTS = st.lists(
    st.dictionaries(
        st.text("abc", min_size=1, max_size=4), st.floats(-5, 0), min_size=1, max_size=3
    ),
    min_size=1,
    max_size=3,
)


@given(SLOTS)
def test_spelling_keeps_paths_scores_and_times(paths, slots):
    rows = [(i, i + 1, *pair, i, i + 1) for i, slot in enumerate(slots) for pair in slot.items()]
    words = make_lattice(rows, labels="pieces")
    letters = spelled(words)
    expected = {}
    for text, score in paths(words).items():
        text = " ".join(text.replace(" ", ""))
        expected[text] = max(score, expected.get(text, -math.inf))
    assert paths(letters) == pytest.approx(expected)
    edges = letters.edges
    assert (np.diff(edges["start"]) >= 0).all() and (edges["start"] < edges["end"]).all()
    assert (edges["start_time"] >= 0).all() and (edges["start_time"] < edges["end_time"]).all()


def test_chunks_are_spelled_like_the_whole():
    alphabet = Alphabet(("▁ab", "cd", "e"), "pieces")
    edges = make_edges([(0, 1, 0), (0, 2, 1), (1, 2, 1), (1, 2, 2), (2, 3, None)], alphabet)
    speller = Speller(alphabet)
    parts = [speller.feed(edges[edges["start"] == v], v + 1)[0].tolist() for v in range(4)]
    assert [edge for part in parts for edge in part] == speller.feed(edges, 3)[0].tolist()
