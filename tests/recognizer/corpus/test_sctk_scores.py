"""`score` beside sclite, on seeded random transcripts."""

import random
import re
import subprocess
from pathlib import Path

import pytest

WORDS = ["a", "b", "C", "d", "(uh)", "[noise]", "and/or"]


def text(rng, alternations=0.0, depth=0):
    words = []
    for _ in range(rng.randint(bool(depth), 2 if depth else 9)):
        if rng.random() < alternations and depth < 2:
            choices = [text(rng, alternations, depth + 1) for _ in range(rng.randint(1, 2))]
            choices.insert(rng.randint(0, len(choices)), rng.choice(["@", "b"]))
            words.append("{ " + " / ".join(choices) + " }")
        else:
            words.append(rng.choice(WORDS[:-1] if depth else WORDS))
    return " ".join(words)


def trn(rng, alternations):
    return [f"{text(rng, alternations)} (s_{n})" for n in range(150)]


def stm(rng):
    for file, channel in ((file, channel) for file in ("f1", "f2", "f3") for channel in "AB"):
        for start in range(0, 24, 2):
            words = text(rng, 0.15) if rng.random() < 0.9 else "IGNORE_TIME_SEGMENT_IN_SCORING"
            label = rng.choice(["", "<o,f0,male> "])
            yield f"{file} {channel} 7 {start} {start + rng.randint(10, 20) / 10} {label}{words}"


def ctm(rng, words, alternations=0.0):
    for file, channel in ((file, channel) for file in ("f1", "f2", "f3") for channel in "AB"):
        for tenths in sorted(rng.sample(range(260), words)):
            timed = f"{file} {channel} {tenths / 10:g} {rng.choice([0, 0.1, 0.2])} "
            if rng.random() < alternations:
                untimed = f"{file} {channel} * * "
                yield from (f"{untimed}<ALT_BEGIN>", f"{timed}a", f"{untimed}<ALT>")
                yield from (f"{timed}b", f"{timed}d", f"{untimed}<ALT_END>")
            else:
                yield timed + rng.choice(WORDS)


CASES = {
    "trn": lambda rng: (trn(rng, 0), trn(rng, 0)),
    "trn with alternations": lambda rng: (trn(rng, 0.25), trn(rng, 0)),
    "trn with alternations in both": lambda rng: (trn(rng, 0.2), trn(rng, 0.2)),
    "stm": lambda rng: (stm(rng), ctm(rng, 60)),
    "stm with alternations in the ctm": lambda rng: (stm(rng), ctm(rng, 60, 0.1)),
    "ctm": lambda rng: (ctm(rng, 30), ctm(rng, 35)),
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("case", CASES)
def test_the_counts_are_sclites(cli, tool, case, seed):
    for name, rows in zip("rh", CASES[case](random.Random(seed)), strict=True):
        Path(name).write_text(";; a comment\n" + "\n".join(rows) + "\n")
    form = case[:3]
    files = ["-r", "r", form, "-h", "h", *(["trn", "-i", "spu_id"] if form == "trn" else ["ctm"])]
    command = [tool("sctk"), "sclite", *files, "-o", "rsum", "stdout"]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    _, words, _, *edits, total = re.findall(r"\d+", re.search(r"\| Sum .*", report)[0])[:7]
    summary = "({} of {} words: {} substituted, {} deleted, {} inserted)\n"
    assert cli("score", "r", "h").out.endswith(summary.format(total, words, *edits))


def score(cli, right, heard, *options):
    Path("r").write_text(right)
    Path("h").write_text(heard)
    return cli("score", "r", "h", *options)


def test_an_stm_takes_the_words_that_decode_writes(cli):
    right = "talk A ann 0 1.5 { good / fine } day\ntalk A bob 2 3 <o> bye\n"
    timed = "talk 1 0.100 0.400 fine 0.9\ntalk 1 0.500 0.300 day 0.9\ntalk 1 2.000 0.5 buy 0.9\n"
    assert score(cli, right, timed, "--details").out.startswith("talk 2.00\t[bye -> buy]\nWER 33.")
    assert score(cli, right, "talk\tfine day buy\n").out.startswith("WER 33.33%")


def test_two_channels_of_a_ctm_are_not_run_together(cli):
    heard = "call A 0 1 one\ncall B 0.5 1 two\ncall A 2 1 three\n"
    assert score(cli, "call-A\tone three\ncall-B\ttwo\n", heard).out.startswith("WER 0.00%")


@pytest.mark.parametrize(
    ("right", "heard", "message"),
    [
        ("a { b / c (u_1)\n", "a (u_1)\n", "u_1: an alternation has no closing"),
        ("a { b / } (u_1)\n", "a (u_1)\n", "write @ for no word"),
        ("a (u_1)\nb\nc (u_3)\n", "a (u_1)\n", "r: line 2: this row has no (name)"),
        ("f\ta b\n", "f 1 0.0 1 a\nf 1 1.0 b\nf 1 2.0 1 c\n", "h: line 2: this is no row of CTM"),
        ("f 1 0.0 1.0 a\n", "f 1 ann 0.0 1.0 a\n", "h: an STM holds transcripts"),
        ("f 1 x 0.0 1.0 ignore_time_segment_in_scoring\n", "f\ta\n", "--format ctm"),
        ("a (uh) (u_1)\n", "a (u_1)\n", "as in sclite without -D"),
    ],
)
def test_what_cannot_be_counted_alike_is_named(cli, right, heard, message):
    assert message in score(cli, right, heard).err
