import random
from pathlib import Path

import jiwer
import pytest

from recognizer.corpus.scoring import count_errors

RIGHT = {"u1": "the cat sat down", "u2": "hello", "u3": "a dog"}
HEARD = {"u1": "the hat sat", "u2": "", "u3": "a big dog"}
SUMMARY = "WER 57.14% (4 of 7 words: 1 substituted, 2 deleted, 1 inserted)\n"
LAYOUTS = {
    "tsv": "{name}\t{words}\n",
    "kaldi": "{name} {words}\n",
    "trn": "<s> {words} !SENT_END ({name})\n",
    "csv": '{name},"{words}"\n',
    "json": '{{"name": "{name}", "text": "{words}"}}\n',
    "nemo": '{{"audio_filepath": "clips/{name}.wav", "text": "{words}"}}\n',
    "lines": "{words}\n",
}


def save(path, rows, layout="tsv"):
    Path(path).write_text("".join(LAYOUTS[layout].format(name=n, words=w) for n, w in rows.items()))
    return path


@pytest.mark.parametrize("heard", ["tsv", "kaldi", "trn", "json"])
@pytest.mark.parametrize("right", ["tsv", "kaldi", "trn", "csv", "nemo"])
def test_named_rows_match_in_any_order_and_case(cli, right, heard):
    shuffled = {name: HEARD[name].upper() for name in reversed(HEARD)}
    assert cli("score", save("r", RIGHT, right), save("h", shuffled, heard)) == (0, SUMMARY, "")


@pytest.mark.parametrize("right", LAYOUTS)
def test_plain_lines_match_in_order(cli, right):
    assert cli("score", save("r", RIGHT, right), save("h", HEARD, "lines")).out == SUMMARY


def test_a_ctm_is_scored_in_order_of_time(cli):
    rows = [
        f"{name} 1 {4.5 * place:.2f} 0.30 {word} 0.9\n"
        for name, words in HEARD.items()
        for place, word in enumerate(words.split())
    ]
    Path("h").write_text(";; a comment\n" + "".join(reversed(rows)))
    assert cli("score", save("r", RIGHT), "h").out == SUMMARY


def test_a_json_row_without_text_is_named(cli):
    Path("h").write_text('{"name": "u1", "text": ""}\n{"name": "u2"}\n')
    assert "h: line 2: expected a JSON object" in cli("score", save("r", RIGHT), "h").err


def test_details_and_characters(cli):
    files = save("r", RIGHT), save("h", HEARD)
    assert cli("score", "--details", *files).out.splitlines()[:3] == [
        "u1\tthe [cat -> hat] sat [down ->]",
        "u2\t[hello ->]",
        "u3\ta [-> big] dog",
    ]
    rate = jiwer.cer(list(RIGHT.values()), list(HEARD.values()))
    assert cli("score", "--characters", *files).out.startswith(f"CER {rate:.2%}")


def test_utterances_on_one_side_only_are_reported(cli):
    files = save("r", RIGHT), save("h", {"u3": "a dog", "u9": "more"})
    _, out, err = cli("score", *files)
    assert out.startswith("WER 71.43%") and "u9" in err and "u1, u2" in err
    assert cli("score", "--only-decoded", *files).out.startswith("WER 0.00% (0 of 2 ")


@pytest.mark.parametrize(
    ("right", "heard", "message"),
    [
        ("a\tone\na\ttwo\n", "a\tone\n", "r: line 2: 'a' comes twice"),
        ("a\tone\n", "b\tone\n", "no name is in both"),
        ("one\ntwo\n", "one\n", "1 lines against 2"),
        ("a\tanna\tone\n", "a\tone\n", "r: line 1: more than two columns"),
        ("", "", "no words to score against"),
    ],
)
def test_a_mistake_is_named(cli, right, heard, message):
    Path("r").write_text(right)
    Path("h").write_text(heard)
    assert message in cli("score", "r", "h").err


def test_the_rate_is_jiwers():
    rng = random.Random(0)
    right, heard = ([rng.choices("abcd", k=rng.randint(1, 12)) for _ in range(200)] for _ in "12")
    expected = jiwer.wer([*map(" ".join, right)], [*map(" ".join, heard)])
    assert count_errors(zip(right, heard, strict=True)).rate == pytest.approx(expected)


def test_a_manifest_of_results_is_scored_by_its_predictions(cli):
    row = '{{"audio_filepath": "{}.wav", "text": "{}", "pred_text": "{}"}}\n'
    Path("both").write_text("".join(row.format(n, RIGHT[n], HEARD[n]) for n in RIGHT))
    assert cli("score", "both", "both").out == SUMMARY
    Path("h").write_text(row.format("u1", "a", "b") + '{"id": "u2", "text": "hello"}')
    assert 'line 2: expected a JSON object with "pred_text"' in cli("score", "both", "h").err


def test_a_heading_gives_the_order_of_the_columns(cli):
    rows = "".join(f"{words}\tann\tclips/{name}.mp3\n" for name, words in RIGHT.items())
    Path("r").write_text("Sentence\tspeaker\tpath\n" + rows)
    assert cli("score", "r", save("h", HEARD)) == (0, SUMMARY, "")


def test_master_label_files(cli):
    def mlf(rows, label):
        labels = {name: "".join(map(label.format, words.split())) for name, words in rows.items()}
        return "#!MLF!#\n" + "".join(f'"*/{name}.lab"\n{own}.\n' for name, own in labels.items())

    Path("r").write_text(mlf(RIGHT, "{}\n"))
    Path("h").write_text(mlf(HEARD, "0 3000000 {} -210.5\n"))
    assert cli("score", "r", "h").out == SUMMARY
    Path("h").write_text(mlf(HEARD, "0 3000000 k -210.5 {}\n"))
    assert "h: line 3: an MLF is read with one level" in cli("score", "r", "h").err
