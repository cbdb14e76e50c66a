"""The options that give a sentence grammar, to `decode`, `transcribe` and `send`."""

from pathlib import Path
from typing import Annotated

import typer

from lattice.errors import LexchartError
from recognizer.grammar import DEFAULT_THRESHOLD, SentenceGrammar

GrammarOption = Annotated[
    Path | None,
    typer.Option(
        help="JSGF, or a phrase a line: give one such sentence, or no words if none was said.",
        rich_help_panel="Voice commands",
    ),
]
ThresholdOption = Annotated[
    float | None,
    typer.Option(
        help="Reject a sentence whose confidence is below this.",
        min=0,
        max=1,
        show_default=str(DEFAULT_THRESHOLD),
        rich_help_panel="Voice commands",
    ),
]


def read_grammar(
    path: Path | None, threshold: float | None, encoding: str | None
) -> SentenceGrammar | None:
    if path is None and threshold is not None:
        raise LexchartError("--threshold goes with --grammar")
    threshold = DEFAULT_THRESHOLD if threshold is None else threshold
    return SentenceGrammar.read(path, threshold, encoding) if path else None
