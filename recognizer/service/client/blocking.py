"""The client for blocking code."""

import socket
import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

from recognizer.service.client.calls import Calls, Exchange
from recognizer.service.client.dialing import RECEIVE_BYTES, dialing, server_name, tls_for
from recognizer.service.protocols.address import Address, AddressLike, Tcp, parse_address
from recognizer.service.protocols.errors import ServiceError

T = TypeVar("T")


class Client(Calls):
    """A connection to `lexchart serve`, made by `connect`. Use it from one thread at a time."""

    def __init__(self, wire: socket.socket) -> None:
        super().__init__()
        self._wire = wire

    def _run(self, exchange: Exchange[T]) -> T:
        try:
            outgoing = next(exchange)
            while True:
                outgoing = exchange.send(self._trade(outgoing))
        except StopIteration as end:
            result: T = end.value
            return result

    def _trade(self, outgoing: bytes) -> bytes:
        try:
            # A server that has stopped listening may still have left its reason to be read.
            with suppress(ConnectionError, ssl.SSLError):
                if outgoing:
                    self._wire.sendall(outgoing)
            return self._wire.recv(RECEIVE_BYTES)
        except TimeoutError as error:
            raise ServiceError("connection", "the server did not answer in time") from error
        except OSError:
            return b""


@contextmanager
def connect(
    address: AddressLike = Tcp(),  # noqa: B008
    *,
    token: str | None = None,
    tls: ssl.SSLContext | bool = False,
    timeout: float | None = None,
) -> Iterator[Client]:
    """Connect to a server, for the time of a `with` block.

    Args:
        address: ``"host:port"``, a port, or ``"unix:path"``.
        token: What the server asks for, if anything.
        tls: True trusts the system's authorities; or a context of your own.
        timeout: The most seconds to wait for the server at any step.
    """
    place = parse_address(address)
    with dialing(place):
        wire = _open_socket(place, timeout)
        if context := tls_for(tls):
            wire = context.wrap_socket(wire, server_hostname=server_name(place))
    with wire:
        client = Client(wire)
        client._run(client._greet(token))
        yield client


def _open_socket(address: Address, timeout: float | None) -> socket.socket:
    if isinstance(address, Tcp):
        wire = socket.create_connection((address.host, address.port), timeout)
        wire.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
        return wire
    with socket.socket(socket.AF_UNIX) as unix:
        unix.settimeout(timeout)
        unix.connect(str(address))
        return unix.dup()
