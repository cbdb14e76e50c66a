"""One client's connection: read a request, answer it, and only then read the next.

That order is the back-pressure. A client that does not read fills the socket's buffer, the answer
waits, and nothing more is read from it, so the server holds one request and one answer for it.
"""

import hmac
import logging
import math
from collections.abc import Awaitable, Callable, Iterator
from contextlib import suppress
from typing import Protocol

import trio

from recognizer.service.protocols.errors import ServiceError
from recognizer.service.protocols.framing import MAX_CONTAINERS, Message, MessageReader, encode
from recognizer.service.server.census import Census
from recognizer.service.server.limits import TOKEN_SECONDS, Limits
from recognizer.service.server.session import Session, Step

_log = logging.getLogger("lexchart.service")

_LINGER_SECONDS = 1.0
_LAST_CALL_SECONDS = 0.05  # At shutdown, how long to wait for a request that is on its way.


class Host(Protocol):
    """What a connection needs of its server."""

    limits: Limits
    token: str | None
    census: Census
    closing_at: float
    """When the server stops reading requests; infinite until it is asked to stop."""

    def describe(self, kind: str) -> Message: ...


class Connection:
    def __init__(
        self,
        wire: trio.abc.Stream,
        session: Session,
        host: Host,
        search: Callable[[Iterator[Step], bool], Awaitable[Step]],
    ) -> None:
        self._wire = wire
        self._session = session
        self._host = host
        self._search = search
        self._reader = MessageReader(host.limits.message_bytes, MAX_CONTAINERS)
        self._admitted = host.token is None
        self._waiting = trio.CancelScope()

    async def run(self, refusal: ServiceError | None = None) -> None:
        """Serve the client to the end. Nothing that it does raises."""
        try:
            if ending := refusal or await self._serve():
                await self._work(self._session.end(ending))
                await self._linger()
        except (trio.BrokenResourceError, trio.TooSlowError):
            pass  # It has vanished, or does not read: there is nobody to tell.
        except Exception:
            _log.exception("a connection failed")
            failure = ServiceError("internal", "the server failed; its log has the cause")
            with suppress(trio.BrokenResourceError, trio.TooSlowError):
                await self._send([failure.as_message()])
                await self._linger()
        finally:
            self._session.close()
            with trio.move_on_after(_LINGER_SECONDS):
                await self._wire.aclose()

    def hurry(self) -> None:
        """The server is stopping: do not wait long for another request."""
        soon = trio.current_time() + _LAST_CALL_SECONDS
        self._waiting.deadline = min(self._waiting.deadline, soon)

    async def _serve(self) -> ServiceError | None:
        """Answer requests until the client leaves, or until there is a reason to end."""
        try:
            while request := await self._receive():
                self._admit(request)
                started = trio.current_time()
                if request["type"] in ("hello", "status"):
                    await self._send([self._host.describe(request["type"])])
                else:
                    await self._work(self._session.answer(request))
                self._host.census.count_request(trio.current_time() - started)
        except ServiceError as error:
            return error
        return None

    def _admit(self, request: Message) -> None:
        token = request.pop("token", None)
        if self._admitted or self._host.token is None:
            return
        if not (
            isinstance(token, str)
            and hmac.compare_digest(token.encode(), self._host.token.encode())
        ):
            raise ServiceError("unauthorized", "the first message must carry the server's token")
        self._admitted = True

    async def _receive(self) -> Message | None:
        """The time limit is for a whole message, so that a trickle of bytes does not renew it."""
        patience = self._host.limits.idle_seconds
        if not self._admitted:
            patience = min(patience, TOKEN_SECONDS)
        self._waiting = trio.move_on_at(min(trio.current_time() + patience, self._host.closing_at))
        if self._host.closing_at < math.inf:
            self.hurry()
        with self._waiting:
            await trio.lowlevel.checkpoint_if_cancelled()
            while (request := self._reader.take()) is None:
                if data := await self._wire.receive_some():
                    self._reader.feed(data)
                elif self._reader.inside_message or self._session.is_open:
                    raise ServiceError("truncated", "the input ended inside a message or a stream")
                else:
                    return None
            return request
        if self._host.closing_at < math.inf:
            raise ServiceError("shutdown", "the server is shutting down")
        raise ServiceError("timeout", f"no whole message arrived within {patience:g} s")

    async def _work(self, steps: Iterator[Step]) -> None:
        while True:
            step = await self._search(steps, self._session.hears_audio)
            await self._send(step.replies)
            if step.last:
                return

    async def _send(self, replies: list[Message]) -> None:
        if not replies:
            return
        for reply in replies:
            self._host.census.count_reply(reply)
        with trio.fail_after(self._host.limits.idle_seconds):
            await self._wire.send_all(b"".join(map(encode, replies)))

    async def _linger(self) -> None:
        """Closing with input unread resets the connection, which can destroy our last words."""
        with trio.move_on_after(_LINGER_SECONDS):
            if isinstance(self._wire, trio.SocketStream):
                await self._wire.send_eof()
            while await self._wire.receive_some():
                pass
