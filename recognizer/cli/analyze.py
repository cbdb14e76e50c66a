"""`lexchart analyze`: words to their morphs, classes, features and pronunciations."""

import gc
import math
from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from lattice.bytefile import naming
from lattice.textfile import line_batches, stream_text
from lexicon.model import load_model
from lexicon.morphology import has_ranking, require_morphology
from recognizer.analysis import Analysis, Analyzer
from recognizer.analysis.json_lines import json_line
from recognizer.cli.options import EncodingOption, ModelOption

# Each step is taken for this many words at once, while its code and tables are in the cache.
_BATCH = 128


class Format(StrEnum):
    text = "text"
    json = "json"


def command(
    files: Annotated[
        list[Path] | None,
        typer.Argument(help="Lists of words, one a line; standard input if none."),
    ] = None,
    model: ModelOption = "en",
    form: Annotated[Format, typer.Option("--format", help="How to print.")] = Format.text,
    limit: Annotated[
        int | None,
        typer.Option("--limit", min=1, help="This many analyses, instead of the plausible ones."),
    ] = None,
    without: Annotated[
        list[str] | None,
        typer.Option("--without", help="Switch off pcfg, activation or boundaries; repeatable."),
    ] = None,
    encoding: EncodingOption = None,
) -> None:
    """Divide words into morphs, the likeliest analysis first.

    A row of text has the word, its morphs, its class and features, the probability and a
    pronunciation. JSON has a line for each word, and adds offsets, trees and every score.
    """
    opened = load_model(model)
    require_morphology(opened, "this model knows no morphs")
    analyzer = Analyzer(opened, without or ())
    describe = _as_json if form is Format.json else _as_text
    # A grammar may refuse a word, and the words before it must have been answered by then.
    size = _BATCH if has_ranking(opened) else 1
    gc.freeze()  # Or every full collection walks numba's objects.
    for path in files or [Path("-")]:
        with naming(path):
            for lines in line_batches(stream_text(path, encoding)):
                for first in range(0, len(lines), size):
                    words = [word for _, word in lines[first : first + size]]
                    rows = describe(analyzer, words, analyzer._analyze_all(words, limit))
                    print("\n".join(rows), flush=True)


def _as_json(analyzer: Analyzer, words: Sequence[str], found: list[list[Analysis]]) -> list[str]:
    sounds = [analyzer.pronounce(analyses[0]) if analyses else [] for analyses in found]
    return list(map(json_line, words, found, sounds))


def _as_text(analyzer: Analyzer, words: Sequence[str], found: list[list[Analysis]]) -> list[str]:
    return [
        "\n".join(_row(analyzer, word, analysis) for analysis in analyses) or f"{word}\t?"
        for word, analyses in zip(words, found, strict=True)
    ]


def _row(analyzer: Analyzer, word: str, analysis: Analysis) -> str:
    morphs = " + ".join(morph.form for morph in analysis.morphs)
    tags = "+".join(filter(None, (analysis.category, *analysis.features))) or "?"
    phones = " ".join(next(iter(analyzer.pronounce(analysis)), ()))
    return f"{word}\t{morphs}\t{tags}\t{math.exp(analysis.score):.3f}\t{phones}".rstrip()
