"""Files of words to add, boost or block. A row that is refused is named by its file and line."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from lattice.bytefile import source_name
from lattice.errors import LexchartError
from lexicon.readers.columns import read_tabbed
from recognizer.engine.vocabulary import DEFAULT_BOOST, UserWords


class Row(NamedTuple):
    """A row of a file of users' words, split at its tabs."""

    fields: tuple[str, ...]
    file: str
    line: int


def _read_rows(path: Path | None, encoding: str | None) -> tuple[Row, ...]:
    if path is None:
        return ()
    return tuple(
        Row(tuple(field.strip() for field in line.split("\t")), source_name(path), number)
        for number, line in read_tabbed(path, encoding)
    )


class WordFiles(NamedTuple):
    added: tuple[Row, ...] = ()
    boosted: tuple[Row, ...] = ()
    blocked: tuple[Row, ...] = ()

    @classmethod
    def read(
        cls, add: Path | None, boost: Path | None, block: Path | None, encoding: str | None
    ) -> "WordFiles":
        return cls(*(_read_rows(path, encoding) for path in (add, boost, block)))

    def enter(self, words: UserWords) -> None:
        for row in self.added:
            with _at(row, "a word, its pronunciation and its class", most=3):
                word, pronunciation, word_class, *_ = *row.fields, "", ""
                if len(row.fields) == 1:  # as in a pronunciation list
                    word, _, pronunciation = word.partition(" ")
                words.add(word, pronunciation or None, word_class or None)
        for row in self.boosted:
            with _at(row, "a word or phrase and its boost", most=2):
                words.boost(
                    row.fields[0], _amount(row.fields[1]) if row.fields[1:] else DEFAULT_BOOST
                )
        for row in self.blocked:
            with _at(row, "one word", most=1):
                words.block(row.fields[0])


@contextmanager
def _at(row: Row, columns: str, most: int) -> Iterator[None]:
    try:
        if len(row.fields) > most:
            raise LexchartError(f"too many tabs; a row holds {columns}")
        yield
    except LexchartError as error:
        raise error.within(row.file, f"line {row.line}") from None


def _amount(field: str) -> float:
    try:
        return float(field.replace(",", "."))  # no boost is large enough to have thousands
    except ValueError:
        raise LexchartError(f"a boost is a number such as 5 or 2.5, not {field[:40]!r}") from None
