"""Text that has its spaces: what `segment` breaks in right text, and mends in broken text."""

from collections.abc import Callable, Sequence
from pathlib import Path

from scripts.bench.text.scoring import damage, lines_right, read_answers, spacing_f

RIGHT = ("wikipedia", "biomedical", "arxiv", "comments")
BROKEN = ("acl", "arxiv-ocr", "wiki", "wiki-typos", "arxiv-pdftotext")

Respacer = Callable[[list[str]], list[str]]
"""Takes lines, and gives them back with their spaces changed."""


def read_right(data: Path, name: str) -> list[str]:
    return (data / "spacing" / f"right-{name}.txt").read_text("utf-8").splitlines()


def read_broken(data: Path, name: str) -> tuple[list[str], list[str]]:
    """The lines as they are given, and as they should be."""
    rows = read_answers(data / "spacing" / f"broken-{name}.tsv")
    return [row[0] for row in rows], [row[1] for row in rows]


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
