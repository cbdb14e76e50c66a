"""``lexchart generate``: the words that analyses describe."""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import Annotated

import typer

from lattice.bytefile import naming, source_name
from lattice.errors import LexchartError
from lattice.textfile import Line, line_batches, stream_text
from lexicon.model import Model, load_model
from recognizer.cli.options import EncodingOption, ModelOption

_Generate = Callable[[Sequence[str]], tuple[str, list[int]]]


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
    generate = _generator(load_model(model))
    for path in files or ["-"]:
        with naming(path):
            for lines in line_batches(stream_text(path, encoding)):
                _answer(lines, generate, source_name(path))


def _generator(model: Model) -> _Generate:
    if model.has("grammar"):
        from lexicon.morphology.lexc.lookup import Grammar

        return model.view("grammar", Grammar).generate_rows
    if model.has("morphology"):
        from lexicon.morphology.tables.morphology import Morphology

        return partial(_rows, model.view("morphology", Morphology).generate)
    cause = "this model cannot generate; use en, nl or a model from `lexchart compile`"
    raise LexchartError(cause, model.name)


def _rows(generate: Callable[[str], list[str]], analyses: Sequence[str]) -> tuple[str, list[int]]:
    found = [(analysis, generate(analysis)) for analysis in analyses]
    rows = "".join(f"{analysis}\t{form}\n" for analysis, forms in found for form in forms)
    return rows, [index for index, (_, forms) in enumerate(found) if not forms]


def _answer(lines: list[Line], generate: _Generate, source: str) -> None:
    rows, misses = generate([analysis for _, analysis in lines])
    print(rows, end="", flush=True)
    for number, analysis in map(lines.__getitem__, misses):
        miss = LexchartError(f"no word for {analysis!r:.200}", source, f"line {number}")
        print(f"lexchart: {miss}", file=sys.stderr)
