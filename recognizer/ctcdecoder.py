"""pyctcdecode's calls on lexchart's search, so that its programs need only another import."""

import math
import os
from collections.abc import Collection, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from lattice.conventions import is_special, spellings
from lattice.ctc import LETTER_FLOOR
from lattice.errors import LexchartError
from lattice.frames import to_logs
from lattice.matrix import as_matrix, guess_kind
from lattice.token_files import in_order
from lattice.tokens import TokenList
from recognizer.engine.ctc_models import flat_model, language_model, without_boundaries
from recognizer.engine.forms import ADDED_COST
from recognizer.engine.transcript import Transcript
from recognizer.engine.vocabulary import MAX_BOOST
from recognizer.engine.word_store import Change
from recognizer.recognizer import Recognizer
from recognizer.settings import DEFAULT_WEIGHTS, Settings

_FRAME = 0.02
_UNKNOWN_OFFSET, _BEAM_WIDTH, _PRUNE_LOGP, _HOTWORD_WEIGHT = -10.0, 100, -10.0, 10.0  # its defaults
_LOOK_AHEAD = 3.0  # our hypotheses pay for a word before it ends, so they lie further apart
_WORD_COST = 2.7
"""Times alpha. Our letters earn a bonus, so this keeps beta's usual values the good ones."""
_HOTWORD_ALPHA = 0.25
"""A boost is a change to the language model, so that needs some weight even if it is flat."""


class Beam(NamedTuple):
    """One reading. `text_frames` has each word with its first frame and the one after its last."""

    text: str
    last_lm_state: None
    text_frames: list[tuple[str, tuple[int, int]]]
    logit_score: float
    lm_score: float
    """The combined score, by which readings are ordered."""


def build_ctcdecoder(
    labels: Sequence[str],
    kenlm_model_path: str | os.PathLike[str] | None = None,
    unigrams: Collection[str] | None = None,
    alpha: float = 0.5,
    beta: float = 1.5,
    unk_score_offset: float = _UNKNOWN_OFFSET,
    lm_score_boundary: bool = True,
) -> "CtcDecoder":
    """A decoder with the calls of pyctcdecode's.

    Args:
        labels: The letters or word pieces that name the columns. An unlisted blank comes last.
        kenlm_model_path: An ARPA file, a lexchart model, or a language such as ``"en"``. With
            neither this nor `unigrams`, no language model is used.
        unigrams: More words for an ARPA file's vocabulary, or a vocabulary of their own.
        alpha: The weight of the language model.
        beta: A bonus for each word.
        unk_score_offset: A log10 score for out-of-vocabulary words; only its difference from -10
            counts, since lexchart prices them by their spelling.
        lm_score_boundary: Whether an input is scored as a whole sentence.
    """
    return CtcDecoder(
        labels, kenlm_model_path, unigrams, alpha, beta, unk_score_offset, lm_score_boundary
    )


