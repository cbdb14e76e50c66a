"""`lexchart score`: the error rate of decoded words against transcripts."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from lattice.bytefile import source_name
from lattice.errors import LexchartError
from recognizer.cli.options import EncodingOption
from recognizer.corpus.scoring import count_errors, mark_errors
from recognizer.corpus.transcripts import Pair, pair_transcripts


def command(
    transcripts: Annotated[Path, typer.Argument(help="The right words.")],
    decoded: Annotated[
        Path, typer.Argument(help="The words to score; standard input if left out.")
    ] = Path("-"),
    characters: Annotated[
        bool, typer.Option("--characters", help="Count characters instead of words.")
    ] = False,
    details: Annotated[
        bool, typer.Option("--details", help="First print each utterance that has errors.")
    ] = False,
    only_decoded: Annotated[
        bool, typer.Option("--only-decoded", help="Leave out transcripts that were not decoded.")
    ] = False,
    encoding: EncodingOption = None,
) -> None:
    """Give the word error rate against transcripts.

    Either file holds rows of a name, a tab and words (as from `decode --format tsv`), Kaldi's
    text, SCTK's trn, or plain lines. Case does not count.
    """
    pairs = _scored(pair_transcripts(transcripts, decoded, encoding), only_decoded, decoded)
    compared = [(_units(p.reference, characters), _units(p.decoded, characters)) for p in pairs]
    errors = count_errors(compared)
    if not errors.length:
        raise LexchartError("it has no words to score against", source_name(transcripts))
    if details:
        for pair, (right, heard) in zip(pairs, compared, strict=True):
            if right != heard:
                print(f"{pair.name}\t{mark_errors(right, heard, '' if characters else ' ')}")
    measure, units = ("CER", "characters") if characters else ("WER", "words")
    print(
        f"{measure} {errors.rate:.2%} ({errors.total} of {errors.length} {units}: "
        f"{errors.substituted} substituted, {errors.deleted} deleted, {errors.inserted} inserted)"
    )


def _units(words: list[str] | None, characters: bool) -> list[str]:
    text = " ".join(words or ()).lower()
    return list(text) if characters else text.split()


def _scored(pairs: list[Pair], only_decoded: bool, decoded: Path) -> list[Pair]:
    """The pairs that count, after a word about the others."""
    unknown = [pair.name for pair in pairs if pair.reference is None]
    missing = [pair.name for pair in pairs if pair.decoded is None]
    if unknown and missing and len(unknown) + len(missing) == len(pairs):
        cause = f"no name is in both files: it has {unknown[0]!r}, the transcripts {missing[0]!r}"
        raise LexchartError(cause, source_name(decoded))
    if unknown:
        _warn(unknown, "with no transcript, left out")
    if missing and not only_decoded:
        _warn(missing, "not decoded, counted as deleted (see --only-decoded)")
    return [
        p for p in pairs if p.reference is not None and not (only_decoded and p.decoded is None)
    ]


def _warn(names: list[str], what: str) -> None:
    shown = ", ".join(names[:3]) + (", ..." if len(names) > 3 else "")
    print(f"lexchart: {len(names)} {what}: {shown}", file=sys.stderr)
