"""`lexchart analyze`: words to their morphs, classes, features and pronunciations."""

import gc
import math
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from lattice.bytefile import naming
from lattice.textfile import line_batches, stream_text
from lexicon.model import load_model
from lexicon.morphology import require_morphology
from recognizer.analysis import Analysis, Analyzer
from recognizer.analysis.json_lines import json_line
from recognizer.cli.options import EncodingOption, ModelOption

# Letters, digits and marks, and the apostrophes and hyphens inside a word.
_WORD = r"[\w\p{M}]+(?:['’-][\w\p{M}]+)*"


class Format(StrEnum):
    text = "text"
    json = "json"
    lemmas = "lemmas"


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
    running_text: Annotated[
        bool, typer.Option("--text", help="The input is running text, not a word a line.")
    ] = False,
) -> None:
    """Divide words into morphs, the likeliest analysis first.

    A row of text has the word, its morphs, its class and features, the probability and a
    pronunciation. A row of lemmas has the word, its lemma, the analysis that `generate` takes back
    and the probability. JSON has a line for each word, with all these, offsets, trees and scores.
    """
    opened = load_model(model)
    require_morphology(opened, "this model knows no morphs")
    analyzer = Analyzer(opened, without or ())
    describe = {Format.text: _as_text, Format.json: _as_json, Format.lemmas: _as_lemmas}[form]
    gc.freeze()  # Or every full collection walks numba's objects.
    for path in files or [Path("-")]:
        with naming(path):
            for lines in line_batches(stream_text(path, encoding)):
                for _, line in lines:
                    for word in _words_of(line) if running_text else [line]:
                        print(describe(analyzer, word, analyzer.analyze(word, limit)))
                sys.stdout.flush()


def _words_of(line: str) -> list[str]:
    import regex

    return list(regex.findall(_WORD, line))


def _as_json(analyzer: Analyzer, word: str, analyses: list[Analysis]) -> str:
    return json_line(word, analyses, analyzer.pronounce(analyses[0]) if analyses else [])


def _as_text(analyzer: Analyzer, word: str, analyses: list[Analysis]) -> str:
    return "\n".join(_row(analyzer, word, analysis) for analysis in analyses) or f"{word}\t?"


def _as_lemmas(analyzer: Analyzer, word: str, analyses: list[Analysis]) -> str:
    rows = (f"{word}\t{a.lemma}\t{a.analysis}\t{math.exp(a.score):.3f}" for a in analyses)
    return "\n".join(rows) or f"{word}\t?"


def _row(analyzer: Analyzer, word: str, analysis: Analysis) -> str:
    morphs = " + ".join(morph.form for morph in analysis.morphs)
    tags = "+".join(filter(None, (analysis.category, *analysis.features))) or "?"
    phones = " ".join(next(iter(analyzer.pronounce(analysis)), ()))
    return f"{word}\t{morphs}\t{tags}\t{math.exp(analysis.score):.3f}\t{phones}".rstrip()
