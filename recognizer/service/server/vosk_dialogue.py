"""What the messages of the Vosk server's protocol mean, without I/O.

Clients send a message and wait for its reply, so the count matters: one reply to each chunk of
audio, to `reset` and to `eof`, and none to `config`.
"""

import io
import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace

from lattice.errors import LexchartError
from recognizer.audio.commands import PAUSE
from recognizer.audio.magic import MAGIC_BYTES
from recognizer.audio.pcm import PcmFormat
from recognizer.audio.wav import read_wav_header
from recognizer.service.protocols.errors import ServiceError
from recognizer.service.protocols.fields import Fields, wrong
from recognizer.service.protocols.framing import Message
from recognizer.service.protocols.json_messages import parse_object
from recognizer.service.server.connection import Output
from recognizer.service.server.limits import MAX_ALTERNATIVES, MAX_UTTERANCE_WORDS, at_most
from recognizer.service.server.session import Session

DEFAULT_RATE = 8_000  # As in the Vosk server. Asterisk counts on it.
_UNKNOWN = "[unk]"
_LOOSE_WORDS = 0.1
"""The weight of all single words of a phrase list together, against that of its whole phrases."""


@dataclass(frozen=True)
class _Config:
    layout: PcmFormat
    words: bool = True
    alternatives: int = 0
    phrases: tuple[str, ...] = ()
    model: str | None = None


