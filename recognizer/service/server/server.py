"""The server: it accepts connections, lends them threads to search in, and stops gently."""

import math
import os
import ssl
import time
from collections import defaultdict
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import ExitStack, asynccontextmanager
from dataclasses import asdict
from functools import partial
from typing import Any, NamedTuple

import trio

from recognizer.service.protocols.address import Address
from recognizer.service.protocols.errors import ServiceError
from recognizer.service.protocols.framing import Message
from recognizer.service.server.catalog import Catalog
from recognizer.service.server.census import Census
from recognizer.service.server.connection import Connection, Host
from recognizer.service.server.crew import Crew
from recognizer.service.server.limits import Limits
from recognizer.service.server.listening import bound_address, listen
from recognizer.service.server.log import log
from recognizer.service.server.monitoring import Monitor
from recognizer.service.server.native import NativeConnection
from recognizer.service.server.wire import Wire

PROTOCOL_VERSION = 1

# Seconds of processor time that a light client may take at once: to open a stream, or for a window.
_SEARCH_BURST, _AUDIO_BURST = 0.03, 0.3
_REFUSING_SECONDS = 2.0
_EXIT_SHARE, _LONGEST_EXIT = 0.35, 1.0
"""Of the grace, and in seconds: kept back for exiting. Freeing large grammars took 0.6 s."""


class Door(NamedTuple):
    """A protocol, and where it is spoken."""

    protocol: str
    address: Address
    connect: Callable[[Wire, Host], Connection[Any]] | None
    """None stands for health and metrics."""
    takes_tls: bool = True


class Server:
    def __init__(
        self,
        catalog: Catalog,
        limits: Limits,
        *,
        token: str | None = None,
        tls: ssl.SSLContext | None = None,
        threads: int | None = None,
        doors: Sequence[Door] = (),
    ) -> None:
        self.catalog, self.limits, self.token = catalog, limits, token or None
        self.census = Census(limits.streams)
        self.closing_at = self._stopped_at = math.inf
        self.doors = list(doors)
        """For other protocols than lexchart's own."""
        self.bound: dict[str, list[Address]] = defaultdict(list)
        """By protocol: where the server listens."""
        self._tls = tls
        threads = threads or _cores()
        # A front end cannot be paused, and takes a thousand times as long for a window of audio as
        # the search does for a chunk. With threads of its own, it never stands ahead of one.
        self.search_crew = Crew(threads, _SEARCH_BURST)
        self.audio_crew = Crew(threads, _AUDIO_BURST)
        self._connections: set[Connection[Any]] = set()
        self._monitor = Monitor(self.census, self._connections, lambda: self.closing_at < math.inf)
        self._accepting = trio.CancelScope()
        self._serving = trio.CancelScope()

    @property
    def is_idle(self) -> bool:
        """Whether no thread is at work."""
        return self.search_crew.is_idle and self.audio_crew.is_idle

    @property
    def is_overdue(self) -> bool:
        """Whether it was asked to stop, and half of the grace is gone."""
        return self._stopped_at + self.limits.grace_seconds / 2 < time.monotonic()

    @asynccontextmanager
    async def running(self, addresses: Sequence[Address]) -> AsyncIterator[list[Address]]:
        """Serve while the block runs. After `stop`, the block ends with the last connection.

        `addresses` are for lexchart's own protocol, and the block is given them as they are bound.
        """
        doors = [Door("native", address, NativeConnection) for address in addresses] + self.doors
        with ExitStack() as cleanup:
            opened = [(door, await listen(door.address, cleanup)) for door in doors]
            with self._serving:
                async with trio.open_nursery() as nursery:
                    nursery.start_soon(self._accept, [each for each in opened if each[0].connect])
                    for door, listeners in opened:
                        self.bound[door.protocol] += map(bound_address, listeners)
                        if door.connect is None:  # It answers to the very end.
                            attend = partial(self._attend, door)
                            nursery.start_soon(trio.serve_listeners, attend, listeners)
                    yield self.bound["native"]
                    self._serving.cancel()

    async def _accept(self, opened: list[tuple[Door, list[trio.SocketListener]]]) -> None:
        async with trio.open_nursery() as clients:
            serve = partial(trio.serve_listeners, handler_nursery=clients)
            with self._accepting:
                async with trio.open_nursery() as doors:
                    for door, listeners in opened:
                        doors.start_soon(serve, partial(self._attend, door), listeners)
        self._serving.cancel()

    def stop(self) -> None:
        """Finish the open streams and deliver their words. A second call stops at once."""
        if self.closing_at < math.inf:
            self._serving.cancel()
            return
        log.info("stopping, with %d connections open", len(self._connections))
        # Half of the time goes to requests already sent, and the rest to delivering the words.
        now, grace = trio.current_time(), self.limits.grace_seconds
        self.closing_at, self._stopped_at = now + grace / 2, time.monotonic()
        self._serving.deadline = now + grace - min(_EXIT_SHARE * grace, _LONGEST_EXIT)
        self._accepting.cancel()
        for connection in self._connections:
            connection.hurry()

    def describe(self, kind: str) -> Message:
        """The answer to `hello` or `status`."""
        answer = {
            "type": kind,
            "protocol": PROTOCOL_VERSION,
            "models": self.catalog.models,
            "profiles": self.catalog.profiles,
            "limits": asdict(self.limits),
        }
        if kind == "status":
            answer |= {"connections": len(self._connections), **self.census.report()}
        return answer

    async def _attend(self, door: Door, socket: trio.SocketStream) -> None:
        wire = Wire(socket, self._tls if door.takes_tls else None)
        if door.connect is None:
            await self._monitor.attend(wire)
            return
        connection = door.connect(wire, self)
        if len(self._connections) >= self.limits.connections:
            busy = f"all {self.limits.connections} connections are in use; try again later"
            with trio.move_on_after(_REFUSING_SECONDS):
                await connection.run(ServiceError("busy", busy))
            return
        self._connections.add(connection)
        try:
            await connection.run()
        finally:
            self._connections.remove(connection)


def _cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
