"""`lexchart adapt`: a profile from a front end's output and transcripts."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from lattice.inputs import read_inputs
from lattice.tokens import read_tokens
from lexicon.model import load_model
from lexicon.progress import working
from recognizer.adapt.examples import gather
from recognizer.adapt.learn import in_model_case, learn_costs
from recognizer.adapt.weights import cross_folds, error_rate, tune
from recognizer.cli.options import EncodingOption, ModelOption, OutputOption, TokensOption
from recognizer.corpus.outputs import check_output
from recognizer.corpus.sources import MATRIX_SUFFIXES, find_sources
from recognizer.corpus.transcripts import read_transcripts
from recognizer.engine.configuration import network_of


def command(
    files: Annotated[list[str], typer.Argument(help="Matrices or lattices, or folders of them.")],
    transcripts: Annotated[Path, typer.Option(help="Rows of name<TAB>words.")],
    output: OutputOption,
    tokens: TokensOption = None,
    model: ModelOption = "en",
    blank: Annotated[str | None, typer.Option(help="The blank token, or its column.")] = None,
    frame_seconds: Annotated[float, typer.Option(help="The length of a matrix's frame.")] = 0.02,
    encoding: EncodingOption = None,
) -> None:
    """Learn a profile from a front end's output and transcripts.

    It holds match costs, the front end's own pronunciations, weights and the token list.
    """
    listed = read_tokens(tokens, encoding) if tokens else None
    besides = [transcripts, *([tokens] if tokens else [])]
    sources = find_sources(files, None, MATRIX_SUFFIXES, encoding, besides)
    check_output(output, [*besides, model, *(source.path for source in sources)])
    inputs = (
        found
        for source in sources
        for found in read_inputs(source.path, symbols=listed, encoding=encoding)
    )
    corpus = gather(inputs, read_transcripts(transcripts, encoding), listed, blank, frame_seconds)
    if left_out := corpus.untranscribed:
        print(f"No transcript for {len(left_out)} inputs, such as {left_out[0]}", file=sys.stderr)
    opened = load_model(model)
    network = network_of(opened, corpus.alphabet.kind)
    examples = [in_model_case(example, network) for example in corpus.examples]
    with working(f"Learning from {len(examples):,} utterances"):
        profile = learn_costs(examples, corpus.alphabet, corpus.blank, network)
        folds = cross_folds(examples, corpus.alphabet, network)
        weights = tune(opened, folds, profile.weights)
    replace(profile, weights=weights).save(output)
    summary = f"Wrote {output}: {len(profile.variants)} pronunciation variants"
    if folds:
        summary += f"; {error_rate(opened, folds, weights):.1%} word errors in cross-validation"
    if listed and corpus.blank is None:
        summary += "\nIt holds no token list, so keep giving --tokens with it"
    print(summary, file=sys.stderr)
