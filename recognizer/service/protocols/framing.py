"""Messages to bytes and back: a 4-byte big-endian length, then a msgpack map with a `type`."""

from collections.abc import Iterator, Sequence, Sized
from typing import Any

import msgpack
import numpy as np

from lattice.turns import in_turns
from recognizer.service.protocols.errors import ServiceError

Message = dict[str, Any]

_PREFIX = 4
# One byte on the wire can become a list of 56 bytes in memory, so the length alone is no bound.
_MAX_CONTAINERS = 100_000
_MAX_ITEMS = 1_000_000  # In all. The most edges that a message may hold have 700,000.
_BYTES_A_TURN = 1 << 14  # As short strings, the slowest to unpack, they take half a millisecond.
_TOO_MANY = (
    f"a message may hold {_MAX_CONTAINERS} lists and maps, of as many items each "
    f"and {_MAX_ITEMS} in all; send smaller chunks"
)


def encode(message: Message) -> bytes:
    body: bytes = msgpack.packb(message, default=_plain)
    return len(body).to_bytes(_PREFIX, "big") + body


def encode_in_pieces(kind: str, name: str, items: Sequence[Message]) -> Iterator[bytes]:
    """`encode({"type": kind, name: items})`, without all of it in memory at once."""
    packer = msgpack.Packer(default=_plain)
    head = packer.pack_map_header(2) + b"".join(map(packer.pack, ("type", kind, name)))
    head += packer.pack_array_header(len(items))
    size = len(head) + sum(len(packer.pack(item)) for item in in_turns(items))
    yield size.to_bytes(_PREFIX, "big") + head
    yield from map(packer.pack, items)


def _plain(value: object) -> object:
    if isinstance(value, np.generic):
        return value.item()
    raise TypeError(f"a {type(value).__name__} cannot be sent")


class MessageReader:
    """Bytes go in as they arrive, and whole messages come out."""

    def __init__(self, max_bytes: int) -> None:
        self._max_bytes = max_bytes
        self._buffer = bytearray()

    @property
    def inside_message(self) -> bool:
        return bool(self._buffer)

    @property
    def has_message(self) -> bool:
        return len(self._buffer) >= _PREFIX + int.from_bytes(self._buffer[:_PREFIX], "big")

    def feed(self, data: bytes | bytearray) -> None:
        self._buffer += data

    def take(self) -> Message | None:
        """The next message, or None until it is complete."""
        body = self.take_body()
        return None if body is None else _unpack(body)

    def take_body(self) -> bytearray | None:
        """The same, not yet unpacked. One that is too long is refused at once."""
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
        return body


def unpack_request(body: bytearray) -> Message:
    """A client's message, within limits on the memory that it may take."""
    if len(body) <= _MAX_CONTAINERS:
        return _unpack(body)
    count = _Count()
    lengths = dict.fromkeys(("max_array_len", "max_map_len"), _MAX_CONTAINERS)
    return _unpack(body, list_hook=count, object_hook=count, **lengths)


def _unpack(body: bytearray, **limits: object) -> Message:
    try:
        message = _unpack_in_turns(body, **limits) if limits else msgpack.unpackb(body)
    except ServiceError:
        raise
    except (ValueError, TypeError, OverflowError, msgpack.UnpackException) as error:
        if limits and "exceeds max_" in str(error):
            raise ServiceError("too_large", _TOO_MANY) from None
        message = None
    if not isinstance(message, dict) or not isinstance(message.get("type"), str):
        raise ServiceError("bad_message", 'a message is one msgpack map with a string "type"')
    return message


def _unpack_in_turns(body: bytearray, **limits: object) -> object:
    """None, unless the body is exactly one object."""
    unpacker = msgpack.Unpacker(max_buffer_size=len(body), **limits)
    for start in in_turns(range(0, len(body), _BYTES_A_TURN)):
        unpacker.feed(body[start : start + _BYTES_A_TURN])
        for message in unpacker:
            return message if unpacker.tell() == len(body) else None
    return None


class _Count:
    def __init__(self) -> None:
        self._containers = self._items = 0

    def __call__(self, container: Sized) -> Sized:
        self._containers += 1
        self._items += len(container)
        if self._containers > _MAX_CONTAINERS or self._items > _MAX_ITEMS:
            raise ServiceError("too_large", _TOO_MANY)
        return container
