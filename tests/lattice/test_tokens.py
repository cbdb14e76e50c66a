import json

import numpy as np
import pytest

from lattice import LexchartError, read_tokens
from lattice.labels import make_alphabet
from lattice.tokens import fit_matrix, fit_tokens

EXPECTED = ("<blank>", "<wb>", "a", "1")


@pytest.mark.parametrize(
    "content",
    [
        "<blk>\n|\na\n1\n",
        "<blk>\n \na\n1",
        "<blk>\n\na\n1\n",
        "<blk> \r\n|  \r\n\r\na\r\n1\r\n  \r\n",
        "<eps> 0\n 1\na 2\n1 3\n",
        "1\t3\n<space>\t1\n<blank>\t0\na\t2\n",
        "<blk> 0\n| 1\na 2\n1 3\n#0 4\n#1 5\n",
        "- a1",
        json.dumps(["", " ", "a", "1"]),
        json.dumps({"a": 2, "<pad>": 0, "1": 3, "|": 1}, indent=1),
        json.dumps({"eng": {"a": 2, "[PAD]": 0, "1": 3, "|": 1}}),
        json.dumps({"0": "<pad>", "2": "a", "1": "|", "3": "1"}),
    ],
)
def test_every_kind_of_token_file(saved, content):
    tokens = fit_tokens(read_tokens(saved(content)), 4)
    assert (tokens.alphabet.symbols, tokens.blank) == (EXPECTED, 0)


def test_512_tokens_with_pad_against_513_columns():
    tokens = fit_tokens(["<pad>", *(f"▁w{i}" for i in range(511))], 513)
    assert (tokens.blank, tokens.alphabet.kind) == (512, "pieces")


def test_blank_outranks_pad_and_a_hyphen_stays_a_hyphen():
    assert fit_tokens(["<pad>", "a", "<blank>"], 3).blank == 2
    assert fit_tokens(["-", "a"], 3).alphabet.symbols == ("-", "a", "<blank>")


@pytest.mark.parametrize(
    "listed", [["<pad>", "|", "a", "1", "<s>", "</s>"], ["<pad>", "<s>", "</s>", "|", "a", "1"]]
)
def test_tokens_with_no_column(listed):
    assert fit_tokens(listed, 4).alphabet.symbols == EXPECTED


def test_columns_of_added_tokens():
    assert fit_tokens({"a": 0, "[PAD]": 1}, 4).alphabet.symbols == ("a", "<blank>", "<s>", "</s>")


@pytest.mark.parametrize("blank", [1, -2, "1", "%"])
def test_the_blank_can_be_named(blank):
    assert fit_tokens("a%b", 3, blank).blank == 1


def test_an_unlisted_blank_can_come_first():
    assert fit_tokens("ab", 3, 0).alphabet.symbols == ("<blank>", "a", "b")


@pytest.mark.parametrize(
    ("tokens", "columns", "message"),
    [
        ("abc", 9, "9 columns, but there are 3 tokens; give"),
        ("abc", 3, "--blank"),
        ("abcdef", 50, "transposed"),
        ([1, 2], 3, "list of strings"),
        ({"a": 0, "b": 0}, 2, "both have the id 0"),
        ({"a": 10**12}, 2, "limit"),
    ],
)
def test_a_misfit_is_explained(tokens, columns, message):
    with pytest.raises(LexchartError, match=message):
        fit_tokens(tokens, columns, frames=7)


@pytest.mark.parametrize(
    ("labels", "kind"),
    [
        ("A B C D E '", "letters"),
        ("a b c d e f g h i j k l æ ø å", "letters"),
        ("K AE1 T SIL", "phones"),
        ("k_B ae_I t_E".upper(), "phones"),
        ("k æ t ə t͡ʃ", "phones"),
        ("▁the ing s", "pieces"),
        ("the ##ing", "pieces"),
        ("▁ a b", "letters"),
        ("oh the cat ah", "words"),
    ],
)
def test_the_kind_of_labels_is_found(labels, kind):
    assert make_alphabet(labels.split()).kind == kind


@pytest.mark.parametrize(
    "content",
    [b"<blk>\n|\na\n1\n", b"<blk> 0\n 1\na 2\nb 3\n", b'{"<pad>": 0, "a": 3}', b'["a", "b", "c"]'],
)
def test_mutated_token_files(survives_mutation, saved, content):
    assert survives_mutation(content, lambda mutant: fit_tokens(read_tokens(saved(mutant)), 4))


def winning(*columns, width):
    return np.log(np.eye(width, dtype=np.float32)[list(columns)] * 0.99 + 0.001)


def test_an_unlisted_blank_is_first_if_that_column_keeps_winning():
    letters = list("helo")
    first = fit_matrix(letters, winning(0, 1, 0, 2, 0, 3, 0, 3, 4, 0, width=5))
    last = fit_matrix(letters, winning(4, 0, 4, 1, 4, 2, 4, 2, 3, 4, width=5))
    assert (first.blank, first.alphabet.symbols[1:]) == (0, tuple(letters))
    assert (last.blank, last.alphabet.symbols[:4]) == (4, tuple(letters))


@pytest.mark.parametrize(("columns", "after"), [(4, ()), (5, ("<wb>",))])
def test_a_blank_in_column_0_moves_the_listed_tokens_up(columns, after):
    assert fit_tokens(["-", "a", "b"], columns, 0).alphabet.symbols == ("<blank>", *"-ab", *after)


@pytest.mark.parametrize(
    "vocabulary", [{"▁a": 0, "b": 1}, [["▁a", -1.5], ["b", -2.0]]], ids=["BPE", "Unigram"]
)
def test_a_tokenizer_file_with_its_added_tokens(saved, vocabulary):
    added = [{"id": 2, "content": "<pad>", "special": True}]
    content = json.dumps({"added_tokens": added, "model": {"vocab": vocabulary, "merges": []}})
    tokens = fit_tokens(read_tokens(saved(content)), 3)
    assert (tokens.alphabet.symbols, tokens.blank) == (("▁a", "b", "<blank>"), 2)


def test_one_language_of_several_is_picked_by_name(saved):
    path = saved(json.dumps({"eng": {"<pad>": 0, "a": 1}, "fra": {"<pad>": 0, "é": 1}}))
    assert read_tokens(f"{path}:fra").symbols == ("<pad>", "é")
    with pytest.raises(LexchartError, match=r"several languages.*eng, fra"):
        read_tokens(path)
    with pytest.raises(LexchartError, match="no language 'deu'"):
        read_tokens(f"{path}:deu")


def test_labels_override_a_spelling_that_looks_like_ipa(saved):
    path = saved("<blk>\n|\nŋ\nɖ\nɔ\nɛ\na\n")
    assert fit_tokens(read_tokens(path), 7).alphabet.kind == "phones"
    assert fit_tokens(read_tokens(path, labels="letters"), 7).alphabet.kind == "letters"
