"""Other people's grammars: their pairs in both directions, compile times, and look-up speed.

    python -m scripts.bench.grammars [--data FOLDER]

The look-up peer is foma's flookup, on the same grammar as HFST compiles it.
"""

import argparse
import random
import re
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from lexicon.model import load_model
from lexicon.morphology.lexc.lookup import Grammar
from lexicon.rules.relation import MARK
from lexicon.rules.transducer import START, Transducer
from scripts.common import DATA, print_table

LEXCHART = [sys.executable, "-m", "recognizer.cli"]
SAMPLE = 50_000
REPEATS = 10  # So that the look-ups outweigh the noise in start-up.
BATCH = 4096
ROUNDS = 3


class Case(NamedTuple):
    lexc: Path
    rules: Path | None
    pairs: Path


def cases(data: Path) -> dict[str, Case]:
    foma, course, apertium = (
        data / "grammars" / name for name in ("foma-tutorial", "hfst-course", "apertium")
    )
    found = {
        "english": Case(
            foma / "english.lexc", foma / "english.foma", foma / "english.published-pairs.tsv"
        ),
        "flags": Case(foma / "flags.lexc", None, foma / "flags.foma-pairs.tsv"),
    }
    for lexc in sorted(course.glob("*.lexc")):
        found[lexc.stem] = Case(
            lexc, lexc.with_suffix(".twolc"), lexc.with_suffix(".hfst-pairs.txt")
        )
    return found | {
        "gagauz": Case(apertium / "gag.lexc", apertium / "gag.twol", apertium / "gag.pairs.tsv")
    }


def read_pairs(path: Path) -> set[tuple[str, str]]:
    """HFST writes a pair with a colon, and writes equal sides once."""
    separator = "\t" if path.suffix == ".tsv" else ":"
    rows = [line.split(separator) for line in path.read_text("utf-8").splitlines() if line]
    return {(row[0], row[-1]) for row in rows}


def agreement(grammar: Grammar, pairs: set[tuple[str, str]]) -> tuple[int, int, int]:
    """How many pairs are generated, how many are analysed, and how many others are generated."""
    analyses, words = (sorted(set(side)) for side in zip(*pairs, strict=True))
    down = zip(analyses, grammar.generate_all(analyses), strict=True)
    up = zip(words, grammar.analyze_all(words), strict=True)
    generated = {(analysis, word) for analysis, found in down for word in found}
    analysed = {(analysis, word) for word, found in up for analysis in found}
    return len(pairs & generated), len(pairs & analysed), len(generated - pairs)


def run(command: Sequence[object], given: str = "") -> float:
    """The processor time that a command takes."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with tempfile.TemporaryFile() as lines:
        lines.write(given.encode())
        lines.seek(0)
        quiet = subprocess.DEVNULL
        subprocess.run([*map(str, command)], stdin=lines, stdout=quiet, stderr=quiet, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def compile_case(case: Case, model: Path) -> float:
    rules = ["--rules", case.rules] if case.rules else []
    return run([*LEXCHART, "compile", case.lexc, *rules, "-o", model])


def enlarged(case: Case, times: int, folder: Path) -> Case:
    """The grammar with new stems, each the start of one real stem joined to another."""
    rng, text = random.Random(1), case.lexc.read_text("utf-8")
    stem = re.compile(r"^(\w{3,}):(\S+ .*)$", re.MULTILINE)
    starts = [match[1][:4] for match in stem.finditer(text)]

    def multiply(match: re.Match[str]) -> str:
        prefixes = ["", *rng.sample(starts, times - 1)]
        return "\n".join(f"{prefix}{match[1]}:{prefix}{match[2]}" for prefix in prefixes)

    (folder / "large.lexc").write_text(stem.sub(multiply, text), "utf-8")
    return case._replace(lexc=folder / "large.lexc")


def sample_pairs(model: Path, count: int) -> list[tuple[str, str]]:
    """Random paths, so that neither side's cache is flattered by a short list of words."""
    transducer, rng = Transducer(load_model(model).part("grammar")), random.Random(1)
    leaving = [transducer.leaving(state) for state in range(transducer.state_count)]
    pairs: list[tuple[str, str]] = []
    while len(pairs) < count:
        state, path = START, []
        while leaving[state] and not (transducer.finals[state] and rng.random() < 0.3):
            upper, lower, state = rng.choice(leaving[state])
            path += [] if upper.startswith(MARK) else [(upper, lower)]
        analysis, word = ("".join(side) for side in zip(*path, strict=True))
        # The loops of digits, initials and Cyrillic letters would crowd out the words.
        if re.fullmatch(r"[a-zäçêıöşţü]{2,}", word):
            pairs.append((analysis, word))
    return pairs


