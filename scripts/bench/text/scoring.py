"""Read the test texts, mistype them, and score a splitter's lines against them."""

import random
import string
from collections.abc import Sequence
from itertools import accumulate, pairwise
from pathlib import Path

Answers = list[list[str]]
"""For each line, its accepted readings."""


def read_answers(path: Path) -> Answers:
    return [line.split("\t") for line in path.read_text("utf-8").splitlines()]


def unspaced(answers: Answers) -> list[str]:
    return [readings[0].replace(" ", "") for readings in answers]


def word_f1(answers: Answers, lines: Sequence[str]) -> float:
    """In percent. A word counts if both its ends are right."""
    right = total = 0
    for readings, line in zip(answers, lines, strict=True):
        wanted, found = _spans(readings[0]), _spans(line)
        right += len(wanted & found)
        total += len(wanted) + len(found)
    return 200 * right / total


def lines_right(answers: Answers, lines: Sequence[str]) -> float:
    pairs = zip(answers, lines, strict=True)
    return 100 * sum(line in readings for readings, line in pairs) / len(answers)


def damage(right: Sequence[str], lines: Sequence[str]) -> float:
    """How many words in 1,000 of a right text do not come out whole."""
    lost = total = 0
    for given, line in zip(right, lines, strict=True):
        lost += len(_spans(given) - _spans(line)) if line != given else 0
        total += len(given.split())
    return 1000 * lost / total


def spacing_f(given: Sequence[str], right: Sequence[str], lines: Sequence[str]) -> float:
    """In percent, over the spaces that must be put in or taken out."""
    hits = total = 0
    for before, after, line in zip(given, right, lines, strict=True):
        if before != after or before != line:
            gaps = _gaps(before)
            wanted, made = gaps ^ _gaps(after), gaps ^ _gaps(line)
            hits += len(wanted & made)
            total += len(wanted) + len(made)
    return 200 * hits / total


def _gaps(line: str) -> set[int]:
    return set(accumulate(map(len, line.split())))


def _spans(line: str) -> set[tuple[int, int]]:
    return set(pairwise(accumulate(map(len, line.split()), initial=0)))


def mistyped(answers: Answers, kinds: Sequence[str], rate: float = 0.02, seed: int = 1) -> Answers:
    """Each letter suffers at this rate. Kinds are "wrong", "extra", "missing" and "swapped"."""
    chance = random.Random(seed)

    def mistype(word: str) -> str:
        letters = list(word)
        for place in range(len(word)):
            if chance.random() >= rate:
                continue
            kind, other = chance.choice(kinds), chance.choice(string.ascii_lowercase)
            if kind == "extra":
                letters[place] += other
            elif kind == "missing" and len(word) > 1:
                letters[place] = ""
            elif kind == "swapped" and place + 1 < len(word):
                letters[place], letters[place + 1] = letters[place + 1], letters[place]
            else:
                letters[place] = chance.choice(string.ascii_lowercase.replace(word[place], ""))
        return "".join(letters) or word

    return [[" ".join(map(mistype, readings[0].split()))] for readings in answers]
