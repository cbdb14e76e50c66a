"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

ModelOption = Annotated[str, typer.Option("--model", help="en, nl or the path of a model.")]
ProfileOption = Annotated[
    str | None,
    typer.Option("--profile", help="What was learned about the front end: hama or a path."),
]
TokensOption = Annotated[
    Path | None, typer.Option("--tokens", help="The tokens that name a matrix's columns.")
]
EncodingOption = Annotated[
    str | None,
    typer.Option("--encoding", help="The encoding of text files, where it cannot be told."),
]
OutputOption = Annotated[Path, typer.Option("--output", "-o", help="The file to write.")]
RescoreOption = Annotated[
    str | None,
    typer.Option(
        "--rescore",
        help="A language model that chooses among close readings: "
        "smollm, a GGUF file, module:Class or file.py:Class.",
    ),
]
RescoreWeightOption = Annotated[
    float | None, typer.Option("--rescore-weight", help="What its scores are multiplied by.")
]
