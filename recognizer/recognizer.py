"""The recogniser: a model and a profile, from which streams are opened."""

import os
from functools import lru_cache
from typing import Any, TypeVar

from lattice.compiled import Array
from lattice.ctc import CtcSlots
from lattice.edges import Alphabet, Lattice
from lattice.errors import LexchartError
from lattice.matrix import ScoreKind, as_matrix
from lattice.tokens import AnyTokens, TokenList, Tokens, fit_tokens
from lexicon.model import Model, load_model
from recognizer.engine.channel import Channel
from recognizer.engine.forms import Pronunciation
from recognizer.engine.transcript import Transcript
from recognizer.engine.vocabulary import DEFAULT_BOOST
from recognizer.engine.word_lattice import weigh_language
from recognizer.engine.word_store import WordStore
from recognizer.grammar import SentenceGrammar
from recognizer.profile import Profile, load_profile
from recognizer.settings import Settings
from recognizer.stream import CtcStream, EdgeStream

_KEPT_CHANNELS = 32
_Stream = TypeVar("_Stream", CtcStream, EdgeStream)


class Recognizer:
    """Decodes speech. Any number of threads and streams may share one, and it can be pickled.

    Args:
        model: A built-in model's name, a path or an open model.
        profile: What is known of the front end: ``"hama"``, a path or an open profile.
        settings: How to search, unless a call gives others.
        grammar: Allow only its sentences, unless a call gives another.
    """

    def __init__(
        self,
        model: str | os.PathLike[str] | Model = "en",
        profile: str | os.PathLike[str] | Profile | None = None,
        settings: Settings | None = None,
        *,
        grammar: SentenceGrammar | None = None,
    ) -> None:
        self.model = model if isinstance(model, Model) else load_model(model)
        self.profile = load_profile(profile) if isinstance(profile, str | os.PathLike) else profile
        self.settings, self.grammar = settings or Settings(), grammar
        self._own_tokens = self.profile.tokens if self.profile else None
        self._words = WordStore(self.model, _kind_read(self.profile))
        self._channel = lru_cache(maxsize=_KEPT_CHANNELS)(self._open_channel)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_channel"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._channel = lru_cache(maxsize=_KEPT_CHANNELS)(self._open_channel)

    def add_word(
        self, text: str, pronunciation: Pronunciation = None, word_class: str | None = None
    ) -> None:
        """As `Stream.add_word`, for everything that is decoded or opened from now on."""
        self._words.add(text, pronunciation, word_class)

    def boost(self, phrase: str, amount: float = DEFAULT_BOOST) -> None:
        """As `Stream.boost`, for everything that is decoded or opened from now on."""
        self._words.boost(phrase, amount)

    def block(self, word: str) -> None:
        """As `Stream.block`, for everything that is decoded or opened from now on."""
        self._words.block(word)

    def open_ctc(
        self,
        tokens: AnyTokens | None = None,
        *,
        kind: ScoreKind = "log",
        frame_seconds: float = 0.02,
        blank: int | str | None = None,
        settings: Settings | None = None,
        grammar: SentenceGrammar | None = None,
    ) -> CtcStream:
        """A stream of CTC frames. `tokens` names the columns, unless the profile does."""

        def open_for(columns: int | None) -> tuple[Channel, CtcSlots]:
            fitted = self._tokens(tokens, columns, blank)
            channel = self._channel(fitted.alphabet, settings or self.settings)
            return channel, CtcSlots(fitted, frame_seconds)

        return self._under(grammar, CtcStream(open_for, self.profile, _checked(kind)))

    def open_edges(
        self,
        alphabet: Alphabet,
        *,
        settings: Settings | None = None,
        grammar: SentenceGrammar | None = None,
    ) -> EdgeStream:
        """A stream of edges whose symbols are indices into `alphabet`."""
        if not isinstance(alphabet, Alphabet):
            raise LexchartError('open_edges takes an Alphabet, such as Alphabet(("AH",), "phones")')
        channel = self._channel(alphabet, settings or self.settings)
        return self._under(grammar, EdgeStream(channel, self.profile))

    def decode(
        self,
        source: Any,
        tokens: AnyTokens | None = None,
        *,
        kind: ScoreKind | None = None,
        frame_seconds: float = 0.02,
        blank: int | str | None = None,
        settings: Settings | None = None,
        grammar: SentenceGrammar | None = None,
    ) -> Transcript:
        """Decode a whole `Lattice`, or a whole CTC matrix, whose `kind` is guessed if not given.

        With a `grammar`, the result is one of its sentences or no words; see `Transcript.sentence`.
        """
        settings, grammar = settings or self.settings, grammar or self.grammar
        if isinstance(source, Lattice):
            edges, settings = weigh_language(source, settings)
            if grammar:
                stream = self.open_edges(source.alphabet, settings=settings, grammar=grammar)
                return _sentence(stream, edges)
            return self._channel(source.alphabet, settings).decode(edges)
        matrix = as_matrix(source)
        fitted = self._tokens(tokens, matrix.shape[1] if len(matrix) else None, blank, len(matrix))
        channel = self._channel(fitted.alphabet, settings)
        kind = _checked(kind) if kind else None
        if grammar:
            opened = channel, CtcSlots(fitted, frame_seconds)
            frames = CtcStream(lambda _: opened, self.profile, kind)
            return _sentence(self._under(grammar, frames), matrix)
        return channel.decode_frames(matrix, kind, fitted, frame_seconds)

    def _under(self, grammar: SentenceGrammar | None, stream: _Stream) -> _Stream:
        stream.use_grammar(grammar or self.grammar)
        return stream

    def _tokens(
        self,
        tokens: AnyTokens | None,
        columns: int | None,
        blank: int | str | None,
        frames: int | None = None,
    ) -> Tokens:
        tokens = self._own_tokens if tokens is None else tokens
        if tokens is None:
            raise LexchartError(
                "a matrix needs its token list (--tokens), or a profile that has it"
            )
        if columns is not None:
            return fit_tokens(tokens, columns, blank, frames=frames)
        if isinstance(tokens, Tokens):
            return fit_tokens(tokens, len(tokens.alphabet.symbols), blank)
        count = len(tokens.symbols if isinstance(tokens, TokenList) else tokens)
        try:
            return fit_tokens(tokens, count, blank)
        except LexchartError:
            return fit_tokens(tokens, count + 1, blank)

    def _open_channel(self, alphabet: Alphabet, settings: Settings) -> Channel:
        return Channel(self.model, self.profile, alphabet, settings, self._words)


def _sentence(stream: CtcStream | EdgeStream, whole: Array) -> Transcript:
    words, readout = stream.feed(whole) + stream.finish(), stream._free.readout
    lattice = stream.take_lattice() if readout.configuration.settings.keep_lattice else None
    transcript = Transcript(readout, whole[:0], lattice)
    transcript.words, transcript.sentence = words, stream.sentence
    return transcript


def _kind_read(profile: Profile | None) -> str | None:
    """The network that the input will be read with, if a profile settles that."""
    if profile is None:
        return None
    return "phones" if profile.alphabet.kind == "phones" else "letters"


def _checked(kind: ScoreKind) -> ScoreKind:
    if kind not in ("log", "prob", "logit"):
        raise LexchartError(f"scores are of kind log, prob or logit; not {kind!r}")
    return kind
