"""Read a pronunciation list: CMUdict old or new, a Kaldi lexicon, or tab-separated columns.

A row is a word, then optionally a probability, then phones. Phones are kept as they are written,
stress digits included.
"""

import re
import sys
from os import PathLike
from typing import NamedTuple

from lattice.errors import LexchartError
from lexicon.readers.columns import read_tabbed

MAX_PHONES = 1000

_FIELD = re.compile(r"[^ \t]+")
_HEADER = re.compile(r"words?\t.*(pronunciation|phones|phonemes|ipa|arpabet)", re.IGNORECASE)
_VARIANT = re.compile(r"(?<=.)\(\d+\)$")
# A lone "#" starts a comment; "#HASH-MARK" is a word and "#1" one of Kaldi's symbols.
_COMMENT = re.compile(r"^;;;|(?:^|[ \t])#+(?:[ \t]|$)")
_NUMBER = re.compile(r"[-+]?(?:\d+\.\d*|\.\d+|\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_DECIMAL_COMMA = re.compile(r"[01],\d+")


class Pronunciation(NamedTuple):
    word: str
    phones: tuple[str, ...]
    probability: float = 1.0


def read_pronunciations(
    path: str | PathLike[str], encoding: str | None = None
) -> list[Pronunciation]:
    """Every row, in the file's order; a word has as many rows as it has variants."""
    rows: list[tuple[int, list[str]]] = []
    for number, line in read_tabbed(path, encoding):
        if ("#" in line or line.startswith(";;;")) and (comment := _COMMENT.search(line)):
            line = line[: comment.start()]
        if (fields := _FIELD.findall(line)) and (rows or not _HEADER.fullmatch(line)):
            rows.append((number, fields))
    if not rows:
        raise LexchartError("no pronunciations; a row is a word and then its phones", path)
    # Decided for the whole file, since a phone may be written as a digit (SAMPA's 2 and 9).
    weighted = 2 * sum(_has_probability(fields) for _, fields in rows[:1000]) > len(rows[:1000])
    pronunciations = []
    for number, fields in rows:
        try:
            pronunciations.append(_pronunciation(fields, weighted))
        except LexchartError as error:
            raise error.within(path, f"line {number}") from None
    return pronunciations


def _has_probability(fields: list[str]) -> bool:
    return len(fields) > 1 and bool(_NUMBER.fullmatch(fields[1])) and float(fields[1]) <= 1


def _pronunciation(fields: list[str], weighted: bool) -> Pronunciation:
    word, phones = fields[0], " ".join(fields[1:]).split()  # only a word may hold other spaces
    if word.endswith(")"):
        word = _VARIANT.sub("", word)
    probability = 1.0
    if phones and _DECIMAL_COMMA.fullmatch(phones[0]):
        raise LexchartError(f"write the probability {phones[0]} with a point")
    if phones and (weighted or "." in phones[0]) and _NUMBER.fullmatch(phones[0]):
        probability = float(phones.pop(0))
        if not 0 < probability <= 1:
            raise LexchartError(f"the probability of {word!r} must be above 0 and at most 1")
        # Kaldi's lexiconp_silprob.txt goes on with three figures about silence.
        if len(phones) > 3 and all(_NUMBER.fullmatch(field) for field in phones[:3]):
            del phones[:3]
    elif weighted:
        raise LexchartError(f"{word[:80]!r} has no probability, as the other rows have")
    if not phones:
        raise LexchartError(f"{word[:80]!r} has no phones; put them after it, with spaces between")
    if len(phones) > MAX_PHONES:
        raise LexchartError(f"{word[:80]!r} has over {MAX_PHONES} phones; put one word on a line")
    return Pronunciation(word, tuple(map(sys.intern, phones)), probability)
