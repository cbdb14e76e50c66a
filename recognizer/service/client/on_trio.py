"""`loops.Loop` on trio."""

import ssl
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

import trio

from recognizer.service.client.dialing import RECEIVE_BYTES, server_name
from recognizer.service.protocols.address import Address, Tcp

T = TypeVar("T")


class TrioWire:
    def __init__(self, stream: trio.abc.Stream) -> None:
        self._stream = stream

    async def trade(self, outgoing: bytes) -> bytes:
        with suppress(trio.BrokenResourceError, trio.ClosedResourceError):
            if outgoing:
                await self._stream.send_all(outgoing)
        try:
            return bytes(await self._stream.receive_some(RECEIVE_BYTES))
        except (trio.BrokenResourceError, trio.ClosedResourceError):
            return b""

    async def close(self) -> None:
        await trio.aclose_forcefully(self._stream)


def lock() -> trio.Lock:
    return trio.Lock()


async def dial(address: Address, tls: ssl.SSLContext | None) -> TrioWire:
    if isinstance(address, Tcp):
        plain = await trio.open_tcp_stream(address.host, address.port)
    else:
        plain = await trio.open_unix_socket(str(address))
    if tls is None:
        return TrioWire(plain)
    secure = trio.SSLStream(plain, tls, server_hostname=server_name(address))
    try:
        await secure.do_handshake()
    except BaseException as error:
        plain.socket.close()
        if isinstance(error, trio.BrokenResourceError):
            raise error.__cause__ or ConnectionResetError() from None
        raise
    return TrioWire(secure)


async def in_thread(work: Callable[[], T]) -> T:
    return await trio.to_thread.run_sync(work)
