"""Messages to bytes and back: a 4-byte big-endian length, then a msgpack map with a `type`."""

from typing import Any

import msgpack
import numpy as np

from recognizer.service.protocols.errors import ServiceError

Message = dict[str, Any]

_PREFIX = 4
# One byte on the wire can become a list of 56 bytes in memory, so the length alone is no bound.
MAX_CONTAINERS = 100_000


def encode(message: Message) -> bytes:
    body: bytes = msgpack.packb(message, default=_plain)
    return len(body).to_bytes(_PREFIX, "big") + body


def _plain(value: object) -> object:
    if isinstance(value, np.generic):
        return value.item()
    raise TypeError(f"a {type(value).__name__} cannot be sent")


class MessageReader:
    """Bytes go in as they arrive, and whole messages come out."""

    def __init__(self, max_bytes: int, max_containers: int | None = None) -> None:
        self._max_bytes = max_bytes
        self._max_containers = max_containers
        self._buffer = bytearray()

    @property
    def inside_message(self) -> bool:
        return bool(self._buffer)

    def feed(self, data: bytes | bytearray) -> None:
        self._buffer += data

    def take(self) -> Message | None:
        """The next message, or None until it is complete. One too long is refused at once."""
        if len(self._buffer) < _PREFIX:
            return None
        size = int.from_bytes(self._buffer[:_PREFIX], "big")
        if size > self._max_bytes:
            raise ServiceError(
                "too_large",
                f"a message of {size} bytes is over the limit of {self._max_bytes}; send smaller "
                "chunks, each after its 4-byte big-endian length, with TLS on both ends or neither",
            )
        if len(self._buffer) < _PREFIX + size:
            return None
        body = self._buffer[_PREFIX : _PREFIX + size]
        del self._buffer[: _PREFIX + size]
        return self._unpack(body)

    def _unpack(self, body: bytearray) -> Message:
        count = None
        if self._max_containers and len(body) > self._max_containers:
            count = _ContainerCount(self._max_containers)
        try:
            message = msgpack.unpackb(body, list_hook=count, object_hook=count)
        except ServiceError:
            raise
        except (ValueError, TypeError, OverflowError, msgpack.UnpackException):
            message = None
        if not isinstance(message, dict) or not isinstance(message.get("type"), str):
            raise ServiceError("bad_message", 'a message is one msgpack map with a string "type"')
        return message


class _ContainerCount:
    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._seen = 0

    def __call__(self, container: object) -> object:
        self._seen += 1
        if self._seen > self._limit:
            raise ServiceError(
                "too_large", f"a message may hold {self._limit} lists and maps; send smaller chunks"
            )
        return container
