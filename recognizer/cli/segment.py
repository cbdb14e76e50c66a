"""`lexchart segment`: put the spaces back into text."""

import json
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from lattice.bytefile import source_name
from lattice.errors import LexchartError
from lattice.limits import MAX_LINE_CHARACTERS
from lattice.textfile import stream_text
from recognizer.cli.options import EncodingOption, ModelOption, RescoreOption, RescoreWeightOption
from recognizer.corpus.word_files import WordFiles
from recognizer.text import Segmenter, TextWord
from recognizer.text.alternatives import MOST_ALTERNATIVES
from recognizer.text.results import LINE_BREAK
from recognizer.text.segmenter import MAX_DELAY

_USUAL_NBEST = 5


def command(
    file: Annotated[Path, typer.Argument(help="The text; standard input if none.")] = Path("-"),
    model: ModelOption = "en",
    format: Annotated[
        Literal["text", "tsv", "json", "nbest"] | None,
        typer.Option(help="The text (the default), a row a word, an object a line, or readings."),
    ] = None,
    nbest: Annotated[
        int | None,
        typer.Option(help="Give this many readings of each line.", min=1, max=MOST_ALTERNATIVES),
    ] = None,
    typos: Annotated[
        bool, typer.Option("--typos", help="Allow for typos; tsv and json give the corrections.")
    ] = False,
    repair: Annotated[
        bool, typer.Option("--repair", help="Take false spaces out too, as from PDFs and OCR.")
    ] = False,
    dehyphenate: Annotated[
        bool, typer.Option("--dehyphenate", help="Join words that a line-end hyphen broke.")
    ] = False,
    protect: Annotated[
        list[str] | None,
        typer.Option(help="Leave whole: url, email, placeholder or a regular expression."),
    ] = None,
    add_words: Annotated[Path | None, typer.Option(help="Words to add, one a line.")] = None,
    boost_words: Annotated[
        Path | None, typer.Option(help="Rows of word or phrase, and amount.")
    ] = None,
    block_words: Annotated[Path | None, typer.Option(help="Words never to leave whole.")] = None,
    beam: Annotated[
        float | None, typer.Option(help="Drop hypotheses this many nats behind the best.")
    ] = None,
    max_delay: Annotated[
        int, typer.Option(help="Commit a word within this many characters.", min=0, max=10_000)
    ] = MAX_DELAY,
    rescore: RescoreOption = None,
    rescore_weight: RescoreWeightOption = None,
    without: Annotated[
        list[str] | None, typer.Option(help="Switch off ranking by pcfg, activation or boundaries.")
    ] = None,
    encoding: EncodingOption = None,
) -> None:
    """Put the spaces back into text, and leave right text alone.

    Prints the text line for line. Only spaces are put in, or with --repair also taken out: case,
    accents, digits and punctuation come through unchanged. On a pipe, words appear as soon as they
    are certain, without waiting for the end of the line.
    """
    format = format or ("nbest" if nbest else "text")
    if nbest and format not in ("nbest", "json"):
        raise LexchartError("--nbest goes with --format nbest or --format json")
    listed = WordFiles.read(add_words, boost_words, block_words, encoding)
    segmenter = Segmenter(
        model,
        typos=typos,
        protect=protect or (),
        beam=beam,
        max_delay=max_delay,
        repair=repair,
        dehyphenate=dehyphenate,
        rescore=rescore,
        rescore_weight=rescore_weight,
        without=[part.strip() for value in without or () for part in value.split(",")],
    )
    listed.enter(segmenter._words)
    chunks = stream_text(file, encoding)
    if format == "text":
        pieces = segmenter.pipe(chunks)
    elif format == "tsv":
        pieces = _table(segmenter, chunks)
    else:
        count = nbest or (_USUAL_NBEST if format == "nbest" else 0)
        pieces = _by_line(segmenter, chunks, format, count, source_name(file))
    for piece in pieces:
        # As bytes, so that line endings stay as they came.
        sys.stdout.buffer.write(piece.encode(errors="surrogatepass"))
        sys.stdout.buffer.flush()


def _table(segmenter: Segmenter, chunks: Iterable[str]) -> Iterator[str]:
    stream = segmenter.open()
    for chunk in chunks:
        yield "".join(map(_row, stream.feed(chunk)))
    yield "".join(map(_row, stream.finish()))


def _row(word: TextWord) -> str:
    fields = (
        *(word.line, word.column, word.column + word.end - word.start, word.text, word.corrected),
        *(f"{word.confidence:.3f}", f"{word.score:.3f}", word.route),
        " ".join(morph.form for morph in word.morphs),
    )
    return "\t".join(map(str, fields)) + "\n"


def _by_line(
    segmenter: Segmenter, chunks: Iterable[str], format: str, count: int, source: str
) -> Iterator[str]:
    for number, line in enumerate(_lines(chunks), 1):
        try:
            if len(line) > MAX_LINE_CHARACTERS:
                raise LexchartError(
                    f"the line is longer than {MAX_LINE_CHARACTERS:,} characters; "
                    "--format text and tsv take any length"
                )
            readings = segmenter.alternatives(line, count) if count else []
        except LexchartError as error:
            raise error.within(source, f"line {number}") from None
        if format == "nbest":
            ranked = enumerate(readings, 1)
            yield "".join(f"{number}\t{n}\t{each.score:.3f}\t{each.text}\n" for n, each in ranked)
            continue
        words = readings[0].words if readings else segmenter.words(line)
        result: dict[str, Any] = {
            "text": readings[0].text if readings else segmenter.segment(line),
            "words": [word.as_dict(morphs=True) | {"line": number} for word in words],
        }
        if count:
            result["alternatives"] = [
                {"text": each.text, "score": round(each.score, 3)} for each in readings
            ]
        yield json.dumps(result, ensure_ascii=False) + "\n"


def _lines(chunks: Iterable[str]) -> Iterator[str]:
    """Lines exactly as they are written. One that passes the limit is given at once."""
    held, after_return = "", False
    for chunk in chunks:
        *lines, held = LINE_BREAK.split(
            held + (chunk.removeprefix("\n") if after_return else chunk)
        )
        after_return = chunk.endswith("\r")
        yield from lines
        if len(held) > MAX_LINE_CHARACTERS:
            break
    if held:
        yield held
