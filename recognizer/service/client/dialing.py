"""What the clients share in setting up a connection."""

import ssl
from collections.abc import Iterator
from contextlib import contextmanager

from recognizer.service.protocols.address import Address, Tcp
from recognizer.service.protocols.errors import ServiceError

RECEIVE_BYTES = 1 << 16


def tls_for(tls: ssl.SSLContext | bool) -> ssl.SSLContext | None:
    return ssl.create_default_context() if tls is True else tls or None


def server_name(address: Address) -> str:
    """The name that the server's certificate must bear."""
    return address.host if isinstance(address, Tcp) else "localhost"


@contextmanager
def dialing(address: Address) -> Iterator[None]:
    try:
        yield
    except ssl.SSLError as error:
        cause = getattr(error, "verify_message", None) or error.reason
        raise ServiceError(
            "connection",
            f"TLS with {address} failed ({cause}); does it use TLS, and is its authority trusted?",
        ) from error
    except OSError as error:
        raise ServiceError(
            "connection",
            f"cannot connect to {address} ({error.strerror or error}); is the server running?",
        ) from error
