"""`lexchart explain`: one HTML page that shows why these words won and others lost."""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated
from unicodedata import normalize

import typer

from lattice.bytefile import naming
from lattice.errors import LexchartError
from lattice.inputs import Frames
from lattice.textfile import read_lines
from lattice.tokens import read_tokens
from lattice.transcription import phone_line
from lexicon.model import load_model
from recognizer.analysis import Analyzer
from recognizer.cli.corpus_options import RunOptions, SearchOptions
from recognizer.cli.groups import option_groups
from recognizer.cli.options import EncodingOption
from recognizer.cli.reading_options import ReadingOptions, reading
from recognizer.corpus.decode_tasks import FileDecoding
from recognizer.corpus.setup import Setup
from recognizer.explain.challenge import challenge
from recognizer.explain.contests import winning_path
from recognizer.explain.page import Page
from recognizer.explain.replay import (
    Subject,
    choose,
    lattice_subject,
    matrix_subject,
    search_with_rivals,
    text_subject,
)
from recognizer.explain.utterance import explain_utterance
from recognizer.explain.word import explain_word


@option_groups
def command(
    holds: ReadingOptions,
    search: SearchOptions,
    source: Annotated[
        str, typer.Argument(metavar="[INPUT]", help="A file, or the word or line itself.")
    ] = "-",
    word: Annotated[bool, reading("A word to analyze.", "--word")] = False,
    text: Annotated[bool, reading("A line of text to segment.", "--text")] = False,
    phones: Annotated[bool, reading("A line of ARPAbet or IPA.", "--phones")] = False,
    utterance: Annotated[str | None, reading("Which one of an archive; else the first.")] = None,
    versus: Annotated[
        list[str] | None, typer.Option(help="A word or phrase that you expected.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The page to write.")
    ] = None,
    svg_dir: Annotated[Path | None, typer.Option(help="Also save each picture here.")] = None,
    encoding: EncodingOption = None,
) -> None:
    """Draw why one reading won over another, for an utterance, a line or a word."""
    if word + text + phones > 1:
        raise LexchartError("give only one of --word, --text and --phones")
    if not (word or text or phones or source == "-" or Path(source).exists()):
        raise LexchartError(
            "no such file; if this is the input, add --word, --text or --phones", source
        )
    for given in (source, holds.tokens):
        if output and given and output.resolve() == Path(given).resolve():
            raise LexchartError("is one of the inputs; write the page somewhere else", output)
    setup = search.setup(RunOptions(format="slf", encoding=encoding))  # which keeps the lattice
    model = load_model(setup.model)
    analyzer = Analyzer(model, setup.settings.without)
    if word:
        _save(explain_word(_line(source, encoding), model, analyzer), output, svg_dir)
        return
    if text:
        subject = text_subject(_line(source, encoding))
    elif phones:
        line = _line(source, encoding)
        subject = lattice_subject(phone_line(line, line))
    else:
        with naming(source):
            subject = _file_subject(source, utterance, holds, setup, encoding)
    searched = search_with_rivals(subject, setup)
    path, decode = winning_path(searched.edges), partial(subject.decode, setup)
    challenges = [challenge(phrase, path, decode) for phrase in versus or ()]
    page = explain_utterance(subject, searched, challenges, model, analyzer, subject.ranking(setup))
    _save(page, output, svg_dir)


def _line(source: str, encoding: str | None) -> str:
    line = next(read_lines("-", encoding), (0, ""))[1] if source == "-" else source.strip()
    if not line:
        raise LexchartError("there is nothing to explain: the input is empty")
    return normalize("NFC", line)


def _file_subject(
    path: str, name: str | None, holds: ReadingOptions, setup: Setup, encoding: str | None
) -> Subject:
    tokens = read_tokens(holds.tokens, encoding, labels=holds.labels) if holds.tokens else None
    task = FileDecoding(
        setup,
        tokens,
        frame_seconds=holds.frame_seconds,
        labels=holds.labels,
        acoustic_scale=holds.acoustic_scale,
        encoding=encoding,
    )
    found = choose(task.read(path), name)
    if not isinstance(found, Frames):
        return lattice_subject(found)
    return matrix_subject(
        found,
        tokens,
        setup,
        kind=holds.kind,
        blank=holds.blank,
        frame_seconds=task.matrix_frame_seconds,
    )


def _save(page: Page, output: Path | None, svg_dir: Path | None) -> None:
    if svg_dir:
        svg_dir.mkdir(parents=True, exist_ok=True)
        for name, svg in page.pictures.items():
            (svg_dir / f"{name}.svg").write_text(svg, encoding="utf-8")
    if output and output != Path("-"):
        output.write_text(page.html(), encoding="utf-8")
    elif output or not sys.stdout.isatty():
        sys.stdout.write(page.html())
    elif not svg_dir:
        raise LexchartError("name the page to write, as in -o why.html")
