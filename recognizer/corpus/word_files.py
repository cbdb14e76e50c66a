"""Files of words to add, boost or block. A bad row is named by its file and line, and left out."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from lattice.bytefile import source_name
from lattice.errors import LexchartError
from lexicon.model import Model
from lexicon.readers.columns import read_tabbed
from recognizer.engine.vocabulary import DEFAULT_BOOST, UserWords
from recognizer.engine.word_store import Change, WordStore


class Row(NamedTuple):
    """A row of a file of users' words, split at its tabs."""

    fields: tuple[str, ...]
    file: str
    line: int


Rows = tuple[Row, ...]


class WordFiles(NamedTuple):
    added: Rows = ()
    boosted: Rows = ()
    blocked: Rows = ()

    @classmethod
    def read(
        cls, add: Path | None, boost: Path | None, block: Path | None, encoding: str | None
    ) -> "WordFiles":
        return cls(*(_read_rows(path, encoding) for path in (add, boost, block)))

    def check(self, model: Model) -> "WordFiles":
        """Without the rows that are wrong whatever the input."""
        return self.enter(WordStore(model))

    def enter(self, words: WordStore | UserWords) -> "WordFiles":
        """Make the changes, and return the rows that were taken. A file must have one such."""
        if isinstance(words, WordStore):
            words.warn = _warn
        apply = words.apply if isinstance(words, WordStore) else lambda change: change.make(words)
        readers = _addition, _boost, _block
        return WordFiles(*(_enter(*file, apply) for file in zip(self, readers, strict=True)))


def _read_rows(path: Path | None, encoding: str | None) -> Rows:
    if path is None:
        return ()
    return tuple(
        Row(tuple(field.strip() for field in line.split("\t")), source_name(path), number)
        for number, line in read_tabbed(path, encoding)
    )


def _enter(
    rows: Rows, read: Callable[[tuple[str, ...]], Change], apply: Callable[[Change], None]
) -> Rows:
    taken, refusals = [], []
    for row in rows:
        place = f"line {row.line}"
        try:
            apply(read(row.fields)._replace(source=row.file, place=place))
        except LexchartError as error:
            refusals.append(error.within(row.file, place))
        else:
            taken.append(row)
    if refusals and not taken:
        raise refusals[0]
    for refusal in refusals:
        _warn(refusal)
    return tuple(taken)


def _warn(error: LexchartError) -> None:
    print(f"lexchart: {error} (the row is left out)", file=sys.stderr)


def _addition(fields: tuple[str, ...]) -> Change:
    word, pronunciation, word_class = _columns(fields, 3, "a word, its pronunciation and its class")
    if len(fields) == 1:  # as in a pronunciation list
        word, _, pronunciation = word.partition(" ")
    return Change("add", (word, pronunciation or None, word_class or None))


def _boost(fields: tuple[str, ...]) -> Change:
    phrase, amount = _columns(fields, 2, "a word or phrase and its boost")
    try:
        # No boost is large enough to have thousands, so a comma is a decimal one.
        number = float(amount.replace(",", ".")) if amount else DEFAULT_BOOST
    except ValueError:
        raise LexchartError(f"a boost is a number such as 5 or 2.5, not {amount[:40]!r}") from None
    return Change("boost", (phrase, number))


def _block(fields: tuple[str, ...]) -> Change:
    return Change("block", _columns(fields, 1, "one word"))


def _columns(fields: tuple[str, ...], count: int, meaning: str) -> tuple[str, ...]:
    if len(fields) > count:
        raise LexchartError(f"too many tabs; a row holds {meaning}")
    return fields + ("",) * (count - len(fields))
