"""The few things that asynchronous callers need of an event loop, and which loop is running."""

import ssl
from collections.abc import Callable
from contextlib import AbstractAsyncContextManager
from typing import Any, Protocol, TypeVar

import sniffio

from recognizer.service.protocols.address import Address

T = TypeVar("T")


class Wire(Protocol):
    async def trade(self, outgoing: bytes) -> bytes:
        """Send, then wait for some bytes: none if the connection is gone.

        A failure to send is passed over, since the server may have left its reason to be read.
        """

    async def close(self) -> None: ...


class Loop(Protocol):
    def lock(self) -> AbstractAsyncContextManager[Any]: ...

    async def dial(self, address: Address, tls: ssl.SSLContext | None) -> Wire: ...

    async def in_thread(self, work: Callable[[], T]) -> T:
        """If the caller is cancelled, the work still runs to its end."""


def running_loop() -> Loop:
    if sniffio.current_async_library() == "trio":
        from recognizer.service.client import on_trio

        return on_trio
    from recognizer.service.client import on_asyncio

    return on_asyncio
