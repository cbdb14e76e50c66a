"""The client's side of the protocol, without I/O.

Each call is written once, as an exchange: a generator that yields bytes to send and is given the
bytes that arrive. The blocking and the asynchronous client differ only in how they run one.
"""

from __future__ import annotations

from collections.abc import Awaitable, Callable, Generator, Iterable, Mapping
from functools import wraps
from typing import Any, Concatenate, Generic, ParamSpec, Protocol, TypeVar, overload

from recognizer.service.client.requests import input_requests, plain_options
from recognizer.service.protocols.errors import ServiceError
from recognizer.service.protocols.framing import Message, MessageReader, encode

P = ParamSpec("P")
T = TypeVar("T")
Exchange = Generator[bytes, bytes, T]

_MAX_REPLY_BYTES = 1 << 28


class Record(dict[str, Any]):
    """A map from the server, whose keys are also attributes: `word.text`, `word.start`."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]

    def as_dict(self, morphs: bool = False) -> dict[str, Any]:
        """As a word's in process; here the stream's `morphs` option has decided what it holds."""
        return dict(self)


class _Blocking(Protocol):
    def _run(self, exchange: Exchange[T]) -> T: ...


class _Awaited(Protocol):
    async def _run(self, exchange: Exchange[T]) -> T: ...


class call(Generic[P, T]):
    """Makes an exchange a plain method of `Client` and an awaitable one of `AsyncClient`."""

    def __init__(self, exchange: Callable[Concatenate[Any, P], Exchange[T]]) -> None:
        self._exchange = exchange

    @overload
    def __get__(self, client: _Blocking, owner: type) -> Callable[P, T]: ...
    @overload
    def __get__(self, client: _Awaited, owner: type) -> Callable[P, Awaitable[T]]: ...
    def __get__(self, client: Any, owner: type) -> Any:
        if client is None:
            return self._exchange

        @wraps(self._exchange.__get__(client))
        def method(*args: P.args, **kwargs: P.kwargs) -> Any:
            return client._run(self._exchange(client, *args, **kwargs))

        return method


class Calls:
    """What both clients can do. A connection runs one stream at a time."""

    def __init__(self) -> None:
        self.utterance = 0
        """How many utterances of this stream have ended, by a flush or by silence."""
        self.sentences: list[Record] = []
        """Under a grammar, the verdict on each utterance that ended during the last call."""
        self._reader = MessageReader(_MAX_REPLY_BYTES)
        self._message_bytes = 0
        self._input = "text"
        self._partial: list[Record] = []
        self._committed: list[Record] = []
        self._unusable: str | None = None

    @call
    def open(self, /, input: str = "text", **options: Any) -> Exchange[None]:
        """Open a "text", "ctc", "edges" or "pcm" stream. The options are the protocol's."""
        yield from self._ask({"type": "open", "input": input, **plain_options(options)})
        self._input, self._partial, self.sentences, self.utterance = input, [], [], 0

    @call
    def feed(self, chunk: Any, mark: int | None = None) -> Exchange[list[Record]]:
        """Send text, a matrix, edges with their mark, or PCM bytes; return the new words."""
        return self._words(input_requests(self._input, chunk, mark, self._message_bytes))

    def partial(self) -> list[Record]:
        """The tail that may still change, as of the last call. This one is never awaited."""
        return self._partial

    @call
    def flush(self) -> Exchange[list[Record]]:
        """End the utterance and return its last words. The stream stays open."""
        return self._words([{"type": "flush"}])

    @call
    def finish(self) -> Exchange[list[Record]]:
        """End the stream and return its last words. The connection stays open."""
        return self._words([{"type": "finish"}])

    @call
    def nbest(self, n: int) -> Exchange[list[Record]]:
        """Up to `n` best readings, in a stream that was opened with ``nbest=True``."""
        reply = yield from self._ask({"type": "nbest", "n": n})
        return [
            Record(each, words=[Record(word) for word in each["words"]])
            for each in reply["alternatives"]
        ]

    @call
    def add_word(
        self, text: str, pronunciation: str | None = None, word_class: str | None = None
    ) -> Exchange[None]:
        """Add a word to this stream; the arguments are those of `Stream.add_word`."""
        entry = {"word": text, "pronunciation": pronunciation, "word_class": word_class}
        yield from self._ask({"type": "add", **entry})

    @call
    def boost(self, phrase: str, amount: float | None = None) -> Exchange[None]:
        """Make a `phrase` (a hotword) ``e ** amount`` times as likely in this stream."""
        yield from self._ask({"type": "boost", "word": phrase, "amount": amount})

    @call
    def block(self, word: str) -> Exchange[None]:
        """Never give out this `word` in this stream."""
        yield from self._ask({"type": "block", "word": word})

    @call
    def use_grammar(self, grammar: Any, threshold: float | None = None) -> Exchange[list[Record]]:
        """End the utterance, and go on under a `SentenceGrammar`, the text of one, or None."""
        options = plain_options({"grammar": grammar, "threshold": threshold})
        return self._words([{"type": "grammar", **options}])

    @call
    def analyze(
        self, word: str, limit: int | None = None, model: str | None = None
    ) -> Exchange[list[Record]]:
        """Up to `limit` analyses of a `word`, by the server's `model` of that name."""
        request = {"type": "analyze", "word": word, "limit": limit, "model": model}
        reply = yield from self._ask(request)
        return [Record(analysis) for analysis in reply["analyses"]]

    @call
    def status(self) -> Exchange[Record]:
        """The server's models, limits and counts."""
        return Record((yield from self._ask({"type": "status"})))

    def _greet(self, token: str | None) -> Exchange[None]:
        reply = yield from self._ask({"type": "hello", "token": token})
        self._message_bytes = reply["limits"]["message_bytes"]

    def _words(self, requests: Iterable[Mapping[str, Any]]) -> Exchange[list[Record]]:
        self.sentences = []
        for request in requests:
            yield from self._ask(request)
        return self._take_words()

    def _take_words(self) -> list[Record]:
        words, self._committed = self._committed, []
        return words

    def _ask(self, request: Mapping[str, Any]) -> Exchange[Message]:
        """Send one request, and read up to the reply that closes it."""
        outgoing = encode({name: value for name, value in request.items() if value is not None})
        try:
            if self._unusable:
                raise ServiceError("connection", f"{self._unusable}; connect again")
            self._unusable = "an earlier call was interrupted"
            while (reply := self._closing_reply()) is None:
                if not (incoming := (yield outgoing)):
                    raise ServiceError("connection", "the connection to the server was lost")
                self._reader.feed(incoming)
                outgoing = b""
            self._unusable = None
            _raise_if_failed(reply, request["type"])
        except ServiceError as error:
            if error.fatal and error.code != "connection":
                self._unusable = "the server has closed the connection"
            error.words = self._take_words()
            raise
        return reply

    def _closing_reply(self) -> Message | None:
        while reply := self._reader.take():
            if reply["type"] == "words":
                self._committed += map(Record, reply["words"])
            elif reply["type"] == "sentence":
                del reply["type"]
                self.sentences.append(Record(reply))
            elif reply["type"] == "endpoint":
                self.utterance, self._partial = self.utterance + 1, []
            else:
                if reply["type"] in ("partial", "done"):
                    self._partial = [Record(word) for word in reply.get("words", ())]
                return reply
        return None


def _raise_if_failed(reply: Message, asked: str) -> None:
    if reply["type"] == "error":
        raise ServiceError(reply["code"], reply["message"], reply["fatal"])
    if reply["type"] == "done" and asked != "finish":
        raise ServiceError("shutdown", "the server is shutting down, and has ended the stream")
