"""``lexchart generate``: the words that analyses describe."""

import sys
from typing import Annotated

import typer

from lattice.bytefile import naming, source_name
from lattice.errors import LexchartError
from lattice.textfile import Line, line_batches, stream_text
from lexicon.model import load_model
from lexicon.morphology import Morphology, morphology_of, require_morphology
from recognizer.cli.options import EncodingOption, ModelOption


def command(
    files: Annotated[
        list[str] | None,
        typer.Argument(metavar="[FILE]...", help="An analysis a line, such as city+N+Pl."),
    ] = None,
    model: ModelOption = "en",
    encoding: EncodingOption = None,
) -> None:
    """Spell the words that analyses describe: a row `analysis<TAB>form` for each result.

    An analysis with no result gets no row, and is named on standard error.
    """
    opened = load_model(model)
    require_morphology(opened, "this model cannot generate")
    morphology = morphology_of(opened)
    for path in files or ["-"]:
        with naming(path):
            for lines in line_batches(stream_text(path, encoding)):
                _answer(lines, morphology, source_name(path))


def _answer(lines: list[Line], morphology: Morphology, source: str) -> None:
    rows, misses = morphology.generate_rows([analysis for _, analysis in lines])
    print(rows, end="", flush=True)
    for number, analysis in map(lines.__getitem__, misses):
        miss = LexchartError(f"no word for {analysis!r:.200}", source, f"line {number}")
        print(f"lexchart: {miss}", file=sys.stderr)
