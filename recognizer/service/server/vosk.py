"""The server's end of the Vosk server's protocol: the WebSocket. `vosk_dialogue` has the rest."""

from collections.abc import Collection
from contextlib import suppress
from http import HTTPStatus

import trio
from trio_websocket import ConnectionClosed, WebSocketConnection, wrap_server_stream
from wsproto.utilities import ProtocolError

from recognizer.service.protocols.errors import Code, ServiceError
from recognizer.service.server.connection import Connection, Host, Output
from recognizer.service.server.limits import TOKEN_SECONDS
from recognizer.service.server.vosk_dialogue import DEFAULT_RATE, VoskDialogue
from recognizer.service.server.wire import Wire

# From RFC 6455 and its registry.
_NORMAL, _POLICY, _TOO_BIG = 1000, 1008, 1009
_CLOSE_CODES: dict[Code, int] = {
    "shutdown": 1001,
    "too_large": _TOO_BIG,
    "internal": 1011,
    "busy": 1013,
}
_REASON_BYTES = 123
_CLOSING_SECONDS = 1.0
_SUBPROTOCOL = "ws"  # Asterisk asks for it.


class VoskConnection(Connection[str | bytes]):
    """`origins` are the web pages that may connect, and `rate` is for clients that name none."""

    protocol = "vosk"

    def __init__(
        self, wire: Wire, host: Host, origins: Collection[str] = (), rate: int = DEFAULT_RATE
    ) -> None:
        super().__init__(wire, host)
        self._origins = {origin.lower().rstrip("/").encode() for origin in origins}
        self._dialogue = VoskDialogue(self._session, host.catalog.listening_models, rate)
        self._stream = _Stream(wire, host.limits.message_bytes, host.limits.idle_seconds)

    async def _converse(self, refusal: ServiceError | None) -> None:
        try:
            async with trio.open_nursery() as reader:
                if socket := await self._shake_hands(reader, refusal):
                    self._socket = socket
                    await super()._converse(None)
                    await self._close(_NORMAL, "")
                reader.cancel_scope.cancel()
        except ExceptionGroup as errors:
            # wsproto raises its own errors if a client talks on after a refusal, or after closing.
            _, others = errors.split((trio.BrokenResourceError, ConnectionClosed, ProtocolError))
            if others:
                raise others.exceptions[0] from None
        await self._wire.linger()

    async def _shake_hands(
        self, reader: trio.Nursery, refusal: ServiceError | None
    ) -> WebSocketConnection | None:
        most, request = self._host.limits.message_bytes, None
        self._waiting = self._stream.while_open
        self._waiting.deadline = trio.current_time() + min(self._patience, TOKEN_SECONDS)
        with self._waiting:
            request = await wrap_server_stream(reader, self._stream, 0, most)
        if request is None:
            self._session.note(ServiceError("bad_message", "no WebSocket handshake arrived"))
            return None
        # A browser lets any page connect to this machine, but says which page it is.
        origins = {value.lower() for name, value in request.headers if name.lower() == b"origin"}
        if not origins <= self._origins and b"*" not in self._origins:
            refusal = ServiceError("unauthorized", "its Origin is not allowed by --vosk-origin")
        if refusal:
            self._session.note(refusal)
            is_busy = refusal.code == "busy"
            status = HTTPStatus.SERVICE_UNAVAILABLE if is_busy else HTTPStatus.FORBIDDEN
            await request.reject(status, body=f"{refusal.cause}\n".encode())
            return None
        wants_it = _SUBPROTOCOL in request.proposed_subprotocols
        return await request.accept(subprotocol=_SUBPROTOCOL if wants_it else None)

    async def _read(self) -> str | bytes | None:
        try:
            message = await self._socket.get_message()
        except ConnectionClosed as closed:
            if self._stream.is_flooded or (closed.reason and closed.reason.code == _TOO_BIG):
                cause = f"a message is over the limit of {self._host.limits.message_bytes} bytes"
                raise ServiceError("too_large", cause) from None
            return None
        self._stream.note_message()
        return message

    async def _answer(self, message: str | bytes) -> bool:
        await self._work(self._dialogue.answer(message))
        return not self._dialogue.is_over

    async def _send(self, output: list[bytes]) -> None:
        try:
            for message in output:
                await self._socket.send_message(message.decode())
        except (ConnectionClosed, ProtocolError):
            raise trio.BrokenResourceError from None

    def _farewell(self, reason: ServiceError) -> Output:
        """After a client's own mistake, a result would pass for the answer to it."""
        return self._dialogue.end() if reason.code in ("shutdown", "timeout") else iter(())

    async def _part(self, reason: ServiceError) -> None:
        """Vosk has no error message, so the cause goes into the closing frame."""
        await self._close(_CLOSE_CODES.get(reason.code, _POLICY), reason.cause)

    async def _close(self, code: int, cause: str) -> None:
        reason = cause.encode(errors="replace")[:_REASON_BYTES].decode(errors="ignore")
        with trio.move_on_after(_CLOSING_SECONDS):
            await self._socket.aclose(code, reason)

    async def _look_for_client(self) -> None:
        try:
            await self._socket.pong()  # One that nobody asked for is ignored.
        except (ConnectionClosed, ProtocolError):
            raise trio.BrokenResourceError from None


class _Stream(trio.abc.Stream):
    """The wire as trio-websocket sees it. Closing is left to the connection, which lingers first.

    trio-websocket limits the bytes of a message, but would keep any number of empty frames.
    """

    def __init__(self, wire: Wire, message_bytes: int, patience: float) -> None:
        self._wire, self._patience = wire, patience
        self._most_unread = message_bytes + message_bytes // 8 + (1 << 16)  # With frames' headers.
        self._unread, self._is_closed = 0, False
        self.while_open = trio.CancelScope()

    @property
    def is_flooded(self) -> bool:
        return self._unread > self._most_unread

    def note_message(self) -> None:
        self._unread = 0

    async def receive_some(self, max_bytes: int | None = None) -> bytes:
        data = b""
        if not (self._is_closed or self.is_flooded):
            with suppress(trio.BrokenResourceError):
                data = await self._wire.receive(max_bytes or 1 << 12)
        self._unread += len(data)
        if not data:
            await self.aclose()
        return data

    async def send_all(self, data: bytes | bytearray | memoryview) -> None:
        await self._wire.send(bytes(data), self._patience)

    async def wait_send_all_might_not_block(self) -> None:
        await trio.lowlevel.checkpoint()

    async def aclose(self) -> None:
        self._is_closed = True
        self.while_open.cancel()
