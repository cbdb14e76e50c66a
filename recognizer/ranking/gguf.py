"""A neural language model in a GGUF file, as a scorer of readings."""

import re
import weakref
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from lattice.errors import LexchartError
from recognizer.ranking.prefixes import (
    END,
    LONGEST_OWN,
    LONGEST_SHARED,
    PrefixTree,
    Tokens,
    shared_length,
)
from recognizer.ranking.scorer import Scorer, as_text
from recognizer.ranking.smollm import INSTALL
from recognizer.words import Word

if TYPE_CHECKING:
    from recognizer.ranking.llama import Context, Weights

_MAGIC = b"GGUF"
_PRONOUN = re.compile(r"(?<= )i\b")
_STOPS = ".?!\n"


class GgufScorer(Scorer):
    """Each utterance has a cache to itself, so that no other can change its scores' rounding."""

    weight = 0.4  # the best of 0.4, 0.5 and 0.62 for SmolLM2 on the development sets of speech

    def __init__(self, path: Path, threads: int = 1) -> None:
        with path.open("rb") as file:
            if file.read(len(_MAGIC)) != _MAGIC:
                raise LexchartError("this is no GGUF file", path)
        if find_spec("llama_cpp") is None:
            raise LexchartError(f"a GGUF file needs llama-cpp-python; {INSTALL}", path)
        from recognizer.ranking.llama import Weights

        self._weights, self._threads = Weights(path), threads
        self._idle: list[Context] = []

    @property
    def name(self) -> str:
        return self._weights.path.name.partition(".")[0]

    def begin(self) -> Scorer:
        from recognizer.ranking.llama import Context

        try:
            context = self._idle.pop()
        except IndexError:
            context = Context(self._weights, self._threads)
        utterance = _Utterance(self._weights, context)
        weakref.finalize(utterance, self._idle.append, context)
        return utterance


class _Utterance(Scorer):
    def __init__(self, weights: "Weights", context: "Context") -> None:
        self._weights = weights
        stops = {weights.tokens(f"a{stop}")[-1] for stop in _STOPS}
        self._tree = PrefixTree(context, sorted(stops))

    def score_readings(
        self, before: Sequence[str], readings: Sequence[Sequence[Word]], is_end: bool
    ) -> Sequence[float]:
        texts = [as_text([*before, *(word.text for word in words)]) for words in readings]
        known, *texts = _as_in_print([as_text(before), *texts])
        tokens = [self._tokens(text) + (END,) * (is_end and text[-1:].isalnum()) for text in texts]
        settled = shared_length(self._tokens(known), *tokens)
        if max(map(len, tokens)) > settled + LONGEST_OWN:
            return [0.0] * len(readings)  # such words are no language
        cut = max(settled - LONGEST_SHARED, 0)
        return self._tree.scores([each[cut:] for each in tokens], settled - cut)

    def _tokens(self, text: str) -> Tokens:
        """After a full stop. Straight after its first token, a chat model expects a role's name."""
        return (self._weights.first, *self._weights.tokens(f". {text}".rstrip()))


def _as_in_print(texts: list[str]) -> list[str]:
    """Give texts that have no case the capitals that a model expects: the first, and "I"."""
    if not ((joined := " ".join(texts)).islower() or joined.isupper()):
        return texts
    return [_PRONOUN.sub("I", text.capitalize()) for text in texts]
