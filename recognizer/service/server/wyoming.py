"""The server's end of Wyoming, the protocol of Home Assistant: speech to text, and no more."""

import re
from functools import cache
from importlib import metadata

import trio

from recognizer.engine.vocabulary import DEFAULT_BOOST
from recognizer.grammar import SentenceGrammar
from recognizer.service.protocols.errors import ServiceError
from recognizer.service.protocols.fields import Fields, wrong
from recognizer.service.protocols.framing import Message
from recognizer.service.protocols.json_messages import Event, EventReader, encode_event
from recognizer.service.server.connection import Connection, Host, Output
from recognizer.service.server.limits import MAX_UTTERANCE_WORDS, at_most
from recognizer.service.server.wire import Wire

_BOOSTS = {"transcript_names": DEFAULT_BOOST, "transcript_terms": 0.6 * DEFAULT_BOOST}
"""The protocol says only that names rank above terms."""
_SAMPLE_FORMATS = {1: "u8", 2: "s16le", 3: "s24le", 4: "s32le"}  # By width, as in a WAV file.
_LANGUAGE_TAG = re.compile(r"[a-z]{2}(?:[-_][A-Z]{2})?")


class WyomingConnection(Connection[Event]):
    """With a `grammar`, a transcript is one of its sentences, or empty."""

    protocol = "wyoming"

    def __init__(self, wire: Wire, host: Host, grammar: SentenceGrammar | None = None) -> None:
        super().__init__(wire, host)
        self._grammar = grammar
        self._reader = EventReader(host.limits.message_bytes)
        self._begin_utterance({})

    def _begin_utterance(self, wishes: Message) -> None:
        self._wishes = Fields(wishes)
        self._model = self._choose_model()
        self._layout: Message = {}
        self._words: list[str] = []

    async def _read(self) -> Event | None:
        await trio.lowlevel.checkpoint()
        while (event := self._reader.take()) is None:
            if data := await self._wire.receive():
                self._reader.feed(data)
            elif self._reader.inside_event or self._session.is_open:
                raise ServiceError("truncated", "the input ended inside an event or its audio")
            else:
                return None
        return event

    async def _answer(self, event: Event) -> bool:
        """Events of any other type are to be ignored."""
        match event.type:
            case "describe":
                await self._send([encode_event("info", self._info())])
            case "ping":
                text = Fields(event.data).optional("text", str)
                await self._send([encode_event("pong", {"text": text})])
            case "transcribe" | "audio-start" if self._session.is_open:
                raise ServiceError("bad_message", 'audio is under way; send "audio-stop" first')
            case "transcribe":
                self._begin_utterance(event.data)
            case "audio-start" | "audio-chunk":
                await self._work(self._hear(event))
            case "audio-stop":
                await self._work(self._stop())
        return True

    def _farewell(self, reason: ServiceError) -> Output:
        """No transcript: a command that was cut short must not be carried out."""
        yield encode_event("error", {"text": reason.cause, "code": reason.code})

    async def _look_for_client(self) -> None:
        await self._send([b" "])  # It becomes part of the next event's line, where JSON allows it.

    def _hear(self, event: Event) -> Output:
        """Some clients leave `audio-start` out, since each chunk says the same."""
        if not self._session.is_open:
            self._layout = _layout(Fields(event.data))
            yield from self._open()
        elif event.data and _layout(Fields(event.data)) != self._layout:
            raise ServiceError("bad_message", "the format of the audio changed within an utterance")
        yield from self._ask({"type": "pcm", "data": event.payload})

    def _open(self) -> Output:
        # The client ends the utterance and wants no words before, so it can be heard whole.
        options = {"model": self._model, "grammar": self._grammar, "live": False, "partials": False}
        yield from self._ask({"type": "open", "input": "pcm", **options, **self._layout})
        boosts: dict[str, float] = {}
        for field, amount in _BOOSTS.items() if self._grammar is None else ():
            for phrase in self._wishes.strings(field) or ():
                boosts.setdefault(phrase, amount)
        for phrase in list(boosts)[: self._host.limits.added_words]:
            # A name that cannot be pronounced is refused, and the command is heard without it.
            request = {"type": "boost", "word": phrase, "amount": boosts[phrase]}
            for _ in self._session.answer(request):
                yield None

    def _stop(self) -> Output:
        if self._session.is_open:
            yield from self._ask({"type": "finish"})
        language = _language(self._model)
        yield encode_event("transcript", {"text": " ".join(self._words), "language": language})
        self._begin_utterance({})

    def _ask(self, request: Message) -> Output:
        for reply in self._session.insist(request):
            if reply and reply["type"] == "words":
                self._words += [word["text"] for word in reply["words"]]
                at_most(MAX_UTTERANCE_WORDS, len(self._words), "an utterance's length")
            yield None

    def _choose_model(self) -> str:
        """By its name; or else by its language; or else the first."""
        if name := self._wishes.optional("name", str):
            return name
        wanted = self._wishes.get("language", str, "")[:2].lower()
        models = self._host.catalog.listening_models
        return next((name for name in models if _language(name)[:2] == wanted), models[0])

    def _info(self) -> Message:
        models = [
            _artifact(name, f"lexchart's model {name}") | {"languages": [_language(name)]}
            for name in self._host.catalog.listening_models
        ]
        return {"asr": [_artifact("lexchart", "lexchart speech to text") | {"models": models}]}


def _layout(data: Fields) -> Message:
    if (width := data.get("width", int)) not in _SAMPLE_FORMATS:
        raise wrong("width", "1, 2, 3 or 4 bytes")
    rate, channels = data.get("rate", int), data.get("channels", int)
    return {"rate": rate, "channels": channels, "sample_format": _SAMPLE_FORMATS[width]}


def _language(model: str) -> str:
    """A model does not say what its language is, so its name must, if that is not English."""
    return model if _LANGUAGE_TAG.fullmatch(model) else "en"


def _artifact(name: str, description: str) -> Message:
    return {
        "name": name,
        "description": description,
        "attribution": {"name": "lexchart", "url": ""},
        "installed": True,
        "version": _version(),
    }


@cache
def _version() -> str:
    return metadata.version("lexchart")
