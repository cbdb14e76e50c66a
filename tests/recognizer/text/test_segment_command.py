import json
import subprocess
import sys

import pytest

from recognizer.text import Segmenter
from scripts.bench.text.scoring import lines_right, mistyped, read_answers, unspaced, word_f1

COMMAND = [sys.executable, "-m", "recognizer.cli", "segment"]


def test_a_pipe_gives_words_before_the_line_ends():
    with subprocess.Popen(COMMAND, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write("itwasthebestoftimesitwastheworstoftimesinthecafé".encode()[:-1])
        process.stdin.flush()
        early = process.stdout.read(24)
        process.stdin.write(b"\xa9\r\nhelloworld")
        process.stdin.close()
        late = process.stdout.read()
    assert early == b"it was the best of times"
    assert late.decode() == " it was the worst of times in the café\r\nhello world"


def test_json_with_alternatives_and_users_words(lexchart, tmp_path):
    (tmp_path / "add.txt").write_text("brainflow\n")
    (tmp_path / "block.txt").write_text("ironman\n")
    (tmp_path / "in.txt").write_text("therapistfinder\n\nironmanusesbrainflow\n", "utf-16")
    options = "--format json --nbest 2 --add-words add.txt --block-words block.txt in.txt"
    done = lexchart("segment", *options.split(), cwd=tmp_path)
    first, blank, last = map(json.loads, done.stdout.splitlines())
    assert [each["text"] for each in first["alternatives"]] == [
        "therapist finder",
        "the rapist finder",
    ]
    assert (blank["text"], blank["words"]) == ("", [])
    assert last["text"] == "iron man uses brainflow"
    uses = last["words"][2]
    assert (uses["line"], uses["start"], uses["end"]) == (3, 7, 11)
    assert [morph["form"] for morph in uses["morphs"]] == ["use", "s"]


def test_a_table_with_corrections_from_another_encoding(lexchart, tmp_path):
    (tmp_path / "in.txt").write_text("Привет\nthegovernmnet\n", "cp1251")
    options = "--format tsv --typos --encoding cp1251 in.txt"
    done = lexchart("segment", *options.split(), cwd=tmp_path)
    assert [row.split("\t")[:5] for row in done.stdout.splitlines()] == [
        ["1", "0", "6", "Привет", "Привет"],
        ["2", "0", "3", "the", "the"],
        ["2", "3", "13", "governmnet", "government"],
    ]


def test_a_line_too_long_for_alternatives_is_named(lexchart):
    done = lexchart("segment", "--nbest", 2, input="helloworld\n" + "a" * 20_000)
    assert done.stdout.splitlines()[0].split("\t")[::3] == ["1", "hello world"]
    assert done.returncode == 1 and "standard input: line 2" in done.stderr


@pytest.mark.parametrize(
    ("name", "measure", "least"),
    [
        ("en-web", word_f1, 97.7),
        ("en-news", word_f1, 98.5),
        ("en-news-raw", word_f1, 97.5),
        ("nl", word_f1, 96),
        ("hashtags", lines_right, 85),
        ("domains", lines_right, 71),
    ],
)
def test_accuracy(shared, name, measure, least):
    answers = read_answers(shared / "text" / f"{name}.txt")
    output = Segmenter("nl" if name == "nl" else "en").segment("\n".join(unspaced(answers)))
    assert measure(answers, output.split("\n")) >= least


def test_accuracy_with_typos(shared, tolerant):
    answers = mistyped(read_answers(shared / "text" / "en-news.txt"), ["wrong"])
    assert word_f1(answers, tolerant.segment("\n".join(unspaced(answers))).split("\n")) >= 93
