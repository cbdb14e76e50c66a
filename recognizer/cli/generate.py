"""``lexchart generate``: the words that analyses describe."""

import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Annotated

import typer

from lattice.bytefile import naming, source_name
from lattice.errors import LexchartError
from lattice.textfile import Line, split_lines, stream_text
from lexicon.model import Model, load_model
from recognizer.cli.options import EncodingOption, ModelOption

_Generate = Callable[[Sequence[str]], list[list[str]]]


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
            _answer_file(path, encoding, generate)


def _generator(model: Model) -> _Generate:
    if model.has("grammar"):
        from lexicon.grammar.lookup import Grammar

        return model.view("grammar", Grammar).generate_all
    if model.has("morphology"):
        from lexicon.morphology import Morphology

        morphology = model.view("morphology", Morphology)
        return lambda analyses: [morphology.generate(analysis) for analysis in analyses]
    cause = "this model cannot generate; use en, nl or a model from `lexchart compile`"
    raise LexchartError(cause, model.name)


def _answer_file(path: str, encoding: str | None, generate: _Generate) -> None:
    """Look lines up in batches, but answer all that have come before waiting for more."""
    waiting: list[Line] = []

    def answer() -> None:
        rows, misses = [], []
        results = generate([analysis for _, analysis in waiting])
        for (number, analysis), forms in zip(waiting, results, strict=True):
            for form in forms:
                rows.append(f"{analysis}\t{form}\n")
            if not forms:
                misses.append(
                    f"{source_name(path)}: line {number}: no word for {analysis!r:.200}\n"
                )
        waiting.clear()
        print("".join(rows), end="", flush=True)
        sys.stderr.write("".join(misses))

    def pieces() -> Iterator[str]:
        for piece in stream_text(path, encoding):
            yield piece
            answer()

    for line in split_lines(pieces()):
        waiting.append(line)  # One by one: `pieces` empties the list as it goes.
    answer()
