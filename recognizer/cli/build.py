"""`lexchart build`: a model from word lists, pronunciations, counts, text or an ARPA file."""

import gzip
import io
import sys
from pathlib import Path
from typing import Annotated

import typer

from lattice.errors import LexchartError
from lexicon.build import Lexicon, Recipe, build_model, read_lexicon
from lexicon.model.parts import replacing
from lexicon.ngram.arpa import write_arpa
from lexicon.ngram.listing import MAX_ORDER, Listing
from lexicon.progress import working
from recognizer.cli.options import EncodingOption


def command(
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The model to write.")
    ] = None,
    pronunciations: Annotated[
        list[str] | None, typer.Option(help="A pronunciation list; en borrows from CMUdict.")
    ] = None,
    ngrams: Annotated[
        str | None, typer.Option("--ngrams", "--arpa", help="An ARPA or Sphinx file, or en.")
    ] = None,
    words: Annotated[list[Path] | None, typer.Option(help="A word on each line.")] = None,
    counts: Annotated[list[Path] | None, typer.Option(help="Words or n-grams with counts.")] = None,
    text: Annotated[list[Path] | None, typer.Option(help="Text with spaces between words.")] = None,
    order: Annotated[
        int, typer.Option(min=1, max=MAX_ORDER, help="The n-gram order for --text.")
    ] = 3,
    closed: Annotated[
        bool, typer.Option("--closed", help="Give out no word but those listed.")
    ] = False,
    arpa_output: Annotated[
        Path | None, typer.Option("--write-arpa", help="Write the n-gram model as ARPA.")
    ] = None,
    encoding: EncodingOption = None,
) -> None:
    """Make a model from word lists, pronunciations, counts, text or an ARPA file.

    Probabilities come from --ngrams, --counts or --text; with none of them, all words are equally
    likely. Every model reads letters, and one with pronunciations reads phones too. Options that
    take a file may be repeated, except --ngrams.
    """
    recipe = Recipe(
        pronunciations or (), ngrams, words or (), counts or (), text or (), order, encoding
    )
    _check_outputs([path for path in (output, arpa_output) if path], recipe)
    with working("Building"):
        lexicon = read_lexicon(recipe)
        if arpa_output:
            _save_arpa(lexicon.listing, arpa_output)
        if output:
            build_model(lexicon, str(output), closed).save(output)
    print(_summary(lexicon, bool(pronunciations)), file=sys.stderr)


def _check_outputs(outputs: list[Path], recipe: Recipe) -> None:
    if not outputs:
        raise LexchartError("name the model to write with -o")
    inputs = [*recipe.pronunciations, *recipe.words, *recipe.counts, *recipe.texts, recipe.ngrams]
    taken = {Path(path).resolve() for path in inputs if path}
    for path in outputs:
        if path.resolve() in taken:
            raise LexchartError("is named twice; write the result somewhere else", path)
        taken.add(path.resolve())


def _save_arpa(listing: Listing, path: Path) -> None:
    with replacing(path) as file:
        packer = gzip.GzipFile("", "wb", 6, file, mtime=0) if path.suffix == ".gz" else None
        out = io.TextIOWrapper(packer or file, encoding="utf-8", newline="\n")
        write_arpa(listing, out)
        out.detach()
        if packer:
            packer.close()


def _summary(lexicon: Lexicon, for_speech: bool) -> str:
    words = lexicon.words
    sizes = [f"{len(grams.ids):,} {n}-grams" for n, grams in enumerate(lexicon.listing.orders, 1)]
    summary = ", ".join([f"{len(words):,} words", *sizes[1:]])
    if not for_speech:
        return summary
    summary += f", {len(lexicon.pronunciations):,} pronunciations"
    pronounced = {row.word for row in lexicon.pronunciations}
    if silent := [word for word in words if word not in pronounced]:
        shown = ", ".join(silent[:5]) + (", ..." if len(silent) > 5 else "")
        summary += (
            f"\n{len(silent):,} of the words have no pronunciation and cannot be heard: {shown}"
        )
    return summary
