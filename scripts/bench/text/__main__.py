"""Measure `lexchart segment` beside instant-segment, wordsegment and wordninja-enhanced."""

import argparse
import os
import random
import statistics
import string
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from recognizer import Segmenter
from scripts.bench.peers import splitters
from scripts.bench.text.scoring import (
    Answers,
    lines_right,
    mistyped,
    read_answers,
    unspaced,
    word_f1,
)
from scripts.bench.text.spacing import (
    RIGHT,
    Respacer,
    damage_rows,
    hyphenated,
    read_right,
    repair_rows,
)
from scripts.common import DATA, chosen, print_table

COMMAND = (sys.executable, "-m", "recognizer.cli")
SLOW_PEER = "wordsegment (every tenth line)"  # all of them would take it five minutes
PEERS = {
    "instant-segment": cache(splitters.instant_segment),
    SLOW_PEER: cache(splitters.wordsegment),
    "wordninja-enhanced": cache(splitters.wordninja),
}
SPEED_CHARACTERS = 2_000_000
# A process's peak memory starts from its parent's, so a small one starts the command.
_LAUNCHER = """import os, subprocess, sys
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:]).pid, 0)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss, file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))"""


class Run(NamedTuple):
    output: Path
    seconds: float  # of processor time
    megabytes: float  # at the peak


class Bench(NamedTuple):
    texts: Path
    scratch: Path
    rounds: int
    sizes: list[int]

    def answers(self, name: str) -> Answers:
        return read_answers(self.texts / f"{name}.txt")

    def run(self, text: str, *options: str) -> Run:
        source, output = self.scratch / "input.txt", self.scratch / "output.txt"
        source.write_text(text, "utf-8")
        command = [sys.executable, "-c", _LAUNCHER, *COMMAND, "segment", *options, str(source)]
        with output.open("wb") as out:
            done = subprocess.run(command, stdout=out, stderr=subprocess.PIPE, text=True)
        if done.returncode:
            sys.exit(done.stderr)
        seconds, peak = done.stderr.split()[-2:]
        return Run(
            output, float(seconds), int(peak) / (2**20 if sys.platform == "darwin" else 1024)
        )

    def lines(self, lines: list[str], *options: str) -> list[str]:
        text = "".join(f"{line}\n" for line in lines)
        return self.run(text, *options).output.read_text("utf-8").splitlines()

    def segment(self, answers: Answers, *options: str) -> list[str]:
        return self.lines(unspaced(answers), *options)

    def respacer(self, *options: str) -> Respacer:
        return lambda lines: self.lines(lines, *options)

    def start_up(self) -> float:
        return statistics.median(self.run("hello\n").seconds for _ in range(3))


def _peer_score(peer: str, answers: Answers, measure: Callable[[Answers, list[str]], float]) -> str:
    taken = answers[::10] if peer == SLOW_PEER else answers
    return f"{measure(taken, list(map(PEERS[peer](), unspaced(taken)))):.2f}"


def accuracy(bench: Bench) -> None:
    """Word F1 in %; for hashtags and domains, whole lines right. A dash: not for that text."""
    rows = []
    for name in "en-web", "en-news", "en-news-raw", "hashtags", "domains", "nl":
        answers = bench.answers(name)
        measure = lines_right if name in ("hashtags", "domains") else word_f1
        own = bench.segment(answers, "--model", "nl" if name == "nl" else "en")
        row = [name, f"{measure(answers, own):.2f}"]
        for peer in PEERS:
            takes = name != "nl" and (name != "en-news-raw" or peer == "wordninja-enhanced")
            row.append(_peer_score(peer, answers, measure) if takes else "-")
        rows.append(row)
    print_table(["text", "lexchart", *PEERS], rows)


def spaced(bench: Bench) -> None:
    """Words in 1,000 of right text that are damaged; then spacing F / lines right, in %."""
    header = ["doing nothing", "segment", "segment --repair"]
    respacers: list[Respacer] = [list, bench.respacer(), bench.respacer("--repair")]
    print_table(["right text", *header], damage_rows(bench.texts.parent, respacers))
    print_table(["broken text", *header], repair_rows(bench.texts.parent, respacers))


def hyphens(bench: Bench) -> None:
    """Words that come out right, in %, when a line end and a hyphen have broken them."""
    segmenter, rows = Segmenter(dehyphenate=True), []
    for name in RIGHT:
        given, right = zip(*hyphenated(read_right(bench.texts.parent, name)), strict=True)
        outputs = given, [text.replace("-\n", "") for text in given], segmenter.segment_all(given)
        rows.append([name, *(f"{lines_right([[r] for r in right], o):.1f}" for o in outputs)])
    print_table(["text", "doing nothing", "always joining", "--dehyphenate"], rows)


