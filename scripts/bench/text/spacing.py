"""Text that has its spaces: what `segment` breaks in right text, and mends in broken text."""

import random
from collections.abc import Callable, Sequence
from pathlib import Path

from scripts.bench.text.scoring import damage, lines_right, read_answers, spacing_f

RIGHT = ("wikipedia", "biomedical", "arxiv", "comments")
BROKEN = ("acl", "arxiv-ocr", "wiki", "wiki-typos", "arxiv-pdftotext", "run-together")

Respacer = Callable[[list[str]], list[str]]
"""Takes lines, and gives them back with their spaces changed."""


def read_right(data: Path, name: str) -> list[str]:
    return (data / "spacing" / f"right-{name}.txt").read_text("utf-8").splitlines()


def read_broken(data: Path, name: str) -> tuple[list[str], list[str]]:
    """The lines as they are given, and as they should be."""
    if name == "run-together":
        right = (data / "text" / "en-news-raw.txt").read_text("utf-8").splitlines()
        chance = random.Random(1)
        return [_run_together(line, chance) for line in right], right
    rows = read_answers(data / "spacing" / f"broken-{name}.tsv")
    return [row[0] for row in rows], [row[1] for row in rows]


def _run_together(line: str, chance: random.Random) -> str:
    """Two to eight words in a row lose the spaces between them."""
    words, count = line.split(), chance.randint(2, 8)
    first = chance.randint(0, max(len(words) - count, 0))
    words[first : first + count] = ["".join(words[first : first + count])]
    return " ".join(words)


def hyphenated(lines: Sequence[str]) -> list[tuple[str, str]]:
    """Every fifth long word amid its neighbours: broken at its hyphen or at random, and whole."""
    words, chance, pairs = " ".join(lines).split(), random.Random(1), []
    for before, word, after in list(zip(words, words[1:], words[2:], strict=False))[::5]:
        front, hyphen, back = word.partition("-")
        if len(word) >= 6 and (front + back).isalpha():
            if not hyphen:
                cut = chance.randint(2, len(word) - 3)
                front, back = word[:cut], word[cut:]
            pairs.append((f"{before} {front}-\n{back} {after}", f"{before} {word} {after}"))
    return pairs


def damage_rows(data: Path, respacers: Sequence[Respacer]) -> list[list[str]]:
    texts = {name: read_right(data, name) for name in RIGHT}
    return [
        [name, *(f"{damage(lines, respace(lines)):.2f}" for respace in respacers)]
        for name, lines in texts.items()
    ]


def repair_rows(data: Path, respacers: Sequence[Respacer]) -> list[list[str]]:
    rows = []
    for name in BROKEN:
        given, right = read_broken(data, name)
        answers, row = [[line] for line in right], [name]
        for lines in (respace(given) for respace in respacers):
            row.append(f"{spacing_f(given, right, lines):.1f} / {lines_right(answers, lines):.1f}")
        rows.append(row)
    return rows
