"""`lexchart pronounce`: how words are said, whether the model lists them or not."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from lattice.errors import LexchartError
from lattice.textfile import read_lines
from lexicon.pronunciation import Pronouncer
from recognizer.cli.options import EncodingOption, ModelOption


def command(
    files: Annotated[
        list[Path] | None, typer.Argument(help="A word a line; standard input if none.")
    ] = None,
    model: ModelOption = "en",
    nbest: Annotated[int, typer.Option(min=1, help="The most rows for one word.")] = 4,
    costs: Annotated[
        bool, typer.Option("--costs", help="Add each row's cost, and listed or guessed.")
    ] = False,
    encoding: EncodingOption = None,
) -> None:
    """Give the pronunciations of words, guessing from the spelling where the model lists none.

    Prints a row of the word, a tab and its phones for each pronunciation, best first. A word that
    cannot be pronounced is reported and passed over, and the exit status is then 1.
    """
    pronouncer, failed = Pronouncer(model), False
    for path in files or [Path("-")]:
        for number, line in read_lines(path, encoding):
            word = " ".join(line.split())
            try:
                guesses = pronouncer.pronounce(word, nbest)
            except LexchartError as error:
                if error.source:  # the fault is the model's or the cache's, and would come again
                    raise
                print(f"lexchart: {error.within(path, f'line {number}')}", file=sys.stderr)
                failed = True
                continue
            for phones, cost, listed in guesses:
                more = [f"{cost:.2f}", "listed" if listed else "guessed"] if costs else []
                print(word, " ".join(phones), *more, sep="\t")
    if failed:
        raise typer.Exit(1)
