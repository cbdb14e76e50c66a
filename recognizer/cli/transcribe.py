"""`lexchart transcribe`: words from audio."""

from pathlib import Path
from typing import Annotated

import typer

from recognizer.audio.files import AUDIO_SUFFIXES
from recognizer.audio.transcription import Transcription
from recognizer.cli.audio_options import RawOptions
from recognizer.cli.corpus_options import RunOptions, SearchOptions
from recognizer.cli.groups import option_groups


@option_groups
def command(
    run: RunOptions,
    search: SearchOptions,
    raw: RawOptions,
    front_end: Annotated[
        str, typer.Option(help="hama, pocketsphinx, module:Class or file.py:Class.")
    ] = "hama",
    live: Annotated[
        bool | None,
        typer.Option(
            "--live/--no-live",
            help="Short windows: words come within seconds, at some cost in errors.",
            show_default="live on a pipe",
        ),
    ] = None,
) -> None:
    """Turn WAV, FLAC or raw PCM into words, printed as they are committed.

    Results come in the order of the inputs; a bad file is reported, the rest go on, and the exit
    status is 1.
    """
    file, _, name = front_end.rpartition(":")
    if file.endswith(".py"):  # A cluster's workers run in another folder.
        front_end = f"{Path(file).absolute()}:{name}"
    run.start(Transcription(search.setup(run), front_end, raw.layout(), live), AUDIO_SUFFIXES)
