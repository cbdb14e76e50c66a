"""`lexchart adapt`: a profile from a front end's output, with transcripts or without."""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from lattice.inputs import read_inputs
from lattice.tokens import read_tokens
from lexicon.model import load_model
from lexicon.progress import working
from recognizer.adapt.examples import Columns, gather
from recognizer.adapt.learn import Learned, learn
from recognizer.cli.groups import option_groups
from recognizer.cli.options import EncodingOption, ModelOption, OutputOption
from recognizer.cli.reading_options import ReadingOptions
from recognizer.corpus.outputs import check_output
from recognizer.corpus.sources import MATRIX_SUFFIXES, files_read, find_sources
from recognizer.corpus.transcripts import read_transcripts


@option_groups
def command(
    files: Annotated[list[str], typer.Argument(help="Matrices or lattices, or folders of them.")],
    output: OutputOption,
    holds: ReadingOptions,
    transcripts: Annotated[
        Path | None,
        typer.Option(help="Rows of name<TAB>words. Without them, it learns from its own decoding."),
    ] = None,
    model: ModelOption = "en",
    encoding: EncodingOption = None,
) -> None:
    """Learn a profile from a front end's output, with transcripts or without.

    It holds match costs, the front end's own pronunciations, weights and the token list.
    """
    tokens = read_tokens(holds.tokens, encoding) if holds.tokens else None
    besides = [path for path in (transcripts, holds.tokens) if path]
    sources = find_sources(files, None, MATRIX_SUFFIXES, encoding, besides)
    check_output(output, [*besides, model, *files_read(sources)])
    read = partial(
        read_inputs,
        symbols=tokens,
        labels=holds.labels,
        acoustic_scale=holds.acoustic_scale,
        encoding=encoding,
        frame_seconds=holds.frame_seconds,
    )
    frame_seconds = 0.02 if holds.frame_seconds is None else holds.frame_seconds
    corpus = gather(
        (found for source in sources for found in read(source.path)),
        read_transcripts(transcripts, encoding) if transcripts else None,
        Columns(tokens, holds.kind, holds.blank, frame_seconds),
    )
    if left_out := corpus.left_out:
        print(f"No transcript for {len(left_out)} inputs, such as {left_out[0]}", file=sys.stderr)
    opened = load_model(model)
    with working(f"Learning from {len(corpus.examples):,} utterances"):
        learned = learn(opened, corpus)
    learned.profile.save(output)
    print(f"Wrote {output}: {_summary(learned)}", file=sys.stderr)


def _summary(learned: Learned) -> str:
    corrections = learned.profile.corrections
    if corrections is None:
        summary = f"{len(learned.profile.variants)} pronunciation variants"
    else:
        summary = f"corrections for {len(corrections)} characters"
    if learned.error_rates:
        before, after = learned.error_rates
        summary += f"; {after:.1%} word errors in cross-validation, and {before:.1%} without it"
    return summary
