"""`lexchart serve`: the socket service."""

import gc
import os
import resource
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import trio
import typer

from lattice.allocator import map_large_blocks
from lattice.errors import LexchartError
from recognizer.audio import load_front_end
from recognizer.audio.pcm import MAX_RATE, MIN_RATE
from recognizer.cli.grammar_options import ThresholdOption, read_grammar
from recognizer.service.protocols.address import DEFAULT_HOST, DEFAULT_PORT, Address, Tcp
from recognizer.service.server.catalog import Catalog
from recognizer.service.server.garbage import collect_garbage
from recognizer.service.server.limits import Limits
from recognizer.service.server.listening import refuse_open_door, tls_context
from recognizer.service.server.log import logging_to_standard_error
from recognizer.service.server.server import Door, Server
from recognizer.service.server.vosk import VoskConnection
from recognizer.service.server.vosk_dialogue import DEFAULT_RATE
from recognizer.service.server.wyoming import WyomingConnection

_PROTOCOLS = "Other protocols"
_Level = StrEnum("_Level", ["debug", "info", "warning", "error"])


def _port(meaning: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(
        help=meaning, min=0, max=65535, metavar="PORT", rich_help_panel=_PROTOCOLS
    )
    return option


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
        typer.Option(min=1, help="Long jobs that run at once.", show_default="one a core"),
    ] = None,
    log_level: Annotated[_Level, typer.Option(help="The least that is logged.")] = _Level.info,
    vosk: Annotated[int | None, _port("The Vosk server's WebSocket; usually 2700.")] = None,
    vosk_origin: Annotated[
        list[str] | None,
        typer.Option(
            help="A web origin whose pages may connect, or * for any; repeatable.",
            rich_help_panel=_PROTOCOLS,
        ),
    ] = None,
    vosk_rate: Annotated[
        int,
        typer.Option(
            min=MIN_RATE,
            max=MAX_RATE,
            envvar="VOSK_SAMPLE_RATE",
            help="The sample rate of Vosk clients that name none.",
            rich_help_panel=_PROTOCOLS,
        ),
    ] = DEFAULT_RATE,
    wyoming: Annotated[int | None, _port("Home Assistant's protocol; usually 10300.")] = None,
    http: Annotated[int | None, _port("/health, and /metrics for Prometheus.")] = None,
    grammar: Annotated[
        Path | None,
        typer.Option(
            help="For --wyoming: JSGF, or a phrase a line. Other speech gives no words.",
            rich_help_panel="Voice commands",
        ),
    ] = None,
    threshold: ThresholdOption = None,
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
    max_memory: Annotated[
        int, _limit("--max-memory", "MB for a stream's search, and as many for its own words.")
    ] = Limits.memory_bytes // 10**6,
    idle_timeout: Annotated[
        float, _limit("--idle-timeout", "Seconds to wait for a client to send or read.", 0.01)
    ] = Limits.idle_seconds,
    grace: Annotated[
        float, _limit("--grace", "Seconds in which to finish streams on SIGTERM.", 0.01)
    ] = Limits.grace_seconds,
) -> None:
    """Run the socket service. SIGTERM or Ctrl-C finishes the open streams first."""
    for option, given, needed, is_there in (
        ("--tls-key", tls_key, "--tls-cert", tls_cert is not None),
        ("--vosk-origin", vosk_origin, "--vosk", vosk is not None),
        ("--grammar", grammar, "--wyoming", wyoming is not None),
    ):
        if given and not is_there:
            raise LexchartError(f"{option} needs {needed}")
    sentences, at = read_grammar(grammar, threshold, None), partial(Tcp, host or DEFAULT_HOST)
    addresses: list[Address] = [unix] if unix else []
    if not unix or host or port is not None:
        addresses.append(at(DEFAULT_PORT if port is None else port))
    doors = []
    if vosk is not None:
        connect = partial(VoskConnection, origins=vosk_origin or (), rate=vosk_rate)
        doors.append(Door("vosk", at(vosk), connect))
    if wyoming is not None:  # Home Assistant speaks no TLS.
        listen = partial(WyomingConnection, grammar=sentences)
        doors.append(Door("wyoming", at(wyoming), listen, takes_tls=False))
    if http is not None:
        doors.append(Door("http", at(http), None))
    if not no_token:
        _refuse_open_doors(addresses, doors, has_token=bool(token))
    tls = tls_context(tls_cert, tls_key) if tls_cert else None
    if front_end:
        load_front_end(front_end)
    catalog = Catalog(model or ["en"], ["hama", *(profile or ())], front_end or "hama")
    catalog.warm_up()
    if vosk is not None or wyoming is not None:
        catalog.warm_up_audio(sentences)
    limits = Limits(
        message_bytes=max_message,
        connections=max_connections,
        streams=max_streams,
        added_words=max_words,
        grammar_size=max_grammar,
        beam=max_beam,
        active=max_active,
        memory_bytes=max_memory * 10**6,
        idle_seconds=idle_timeout,
        grace_seconds=grace,
    )
    server = Server(catalog, limits, token=token, tls=tls, threads=threads, doors=doors)
    _run(server, addresses, log_level)


def _refuse_open_doors(
    addresses: Sequence[Address], doors: Sequence[Door], has_token: bool
) -> None:
    for door in doors:
        if door.connect:
            refuse_open_door(door.address, f"--{door.protocol} has no token, so pass")
    for address in [] if has_token else [*addresses, *(door.address for door in doors)]:
        refuse_open_door(address, "set LEXCHART_TOKEN, or pass")


def _run(server: Server, addresses: Sequence[Address], log_level: str) -> None:
    _allow_open_files()
    map_large_blocks()
    gc.freeze()  # Or every full collection stalls all streams while it walks numba's objects.
    sys.setswitchinterval(0.0005)  # The event loop waits this long for the GIL after each call.
    with logging_to_standard_error(log_level):
        trio.run(_serve, server, addresses)
    # Python's own exit may take seconds, and would free the arrays under a running kernel.
    if server.is_overdue or not server.is_idle:
        os._exit(0)


def _allow_open_files() -> None:
    """The usual soft limit of 1,024 is about that of the connections alone."""
    with suppress(ValueError, OSError):
        _, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        resource.setrlimit(resource.RLIMIT_NOFILE, (hard, hard))


async def _serve(server: Server, addresses: Sequence[Address]) -> None:
    with trio.open_signal_receiver(signal.SIGTERM, signal.SIGINT) as signals:
        async with server.running(addresses), trio.open_nursery() as chores:
            chores.start_soon(collect_garbage)
            for protocol, bound in server.bound.items():
                what = "listening" if protocol == "native" else f"{protocol} listening"
                for address in bound:
                    name = address if isinstance(address, Tcp) else f"unix:{address}"
                    print(f"lexchart: {what} on {name}", file=sys.stderr, flush=True)
            async for _ in signals:
                server.stop()
