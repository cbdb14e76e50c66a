"""Opening the server's sockets, and refusing to open them to a network by accident."""

import socket
import ssl
from contextlib import ExitStack
from pathlib import Path

import trio

from lattice.errors import LexchartError
from recognizer.service.protocols.address import Address, Tcp


def refuse_open_door(address: Address, remedy: str) -> None:
    """For a socket that asks for no token: only this machine may reach it."""
    if isinstance(address, Tcp) and not address.is_loopback:
        raise LexchartError(
            f"this address can be reached from other machines; {remedy} --no-token "
            "to let anyone in",
            str(address),
        )


def tls_context(certificate: Path, key: Path | None) -> ssl.SSLContext:
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        context.load_cert_chain(certificate, key)
    except OSError as error:
        raise LexchartError(
            f"cannot be used ({error.strerror}); --tls-cert and --tls-key take a PEM certificate "
            "chain and its private key",
            certificate,
        ) from error
    return context


async def listen(address: Address, cleanup: ExitStack) -> list[trio.SocketListener]:
    try:
        if isinstance(address, Tcp):
            listeners = await trio.open_tcp_listeners(address.port, host=address.host)
        else:
            listeners = [_listen_at_path(address, cleanup)]
    except OSError as error:
        raise LexchartError(f"cannot listen: {error.strerror or error}", str(address)) from error
    for listener in listeners:
        cleanup.callback(listener.socket.close)
    return listeners


def bound_address(listener: trio.SocketListener) -> Address:
    name = listener.socket.getsockname()
    return Path(name) if isinstance(name, str) else Tcp(*name[:2])


def _listen_at_path(path: Path, cleanup: ExitStack) -> trio.SocketListener:
    if path.is_socket() and _is_abandoned(path):
        path.unlink()
    unix = cleanup.enter_context(socket.socket(socket.AF_UNIX))
    unix.bind(str(path))
    cleanup.callback(path.unlink, missing_ok=True)
    path.chmod(0o660)  # Nobody can connect before `listen`, so there is no gap.
    unix.listen(socket.SOMAXCONN)
    return trio.SocketListener(trio.socket.from_stdlib_socket(unix))


def _is_abandoned(path: Path) -> bool:
    """A server that was killed leaves its socket file behind."""
    with socket.socket(socket.AF_UNIX) as probe:
        probe.setblocking(False)
        try:
            probe.connect(str(path))
        except OSError as error:
            return isinstance(error, ConnectionRefusedError)
    return False
