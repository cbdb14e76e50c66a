"""Read a pronunciation list: CMUdict old or new, Kaldi's, HTK's or MFA's, or two columns.

A row is a word, then optionally HTK's [output symbol], then optionally a probability, then phones.
Phones are kept as they are written, stress digits included.
"""

import logging
import re
import sys
from itertools import takewhile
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
_OUTPUT_SYMBOL = re.compile(r"([^ \t]+)[ \t]+\[([^\]]*)\][ \t]+([^ \t].*)")
_CLOSING_PAUSES = ("sp", "sil")  # HTK's dictionaries end each word with one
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
    renamed = []
    for number, line in read_tabbed(path, encoding):
        if ("#" in line or line.startswith(";;;")) and (comment := _COMMENT.search(line)):
            line = line[: comment.start()]
        if "\t" in line and (cause := _column_fault(line.strip())) and not _HEADER.fullmatch(line):
            raise LexchartError(cause, path, f"line {number}")
        if "[" in line and (htk := _OUTPUT_SYMBOL.fullmatch(line)):
            word, output = (_VARIANT.sub("", text).removeprefix("\\") for text in htk.group(1, 2))
            if not output:  # a silence, which is never written
                continue
            if output.lower() != word.lower():
                renamed.append(f"{word} as {output}")
                word = "_".join(output.split())
            line = f"{word} {htk[3]}"
        if (fields := _FIELD.findall(line)) and (rows or not _HEADER.fullmatch(line)):
            rows.append((number, list(map(sys.intern, fields))))
    if renamed:
        cause = "%s: %d words are listed under their output symbols, such as %s"
        logging.getLogger("lexchart").warning(cause, path, len(renamed), renamed[0])
    return _pronunciations(rows, path)


def _column_fault(line: str) -> str | None:
    """What else than phones would be taken for phones, in a row with tabs."""
    word, *others = columns = [column.strip() for column in line.split("\t") if column.strip()]
    extras = word.split(" ")[1:]
    if others and any(x and not _NUMBER.fullmatch(x) and not x.startswith("[") for x in extras):
        return f"{word[:80]!r} is more than one word; join them with _ or give each a row"
    spoken = [n for n, column in enumerate(others, 1) if re.search(r"[^\d.\s]\S* \S", column)]
    if spoken and spoken[0] < len(others) and not others[spoken[0] - 1].startswith("["):
        return f"a column follows the phones ({columns[-1][:40]!r}); keep the word and its phones"
    return None


def _pronunciations(
    rows: list[tuple[int, list[str]]], path: str | PathLike[str]
) -> list[Pronunciation]:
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
    if (
        phones
        and _NUMBER.fullmatch(phones[0])
        and (weighted or "." in "".join(takewhile(_NUMBER.fullmatch, phones)))
    ):
        probability = float(phones.pop(0))
        if not 0 < probability <= 1:
            raise LexchartError(f"the probability of {word!r} must be above 0 and at most 1")
        # Kaldi's lexiconp_silprob.txt goes on with three figures about silence.
        if len(phones) > 3 and all(_NUMBER.fullmatch(field) for field in phones[:3]):
            del phones[:3]
    if len(phones) > 1 and phones[-1] in _CLOSING_PAUSES:
        del phones[-1]
    if phones and phones[0][0] + phones[-1][-1] in ("//", "[]") and len(phones) > 1:
        phones = " ".join(phones)[1:-1].split()
    if not phones:
        raise LexchartError(f"{word[:80]!r} has no phones; put them after it, with spaces between")
    if len(phones) > MAX_PHONES:
        raise LexchartError(f"{word[:80]!r} has over {MAX_PHONES} phones; put one word on a line")
    return Pronunciation(word, tuple(map(sys.intern, phones)), probability)
