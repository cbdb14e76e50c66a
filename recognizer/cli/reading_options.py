"""The options that say what a matrix or a lattice holds, where its file does not."""

from dataclasses import dataclass
from typing import Annotated, Any

import typer

from lattice.edges import AlphabetKind
from lattice.matrix import ScoreKind
from recognizer.cli.options import TokensOption


def reading(meaning: str, *flags: str) -> Any:
    return typer.Option(*flags, help=meaning, rich_help_panel="What the input holds")


@dataclass(frozen=True)
class ReadingOptions:
    tokens: TokensOption = None
    kind: Annotated[ScoreKind | None, reading("A matrix's scores; guessed if left out.")] = None
    blank: Annotated[str | None, reading("The blank token, or its column.")] = None
    frame_seconds: Annotated[
        float | None, reading("The length of a frame: 0.02, or in a Kaldi lattice 0.01.")
    ] = None
    labels: Annotated[AlphabetKind | None, reading("A lattice's labels; guessed if left out.")] = (
        None
    )
    acoustic_scale: Annotated[float | None, reading("Multiplies a lattice's acoustic scores.")] = (
        None
    )
