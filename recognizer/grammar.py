"""Sentence grammars, for voice commands: what may be said, and what was."""

import os
import re
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from lattice.bytefile import source_name
from lattice.errors import LexchartError
from lattice.textfile import decode_text, read_text
from lexicon.model.cache import no_collection
from lexicon.readers.columns import read_tabbed
from lexicon.readers.jsgf import is_jsgf, parse_jsgf
from lexicon.readers.phrases import parse_phrases
from lexicon.sentences.states import WordStates

DEFAULT_THRESHOLD = 0.5
MAX_ARCS = 500_000
_CHARACTERS_PER_ARC = 20
_FILE_NAME = re.compile(r"\S+\.(?:jsgf|jsg|gram|txt)", re.IGNORECASE)
_KEPT_GRAMMARS = 4  # The largest that a server allows takes 25 MB.


class Sentence(NamedTuple):
    """What a grammar made of one utterance. If rejected, it has no text, rule or tags."""

    rejected: bool
    confidence: float
    """From 0 to 1: how well the input fits `nearest`. Below the threshold, it is rejected."""
    nearest: str = ""
    """The sentence that fits best, even if it is rejected; empty if none was within reach."""
    text: str = ""
    rule: str = ""
    """The public rule that it matches."""
    tags: tuple[str, ...] = ()
    """In the order in which their words end."""
    values: tuple[str, ...] = ()
    """For each tag, the words that it stands on."""

    def as_dict(self) -> dict[str, Any]:
        """Plain values, for JSON or msgpack."""
        lists = {"tags": list(self.tags), "values": list(self.values)}
        return self._asdict() | lists | {"confidence": round(self.confidence, 3)}


class SentenceGrammar:
    """All the sentences that may be said. Streams and threads may share one, and it pickles.

    Args:
        text: JSGF, or a phrase on each line; or the phrases as a list. To give a file, use `read`.
        threshold: A sentence with a lower confidence is rejected. At 0, any that is found will do.
        source: What error messages call it.
        most_arcs: The limit on its words and links, with every rule written out.

    Raises:
        LexchartError: Naming the line, if it is faulty, unsupported or past a limit.
    """

    def __init__(
        self,
        text: str | Iterable[str],
        threshold: float = DEFAULT_THRESHOLD,
        *,
        source: str = "the grammar",
        most_arcs: int = MAX_ARCS,
    ) -> None:
        if not 0 <= threshold <= 1:
            raise LexchartError(f"a grammar's threshold is from 0 to 1, not {threshold!r}")
        self.text = os.fspath(text) if isinstance(text, str | os.PathLike) else "\n".join(text)
        self.threshold, self.source = threshold, source
        try:
            self._compiled = _compile(self.text, most_arcs)
        except LexchartError as error:
            raise error.within(source) from None

    @classmethod
    def read(
        cls,
        path: str | os.PathLike[str],
        threshold: float = DEFAULT_THRESHOLD,
        encoding: str | None = None,
    ) -> "SentenceGrammar":
        """The grammar in a file, whose `encoding` is guessed if it is not given."""
        text = read_text(path, encoding)
        if not is_jsgf(text) and Path(path).is_file():  # A spreadsheet may have saved the list.
            rows = dict(read_tabbed(path, encoding))
            text = "\n".join(rows.get(line, "") for line in range(1, max(rows, default=0) + 1))
        return cls(text, threshold, source=source_name(path))

    @property
    def words(self) -> list[str]:
        """Each of its words, once."""
        return list(self._compiled.automaton.lines)

    def match(self, text: str) -> Sentence:
        """The rule and tags of words that are written just as in the grammar, or a rejection."""
        parse = self._compiled.automaton.parse(words := text.split())
        if parse is None or not words:
            return Sentence(rejected=True, confidence=0.0)
        text = " ".join(words)
        return Sentence(False, 1.0, text, text, parse.rule, parse.tags, parse.values)

    def __repr__(self) -> str:
        return f"SentenceGrammar({self.text!r}, {self.threshold!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (
            self.text,
            self.threshold,
            self.source,
            self._compiled.automaton.most_arcs,
        )


def _restore(text: str, threshold: float, source: str, most_arcs: int) -> SentenceGrammar:
    return SentenceGrammar(text, threshold, source=source, most_arcs=most_arcs)


@lru_cache(_KEPT_GRAMMARS)
def _compile(text: str, most_arcs: int) -> WordStates:
    """Kept, since a server's clients send the same text for each stream."""
    if len(text) > (longest := _CHARACTERS_PER_ARC * most_arcs):
        raise LexchartError(f"is longer than the limit of {longest:,} characters")
    if _FILE_NAME.fullmatch(text):
        raise LexchartError("is a file's name; give its text, as SentenceGrammar.read does")
    text = decode_text(text.encode(errors="replace"), "utf-8")
    if text.lstrip().startswith(("<?xml", "<grammar", "#ABNF")):
        raise LexchartError("SRGS is not supported; write JSGF, or a phrase a line", place="line 1")
    with no_collection():
        return WordStates(parse_jsgf(text) if is_jsgf(text) else parse_phrases(text), most_arcs)
