"""`lexchart build`: a model from word lists, pronunciations, counts, text or an ARPA file."""

import gzip
import io
import sys
from pathlib import Path
from typing import Annotated

import typer

from lattice.bytefile import FilePath
from lattice.errors import LexchartError
from lexicon.build import Lexicon, Recipe, fit_model, read_lexicon
from lexicon.model.parts import replacing
from lexicon.ngram.arpa import write_arpa
from lexicon.ngram.listing import MAX_ORDER, Listing
from lexicon.progress import working
from recognizer.adapt.ranking import with_text_ranking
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
        bool, typer.Option("--closed", help="Give out no word but those listed or built.")
    ] = False,
    arpa_output: Annotated[
        Path | None, typer.Option("--write-arpa", help="Write the n-gram model as ARPA.")
    ] = None,
    encoding: EncodingOption = None,
    morphology: Annotated[
        str | None, typer.Option(help="A model from compile or train, or en or nl.")
    ] = None,
) -> None:
    """Make a model from word lists, pronunciations, counts, text or an ARPA file.

    Probabilities come from --ngrams, --counts or --text; with none of them, all words are equally
    likely. Every model reads letters, and one with pronunciations reads phones too. With a
    morphology it builds words that it does not list, and can analyze and generate. Options that
    take a file may be repeated, except --ngrams and --morphology.
    """
    files = pronunciations or (), ngrams, words or (), counts or (), text or ()
    recipe = Recipe(*files, order, encoding, morphology=morphology)
    lists = [*recipe.pronunciations, *recipe.words, *recipe.counts, *recipe.texts]
    _check_outputs([path for path in (output, arpa_output) if path], [*lists, ngrams, morphology])
    with working("Building"):
        lexicon = read_lexicon(recipe)
        if arpa_output:
            _save_arpa(lexicon.listing, arpa_output)
        summary = _summary(lexicon, bool(pronunciations))
        if output:
            model, coverage = fit_model(lexicon, str(output), closed)
            with_text_ranking(model, recipe, lexicon, closed).save(output)
            if coverage is not None:
                summary += f"\nThe morphology builds {coverage:.0%} of the words"
    print(summary, file=sys.stderr)


def _check_outputs(outputs: list[Path], inputs: list[FilePath | None]) -> None:
    if not outputs:
        raise LexchartError("name the model to write with -o")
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
    silent = [word for word in words if word not in pronounced]
    for some, what in (
        (lexicon.guessed, "are pronounced by guess, from their spelling"),
        (silent, "have no pronunciation and cannot be heard"),
    ):
        if some:
            shown = ", ".join(some[:5]) + (", ..." if len(some) > 5 else "")
            summary += f"\n{len(some):,} of the words {what}: {shown}"
    return summary
