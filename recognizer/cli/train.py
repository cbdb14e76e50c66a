"""`lexchart train`: a model of any language's morphology, from segmented words."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from lattice.errors import LexchartError
from lexicon.learning.rows import read_segmented
from lexicon.progress import working
from lexicon.store import write_parts
from recognizer.analysis.training import train
from recognizer.cli.options import EncodingOption, OutputOption


class Counts(StrEnum):
    types = "types"
    tokens = "tokens"


def command(
    output: OutputOption,
    words: Annotated[
        Path, typer.Argument(help="Rows of word<TAB>morph @@morph; standard input if not given.")
    ] = Path("-"),
    counts: Annotated[
        Counts,
        typer.Option("--counts", help="Whether the word grammar counts a repeated row once."),
    ] = Counts.types,
    encoding: EncodingOption = None,
) -> None:
    """Learn morphs, their order, spelling changes and a ranking, for `lexchart analyze`.

    Morphs are underlying forms, as in `flies<TAB>fly @@s`. Give undivided words too, or the model
    will learn that every word comes apart.
    """
    if not output.parent.is_dir():
        raise LexchartError("cannot be written: its folder does not exist", output)
    if output.exists() and words.exists() and output.samefile(words):
        raise LexchartError("is the list of words; give the model another name", output)
    rows = read_segmented(words, encoding)
    try:
        with working(f"Learning from {len(rows):,} words"):
            part = train(rows, tokens=counts is Counts.tokens)
    except LexchartError as error:
        raise error.within(words) from None
    write_parts(output, {"analyzer": part})
    changes = len(part.meta["changes"]) - 1
    print(
        f"{output}: {len(part.arrays['forms']):,} morphs, {changes} spelling changes",
        file=sys.stderr,
    )
