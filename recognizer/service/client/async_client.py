"""The client for trio and for asyncio. It uses whichever of the two is running."""

import ssl
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import TypeVar

from recognizer.service.client.calls import Calls, Exchange
from recognizer.service.client.dialing import dialing, tls_for
from recognizer.service.client.loops import Wire, running_loop
from recognizer.service.protocols.address import AddressLike, Tcp, parse_address

T = TypeVar("T")


class AsyncClient(Calls):
    """`Client`'s calls, awaited. Made by `connect_async`; tasks that share it take turns."""

    def __init__(self, wire: Wire) -> None:
        super().__init__()
        self._wire = wire
        self._turn = running_loop().lock()

    async def _run(self, exchange: Exchange[T]) -> T:
        async with self._turn:
            try:
                outgoing = next(exchange)
                while True:
                    outgoing = exchange.send(await self._wire.trade(outgoing))
            except StopIteration as end:
                result: T = end.value
                return result


@asynccontextmanager
async def connect_async(
    address: AddressLike = Tcp(),  # noqa: B008
    *,
    token: str | None = None,
    tls: ssl.SSLContext | bool = False,
) -> AsyncIterator[AsyncClient]:
    """As `connect`. For a time limit, use the event loop's own."""
    place = parse_address(address)
    with dialing(place):
        wire = await running_loop().dial(place, tls_for(tls))
    try:
        client = AsyncClient(wire)
        await client._run(client._greet(token))
        yield client
    finally:
        await wire.close()