def foma_binary(case: Case, folder: Path) -> Path:
    lexicon, rules, both, text, binary = (folder / n for n in ("l", "r", "lr", "att", "foma.bin"))
    run(["hfst-lexc", case.lexc, "-o", lexicon])
    run(["hfst-twolc", case.rules, "-o", rules])
    run(["hfst-compose-intersect", "-1", lexicon, "-2", rules, "-o", both])
    run(["hfst-fst2txt", "--do-not-print-weights", both, "-o", text])
    text.write_text(text.read_text("utf-8").replace("@_SPACE_@", " "), "utf-8")
    steps = [f"read att {text}", "minimize net", f"save stack {binary}"]
    run(["foma", *(part for step in steps for part in ("-e", step)), "-s"])
    return binary


def time_command(command: Sequence[object], words: list[str]) -> float:
    """Less the time for one word, which is start-up."""
    return run(command, "\n".join(words) + "\n") - run(command, words[0] + "\n")


def time_call(look_up: Callable[[Sequence[str]], object], words: list[str]) -> float:
    look_up(words[:1])
    start = time.process_time()
    for first in range(0, len(words), BATCH):
        look_up(words[first : first + BATCH])
    return time.process_time() - start


def look_up_speed(case: Case, model: Path, folder: Path) -> None:
    binary, grammar = foma_binary(case, folder), load_model(model).view("grammar", Grammar)
    analyses, words = map(list, zip(*sample_pairs(model, SAMPLE) * REPEATS, strict=True))
    generate = [*LEXCHART, "generate", "--model", model]
    rows = []
    for name, ours, flags, given in (
        ("Grammar.analyze_all", partial(time_call, grammar.analyze_all), [], words),
        ("Grammar.generate_all", partial(time_call, grammar.generate_all), ["-i"], analyses),
        ("lexchart generate", partial(time_command, generate), ["-i"], analyses),
    ):
        peer = partial(time_command, ["flookup", *flags, binary])
        rounds = [(ours(given), peer(given)) for _ in range(ROUNDS)]
        speeds = [
            f"{len(given) / statistics.median(each):,.0f}" for each in zip(*rounds, strict=True)
        ]
        rows.append([name, *speeds, f"{statistics.median(b / a for a, b in rounds):.1f}"])
    print_table(["Gagauz, start-up aside", "words/s", "flookup, words/s", "ratio"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DATA)
    grammars = cases(parser.parse_args().data)
    with tempfile.TemporaryDirectory() as name:
        folder, rows = Path(name), []
        grammars["gagauz, 5 times the stems"] = enlarged(grammars["gagauz"], 5, folder)
        for title, case in grammars.items():
            seconds, pairs = compile_case(case, folder / title), read_pairs(case.pairs)
            counts = agreement(load_model(folder / title).view("grammar", Grammar), pairs)
            size = f"{case.lexc.stat().st_size / 1000:,.1f}"
            rows.append([title, size, f"{seconds:.1f}", len(pairs), *counts])
        print_table(
            ["grammar", "lexc, kB", "compile, s", "pairs", "generated", "analysed", "extra"], rows
        )
        if shutil.which("flookup") and shutil.which("hfst-lexc"):
            look_up_speed(grammars["gagauz"], folder / "gagauz", folder)
        else:
            print("Install foma and HFST to compare the speed of look-up.")


if __name__ == "__main__":
    main()
