"""The server's side of the protocol, without I/O: a request in, its replies out.

Replies come in steps of bounded work, each taken in a search thread. Between two steps the replies
are sent and other clients get their turn, so a huge request costs neither their time nor memory.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

from lattice.errors import LexchartError
from recognizer.service.protocols.errors import ServiceError
from recognizer.service.protocols.fields import Fields, quoted, wrong
from recognizer.service.protocols.framing import Message
from recognizer.service.server.catalog import Catalog
from recognizer.service.server.census import Census
from recognizer.service.server.limits import MAX_ALTERNATIVES, MAX_WORD_CHARACTERS, Limits, at_most
from recognizer.service.server.served_stream import Replies, ServedStream
from recognizer.service.server.sources import SOURCES

_STEP_SECONDS = 0.01


class Step(NamedTuple):
    replies: list[Message]
    last: bool


class Session:
    """One connection's state: at most one open stream."""

    def __init__(self, catalog: Catalog, limits: Limits, census: Census) -> None:
        self._catalog, self._limits, self._census = catalog, limits, census
        self._stream: ServedStream | None = None
        self._finished: ServedStream | None = None  # Kept for its n-best list.
        self._own_words = 0

    @property
    def is_open(self) -> bool:
        return self._stream is not None

    @property
    def hears_audio(self) -> bool:
        return self._stream is not None and self._stream.source.request == "pcm"

    def answer(self, request: Message) -> Iterator[Step]:
        """Raises `ServiceError`, after the replies so far, if the connection must end."""
        return _in_steps(self._answer(request))

    def end(self, reason: ServiceError) -> Iterator[Step]:
        """The last replies of a connection: the open stream's words, then why it ends."""
        return _in_steps(self._end(reason))

    def close(self) -> None:
        if self._stream is not None:
            self._census.close_stream()
        self._stream = self._finished = None

    def _answer(self, request: Message) -> Replies:
        fields = Fields(request)
        kind = fields.get("type", str)
        if kind not in _HANDLERS:
            raise ServiceError("bad_message", f"no request is of the type {quoted(kind)}")
        try:
            yield from _HANDLERS[kind](self, fields)
        except LexchartError as error:
            if not isinstance(error, ServiceError):
                # After these three the stream cannot go on. The source, a path, stays here.
                fatal = kind in ("open", "text", "finish")
                error = ServiceError(
                    "bad_input", str(LexchartError(error.cause, error.place)), fatal
                )
            if error.fatal:
                raise error from None
            yield error.as_message()

    def _end(self, reason: ServiceError) -> Replies:
        stream = self._stream
        if stream is not None:
            with suppress(LexchartError):
                yield from stream.finish()
            self.close()
        if stream is not None and reason.code == "shutdown":
            yield {"type": "done", "reason": "shutdown"}
        else:
            yield reason.as_message()

    def _open_stream(self) -> ServedStream:
        if self._stream is None:
            raise ServiceError("bad_message", 'no stream is open; send "open" first')
        return self._stream

    def _open(self, fields: Fields) -> Replies:
        if self._stream is not None:
            raise ServiceError("bad_message", 'a stream is open already; send "finish" first')
        make_source = SOURCES[fields.choice("input", SOURCES)]
        self._census.open_stream()
        try:
            stream = ServedStream(
                make_source(fields, self._catalog, self._limits), fields, self._limits
            )
            fields.refuse_others()
        except BaseException:
            self._census.close_stream()
            raise
        self._stream, self._finished, self._own_words = stream, None, 0
        yield {"type": "opened"}

    def _feed(self, fields: Fields) -> Replies:
        stream = self._open_stream()
        if fields.get("type", str) != (expected := stream.source.request):
            raise ServiceError("bad_message", f'this stream takes "{expected}" messages')
        return stream.feed(fields)

    def _flush(self, fields: Fields) -> Replies:
        yield from self._open_stream().flush()
        yield {"type": "ok"}

    def _grammar(self, fields: Fields) -> Replies:
        yield from self._open_stream().use_grammar(fields)
        yield {"type": "ok"}

    def _finish(self, fields: Fields) -> Replies:
        stream = self._open_stream()
        yield from stream.finish()
        self.close()
        self._finished = stream if stream.gives_nbest else None
        yield {"type": "done", "reason": "finish"}

    def _nbest(self, fields: Fields) -> Replies:
        stream = self._stream or self._finished
        if stream is None or not stream.gives_nbest:
            raise LexchartError('n-best lists need a stream opened with "nbest": true')
        alternatives = [
            {"text": each.text, "score": each.score, "words": stream.plain(each.words)}
            for each in stream.source.stream.nbest(_count(fields, "n"))
        ]
        yield {"type": "nbest", "alternatives": alternatives}

    def _change_words(self, fields: Fields) -> Replies:
        stream, word = self._open_stream().source.stream, _short_text(fields, "word")
        what = "the number of added, boosted and blocked words"
        at_most(self._limits.added_words, self._own_words + 1, what, fatal=False)
        match fields.get("type", str):
            case "add":
                sounds = _short_text(fields, "pronunciation", "") or None
                word_class = _short_text(fields, "word_class", "") or None
                stream.add_word(word, pronunciation=sounds, word_class=word_class)
            case "boost":
                amount = fields.optional("amount", float)
                stream.boost(*((word,) if amount is None else (word, amount)))
            case "block":
                stream.block(word)
        self._own_words += 1
        yield {"type": "ok"}

    def _analyze(self, fields: Fields) -> Replies:
        word, limit = _short_text(fields, "word"), _count(fields, "limit")
        analyses = self._catalog.analyzer(fields.optional("model", str)).analyze(word, limit)
        yield {"type": "analyses", "word": word, "analyses": [each.as_dict() for each in analyses]}


_HANDLERS: dict[str, Callable[[Session, Fields], Replies]] = {
    "open": Session._open,
    **dict.fromkeys(("text", "frames", "edges", "pcm"), Session._feed),
    **dict.fromkeys(("add", "boost", "block"), Session._change_words),
    "grammar": Session._grammar,
    "flush": Session._flush,
    "finish": Session._finish,
    "nbest": Session._nbest,
    "analyze": Session._analyze,
}


def _short_text(fields: Fields, name: str, default: str | None = None) -> str:
    text = fields.get(name, str, default)
    at_most(MAX_WORD_CHARACTERS, len(text), f"the length of the {name}", fatal=False)
    return text


def _count(fields: Fields, name: str) -> int:
    count = fields.get(name, int, 5)
    if count < 1:
        raise wrong(name, "1 or more")
    at_most(MAX_ALTERNATIVES, count, name, fatal=False)
    return count


def _in_steps(replies: Replies) -> Iterator[Step]:
    batch: list[Message] = []
    started = time.monotonic()
    try:
        for reply in replies:
            if reply is not None:
                batch.append(reply)
            elif time.monotonic() - started > _STEP_SECONDS:
                yield Step(batch, last=False)
                batch, started = [], time.monotonic()
    except ServiceError:
        yield Step(batch, last=False)
        raise
    yield Step(batch, last=True)