class CtcDecoder:
    """Made by `build_ctcdecoder`. Threads may share one, and it can be pickled."""

    def __init__(
        self,
        labels: Sequence[str],
        source: str | os.PathLike[str] | None,
        unigrams: Collection[str] | None,
        *parameters: Any,
    ) -> None:
        self._tokens = TokenList((in_order(labels),), "pieces")
        spelled = {letter for letters in spellings(self._tokens.symbols) for letter in letters}
        letters = "".join(sorted(one for one in spelled if len(one) == 1 and not is_special(one)))
        self._cased = str.upper if letters.isupper() else str.lower if letters.islower() else str
        self._has_language = bool(source or unigrams)
        self._model = (
            language_model(source, unigrams) if self._has_language else flat_model(letters)
        )
        self._parameters: dict[str, Any] = {}
        self.reset_params(*parameters)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_recognizer"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.cleanup()

    def reset_params(
        self,
        alpha: float | None = None,
        beta: float | None = None,
        unk_score_offset: float | None = None,
        lm_score_boundary: bool | None = None,
    ) -> None:
        """Change those of `build_ctcdecoder`'s parameters that are given."""
        given = {"alpha": alpha, "beta": beta, "unk": unk_score_offset, "ends": lm_score_boundary}
        self._parameters |= {name: value for name, value in given.items() if value is not None}
        self.cleanup()

    def cleanup(self) -> None:
        """Free the searches that are kept for the next call."""
        self._recognizer = lru_cache(maxsize=8)(self._open)

    def decode(
        self,
        logits: Any,
        beam_width: int = _BEAM_WIDTH,
        beam_prune_logp: float = _PRUNE_LOGP,
        token_min_logp: float = LETTER_FLOOR,
        hotwords: Iterable[str] | None = None,
        hotword_weight: float = _HOTWORD_WEIGHT,
        lm_start_state: None = None,
    ) -> str:
        """The best text.

        Args:
            logits: A row for each frame, of logits, probabilities or log-probabilities.
            beam_width: The most hypotheses that are kept.
            beam_prune_logp: Readings this far behind the best are dropped.
            token_min_logp: Less likely tokens are not tried, and none below -7 ever is.
            hotwords: Words to favour. Each word of a phrase counts by itself.
            hotword_weight: What each of them adds to the score.
            lm_start_state: Must be None. `Recognizer.open_ctc` decodes a stream.
        """
        search = beam_width, beam_prune_logp, token_min_logp, hotwords, hotword_weight
        return self._cased(self._transcript(logits, *search, lm_start_state, False).text)

    def decode_beams(
        self,
        logits: Any,
        beam_width: int = _BEAM_WIDTH,
        beam_prune_logp: float = _PRUNE_LOGP,
        token_min_logp: float = LETTER_FLOOR,
        prune_history: bool = False,
        hotwords: Iterable[str] | None = None,
        hotword_weight: float = _HOTWORD_WEIGHT,
        lm_start_state: None = None,
    ) -> list[Beam]:
        """The best readings, best first, with the arguments of `decode`.

        With `prune_history`, only the best of those that end in the same two words is given.
        """
        search = beam_width, beam_prune_logp, token_min_logp, hotwords, hotword_weight
        transcript = self._transcript(logits, *search, lm_start_state, True)
        match = {id(edge.word): edge.match for edge in transcript.lattice}
        readings, beams = transcript.nbest(beam_width), dict[str, Beam]()
        for text, score, words in readings:
            if score < readings[0].score + beam_prune_logp:
                break
            frames = [(self._cased(word.text), _frames(word.start, word.end)) for word in words]
            beam = Beam(self._cased(text), None, frames, sum(match[id(w)] for w in words), score)
            beams.setdefault(" ".join(beam.text.split()[-2 * prune_history :]), beam)
        return list(beams.values()) or [Beam("", None, [], 0.0, 0.0)]

    def decode_batch(self, pool: Any, logits_list: Any, *options: Any, **named: Any) -> list[str]:
        """`decode` for each matrix. `pool` may be None; else it says how many threads to use."""
        return _each(pool, partial(_call, self.decode, options, named), logits_list)

    def decode_beams_batch(
        self, pool: Any, logits_list: Any, *options: Any, **named: Any
    ) -> list[list[tuple[Any, ...]]]:
        """As `decode_batch`, for `decode_beams`. These readings have no `last_lm_state`."""
        found = _each(pool, partial(_call, self.decode_beams, options, named), logits_list)
        return [[(beam[0], *beam[2:]) for beam in beams] for beams in found]

    def _transcript(
        self,
        logits: Any,
        width: int,
        prune: float,
        floor: float,
        hotwords: Iterable[str] | None,
        weight: float,
        state: object,
        keep_lattice: bool,
    ) -> Transcript:
        if state is not None:
            raise LexchartError("lm_start_state is not supported; Recognizer.open_ctc streams")
        phrases = [hotwords] if isinstance(hotwords, str) else hotwords or ()
        words = frozenset(word for phrase in phrases for word in phrase.split() if weight)
        recognizer = self._recognizer(words, weight)
        settings = replace(
            recognizer.settings,
            beam=_LOOK_AHEAD - prune,
            max_active=width,
            keep_lattice=keep_lattice,
        )
        matrix = as_matrix(logits)
        if floor <= LETTER_FLOOR or not len(matrix):
            return recognizer.decode(matrix, self._tokens, settings=settings)
        logs = matrix if (kind := guess_kind(matrix)) == "log" else to_logs(matrix, kind)
        logs = np.where(logs < np.minimum(floor, logs.max(axis=1, keepdims=True)), -np.inf, logs)
        return recognizer.decode(logs, self._tokens, kind="log", settings=settings)

    def _open(self, hotwords: frozenset[str], weight: float) -> Recognizer:
        alpha, beta, offset, has_ends = self._parameters.values()
        unknown = DEFAULT_WEIGHTS["letters"].unknown_cost + (_UNKNOWN_OFFSET - offset) * math.log(
            10
        )
        model, word_cost, head_start = self._model, _WORD_COST * alpha - beta, 0.0
        if not self._has_language:
            alpha, word_cost, unknown, head_start = 0.0, 0.0, 0.0, ADDED_COST
        elif not has_ends:
            model = without_boundaries(model)
        alpha = alpha or (_HOTWORD_ALPHA if hotwords else 0.0)
        settings = Settings(
            lm_weight=alpha, word_cost=word_cost, unknown_cost=unknown, max_delay=None
        )
        recognizer = Recognizer(model, settings=settings)
        for word in sorted(hotwords):
            # Unlike a boost, a hotword earns its weight however likely it is already.
            amount = min(weight / alpha + head_start, MAX_BOOST)
            recognizer._words.apply(Change("boost", (word, amount, math.inf)))
        return recognizer


def _frames(start: float, end: float) -> tuple[int, int]:
    return math.floor(round(start / _FRAME, 3)), math.ceil(round(end / _FRAME, 3))


def _call(method: Any, options: tuple[Any, ...], named: dict[str, Any], logits: Any) -> Any:
    return method(logits, *options, **named)


def _each(pool: Any, work: Any, matrices: Any) -> list[Any]:
    """The search frees the interpreter's lock, so threads do what processes would."""
    with ThreadPoolExecutor(getattr(pool, "_processes", 1)) as threads:
        return list(threads.map(work, matrices))
