"""The one owner of the words that a user gives to a recogniser or a segmenter.

Changes are checked and made at once, under a lock. A search borrows the words as they stand, and
the next change is made on a copy, so nothing that is running sees it.
"""

import threading
import warnings
from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple

from lattice.errors import LexchartError
from lexicon.model import Model
from lexicon.networks.network import Network
from recognizer.engine.configuration import network_of
from recognizer.engine.forms import Lexis, PlainLexis, Pronunciation, check_entry, one_word
from recognizer.engine.vocabulary import UserWords, boosted_words


class Change(NamedTuple):
    """A call of a method of `UserWords`, and where it was asked for."""

    action: Literal["add", "boost", "block"]
    arguments: tuple[Any, ...]
    source: str = ""
    place: str = ""

    def make(self, words: UserWords) -> None:
        getattr(words, self.action)(*self.arguments)

    def located(self, error: LexchartError) -> LexchartError:
        return error.within(self.source, self.place) if self.source else error


def _warn(error: LexchartError) -> None:
    warnings.warn(f"{error}; it is left out for this input", stacklevel=2)


class WordStore:
    """Any number of threads may share one, and it can be pickled.

    `kind` is ``"phones"`` or ``"letters"``, if it is known what will be read. A word can suit one
    and not the other. It is refused if it suits none that is known; else `warn` is told.
    """

    def __init__(
        self,
        model: Model,
        kind: str | None = None,
        changes: Iterable[Change] = (),
        warn: Callable[[LexchartError], None] = _warn,
    ) -> None:
        kinds = [kind for kind in ("phones", "letters") if model.has(kind)]
        self._model, self._kind = model, kinds[0] if len(kinds) == 1 else kind
        self._changes = {_subject(change): change for change in changes}
        self.warn = warn
        self._words: dict[Network, UserWords] = {}
        self._lent: set[Network] = set()
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        with self._lock:
            return WordStore, (self._model, self._kind, tuple(self._changes.values()), self.warn)

    def add(self, text: str, pronunciation: Pronunciation, word_class: str | None) -> None:
        if not isinstance(pronunciation, str | None):
            pronunciation = tuple(pronunciation)
        self.apply(Change("add", (text, pronunciation, word_class)))

    def boost(self, phrase: str, amount: float) -> None:
        self.apply(Change("boost", (phrase, amount)))

    def block(self, word: str) -> None:
        self.apply(Change("block", (word,)))

    def apply(self, change: Change) -> None:
        """Make a change for all that is lent from now on, or refuse it and change nothing."""
        with self._lock:
            try:
                refusals = self._make(change)
            except LexchartError as error:
                raise change.located(error) from None
            self._changes[_subject(change)] = change
        for refusal in refusals:
            self.warn(change.located(refusal))

    def lend(self, lexis: Lexis) -> UserWords:
        """The words as they stand: the same object until the next change. Copy it to change it."""
        with self._lock:
            refusals = self._open(lexis)
            if lexis.kind == "words":  # each word lattice has a network of its own
                words = self._words.pop(lexis.network)
            else:
                self._lent.add(lexis.network)
                words = self._words[lexis.network]
        for refusal in refusals:
            self.warn(refusal)
        return words

    def _open(self, lexis: Lexis) -> list[LexchartError]:
        """Catch up with the changes for a network that is new here. Returns those it refuses."""
        if lexis.network in self._words:
            return []
        words, refusals = UserWords(lexis), []
        # A boosted word may have its pronunciation from an added one.
        for change in sorted(self._changes.values(), key=lambda change: change.action != "add"):
            try:
                change.make(words)
            except LexchartError as error:
                refusals.append(change.located(error))
        self._words[lexis.network] = words
        return refusals

    def _make(self, change: Change) -> list[LexchartError]:
        if self._kind and not self._words:
            self._open(PlainLexis(self._model, self._kind, network_of(self._model, self._kind)))
        if not self._words:
            self._check(change)
        refusals = []
        for network, words in self._words.items():
            words = words.copy() if network in self._lent else words
            try:
                change.make(words)
            except LexchartError as error:
                refusals.append(error)
            else:
                self._words[network] = words
                self._lent.discard(network)
        if refusals and len(refusals) == len(self._words):
            raise refusals[0]
        return refusals

    def _check(self, change: Change) -> None:
        """Refuse what is wrong whatever the input, without readying the model for any."""
        if change.action == "add":
            check_entry(self._model, *change.arguments)
        elif change.action == "boost":
            boosted_words(*change.arguments[:2])
        else:
            one_word(*change.arguments)


def _subject(change: Change) -> tuple[Any, ...]:
    """A later change with the same subject replaces an earlier one."""
    return change.action, *change.arguments[: 1 if change.action == "boost" else None]
