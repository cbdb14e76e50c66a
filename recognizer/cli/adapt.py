"""`lexchart adapt`: a profile from a front end's output, with transcripts or without."""

import sys
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from lattice.edges import Alphabet, Lattice
from lattice.errors import LexchartError
from lattice.inputs import EdgeChunks, Frames, read_inputs
from lattice.tokens import read_tokens
from lexicon.model import load_model
from lexicon.progress import working
from recognizer.adapt.examples import Columns, gather
from recognizer.adapt.learn import Learned, learn
from recognizer.audio.files import AUDIO_SUFFIXES
from recognizer.audio.loading import load_front_end
from recognizer.audio.recordings import hear_file
from recognizer.cli.groups import option_groups
from recognizer.cli.options import EncodingOption, ModelOption, OutputOption
from recognizer.cli.reading_options import ReadingOptions
from recognizer.corpus.outputs import check_output
from recognizer.corpus.sources import MATRIX_SUFFIXES, files_read, find_sources
from recognizer.corpus.transcripts import read_transcripts

Reader = Callable[[str], Iterable[Frames | Lattice | EdgeChunks]]


@option_groups
def command(
    files: Annotated[list[str], typer.Argument(help="Matrices, lattices or audio, or folders.")],
    output: OutputOption,
    holds: ReadingOptions,
    transcripts: Annotated[
        Path | None,
        typer.Option(help="Rows of a name, a tab and words; or else it uses its own decoding."),
    ] = None,
    front_end: Annotated[
        str | None,
        typer.Option(help="For audio: hama, pocketsphinx, module:Class or file.py:Class."),
    ] = None,
    model: ModelOption = "en",
    encoding: EncodingOption = None,
) -> None:
    """Learn a profile from a front end's output, with transcripts or without.

    It holds match costs, the front end's own pronunciations, weights and the token list.
    """
    besides = [path for path in (transcripts, holds.tokens) if path]
    suffixes = AUDIO_SUFFIXES if front_end else MATRIX_SUFFIXES
    sources = find_sources(files, None, suffixes, encoding, besides)
    check_output(output, [*besides, model, *files_read(sources)])
    read, columns = _hearing(front_end) if front_end else _reading(holds, encoding)
    corpus = gather(
        (found for source in sources for found in read(source.path)),
        read_transcripts(transcripts, encoding) if transcripts else None,
        columns,
    )
    if left_out := corpus.left_out:
        print(f"No transcript for {len(left_out)} inputs, such as {left_out[0]}", file=sys.stderr)
    opened, count = load_model(model), len(corpus.examples)
    with working(f"Learning from {count:,} utterance{'s' * (count > 1)}"):
        learned = learn(opened, corpus)
    learned.profile.save(output)
    print(f"Wrote {output}: {_summary(learned)}", file=sys.stderr)


def _reading(holds: ReadingOptions, encoding: str | None) -> tuple[Reader, Columns]:
    tokens = read_tokens(holds.tokens, encoding) if holds.tokens else None

    def read(path: str) -> Iterable[Frames | Lattice | EdgeChunks]:
        if Path(path).suffix.lower() in AUDIO_SUFFIXES:
            raise LexchartError("is audio; say with --front-end what is to hear it", path)
        return read_inputs(
            path,
            symbols=tokens,
            labels=holds.labels,
            acoustic_scale=holds.acoustic_scale,
            encoding=encoding,
            frame_seconds=holds.frame_seconds,
        )

    frame_seconds = 0.02 if holds.frame_seconds is None else holds.frame_seconds
    return read, Columns(tokens, holds.kind, holds.blank, frame_seconds)


def _hearing(name: str) -> tuple[Reader, Columns]:
    front_end = load_front_end(name)
    tokens = None if isinstance(front_end.tokens, Alphabet) else front_end.tokens
    columns = Columns(tokens, front_end.kind, front_end.blank, front_end.frame_seconds)
    return partial(hear_file, front_end=front_end), columns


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