class VoskDialogue:
    def __init__(self, session: Session, models: list[str], rate: int) -> None:
        self._session, self._models = session, models
        self._config = _Config(PcmFormat(rate), model=models[0])
        self.is_over = False
        self._start = self._now = 0.0  # The open stream's start, and the end of its audio so far.
        self._ended: list[Message] = []  # Words of utterances that have ended, not yet sent.
        self._readings: list[Message] = []  # Of those utterances, if alternatives are wanted.
        self._has_result = self._is_rejected = False
        self._committed: list[Message] = []  # Of the open utterance.
        self._tail = ""

    def answer(self, message: str | bytes) -> Output:
        if isinstance(message, bytes):
            yield from self._hear(message)
            yield self._result() if self._has_result else self._partial()
            return
        request = parse_object(message)
        if "config" in request:
            config = self._configured(Fields(Fields(request).get("config", dict)))
            yield from self._finish()
            self._config = config
        elif request.get("eof"):
            yield from self._finish()
            self.is_over = True
            yield self._result()
        elif request.get("reset"):
            yield from self._ask({"type": "flush"}) if self._session.is_open else ()
            yield self._result()
        else:
            raise ServiceError("bad_message", 'a text message holds "config", "reset" or "eof"')

    def end(self) -> Output:
        """The words that are pending, if any, for a client that is being cut off."""
        yield from self._finish()
        if self._ended:
            yield self._result()

    def _configured(self, fields: Fields) -> _Config:
        """A `model` is a path to Vosk. Here it counts only if it is the name of one on offer."""
        config, model = self._config, fields.raw("model")
        rate = fields.get("sample_rate", float, float(config.layout.rate))
        count = fields.get("max_alternatives", int, config.alternatives)
        if count < 0:
            raise wrong("max_alternatives", "0 or more")
        at_most(MAX_ALTERNATIVES, count, "max_alternatives")
        words, phrases = fields.raw("words"), fields.strings("phrase_list")
        try:
            layout = PcmFormat(round(rate))
        except LexchartError as error:
            raise ServiceError("bad_input", error.cause) from None
        return _Config(
            layout,
            config.words if words is None else bool(words),
            count,
            config.phrases if phrases is None else tuple(phrases),
            model if model in self._models else config.model,
        )

    def _hear(self, data: bytes) -> Output:
        if not self._session.is_open:
            data = self._after_wav_header(data)
            yield from self._open()
        self._now += len(data) / (self._config.layout.rate * self._config.layout.stride)
        yield from self._ask({"type": "pcm", "data": data})

    def _after_wav_header(self, data: bytes) -> bytes:
        """Some of Vosk's sample clients send a whole WAV file and no config."""
        if data[:4] != b"RIFF" or data[8:12] != b"WAVE":
            return data
        rest = io.BytesIO(data[MAGIC_BYTES:])
        try:
            self._config = replace(self._config, layout=read_wav_header(rest)[0])
        except LexchartError as error:
            raise ServiceError("bad_input", error.cause) from None
        return rest.read()

    def _open(self) -> Output:
        config, self._start = self._config, self._now
        options = {"model": config.model, "endpoint": PAUSE, "grammar": grammar_of(config.phrases)}
        if config.alternatives:  # The default beam leaves few rivals.
            options |= {"nbest": True, "preset": "accurate"}
        return self._ask({"type": "open", "input": "pcm", **options, **asdict(config.layout)})

    def _finish(self) -> Output:
        if self._session.is_open:
            yield from self._ask({"type": "finish"})

    def _ask(self, request: Message) -> Output:
        for reply in self._session.insist(request):
            match reply:
                case {"type": "words", "words": words}:
                    self._committed += self._timed(words)
                    at_most(MAX_UTTERANCE_WORDS, len(self._committed), "an utterance's length")
                case {"type": "partial", "text": text}:
                    self._tail = text
                case {"type": "sentence", "rejected": rejected, "nearest": nearest}:
                    self._is_rejected |= rejected and (bool(nearest) or request["type"] == "pcm")
                case {"type": "endpoint" | "done"}:
                    self._end_utterance(is_asked_for=request["type"] != "finish")
            yield None

    def _end_utterance(self, is_asked_for: bool) -> None:
        """If one chunk holds several utterances, they make one result."""
        if self._config.alternatives and self._committed:
            *_, reply = self._session.insist({"type": "nbest", "n": self._config.alternatives})
            self._readings = [
                {"confidence": each["score"], "words": self._ended + self._timed(each["words"])}
                for each in (reply or {})["alternatives"]
            ]
        self._has_result |= is_asked_for or bool(self._committed)
        self._ended += self._committed
        self._committed, self._tail = [], ""

    def _timed(self, words: list[Message]) -> list[Message]:
        return [
            {
                "word": word["text"],
                "start": round(self._start + word["start"], 3),
                "end": round(self._start + word["end"], 3),
                "conf": word["confidence"],
            }
            for word in words
        ]

    def _partial(self) -> bytes:
        return _encoded({"partial": f"{_text(self._committed)} {self._tail}".strip()})

    def _result(self) -> bytes:
        if self._config.alternatives:
            readings = self._readings or [{"confidence": 0.0, "words": self._ended}]
            result: Message = {"alternatives": list(self._alternatives(readings))}
        else:
            result = self._described(self._ended)
        self._ended, self._readings, self._has_result, self._is_rejected = [], [], False, False
        return _encoded(result)

    def _alternatives(self, readings: list[Message]) -> Iterator[Message]:
        for reading in readings:
            words = [{key: w[key] for key in ("word", "start", "end")} for w in reading["words"]]
            yield {"confidence": round(reading["confidence"], 3), **self._described(words)}

    def _described(self, words: list[Message]) -> Message:
        if not words and self._is_rejected and _UNKNOWN in self._config.phrases:
            return {"text": _UNKNOWN}
        return ({"result": words} if words and self._config.words else {}) | {"text": _text(words)}


def grammar_of(phrases: tuple[str, ...]) -> str | None:
    """JSGF for a phrase list. As in Vosk, its phrases and their words may come in any order."""
    lines = (" ".join(w for w in phrase.split() if w != _UNKNOWN) for phrase in phrases)
    if not (whole := list(dict.fromkeys(filter(None, lines)))):
        return None
    words = dict.fromkeys(word for phrase in whole for word in phrase.split())
    either = f"/1/ ({_choice(whole)}) | /{_LOOSE_WORDS}/ ({_choice(list(words))})"
    return f"public <phrases> = ({either})+;"


def _choice(phrases: list[str]) -> str:
    escaped = (phrase.replace("\\", "\\\\").replace('"', '\\"') for phrase in phrases)
    return " | ".join(f'"{phrase}"' for phrase in escaped)


def _text(words: list[Message]) -> str:
    return " ".join(word["word"] for word in words)


def _encoded(message: Message) -> bytes:
    return json.dumps(message, ensure_ascii=False).encode()
