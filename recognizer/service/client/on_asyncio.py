"""`loops.Loop` on asyncio."""

import asyncio
import ssl
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from recognizer.service.client.dialing import RECEIVE_BYTES, server_name
from recognizer.service.protocols.address import Address, Tcp

T = TypeVar("T")


class AsyncioWire:
    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader = reader
        self._writer = writer

    async def trade(self, outgoing: bytes) -> bytes:
        if outgoing:
            # After a failed write asyncio withholds what it has read, so look at that first.
            if farewell := await self._already_here():
                return farewell
            self._writer.write(outgoing)
        try:
            return await self._reader.read(RECEIVE_BYTES)
        except OSError:
            return b""

    async def _already_here(self) -> bytes:
        with suppress(OSError):  # Includes TimeoutError.
            await asyncio.sleep(0)
            async with asyncio.timeout(0):
                return await self._reader.read(RECEIVE_BYTES)
        return b""

    async def close(self) -> None:
        self._writer.transport.abort()
        with suppress(OSError):
            await self._writer.wait_closed()


def lock() -> asyncio.Lock:
    return asyncio.Lock()


async def dial(address: Address, tls: ssl.SSLContext | None) -> AsyncioWire:
    name = server_name(address) if tls else None
    if isinstance(address, Tcp):
        opening = asyncio.open_connection(address.host, address.port, ssl=tls, server_hostname=name)
        return AsyncioWire(*await opening)
    return AsyncioWire(*await asyncio.open_unix_connection(address, ssl=tls, server_hostname=name))


async def in_thread(work: Callable[[], T]) -> T:
    return await asyncio.to_thread(work)
