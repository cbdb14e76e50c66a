"""`lexchart serve`: the socket service."""

import gc
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import trio
import typer

from lattice.errors import LexchartError
from recognizer.audio import load_front_end
from recognizer.service.protocols.address import DEFAULT_HOST, DEFAULT_PORT, Address, Tcp
from recognizer.service.server.catalog import Catalog
from recognizer.service.server.limits import Limits
from recognizer.service.server.listening import refuse_open_door, tls_context
from recognizer.service.server.server import Server


def _limit(name: str, meaning: str, least: float = 1) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(
        name, help=meaning, min=least, rich_help_panel="Limits"
    )
    return option


def command(
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, help="0 picks a free one.", show_default=str(DEFAULT_PORT)),
    ] = None,
    host: Annotated[
        str | None,
        typer.Option(help="Any but a loopback address needs a token.", show_default=DEFAULT_HOST),
    ] = None,
    unix: Annotated[
        Path | None, typer.Option(help="A Unix socket; TCP too only with --port or --host.")
    ] = None,
    model: Annotated[
        list[str] | None,
        typer.Option(help="en, nl, PATH or NAME=PATH; repeat to offer more.", show_default="en"),
    ] = None,
    profile: Annotated[
        list[str] | None, typer.Option(help="PATH or NAME=PATH to offer beside hama; repeatable.")
    ] = None,
    front_end: Annotated[
        str | None,
        typer.Option(help="For PCM: hama, pocketsphinx or module:Class.", show_default="hama"),
    ] = None,
    token: Annotated[
        str | None, typer.Option(envvar="LEXCHART_TOKEN", help="What clients must present.")
    ] = None,
    no_token: Annotated[
        bool, typer.Option("--no-token", help="Listen beyond loopback without a token.")
    ] = False,
    tls_cert: Annotated[Path | None, typer.Option(help="A PEM certificate chain, for TLS.")] = None,
    tls_key: Annotated[Path | None, typer.Option(help="Its key, if in another file.")] = None,
    threads: Annotated[
        int | None,
        typer.Option(min=1, help="Search threads.", show_default="one a core, at least 4"),
    ] = None,
    max_message: Annotated[int, _limit("--max-message", "Bytes.", 1024)] = Limits.message_bytes,
    max_connections: Annotated[int, _limit("--max-connections", "At once.")] = Limits.connections,
    max_streams: Annotated[int, _limit("--max-streams", "At once.")] = Limits.streams,
    max_words: Annotated[
        int, _limit("--max-words", "Added, boosted and blocked, in a stream.", 0)
    ] = Limits.added_words,
    max_grammar: Annotated[
        int, _limit("--max-grammar", "Words and links of a grammar, written out.")
    ] = Limits.grammar_size,
    max_beam: Annotated[float, _limit("--max-beam", "That a client may ask for.")] = Limits.beam,
    max_active: Annotated[
        int, _limit("--max-active", "That a client may ask for.")
    ] = Limits.active,
    idle_timeout: Annotated[
        float, _limit("--idle-timeout", "Seconds to wait for a client to send or read.", 0.01)
    ] = Limits.idle_seconds,
    grace: Annotated[
        float, _limit("--grace", "Seconds in which to finish streams on SIGTERM.", 0.01)
    ] = Limits.grace_seconds,
) -> None:
    """Run the socket service. SIGTERM or Ctrl-C finishes the open streams first."""
    addresses: list[Address] = [unix] if unix else []
    if not unix or host or port is not None:
        addresses.append(Tcp(host or DEFAULT_HOST, DEFAULT_PORT if port is None else port))
    if not token and not no_token:
        refuse_open_door(addresses)
    if tls_key and not tls_cert:
        raise LexchartError("--tls-key needs --tls-cert")
    tls = tls_context(tls_cert, tls_key) if tls_cert else None
    if front_end:
        load_front_end(front_end)
    catalog = Catalog(model or ["en"], ["hama", *(profile or ())], front_end or "hama")
    catalog.warm_up()
    limits = Limits(
        message_bytes=max_message,
        connections=max_connections,
        streams=max_streams,
        added_words=max_words,
        grammar_size=max_grammar,
        beam=max_beam,
        active=max_active,
        idle_seconds=idle_timeout,
        grace_seconds=grace,
    )
    gc.freeze()  # Or every full collection stalls all streams while it walks numba's objects.
    sys.setswitchinterval(0.0005)  # The event loop waits this long for the GIL after each call.
    trio.run(_serve, Server(catalog, limits, token=token, tls=tls, threads=threads), addresses)


async def _serve(server: Server, addresses: Sequence[Address]) -> None:
    with trio.open_signal_receiver(signal.SIGTERM, signal.SIGINT) as signals:
        async with server.running(addresses) as bound:
            for address in bound:
                name = address if isinstance(address, Tcp) else f"unix:{address}"
                print(f"lexchart: listening on {name}", file=sys.stderr, flush=True)
            async for _ in signals:
                server.stop()
