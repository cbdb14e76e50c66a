"""``lexchart compile``: a model from a lexc grammar and its rules."""

import gc
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from lattice.errors import LexchartError
from lexicon.model.parts import write_parts
from lexicon.morphology.lexc.compiler import compile_grammar
from recognizer.cli.options import EncodingOption, OutputOption


class Surface(StrEnum):
    input = "input"
    output = "output"


def command(
    lexicons: Annotated[
        list[Path], typer.Argument(metavar="LEXC...", help="lexc files or AT&T text, read as one.")
    ],
    output: OutputOption,
    rules: Annotated[
        list[Path] | None,
        typer.Option(help="Two-level rules or a foma script. Several apply one after another."),
    ] = None,
    resolve_conflicts: Annotated[
        bool,
        typer.Option(
            "--resolve-conflicts",
            help="Let the more specific of two two-level rules win, as hfst-twolc --resolve does.",
        ),
    ] = False,
    encoding: EncodingOption = None,
    surface: Annotated[
        Surface | None,
        typer.Option(
            help="The side of AT&T text that has the words; else the one with fewer tags."
        ),
    ] = None,
) -> None:
    """Make a model from a lexc grammar or AT&T text, for analyze, generate, decode and segment."""
    if any(output.resolve() == path.resolve() for path in [*lexicons, *(rules or [])]):
        raise LexchartError("the model would replace this source; give -o another name", output)
    # Automata are millions of small objects without cycles, which the collector would only scan.
    gc.disable()
    parts = compile_grammar(
        lexicons,
        rules or [],
        _warn,
        resolve_conflicts=resolve_conflicts,
        encoding=encoding,
        surface=surface.value if surface else None,
    )
    write_parts(output, parts)
    arrays = parts["grammar"].arrays
    size = f"{len(arrays['finals']):,} states and {len(arrays['arcs']):,} arcs"
    print(f"{output}: {size}", file=sys.stderr)


def _warn(doubt: LexchartError) -> None:
    print(f"lexchart: warning: {doubt}", file=sys.stderr)
