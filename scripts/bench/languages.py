"""Measure languages other than English: models built from a small text, and those built in.

python -m scripts.bench.languages [built] [builtin] [noisy] [--errors]
"""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein

from lattice.compiled import Array
from recognizer import Recognizer, Segmenter
from scripts.bench.text.scoring import read_answers, unspaced, word_f1
from scripts.common import DATA, chosen, print_table

BUILT_IN = ("de", "es", "fr", "nl", "cs", "zh")
DOUBTFUL, MISTAKEN = 0.2, 0.3
"""The share of noisy letters that get a rival, and the share of those that lose to it."""


class Bench:
    def __init__(self, data: Path, scratch: Path, shows_errors: bool) -> None:
        self.data, self._scratch, self._shows_errors = data, scratch, shows_errors
        self.seconds: dict[Path, float] = {}

    def made(self, name: str, *command: str | Path) -> Path:
        """The model that a command makes. It is run once, and its processor time is kept."""
        path = self._scratch / name
        if path not in self.seconds:
            before = os.times().children_user + os.times().children_system
            whole = [sys.executable, "-m", "recognizer.cli", *map(str, command), "-o", str(path)]
            subprocess.run(whole, check=True, capture_output=True)
            self.seconds[path] = os.times().children_user + os.times().children_system - before
        return path

    def morphology(self, language: str) -> Path:
        if language == "cs":
            return self.made("ces.model", "train", self.data / "morphology" / "ces.train.tsv")
        stem = self.data / "grammars" / "kyrgyz" / "kir"
        return self.made("compiled", "compile", f"{stem}.lexc", "--rules", f"{stem}.twol")

    def built(self, language: str, with_morphology: bool) -> Path:
        more = ("--morphology", self.morphology(language)) if with_morphology else ()
        text = self.data / "text" / f"{language}.train.txt"
        return self.made(f"{language}-{with_morphology}", "build", "--text", text, *more)

    def scores(self, language: str, *models: str | Path) -> list[str]:
        """Word F1 of the text as it is given, and then of each model."""
        answers = read_answers(self.data / "text" / f"{language}.txt")
        given = unspaced(answers)
        results = [Segmenter(model).segment("\n".join(given)).split("\n") for model in models]
        if self._shows_errors:
            for (right, *_), found in zip(answers, results[-1], strict=True):
                print(*_differences(right, found), sep="", end="")
        return [f"{word_f1(answers, lines):.2f}" for lines in (given, *results)]


def _differences(right: str, found: str) -> Iterator[str]:
    sides = [
        dict(zip(accumulate(map(len, s.split())), s.split(), strict=True)) for s in (right, found)
    ]
    start = 0
    for end in sorted(sides[0].keys() & sides[1].keys()):
        wanted, given = (
            " ".join(w for at, w in side.items() if start < at <= end) for side in sides
        )
        if wanted != given:
            yield f"{wanted}\t{given}\n"
        start = end


def built(bench: Bench) -> None:
    """Word F1 in %, with a model built from the language's training text."""
    rows = []
    for language in "ky", "cs":
        morphology = bench.morphology(language)
        plain, joined = bench.built(language, False), bench.built(language, True)
        seconds = [f"{bench.seconds[path]:.0f}" for path in (morphology, joined)]
        rows.append([language, *bench.scores(language, plain, joined), *seconds])
    header = "as given", "--text", "and --morphology", "compile or train, s", "build, s"
    print_table(["text", *header], rows)


def builtin(bench: Bench) -> None:
    """Word F1 in %, with `--model` and the name of the language."""
    rows = [[language, *bench.scores(language, language)] for language in BUILT_IN]
    print_table(["text", "as given", "lexchart"], rows)


def noisy_letters(line: str, tokens: list[str], chance: np.random.Generator) -> Array:
    """Probabilities as from a CTC model: a frame for each character, and a blank after it."""
    frames = np.full((2 * len(line), len(tokens)), 1e-5)
    frames[1::2, 0] = 1.0
    for frame, character in zip(frames[::2], line, strict=True):
        doubt = 0.0
        if chance.random() < DOUBTFUL:
            doubt = (
                chance.uniform(0.5, 0.9) if chance.random() < MISTAKEN else chance.uniform(0, 0.5)
            )
        frame[tokens.index(character)] += 1 - doubt
        frame[chance.integers(len(tokens))] += doubt
    shares: Array = frames / frames.sum(axis=1, keepdims=True)
    return shares


def noisy(bench: Bench) -> None:
    """Word error rate in % of `decode`, on the texts as letters, with made-up doubts or none."""
    rows = []
    for language in "ky", "cs":
        lines = [right for right, *_ in read_answers(bench.data / "text" / f"{language}.txt")]
        tokens, chance = ["<blank>", *sorted(set("".join(lines)))], np.random.default_rng(1)
        doubted = [noisy_letters(line, tokens, chance) for line in lines]
        sure = [np.eye(len(tokens))[[n for c in s for n in (tokens.index(c), 0)]] for s in lines]
        recognizers = [Recognizer(bench.built(language, each)) for each in (False, True)]
        for name, matrices in (
            ("noisy", doubted),
            ("sure", [0.999 * m + 1e-3 / len(tokens) for m in sure]),
        ):
            results = [["".join(tokens[n] for n in m.argmax(axis=1) if n) for m in matrices]]
            results += [[r.decode(m, tokens).text for m in matrices] for r in recognizers]
            rows.append([f"{language}, {name}", *(_error_rate(lines, each) for each in results)])
    print_table(["letters", "best path", "--text", "and --morphology"], rows)


def _error_rate(right: list[str], found: list[str]) -> str:
    pairs = [(a.split(), b.split()) for a, b in zip(right, found, strict=True)]
    errors = sum(Levenshtein.distance(*pair) for pair in pairs)
    return f"{100 * errors / sum(len(words) for words, _ in pairs):.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="all if none")
    parser.add_argument("--data", type=Path, default=DATA)
    parser.add_argument("--errors", action="store_true", help="list what is spaced wrongly")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.data, Path(scratch), arguments.errors)
        for part in chosen((built, builtin, noisy), arguments.parts):
            part(bench)


if __name__ == "__main__":
    main()
