"""`lexchart send`: stream files or standard input to a server."""

import json
import ssl
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from lattice.bytefile import naming
from lattice.errors import LexchartError
from lattice.tokens import read_tokens
from recognizer.audio.files import AUDIO_SUFFIXES, RAW_SUFFIXES
from recognizer.cli.audio_options import RawOptions
from recognizer.cli.grammar_options import GrammarOption, ThresholdOption, read_grammar
from recognizer.cli.groups import option_groups
from recognizer.cli.options import EncodingOption, TokensOption
from recognizer.corpus.sources import MATRIX_SUFFIXES
from recognizer.output import writer
from recognizer.service import Client, ServiceError, connect
from recognizer.service.client.uploads import (
    Respacer,
    Upload,
    audio_upload,
    score_uploads,
    text_upload,
)
from recognizer.service.protocols.address import Tcp


@option_groups
def command(
    raw: RawOptions,
    files: Annotated[list[str] | None, typer.Argument(help="Standard input if none.")] = None,
    server: Annotated[
        str, typer.Option(envvar="LEXCHART_SERVER", help="host:port, a port, or unix:path.")
    ] = str(Tcp()),
    input: Annotated[
        Literal["text", "scores", "audio"] | None,
        typer.Option(help="Scores are matrices and lattices.", show_default="by suffix, or text"),
    ] = None,
    format: Annotated[Literal["text", "tsv", "json", "ctm"], typer.Option()] = "text",
    model: Annotated[str | None, typer.Option(help="One that the server offers.")] = None,
    profile: Annotated[str | None, typer.Option(help="One that the server offers.")] = None,
    tokens: TokensOption = None,
    frame_seconds: Annotated[float, typer.Option(help="The length of a matrix's frame.")] = 0.02,
    grammar: GrammarOption = None,
    threshold: ThresholdOption = None,
    encoding: EncodingOption = None,
    token: Annotated[
        str | None, typer.Option(envvar="LEXCHART_TOKEN", help="The server's access token.")
    ] = None,
    tls: Annotated[bool, typer.Option("--tls", help="Connect with TLS.")] = False,
    tls_ca: Annotated[
        Path | None, typer.Option(help="Connect with TLS, trusting this PEM certificate.")
    ] = None,
    status: Annotated[bool, typer.Option("--status", help="Print the server's status.")] = False,
) -> None:
    """Stream text, matrices, lattices or audio to a server, and print words as they come."""
    listed = read_tokens(tokens, encoding) if tokens else None
    sentences = read_grammar(grammar, threshold, encoding)

    def uploads(path: str) -> Iterator[Upload]:
        match input or _by_suffix(path, raw):
            case "text":
                yield text_upload(path, encoding)
            case "audio":
                yield audio_upload(path, raw.layout())
            case _:
                yield from score_uploads(path, listed, encoding)

    with connect(server, token=token, tls=_trusting(tls_ca) if tls_ca else tls) as client:
        if status:
            print(json.dumps(client.status()))
            return
        for path in files or ["-"]:
            with naming(path):
                for upload in uploads(path):
                    options: dict[str, Any] = {"model": model, "partials": False}
                    options["morphs"] = format == "json"
                    if upload.options["input"] != "text":
                        options["profile"] = profile
                    options["grammar"] = sentences
                    if upload.options["input"] == "ctc":
                        options["frame_seconds"] = frame_seconds
                    client.open(**upload.options, **options)
                    _relay(client, upload, format)


def _by_suffix(path: str, raw: RawOptions) -> str:
    name = path.lower().removesuffix(".gz")
    if raw.layout() or name.endswith(AUDIO_SUFFIXES + RAW_SUFFIXES):
        return "audio"
    return "scores" if name.endswith(MATRIX_SUFFIXES) else "text"


def _trusting(certificate: Path) -> ssl.SSLContext:
    try:
        return ssl.create_default_context(cafile=certificate)
    except OSError as error:
        raise LexchartError("cannot be read as a PEM certificate", certificate) from error


def _relay(client: Client, upload: Upload, format: str) -> None:
    as_segment_does = format == upload.options["input"] == "text"
    out = Respacer(sys.stdout) if as_segment_does else writer(format, sys.stdout, live=True)

    def show(words: list[Any]) -> None:
        out.words(words)
        sys.stdout.flush()

    out.begin(upload.name)
    try:
        for chunk in upload.chunks:
            if isinstance(out, Respacer):
                out.sent(*chunk)
            show(client.feed(*chunk))
        show(client.finish())
        if client.sentences and not isinstance(out, Respacer):
            out.sentence(client.sentences[-1].as_dict())
    except ServiceError as error:
        show(error.words)
        raise
    finally:
        out.end()
