"""`lexchart train`: a model of any language's morphology, from segmented words."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from lattice.bytefile import naming
from lattice.errors import LexchartError
from lexicon.model.parts import write_parts
from lexicon.morphology.learned.rows import JOIN, Segmented, read_segmented
from lexicon.progress import working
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
    with naming(words):
        rows = read_segmented(words, encoding)
        _require_joins(rows)
        with working(f"Learning from {len(rows):,} words"):
            part = train(rows, tokens=counts is Counts.tokens)
    write_parts(output, {"analyzer": part})
    changes = len(part.meta["changes"]) - 1
    print(
        f"{output}: {len(part.arrays['forms']):,} morphs, {changes} spelling changes",
        file=sys.stderr,
    )


def _require_joins(rows: list[Segmented]) -> None:
    """Morphs joined in another way, as in `fly s` or `fly+s`, would be learned as one."""
    if all(len(row.morphs) == 1 for row in rows):
        for word, (morph,) in rows:
            if morph != word:
                raise LexchartError(
                    f"no row joins morphs with {JOIN}, so {morph!r} would be one morph of "
                    f"{word!r}; write rows such as flies<TAB>fly @@s"
                )
