"""The ``lexchart`` command. Each sub-command is a module, imported only when it is called."""

import gc
import importlib
import os
import sys
from typing import Annotated

import typer

from lattice.errors import LexchartError
from recognizer.cli.head_start import head_start

COMMANDS = {
    "decode": "Turn CTC matrices, lattices or lines of phones into words.",
    "transcribe": "Turn audio into words.",
    "segment": "Put the spaces back into text.",
    "analyze": "Split words into their morphs.",
    "generate": "Spell the words that analyses describe.",
    "pronounce": "Give the pronunciations of words, listed or not.",
    "stem": "Stem English words with Porter's algorithm.",
    "explain": "Draw why one reading won over another.",
    "score": "Give the word error rate against transcripts.",
    "build": "Make a model from word lists, pronunciations, counts, text or an ARPA file.",
    "compile": "Make a model from a lexc grammar and its rules.",
    "train": "Learn a model from segmented words.",
    "adapt": "Learn a profile from a front end's output, with transcripts or without.",
    "prepare": "Compile and build ahead of time, as for a container's image.",
    "serve": "Run the socket service.",
    "send": "Stream files or standard input to a server.",
}


def _overview(
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Scored phonemes or letters stream in; words, with their morphology, stream out."""
    if version:
        from importlib import metadata

        print(f"lexchart {metadata.version('lexchart')}")
        raise typer.Exit


def application(called: str | None) -> typer.Typer:
    """The command line, with only `called` loaded; the other commands are there to be listed."""
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode="markdown",
    )
    app.callback(invoke_without_command=True)(_overview)
    for name, summary in COMMANDS.items():
        if name == called:
            app.command(name)(importlib.import_module(f"{__name__}.{name}").command)
        else:
            app.command(name, help=summary)(lambda: None)
    return app


def main() -> None:
    called = next((argument for argument in sys.argv[1:] if argument in COMMANDS), None)
    sys.stdout.reconfigure(encoding="utf-8")  # type: ignore[union-attr]
    try:
        try:
            app = application(called)
            gc.freeze()  # what was imported stays, so the collector need not walk it again
            with head_start(called):
                app(prog_name="lexchart")
        finally:
            sys.stdout.flush()
    except BrokenPipeError:
        # The reader has left, as `head` does. Python would complain again on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except LexchartError as error:
        sys.exit(f"lexchart: {error}")
    except OSError as error:
        sys.exit(f"lexchart: {LexchartError(error.strerror or str(error), error.filename)}")
