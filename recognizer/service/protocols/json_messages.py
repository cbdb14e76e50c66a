"""The JSON of Vosk's and Wyoming's messages, and how Wyoming frames its events."""

import json
from typing import NamedTuple

from recognizer.service.protocols.errors import ServiceError
from recognizer.service.protocols.fields import Fields, wrong
from recognizer.service.protocols.framing import Message

MAX_JSON_BYTES = 1 << 20
"""Parsing cannot be paused. This holds 10,000 names of 100 letters."""
_LONGEST_INTEGER = 18  # Digits that fit a machine word.


def parse_object(text: str | bytes | bytearray) -> Message:
    _check_size(len(text), MAX_JSON_BYTES, "the JSON of a message")
    try:
        value = json.loads(text, parse_int=_integer)
    except (ValueError, RecursionError):
        value = None
    if not isinstance(value, dict):
        raise ServiceError("bad_message", "the text of a message must be one JSON object")
    return value


def _integer(digits: str) -> int | float:
    return int(digits) if len(digits) <= _LONGEST_INTEGER else float(digits)


def _check_size(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise ServiceError("too_large", f"{what} is over the limit of {limit} bytes")


class Event(NamedTuple):
    """A Wyoming event: a line of JSON, then perhaps more JSON for its data, then perhaps bytes."""

    type: str
    data: Message
    payload: bytes = b""


def encode_event(kind: str, data: Message) -> bytes:
    """With the data after the line, since clients limit the length of a line."""
    body = json.dumps(data).encode()
    return json.dumps({"type": kind, "data_length": len(body)}).encode() + b"\n" + body


class EventReader:
    """Bytes go in as they arrive, and whole events come out. One too long is refused at once."""

    def __init__(self, max_bytes: int) -> None:
        self._max_bytes, self._max_json = max_bytes, min(max_bytes, MAX_JSON_BYTES)
        self._buffer = bytearray()
        self._searched = 0  # So much of the buffer holds no newline.
        self._begun: Event | None = None  # The one whose line has been read.
        self._data_end = self._end = 0

    @property
    def inside_event(self) -> bool:
        return bool(self._buffer or self._begun)

    def feed(self, data: bytes) -> None:
        self._buffer += data

    def take(self) -> Event | None:
        self._begun = self._begun or self._take_line()
        if self._begun is None or len(self._buffer) < self._end:
            return None
        (kind, data, _), self._begun = self._begun, None
        if self._data_end:
            data |= parse_object(self._buffer[: self._data_end])
        payload = bytes(self._buffer[self._data_end : self._end])
        del self._buffer[: self._end]
        return Event(kind, data, payload)

    def _take_line(self) -> Event | None:
        end = self._buffer.find(b"\n", self._searched)
        self._searched = len(self._buffer) if end < 0 else 0
        _check_size(max(end, self._searched), self._max_json, "an event's first line")
        if end < 0:
            return None
        line = Fields(parse_object(self._buffer[:end]))
        del self._buffer[: end + 1]
        self._data_end = _length(line, "data_length")
        self._end = self._data_end + _length(line, "payload_length")
        _check_size(self._data_end, self._max_json, "an event's data")
        _check_size(end + self._end, self._max_bytes, "an event")
        return Event(line.get("type", str), line.optional("data", dict) or {})


def _length(line: Fields, name: str) -> int:
    if (length := line.get(name, int, 0)) < 0:
        raise wrong(name, "0 or more")
    return length