def typos(bench: Bench) -> None:
    """Word F1 in % on en-news, with 2% of its letters mistyped."""
    rows = []
    for kinds in ["wrong"], ["wrong", "extra", "missing", "swapped"]:
        answers = mistyped(bench.answers("en-news"), kinds)
        results = [bench.segment(answers, "--typos"), bench.segment(answers)]
        scores = [f"{word_f1(answers, lines):.2f}" for lines in results]
        rows.append([", ".join(kinds), *scores, *(_peer_score(p, answers, word_f1) for p in PEERS)])
    print_table(["letters", "lexchart --typos", "lexchart", *PEERS], rows)


def chinese(bench: Bench) -> None:
    """Word F1 in % on every fifth line of zh.txt, with a model built from the other lines."""
    answers = bench.answers("zh")
    held_out, lines = answers[::5], [each[0] for n, each in enumerate(answers) if n % 5]
    sources = {"--text": lines, "--words": sorted({w for line in lines for w in line.split()})}
    apart = [" ".join(line) for line in unspaced(held_out)]
    rows = [["each character a word", f"{word_f1(held_out, apart):.2f}"]]
    for option, content in sources.items():
        source, model = bench.scratch / "zh.txt", bench.scratch / "zh.lexchart"
        source.write_text("\n".join(content), "utf-8")
        build = [*COMMAND, "build", option, str(source), "-o", str(model)]
        subprocess.run(build, check=True, capture_output=True)
        score = word_f1(held_out, bench.segment(held_out, "--model", str(model)))
        rows.append([f"lexchart build {option}", f"{score:.2f}"])
    print_table(["model", "F1"], rows)


def speed(bench: Bench) -> None:
    """Millions of characters a second, start-up aside: medians of paired runs, by CPU time."""
    prose = unspaced(bench.answers("en-novel") + bench.answers("en-web.train"))
    texts = {
        "sentences": "\n".join(prose) + "\n",
        "one unbroken line": "".join(prose),
        "domain names": "\n".join(unspaced(bench.answers("domains.train"))) + "\n",
    }
    split, start_up, rows = PEERS["instant-segment"](), bench.start_up(), []
    for name, once in texts.items():
        text, pairs = once * round(SPEED_CHARACTERS / len(once)), []
        for _ in range(bench.rounds):
            began = time.process_time()
            "\n".join(map(split, text.splitlines()))
            pairs.append((time.process_time() - began, bench.run(text).seconds - start_up))
        peer, own = (len(text) / statistics.median(side) / 1e6 for side in zip(*pairs, strict=True))
        ratio = statistics.median(theirs / ours for theirs, ours in pairs)
        rows.append([name, f"{own:.2f}", f"{peer:.2f}", f"{ratio:.2f}"])
    print_table(["input", "lexchart", "instant-segment", "ratio"], rows)
    print(f"Start-up takes {start_up:.2f} s.\n")


def calls(bench: Bench) -> None:
    """Microseconds for each short string, from Python: medians of paired runs, by CPU time."""
    names, segmenter = unspaced(bench.answers("domains.train")), Segmenter()
    split, rows = PEERS["instant-segment"](), []
    ways: dict[str, Callable[[], object]] = {
        "a call for each domain name": lambda: list(map(segmenter.segment, names)),
        "segment_all": lambda: segmenter.segment_all(names),
    }
    for name, way in ways.items():
        way()
        pairs = [
            (_seconds(way), _seconds(lambda: list(map(split, names)))) for _ in range(bench.rounds)
        ]
        own, peer = (
            1e6 * statistics.median(side) / len(names) for side in zip(*pairs, strict=True)
        )
        ratio = statistics.median(ours / theirs for ours, theirs in pairs)
        rows.append([name, f"{own:.1f}", f"{peer:.1f}", f"{ratio:.2f}"])
    print_table(["way", "lexchart", "instant-segment", "times as long"], rows)


def _seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def scale(bench: Bench) -> None:
    """One line without an end: seconds for each MB, start-up aside, and peak memory in MB."""
    million = 10**6
    kinds = {
        "prose": "".join(unspaced(bench.answers("en-novel") + bench.answers("en-web.train"))),
        "random letters": "".join(random.Random(1).choices(string.ascii_lowercase, k=million)),
        "one letter": "a" * million,
    }
    start_up, rows = bench.start_up(), []
    for name, text in kinds.items():
        for size in bench.sizes:
            run = bench.run((text * (size + 1))[: size * million])
            rows.append(
                [name, size, f"{(run.seconds - start_up) / size:.2f}", round(run.megabytes)]
            )
    print_table(["input", "MB", "seconds a MB", "memory"], rows)


PARTS = accuracy, spaced, hyphens, typos, chinese, speed, calls, scale


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", help=f"any of {', '.join(p.__name__ for p in PARTS)}; all if none"
    )
    parser.add_argument("--data", type=Path, default=DATA)
    parser.add_argument("--rounds", type=int, default=3, help="of paired runs")
    parser.add_argument("--sizes", type=int, nargs="+", default=[1, 10], help="in MB, for scale")
    arguments = parser.parse_args()
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.data / "text", Path(scratch), arguments.rounds, arguments.sizes)
        bench.run("hello\n")  # the first use builds the model
        for part in chosen(PARTS, arguments.parts):
            part(bench)


if __name__ == "__main__":
    main()
