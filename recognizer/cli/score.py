"""`lexchart score`: the error rate of decoded words against transcripts."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from lattice.bytefile import source_name
from lattice.errors import LexchartError
from recognizer.cli.options import EncodingOption
from recognizer.corpus import sclite
from recognizer.corpus.scoring import Alignment, fewest_edits, mark_errors, sum_errors
from recognizer.corpus.transcripts import Pair, has_alternation, pair_transcripts

_SCLITE_CHUNK = 50  # the most words of a reference CTM that sclite aligns at once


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
    text, JSON Lines, HTK's MLF, or plain lines. Against SCTK's STM, CTM or trn, the counts are
    sclite's. Case does not count.
    """
    pairs, sctk = pair_transcripts(transcripts, decoded, encoding)
    pairs = _scored(pairs, only_decoded, decoded)
    alignments = [_aligned(pair, bool(sctk), characters) for pair in pairs]
    errors = sum_errors(alignments)
    if not errors.length:
        raise LexchartError("it has no words to score against", source_name(transcripts))
    _warn_of_sctk(pairs, sctk)
    if details:
        for pair, alignment in zip(pairs, alignments, strict=True):
            if alignment.edits:
                print(f"{pair.name}\t{mark_errors(alignment, '' if characters else ' ')}")
    measure, units = ("CER", "characters") if characters else ("WER", "words")
    print(
        f"{measure} {errors.rate:.2%} ({errors.total} of {errors.length} {units}: "
        f"{errors.substituted} substituted, {errors.deleted} deleted, {errors.inserted} inserted)"
    )


def _aligned(pair: Pair, as_sclite: bool, characters: bool) -> Alignment:
    right, heard = (
        " ".join(words or ()).lower().split() for words in (pair.reference, pair.decoded)
    )
    try:
        if as_sclite or has_alternation(right) or has_alternation(heard):
            words = sclite.align(right, heard)
        else:
            words = fewest_edits(right, heard)
    except LexchartError as error:
        raise error.within("", pair.name) from None
    if not characters:
        return words
    return fewest_edits(list(" ".join(words.reference)), list(" ".join(words.decoded)))


def _warn_of_sctk(pairs: list[Pair], sctk: str) -> None:
    """Name what a user of sclite may expect to be counted otherwise."""
    references = {pair.name: pair.reference or [] for pair in pairs if sctk}
    if optional := [n for n, words in references.items() if any(w[0] == "(" for w in words)]:
        _warn(optional, "with (optional) words, which count as written, as in sclite without -D")
    long = [name for name, words in references.items() if len(words) > _SCLITE_CHUNK]
    if long and sctk == "CTM":
        _warn(long, "aligned whole, where sclite cuts a CTM at pauses and may count more errors")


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
