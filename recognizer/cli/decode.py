"""`lexchart decode`: words from CTC matrices, lattices or lines of phones."""

from typing import Annotated, Any, Literal

import typer

from lattice.errors import LexchartError
from lattice.tokens import read_tokens
from recognizer.cli.corpus_options import RunOptions, SearchOptions
from recognizer.cli.groups import option_groups
from recognizer.cli.options import TokensOption
from recognizer.corpus.decoding import FileDecoding, PhoneDecoding
from recognizer.corpus.sources import MATRIX_SUFFIXES


def _reading(meaning: str, *flags: str) -> Any:
    return typer.Option(*flags, help=meaning, rich_help_panel="What the input holds")


@option_groups
def command(
    run: RunOptions,
    search: SearchOptions,
    tokens: TokensOption = None,
    phones: Annotated[bool, _reading("Lines of ARPAbet or IPA.", "--phones")] = False,
    kind: Annotated[
        Literal["log", "prob", "logit"] | None, _reading("A matrix's scores; guessed if left out.")
    ] = None,
    blank: Annotated[str | None, _reading("The blank token, or its column.")] = None,
    frame_seconds: Annotated[float, _reading("The length of a matrix's frame.")] = 0.02,
    labels: Annotated[
        Literal["phones", "letters", "pieces", "words"] | None,
        _reading("A lattice's labels; guessed if left out."),
    ] = None,
    acoustic_scale: Annotated[
        float | None, _reading("Multiplies a lattice's acoustic scores.")
    ] = None,
) -> None:
    """Turn CTC matrices, lattices or lines of phones into words.

    Files are told apart by their content. Results come in the order of the inputs; a bad file is
    reported, the rest go on, and the exit status is 1.
    """
    setup = search.setup(run)
    if phones:
        if tokens:
            raise LexchartError("--phones reads lines of phones, which need no --tokens")
        run.start(PhoneDecoding(setup, run.encoding), (".txt",))
        return
    listed = read_tokens(tokens, run.encoding) if tokens else None
    task = FileDecoding(
        setup, listed, kind, blank, frame_seconds, labels, acoustic_scale, run.encoding
    )
    run.start(task, MATRIX_SUFFIXES, besides=tokens)
