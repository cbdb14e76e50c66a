import json
import os
import sys
from pathlib import Path

import numpy as np
import pytest

from recognizer.output import FORMATS

SENTENCE = "the cat sees the dog"


@pytest.fixture
def decode(cli, small, say):
    np.save("one.npy", say(SENTENCE))
    return lambda *arguments: cli("decode", *small, *arguments)


def test_real_speech_with_the_english_model(cli, samples):
    outcome = cli("decode", "--profile", "hama", "--format", "tsv", samples / "speech.npy")
    assert outcome.out == (samples / "transcripts.tsv").read_text()


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_has_the_words(decode, format):
    status, out, err = decode("--format", format, "one.npy")
    assert (status, err) == (0, "")
    assert all(word in out for word in SENTENCE.split())


@pytest.mark.parametrize("where", [[], ["-o", "out"]])
def test_an_archive_is_not_run_together_in_a_format_for_one_utterance(decode, say, where):
    np.savez("two.npz", say("cat"), say("dog"))
    assert decode("--format", "textgrid", "one.npy", *where).status == 0
    status, _, err = decode("--format", "textgrid", "two.npz", *where)
    assert status == 1 and "give --output-dir" in err


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_file_name_that_is_not_utf8(decode):
    path = Path("one.npy").rename(os.fsdecode(b"caf\xe9.npy"))
    assert decode("--format", "tsv", path).out == f"caf\\xe9\t{SENTENCE}\n"


def test_text_tsv_and_json_agree(decode):
    assert decode("one.npy").out == f"{SENTENCE}\n"
    assert decode("--format", "tsv", "one.npy").out == f"one\t{SENTENCE}\n"
    found = json.loads(decode("--format", "json", "--nbest", 2, "one.npy").out)
    assert found["text"] == found["alternatives"][0]["text"] == SENTENCE
    assert len(found["alternatives"]) == 2


def test_the_frame_length_sets_the_times(decode):
    usual, slow = (
        json.loads(decode("--format", "json", "--frame-seconds", seconds, "one.npy").out)["words"]
        for seconds in (0.02, 0.04)
    )
    assert slow[-1]["start"] == pytest.approx(2 * usual[-1]["start"])


def test_a_bad_matrix_in_an_archive_spares_the_others(decode, say):
    np.savez("all.npz", a=say("fish"), b=say("fish") * np.nan, c=say("the dog"))
    status, out, err = decode("--format", "tsv", "all.npz")
    assert (status, out) == (1, "a\tfish\nc\tthe dog\n")
    assert err.startswith("lexchart: all.npz: b, frame")


def test_streamed_edges_keep_the_words_before_a_fault(decode):
    phones = ["DH", "AH", "K", "AE", "T", "F", "IH", "SH"] * 20
    records = [{"symbols": sorted(set(phones))}, *([n, n + 1, p, 0] for n, p in enumerate(phones))]
    lines = "".join(f"{json.dumps(record)}\n" for record in records)
    Path("good.jsonl").write_text(lines)
    Path("cut.jsonl").write_text(lines + "[160, 1")
    whole = decode("good.jsonl").out
    assert whole.split() == ["the", "cat", "fish"] * 20
    status, out, err = decode("cut.jsonl", "one.npy")
    assert status == 1 and "cut.jsonl" in err
    *cut, last = out.splitlines()
    assert last == SENTENCE and whole.startswith("".join(cut))


def test_phone_lines_stay_in_step(lexchart, small):
    done = lexchart("decode", *small[:2], "--phones", input="DH AH0 K AE1 T\n\nK Q9\nf ɪ ʃ\n")
    assert (done.returncode, done.stdout) == (1, "the cat\n\n\nfish\n")
    assert done.stderr.startswith("lexchart: standard input: line 3: 'Q9'")


def test_an_empty_file_gives_an_empty_line(decode):
    Path("empty").touch()
    assert decode("empty") == (0, "\n", "")


def test_an_utterance_of_no_frames_suits_any_profile(cli):
    np.save("none.npy", np.zeros((0, 191), np.float32))
    assert cli("decode", "--profile", "hama", "none.npy") == (0, "\n", "")


def test_users_words_come_from_files(decode, say):
    np.save("two.npy", say("dog fish cat fish dog fish"))
    Path("add").write_text("# ours\ncatfish\tK AE T F IH SH\nDogfish D AO G F IH SH\n")
    Path("boost").write_text("catfish\t20\nDogfish\t20,5\nthe cat seas\t20\n")
    Path("block").write_text("sees\n")
    heard = decode("--add-words", "add", "--boost-words", "boost", "two.npy", "one.npy").out
    assert heard == "Dogfish catfish Dogfish\nthe cat seas the dog\n"
    assert decode("--block-words", "block", "one.npy").out == "the cat seas the dog\n"


@pytest.mark.parametrize("option", ["--block-words", "--manifest"])
def test_results_are_not_written_over_a_file_that_an_option_names(decode, option):
    Path("list").write_text("one.npy\n")
    assert "list: is one of the inputs" in decode("one.npy", option, "list", "-o", "list").err
    assert Path("list").read_text() == "one.npy\n"


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_bad_row_of_words_is_named_once_and_the_others_count(decode, jobs):
    Path("boost").write_text("cat\tmuch\ndog\t5\t5\nthe cat seas\t20\n")
    status, out, err = decode("--boost-words", "boost", "--jobs", jobs, *["one.npy"] * 3)
    assert (status, out) == (0, "the cat seas the dog\n" * 3)
    assert [line.split(": ")[1:3] for line in err.splitlines()] == [
        ["boost", "line 1"],
        ["boost", "line 2"],
    ]


def test_a_file_of_words_with_no_good_row_ends_the_run(decode):
    Path("boost").write_text("cat\t99\ndog\t-1\n")
    status, out, err = decode("--boost-words", "boost", "one.npy")
    assert (status, out) == (1, "")
    assert err.startswith("lexchart: boost: line 1: a boost is above 0")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--format", "xml"], "--format takes text, tsv"),
        (["--without", "pcfg,grammar"], "not 'grammar'"),
        (["--beam", 0], "beam must be above 0"),
        (["--nbest", 3], "--nbest goes with"),
        (["--format", "srt", "one.npy"], "give --output-dir"),
        (["--model", "missing"], "missing: no such model"),
        (["-o", "one.npy"], "is one of the inputs"),
        (["-o", "nowhere/out"], "its folder does not exist"),
        (["--kind", "prob"], "one.npy"),
    ],
)
def test_a_mistake_is_named(decode, arguments, message):
    status, out, err = decode(*arguments, "one.npy")
    assert (status, out) == (1, "")
    assert message in err
