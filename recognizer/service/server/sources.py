"""The four kinds of input: how a stream is opened for each, and how a request becomes chunks."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Hashable, Iterator
from dataclasses import replace
from typing import Any, cast

import numpy as np

from lattice.labels import LABEL_KINDS, make_alphabet
from lattice.matrix import ScoreKind
from lattice.rows import make_edges
from lattice.turns import in_turns
from recognizer.audio.pcm import SAMPLE_FORMATS, PcmDecoder, PcmFormat
from recognizer.audio.stream import Chunk, open_hearing
from recognizer.service.protocols.fields import Fields, wrong
from recognizer.service.protocols.framing import Message
from recognizer.service.server.catalog import Catalog
from recognizer.service.server.limits import MAX_DELAY, MAX_TOKENS, Limits, at_most
from recognizer.settings import PRESETS, Settings

_TEXT_PIECE = 1_024
# Within these, a chunk of frames takes under 5 ms even if it is noise.
_BRIEF_FRAMES, _BRIEF_ACTIVE, _BRIEF_TOKEN, _BRIEF_WAITING_FRAMES = 25, 100, 16, 300
_BULKY_SYMBOLS, _BULKY_LETTERS = 5_000, 50_000  # A set-up for as many takes about 3 MB.
_DTYPES = {"float16": "<f2", "float32": "<f4", "float64": "<f8"}


class Source(ABC):
    """A search, and the way from requests of the type `request` to its `feed`."""

    request: str
    stream: Any
    frame_seconds: float | None = None

    @abstractmethod
    def chunks(self, fields: Fields) -> Iterator[Chunk | None]:
        """None stands for work that has given no chunk yet."""

    def drain(self) -> Iterator[Chunk]:
        """What is held back, at the end of an utterance."""
        return iter(())

    def is_brief(self, request: Message) -> bool:
        """Whether a small request is sure to take no more than a few milliseconds."""
        return False


class TextSource(Source):
    request = "text"

    def __init__(self, fields: Fields, catalog: Catalog, limits: Limits) -> None:
        self.stream = catalog.segmenter(fields.optional("model", str)).open()

    def chunks(self, fields: Fields) -> Iterator[Chunk]:
        text = fields.raw("text")
        if not isinstance(text, str | bytes):
            raise wrong("text", "a string, or UTF-8 as binary data")
        for start in range(0, len(text), _TEXT_PIECE):
            yield (text[start : start + _TEXT_PIECE],)


class CtcSource(Source):
    request = "frames"

    def __init__(self, fields: Fields, catalog: Catalog, limits: Limits) -> None:
        tokens, blank = fields.raw("tokens"), fields.raw("blank")
        if isinstance(tokens, dict):
            if not all(type(column) is int for column in tokens.values()):
                raise wrong("tokens", "a list of strings, or a map from each to its column")
            at_most(MAX_TOKENS, max(tokens.values(), default=0), "the number of tokens")
        elif tokens is not None:
            at_most(MAX_TOKENS, len(fields.strings("tokens") or ()), "the number of tokens")
        if blank is not None and type(blank) not in (int, str):
            raise wrong("blank", "a column or a token")
        self.frame_seconds = fields.get("frame_seconds", float, 0.02)
        if not 0.001 <= self.frame_seconds <= 10:
            raise wrong("frame_seconds", "from 0.001 to 10")
        settings = _settings(fields, limits)
        recognizer = catalog.recognizer(*_names(fields), _key_if_bulky(tokens or (), settings))
        self.stream = recognizer.open_ctc(
            tokens,
            kind=cast(ScoreKind, fields.choice("kind", ("log", "prob", "logit"), "log")),
            frame_seconds=self.frame_seconds,
            blank=blank,
            settings=settings,
        )
        self.stream._free.settle()  # so that the first chunk is brief too
        alphabet = self.stream._channel.alphabet
        self._is_plain = (
            not (settings.keep_lattice or fields.raw("morphs") or alphabet.kind == "pieces")
            and max(map(len, alphabet.symbols)) <= _BRIEF_TOKEN
            and self.stream._channel.configuration.parameters.max_active <= _BRIEF_ACTIVE
            and (settings.max_delay or 0) <= _BRIEF_WAITING_FRAMES * self.frame_seconds
        )

    def is_brief(self, request: Message) -> bool:
        if not (self._is_plain and request["type"] == "frames" and self.stream._is_settled):
            return False
        match request.get("shape"):
            case [int(frames), _]:
                return frames <= _BRIEF_FRAMES
        return False

    def chunks(self, fields: Fields) -> Iterator[Chunk]:
        data, shape = fields.get("data", bytes), fields.get("shape", list)
        dtype = np.dtype(_DTYPES[fields.choice("dtype", _DTYPES)])
        if len(shape) != 2 or not all(type(n) is int and 0 <= n < 1 << 31 for n in shape):
            raise wrong("shape", "[frames, tokens]")
        if shape[0] * shape[1] * dtype.itemsize != len(data) or (shape[0] and not shape[1]):
            raise wrong("data", f"{shape[0]} x {shape[1]} values of {dtype.itemsize} bytes")
        yield (np.frombuffer(data, dtype).reshape(shape).copy(),)


class EdgeSource(Source):
    request = "edges"

    def __init__(self, fields: Fields, catalog: Catalog, limits: Limits) -> None:
        if (symbols := fields.strings("symbols")) is None:
            raise wrong("symbols", "a list of the symbols that edges may carry")
        at_most(MAX_TOKENS, len(symbols), "the number of symbols")
        labels = fields.choice("labels", LABEL_KINDS) if fields.optional("labels", str) else None
        certain = fields.get("certain", bool, False)
        self._alphabet = replace(make_alphabet(symbols, labels), certain=certain)
        self._scores = fields.choice("kind", ("log", "prob"), "log")
        settings = _settings(fields, limits)
        recognizer = catalog.recognizer(*_names(fields), _key_if_bulky(symbols, settings))
        self.stream = recognizer.open_edges(self._alphabet, settings=settings)

    def chunks(self, fields: Fields) -> Iterator[Chunk]:
        rows, mark = fields.get("edges", list), fields.get("mark", int, 0)
        yield make_edges(in_turns(rows), self._alphabet, scores=self._scores), mark


class PcmSource(Source):
    request = "pcm"

    def __init__(self, fields: Fields, catalog: Catalog, limits: Limits) -> None:
        layout = PcmFormat(
            fields.get("rate", int, PcmFormat.rate),
            fields.get("channels", int, PcmFormat.channels),
            fields.choice("sample_format", SAMPLE_FORMATS, PcmFormat.sample_format),
        )
        front_end, recognizer = catalog.listener(*_names(fields))
        self._hearing, self.stream = open_hearing(
            recognizer, front_end, fields.get("live", bool, True), _settings(fields, limits)
        )
        self._decoder = PcmDecoder(layout, front_end.sample_rate)
        self._second = layout.rate * layout.stride
        self.frame_seconds = front_end.frame_seconds

    def chunks(self, fields: Fields) -> Iterator[Chunk | None]:
        data = fields.get("data", bytes)
        for start in range(0, len(data), self._second):
            yield from self._hearing.feed(self._decoder.feed(data[start : start + self._second]))
            yield None

    def drain(self) -> Iterator[Chunk]:
        yield from self._hearing.feed(self._decoder.drain())
        yield from self._hearing.drain()


SOURCES: dict[str, Callable[[Fields, Catalog, Limits], Source]] = {
    "text": TextSource,
    "ctc": CtcSource,
    "edges": EdgeSource,
    "pcm": PcmSource,
}


def _names(fields: Fields) -> tuple[str | None, str | None]:
    return fields.optional("model", str), fields.optional("profile", str)


def _key_if_bulky(symbols: Collection[str], settings: Settings) -> Hashable:
    is_bulky = len(symbols) > _BULKY_SYMBOLS or sum(map(len, symbols)) > _BULKY_LETTERS
    return (tuple(symbols), settings) if is_bulky else None


def _settings(fields: Fields, limits: Limits) -> Settings:
    preset = Settings.preset(fields.choice("preset", PRESETS, "default"))
    given: dict[str, Any] = {
        "beam": fields.optional("beam", float),
        "max_active": fields.optional("max_active", int),
        "max_delay": fields.optional("max_delay", float),
        "lm_weight": fields.optional("lm_weight", float),
        "word_cost": fields.optional("word_cost", float),
        "routes": fields.strings("routes"),
        "without": fields.strings("without"),
        "plain": fields.optional("plain", bool),
        "keep_lattice": fields.optional("nbest", bool),
    }
    settings = replace(
        preset, **{name: value for name, value in given.items() if value is not None}
    )
    at_most(limits.beam, settings.beam or 0, "beam")
    at_most(limits.active, settings.max_active or 0, "max_active")
    at_most(MAX_DELAY, settings.max_delay or 0, "max_delay")
    at_most(1000, abs(settings.word_cost or 0), "the size of word_cost")
    return settings
