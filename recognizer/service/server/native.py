"""The server's end of lexchart's own protocol."""

import hmac
import time
from functools import partial

import trio

from recognizer.service.protocols.errors import ServiceError
from recognizer.service.protocols.framing import (
    Message,
    MessageReader,
    encode,
    encode_in_pieces,
    unpack_request,
)
from recognizer.service.server.connection import Connection, Host, Output
from recognizer.service.server.limits import BRIEF_BYTES, TOKEN_SECONDS
from recognizer.service.server.served_stream import Replies
from recognizer.service.server.wire import Wire

_NO_WORDS = encode({"type": "words", "words": []})
_LONG_SECONDS = 1.0
_SECONDS_A_BYTE = 3e-8
"""Paid in advance, so that the sender of a megabyte is heavy before its first checkpoint."""


class NativeConnection(Connection[bytearray]):
    protocol = "native"

    def __init__(self, wire: Wire, host: Host) -> None:
        super().__init__(wire, host)
        self._reader = MessageReader(host.limits.message_bytes)
        self._is_admitted = host.token is None
        self._is_inside_reply = False
        if not self._is_admitted:
            self._patience = min(self._patience, TOKEN_SECONDS)

    async def _read(self) -> bytearray | None:
        if self._reader.has_message:
            await trio.lowlevel.checkpoint()
        while (body := self._reader.take_body()) is None:
            if data := await self._wire.receive():
                self._reader.feed(data)
            elif self._reader.inside_message or self._session.is_open:
                raise ServiceError("truncated", "the input ended inside a message or a stream")
            else:
                return None
        return body

    async def _answer(self, body: bytearray) -> bool:
        if is_small := len(body) <= BRIEF_BYTES:
            request = unpack_request(body)
        else:
            self._share.charge(len(body) * _SECONDS_A_BYTE)
            request = await self._in_thread(partial(unpack_request, body))
        self._admit(request)
        if request["type"] in ("hello", "status"):
            await self._send([encode(self._host.describe(request["type"]))])
        else:
            is_brief = is_small and self._session.is_brief(request)
            await self._work(self._encoded(self._session.answer(request)), is_brief)
            self._is_inside_reply = False
        return True

    def _farewell(self, reason: ServiceError) -> Output:
        return self._encoded(self._session.end(reason))

    async def _look_for_client(self) -> None:
        """A client that waits for each reply may not expect this one, and never gets it."""
        has_ended, has_sent_more = self._wire.look()
        # Behind a full socket, the end of the input cannot arrive.
        may_hide_its_end = has_sent_more and time.monotonic() > self._asked_at + _LONG_SECONDS
        if (has_ended or may_hide_its_end) and not self._is_inside_reply:
            await self._send([_NO_WORDS])

    def _admit(self, request: Message) -> None:
        token = request.pop("token", None)
        if self._is_admitted or self._host.token is None:
            return
        if not (
            isinstance(token, str)
            and hmac.compare_digest(token.encode(), self._host.token.encode())
        ):
            raise ServiceError("unauthorized", "the first message must carry the server's token")
        self._is_admitted, self._patience = True, self._host.limits.idle_seconds

    def _encoded(self, replies: Replies) -> Output:
        for reply in replies:
            if reply is None:
                yield None
            elif reply["type"] == "nbest":
                yield from self._readings(reply["alternatives"])
            else:
                yield encode(reply)

    def _readings(self, alternatives: list[Message]) -> Output:
        """A hundred readings of an hour's speech take 100 MB, which are never held at once."""
        for piece in encode_in_pieces("nbest", "alternatives", alternatives):
            self._is_inside_reply = True
            yield piece
            yield None
