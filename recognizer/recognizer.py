"""The recogniser: a model and a profile, from which streams are opened."""

import os
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, TypeVar

from lattice.compiled import Array
from lattice.ctc import CtcSlots
from lattice.edges import Alphabet, Lattice
from lattice.errors import LexchartError
from lattice.matrix import ScoreKind, as_matrix
from lattice.tokens import AnyTokens, Tokens, as_token_list, fit_matrix, fit_tokens
from lexicon.model import Model, load_model
from recognizer.engine.channel import Channel
from recognizer.engine.forms import Pronunciation
from recognizer.engine.sentence_decoding import SentenceDecoding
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
        self._start_caches()

    def __getstate__(self) -> dict[str, Any]:
        return {
            name: value for name, value in vars(self).items() if name not in ("_channel", "_idle")
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._start_caches()

    def _start_caches(self) -> None:
        self._channel = lru_cache(maxsize=_KEPT_CHANNELS)(self._open_channel)
        self._idle: dict[object, SentenceDecoding] = {}

    def add_word(
        self, text: str, pronunciation: Pronunciation = None, word_class: str | None = None
    ) -> None:
        """Add a word for all later decoding: see `Stream.add_word` for the arguments."""
        self._words.add(text, pronunciation, word_class)

    def boost(self, phrase: str, amount: float = DEFAULT_BOOST) -> None:
        """Make a `phrase` (a hotword) ``e ** amount`` times as likely in all later decoding."""
        self._words.boost(phrase, amount)

    def block(self, word: str) -> None:
        """Never give out this `word` in any later decoding."""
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
        """A stream of CTC frames.

        Args:
            tokens: What the columns stand for, unless the profile says.
            kind: What the frames hold: ``"log"`` probabilities, ``"prob"`` or ``"logit"``.
            frame_seconds: The time from one frame to the next.
            blank: The blank's column or name, where the tokens do not tell.
            settings: How to search, instead of the recogniser's own.
            grammar: Allow only its sentences.
        """

        def open_for(columns: int | None) -> tuple[Channel, CtcSlots]:
            fitted = self._tokens(tokens, columns, blank)
            channel = self._channel(fitted.alphabet, settings or self.settings)
            return channel, channel.slots(fitted, frame_seconds)

        return self._under(grammar, CtcStream(open_for, self.profile, _checked(kind)))

    def open_edges(
        self,
        alphabet: Alphabet,
        *,
        settings: Settings | None = None,
        grammar: SentenceGrammar | None = None,
    ) -> EdgeStream:
        """A stream of the edges of any acyclic graph.

        Args:
            alphabet: What the edges' symbols are indices into.
            settings: How to search, instead of the recogniser's own.
            grammar: Allow only its sentences.
        """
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
        """Decode one whole utterance.

        Args:
            source: A `Lattice`, or a frames x tokens CTC matrix: an array, a tensor or lists.
            tokens: What a matrix's columns stand for, unless the profile says.
            kind: ``"log"`` probabilities, ``"prob"`` or ``"logit"``. It is guessed if not given.
            frame_seconds: The time from one frame to the next.
            blank: The blank's column or name, where the tokens do not tell.
            settings: How to search, instead of the recogniser's own.
            grammar: The result is one of its sentences, or no words; see `Transcript.sentence`.
        """
        settings, grammar = settings or self.settings, grammar or self.grammar
        if isinstance(source, Lattice):
            edges, settings = weigh_language(source, settings)
            channel = self._channel(source.alphabet, settings)
            return channel.decode(edges, self._search_under(grammar, channel))
        matrix = as_matrix(source)
        if len(matrix):
            fitted = fit_matrix(self._given(tokens), matrix, blank)
        else:
            fitted = self._tokens(tokens, None, blank)
        channel, kind = self._channel(fitted.alphabet, settings), _checked(kind) if kind else None
        search = self._search_under(grammar, channel)
        return channel.decode_frames(matrix, kind, fitted, frame_seconds, search)

    def _search_under(
        self, grammar: SentenceGrammar | None, channel: Channel
    ) -> Callable[[Array, float], Transcript] | None:
        return None if grammar is None else partial(self._sentence, grammar, channel)

    def _sentence(
        self, grammar: SentenceGrammar, channel: Channel, edges: Array, latency: float
    ) -> Transcript:
        # Making the searches takes longer than a command does, so the last ones are kept.
        key, user = (
            (id(grammar), channel, latency),
            partial(self._words.lend, channel.configuration),
        )
        decoding = self._idle.pop(key, None)
        decoding = decoding or SentenceDecoding(grammar, channel, self.profile, user, latency)
        transcript = decoding.transcript(edges)
        self._idle = {} if decoding.keeps_lattice else {key: decoding}
        return transcript

    def _under(self, grammar: SentenceGrammar | None, stream: _Stream) -> _Stream:
        stream.use_grammar(grammar or self.grammar)
        return stream

    def _given(self, tokens: AnyTokens | None) -> AnyTokens:
        tokens = self._own_tokens if tokens is None else tokens
        if tokens is None:
            raise LexchartError(
                "a matrix needs its token list (--tokens), or a profile that has it"
            )
        return tokens

    def _tokens(
        self,
        tokens: AnyTokens | None,
        columns: int | None,
        blank: int | str | None,
        frames: int | None = None,
    ) -> Tokens:
        """Fitted to a width; or while that is unknown, to the least that the list can have."""
        tokens = self._given(tokens)
        if columns is not None:
            return fit_tokens(tokens, columns, blank, frames=frames)
        count = len(as_token_list(tokens).symbols)
        try:
            return fit_tokens(tokens, count, blank)
        except LexchartError:
            return fit_tokens(tokens, count + 1, blank)

    def _open_channel(self, alphabet: Alphabet, settings: Settings) -> Channel:
        return Channel(self.model, self.profile, alphabet, settings, self._words)


def _kind_read(profile: Profile | None) -> str | None:
    """The network that the input will be read with, if a profile settles that."""
    if profile is None:
        return None
    return "phones" if profile.alphabet.kind == "phones" else "letters"


def _checked(kind: ScoreKind) -> ScoreKind:
    if kind not in ("log", "prob", "logit"):
        raise LexchartError(f"scores are of kind log, prob or logit; not {kind!r}")
    return kind
