"""What the server does for one client, without I/O: a request in, its replies out.

Requests and replies are those of lexchart's own protocol. The other protocols are translated to it,
so all have the same streams and limits.
"""

from collections.abc import Callable
from contextlib import suppress

from lattice.errors import LexchartError
from lattice.turns import Overgrown
from recognizer.service.protocols.errors import ServiceError
from recognizer.service.protocols.fields import Fields, quoted, wrong
from recognizer.service.protocols.framing import Message
from recognizer.service.server.catalog import Catalog
from recognizer.service.server.census import Census
from recognizer.service.server.limits import MAX_ALTERNATIVES, MAX_WORD_CHARACTERS, Limits, at_most
from recognizer.service.server.log import ClientLog
from recognizer.service.server.served_stream import Replies, ServedStream
from recognizer.service.server.sources import SOURCES

_CHANGES = ("add", "boost", "block")


class Session:
    """One connection's state: at most one open stream."""

    def __init__(self, catalog: Catalog, limits: Limits, census: Census, log: ClientLog) -> None:
        self._catalog, self._limits, self._census, self._log = catalog, limits, census, log
        self._stream: ServedStream | None = None
        self._finished: ServedStream | None = None  # Kept for its n-best list.
        self._own_words = 0
        self._is_closed = False

    @property
    def is_open(self) -> bool:
        return self._stream is not None

    @property
    def hears_audio(self) -> bool:
        return self._stream is not None and self._stream.source.request == "pcm"

    def is_brief(self, request: Message) -> bool:
        """Whether a small request is sure to take no more than a few milliseconds."""
        return self._stream is not None and self._stream.source.is_brief(request)

    def answer(self, request: Message) -> Replies:
        """Raises `ServiceError`, after the replies so far, if the connection must end."""
        try:
            yield from self.insist(request)
        except ServiceError as refusal:
            if refusal.fatal:
                raise
            self.note(refusal)
            yield refusal.as_message()

    def insist(self, request: Message) -> Replies:
        """The same for a protocol that cannot refuse one request and go on: any refusal raises."""
        fields = Fields(request)
        kind = fields.get("type", str)
        if kind not in _HANDLERS:
            raise ServiceError("bad_message", f"no request is of the type {quoted(kind)}")
        try:
            yield from _HANDLERS[kind](self, fields)
        except (LexchartError, Overgrown) as error:
            raise self._refusal(error, kind) from None

    def end(self, reason: ServiceError) -> Replies:
        """The last replies of a connection: the open stream's words, then why it ends."""
        stream = self._stream
        if stream is not None:
            with suppress(LexchartError, Overgrown):
                yield from stream.finish()
            self._drop_stream()
        if stream is not None and reason.code == "shutdown":
            yield {"type": "done", "reason": "shutdown"}
        else:
            yield reason.as_message()

    def note(self, refusal: ServiceError) -> None:
        self._census.count_error(refusal.code)
        self._log.refused(refusal)

    def close(self) -> None:
        """It may be called while a thread is still at work on a request."""
        self._is_closed = True
        self._drop_stream()

    def _drop_stream(self) -> None:
        self._census.close_stream(self)
        self._stream = self._finished = None

    def _refusal(self, error: LexchartError | Overgrown, kind: str) -> ServiceError:
        if isinstance(error, ServiceError):
            return error
        if isinstance(error, LexchartError):
            # After these three the stream cannot go on. The source, a path, stays here.
            fatal = kind in ("open", "text", "finish")
            return ServiceError("bad_input", str(LexchartError(error.cause, error.place)), fatal)
        # Own words are refused before they change anything. A search is stopped in mid-step.
        if fatal := kind not in (*_CHANGES, "nbest"):
            self._drop_stream()
        cause = f"the stream needs more memory than the {self._limits.memory_bytes / 1e6:g} MB"
        return ServiceError("limit", f"{cause} that this server allows", fatal)

    def _open_stream(self) -> ServedStream:
        if self._stream is None:
            raise ServiceError("bad_message", 'no stream is open; send "open" first')
        return self._stream

    def _open(self, fields: Fields) -> Replies:
        if self._stream is not None:
            raise ServiceError("bad_message", 'a stream is open already; send "finish" first')
        make_source = SOURCES[fields.choice("input", SOURCES)]
        self._census.open_stream(self)
        try:
            source = make_source(fields, self._catalog, self._limits)
            stream = ServedStream(source, fields, self._limits, self._census)
            fields.refuse_others()
            self._stream, self._finished, self._own_words = stream, None, 0
        finally:
            if self._stream is None or self._is_closed:
                self._drop_stream()
        self._census.count_stream(fields.get("input", str))
        self._log.streams(fields.get("input", str))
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
        self._drop_stream()
        self._finished = stream if stream.gives_nbest else None
        yield {"type": "done", "reason": "finish"}

    def _nbest(self, fields: Fields) -> Replies:
        stream = self._stream or self._finished
        if stream is None or not stream.gives_nbest:
            raise LexchartError('n-best lists need a stream opened with "nbest": true')
        yield {"type": "nbest", "alternatives": stream.readings(_count(fields, "n"))}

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
    **dict.fromkeys(_CHANGES, Session._change_words),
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
