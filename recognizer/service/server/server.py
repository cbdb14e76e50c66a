"""The server: it accepts connections, lends them threads to search in, and stops gently."""

import math
import os
import ssl
from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import ExitStack, asynccontextmanager
from dataclasses import asdict

import trio

from recognizer.service.protocols.address import Address
from recognizer.service.protocols.errors import ServiceError
from recognizer.service.protocols.framing import Message
from recognizer.service.server.catalog import Catalog
from recognizer.service.server.census import Census
from recognizer.service.server.connection import Connection
from recognizer.service.server.crew import Crew
from recognizer.service.server.limits import Limits
from recognizer.service.server.listening import bound_address, listen
from recognizer.service.server.session import Session, Step

PROTOCOL_VERSION = 1


class Server:
    def __init__(
        self,
        catalog: Catalog,
        limits: Limits,
        *,
        token: str | None = None,
        tls: ssl.SSLContext | None = None,
        threads: int | None = None,
    ) -> None:
        self.limits = limits
        self.token = token or None
        self.census = Census(limits.streams)
        self.closing_at = math.inf
        self._catalog = catalog
        self._tls = tls
        threads = threads or max(4, os.cpu_count() or 1)
        # A window of audio takes a thousand times as long as a chunk of frames. With threads of
        # its own, it never stands in the queue ahead of one.
        self._search_crew = Crew(threads)
        self._audio_crew = Crew(threads)
        self._connections: set[Connection] = set()
        self._accepting = trio.CancelScope()
        self._serving = trio.CancelScope()

    @asynccontextmanager
    async def running(self, addresses: Sequence[Address]) -> AsyncIterator[list[Address]]:
        """Serve while the block runs. After `stop`, the block ends with the last connection."""
        with ExitStack() as cleanup:
            listeners = [each for address in addresses for each in await listen(address, cleanup)]
            with self._serving:
                async with trio.open_nursery() as nursery:
                    nursery.start_soon(self._search_crew.run)
                    nursery.start_soon(self._audio_crew.run)
                    nursery.start_soon(self._accept, listeners)
                    yield [bound_address(listener) for listener in listeners]
                    self._serving.cancel()

    async def _accept(self, listeners: list[trio.SocketListener]) -> None:
        async with trio.open_nursery() as clients:
            with self._accepting:
                await trio.serve_listeners(self._attend, listeners, handler_nursery=clients)
        self._serving.cancel()

    def stop(self) -> None:
        """Finish the open streams and deliver their words. A second call stops at once."""
        if self.closing_at < math.inf:
            self._serving.cancel()
            return
        # Half of the time goes to requests already sent, and half to delivering the words.
        self.closing_at = trio.current_time() + self.limits.grace_seconds / 2
        self._serving.deadline = trio.current_time() + self.limits.grace_seconds
        self._accepting.cancel()
        for connection in self._connections:
            connection.hurry()

    def describe(self, kind: str) -> Message:
        """The answer to `hello` or `status`."""
        answer = {
            "type": kind,
            "protocol": PROTOCOL_VERSION,
            "models": self._catalog.models,
            "profiles": self._catalog.profiles,
            "limits": asdict(self.limits),
        }
        if kind == "status":
            answer |= {"connections": len(self._connections), **self.census.report()}
        return answer

    async def _attend(self, socket: trio.SocketStream) -> None:
        wire: trio.abc.Stream = socket
        if self._tls:
            wire = trio.SSLStream(socket, self._tls, server_side=True, https_compatible=True)
        session = Session(self._catalog, self.limits, self.census)
        connection = Connection(wire, session, self, self._search)
        self.census.count_connection()
        if len(self._connections) >= self.limits.connections:
            busy = f"all {self.limits.connections} connections are in use; try again later"
            with trio.move_on_after(2):
                await connection.run(ServiceError("busy", busy))
            return
        self._connections.add(connection)
        try:
            await connection.run()
        finally:
            self._connections.remove(connection)

    async def _search(self, steps: Iterator[Step], audio: bool) -> Step:
        return await (self._audio_crew if audio else self._search_crew).do(steps.__next__)
