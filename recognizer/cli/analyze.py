"""`lexchart analyze`: words to their morphs, classes, features and pronunciations."""

import json
import math
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from lattice.errors import LexchartError
from lattice.textfile import read_lines
from lexicon.model import load_model
from recognizer.analysis import Analyzer
from recognizer.cli.options import EncodingOption, ModelOption

_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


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
    if not (opened.has("analyzer") or opened.has("grammar")):
        cause = "this model knows no morphs; make one with lexchart train or lexchart compile"
        raise LexchartError(cause, model)
    analyzer = Analyzer(opened, without or ())
    describe = _as_json if form is Format.json else _as_text
    for path in files or [Path("-")]:
        for _, word in read_lines(path, encoding):
            print(describe(analyzer, word, limit), flush=True)


def _as_json(analyzer: Analyzer, word: str, limit: int | None) -> str:
    analyses = analyzer.analyze(word, limit)
    sounds = [" ".join(phones) for best in analyses[:1] for phones in analyzer.pronounce(best)]
    described = [analysis.as_dict() for analysis in analyses]
    return _encode({"word": word, "analyses": described, "pronunciations": sounds})


def _as_text(analyzer: Analyzer, word: str, limit: int | None) -> str:
    rows = []
    for analysis in analyzer.analyze(word, limit):
        morphs = " + ".join(morph.form for morph in analysis.morphs)
        tags = "+".join(filter(None, (analysis.category, *analysis.features))) or "?"
        phones = " ".join(next(iter(analyzer.pronounce(analysis)), ()))
        rows.append(f"{word}\t{morphs}\t{tags}\t{math.exp(analysis.score):.3f}\t{phones}".rstrip())
    return "\n".join(rows) or f"{word}\t?"
