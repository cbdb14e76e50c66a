import json
from pathlib import Path

import numpy as np
import pytest
from praatio import textgrid

from tests.lattice.test_archives import binary

UNTIMED = "".join(f"u{n}\n0 1 the\n1 2 fish\n2\n\n" for n in range(3))


@pytest.fixture
def decode(cli, small):
    return lambda *arguments: cli("decode", *small, *arguments)


@pytest.mark.parametrize("format", ["ctm", "srt", "vtt", "textgrid"])
def test_times_that_are_made_up_are_said_to_be_so_once(decode, format):
    Path("in").write_text(UNTIMED)
    status, _, err = decode("in", "--format", format, "--output-dir", "out")
    assert (status, err.count("made up")) == (0, 1)
    assert decode("in").err == ""


def test_lines_of_phones_and_streams_have_no_times_either(cli, small):
    Path("line").write_text("K AE T\n")
    assert "made up" in cli("decode", *small[:2], "--phones", "line", "--format", "ctm").err
    for times, is_made_up in (("", True), (", 0, 0.5, 0.9", False)):
        Path("edges").write_text(f'{{"symbols": ["fish"]}}\n[0, 1, "fish"{times}]\n')
        assert (
            "made up" in cli("decode", *small[:2], "edges", "--format", "ctm").err
        ) == is_made_up


def test_a_textgrid_lasts_as_long_as_its_matrix(decode, say):
    spoken = say("fish")
    np.save("in.npy", np.concatenate([spoken, spoken[[-1] * 94]]))
    decode("in.npy", "--format", "textgrid", "-o", "out")
    assert textgrid.openTextgrid("out", False).maxTimestamp == 2


@pytest.mark.parametrize("header", [{}, {"symbols": ["a\tb", "c\n\nd\u2028e"]}])
@pytest.mark.parametrize(("format", "tabs"), [("text", 0), ("tsv", 1), ("nbest", 3), ("json", 0)])
def test_a_tab_or_a_line_break_in_a_word_breaks_no_row(decode, header, format, tabs):
    records = [{"labels": "words", **header}, [0, 1, "a\tb"], [1, 2, "c\n\nd\u2028e"]]
    Path("in").write_text("\n".join(map(json.dumps, records)))
    (row,) = decode("in", "--format", format).out.splitlines()
    assert row.count("\t") == tabs


@pytest.mark.parametrize("how", [["--manifest"], []])
def test_a_kaldi_script_file(decode, say, how):
    first = b"a " + binary(say("fish"))
    Path("x.ark").write_bytes(first + b"b " + binary(say("the dog")))
    Path("x.scp").write_text(f"second x.ark:{len(first) + 2}\nlost x.ark:4\nfirst x.ark:2\n")
    status, out, err = decode("--format", "tsv", *how, "x.scp")
    assert (status, out) == (1, "second\tthe dog\nfirst\tfish\n")
    assert "no utterance begins at 4" in err


def test_an_archive_is_not_written_over_through_its_script_file(decode, say):
    Path("x.ark").write_bytes(b"a " + binary(say("fish")))
    Path("x.scp").write_text("a x.ark:2\n")
    for how in (["--manifest"], []):
        assert "is one of the inputs" in decode(*how, "x.scp", "-o", "x.ark").err


def test_a_bad_stream_and_an_unreadable_kind_spare_the_utterances_after_them(cli):
    Path("words").write_text("cat\n")
    cli("build", "--words", "words", "-o", "letters")
    records = [{"name": "a", "symbols": ["cat"]}, [0, 1, "dog"]]
    records += [{"name": "b", "labels": "phones"}, [0, 1, "AH"], {"name": "c"}, [0, 1, "cat"]]
    Path("in").write_text("\n".join(map(json.dumps, records)))
    status, out, err = cli("decode", "--model", "letters", "--format", "tsv", "in")
    assert (status, out) == (1, "c\tcat\n")
    assert [line.split(": ")[1:3] for line in err.splitlines()] == [
        ["in", "a, line 2"],
        ["in", "b"],
    ]


def test_an_archive_holds_one_kind_of_scores(decode, say):
    np.savez("in.npz", a=say("fish"), b=np.exp(say("fish")))
    assert "b: these scores look like prob" in decode("in.npz").err


@pytest.mark.parametrize("separator", ["\t", ","])
def test_a_manifests_heading_gives_the_order_of_its_columns(decode, say, separator):
    np.save("in.npy", say("fish"))
    Path("list").write_text(
        "text,duration,path,ID\nhello,0.12,in.npy,one\n".replace(",", separator)
    )
    assert decode("--manifest", "list", "--format", "tsv") == (0, "one\tfish\n", "")


@pytest.mark.parametrize(
    ("key", "value"), [("duration", 0.1), ("offset", 1), ("channel", 0), ("duration", "long")]
)
def test_a_part_of_a_matrix_is_refused_by_name(decode, say, key, value):
    np.save("in.npy", say("the cat sees the dog"))
    Path("list").write_text(json.dumps({"path": "in.npy", key: value}))
    status, out, err = decode("--manifest", "list")
    assert (status, out) == (1, "") and key in err


def test_lattices_in_another_language_are_reported(decode):
    words = [f"{first}{second}ción" for first in "bcdfg" for second in "aeiou"]
    Path("in").write_text("".join(f"u{n}\n0 1 {word}\n1\n\n" for n, word in enumerate(words)))
    status, out, err = decode("in", "in")
    assert (status, out.split(), err.count("lacks many")) == (0, words * 2, 1)
    assert decode("in", "--lm-weight", 0).err == ""


def test_an_unlisted_blank_is_found_once_for_an_archive(cli, small, say):
    Path("tokens").write_text("\n".join(Path(small[3]).read_text().split()[1:]))
    np.savez("in.npz", short=say("dog")[[0, 2, 4]], long=say("the cat sees the dog"))
    assert cli("decode", *small[:2], "--tokens", "tokens", "in.npz").out.startswith("dog\nthe cat")
