"""A client's socket, with or without TLS."""

import os
import select
import ssl
from contextlib import suppress

import trio

_READ_BYTES = 1 << 16
_LINGER_SECONDS = 1.0
_HAS_ENDED = getattr(select, "POLLRDHUP", 0)  # Linux tells of it even behind unread input.


class Wire:
    """Without TLS, it goes straight to the descriptor.

    trio's streams try a read that is bound to fail, and go round the event loop after each write.
    For a chunk of live speech, that costs more than the search does.
    """

    def __init__(self, socket: trio.SocketStream, tls: ssl.SSLContext | None) -> None:
        self._socket, self._descriptor = socket, socket.socket.fileno()
        self._stream: trio.abc.Stream = socket
        if tls:
            self._stream = trio.SSLStream(socket, tls, server_side=True, https_compatible=True)
        self.peer = _peer_of(socket)

    async def receive(self, most: int = _READ_BYTES) -> bytes:
        """Some bytes, or none at the end of the input."""
        if self._stream is not self._socket:
            return bytes(await self._stream.receive_some(most))
        while True:
            await trio.lowlevel.wait_readable(self._descriptor)
            try:
                return os.read(self._descriptor, most)
            except BlockingIOError:
                continue
            except OSError as error:
                raise trio.BrokenResourceError from error

    async def send(self, data: bytes, patience: float) -> None:
        """Raises `trio.TooSlowError` if the client has not taken it within so many seconds."""
        sent = 0
        if self._stream is self._socket:
            try:
                sent = os.write(self._descriptor, data)
            except OSError:  # It is full or broken, as the stream is about to find.
                sent = 0
        if sent < len(data):
            with trio.fail_after(patience):
                await self._stream.send_all(memoryview(data)[sent:])

    def look(self) -> tuple[bool, bool]:
        """Whether the client has closed its side, though it may read on; and whether input waits.

        Raises `trio.BrokenResourceError` if it is known to have gone altogether.
        """
        poll = select.poll()
        poll.register(self._descriptor, _HAS_ENDED | select.POLLIN)
        events = sum(events for _, events in poll.poll(0))
        if events & (select.POLLHUP | select.POLLERR):
            raise trio.BrokenResourceError
        return bool(events & _HAS_ENDED), bool(events & select.POLLIN)

    async def linger(self) -> None:
        """Closing with input unread resets the connection, which can destroy our last words."""
        with trio.move_on_after(_LINGER_SECONDS), suppress(trio.BrokenResourceError):
            if self._stream is self._socket:
                await self._socket.send_eof()
            while await self.receive():
                pass

    async def close(self) -> None:
        with trio.move_on_after(_LINGER_SECONDS), suppress(trio.BrokenResourceError):
            await self._stream.aclose()


def _peer_of(socket: trio.SocketStream) -> str:
    try:
        name = socket.socket.getpeername()
    except OSError:
        return "a client that has left"
    return f"{name[0]} port {name[1]}" if isinstance(name, tuple) else "a Unix socket"
