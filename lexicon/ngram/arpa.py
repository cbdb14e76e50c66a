"""Read and write ARPA, the text form of back-off n-gram models.

Files run to gigabytes, so rows are handled a block at a time: one split gives all the fields of
a block, and numpy picks the columns out of them.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from lattice.bytefile import FilePath, byte_chunks, naming
from lattice.errors import LexchartError
from lattice.limits import MAX_LINE_CHARACTERS
from lattice.textfile import stream_text
from lexicon.ngram.listing import MAX_ORDER, NEVER, Grams, Listing, distinct_rows, unigrams

_BLOCK_ROWS = 1 << 16
_KENLM_MAGIC = b"mmap lm "
_HEADING = re.compile(r"\\(data\\|end\\|\d{1,9}-grams:)[ \t]*\n", re.ASCII | re.IGNORECASE)
_COUNT = re.compile(r"ngram\s+(\d{1,9})\s*=\s*(\d{1,18})", re.ASCII | re.IGNORECASE)


def read_arpa(path: FilePath, encoding: str | None = None) -> Listing:
    reader = _Reader()
    with naming(path):
        _refuse_kenlm(path)
        for heading, line, text in _sections(_blocks(stream_text(path, encoding))):
            if reader.take(heading, line, text):
                break
        return reader.listing()


def _refuse_kenlm(path: FilePath) -> None:
    """Its usual layout keeps hashes of the n-grams, from which they cannot be listed again."""
    if Path(path).is_file() and next(byte_chunks(path), b"").startswith(_KENLM_MAGIC):
        raise LexchartError(
            "this is a KenLM binary, which only KenLM can read; give the ARPA file that "
            "build_binary made it from (gzipped will do), or build from its text with --text"
        )


def write_arpa(listing: Listing, out: TextIO) -> None:
    """Write n-grams sorted by their first words, which some toolkits insist on."""
    words = np.array(listing.words, dtype=object)
    out.write("\\data\\\n")
    for order, grams in enumerate(listing.orders, 1):
        out.write(f"ngram {order}={len(grams.ids)}\n")
    for order, grams in enumerate(listing.orders, 1):
        out.write(f"\n\\{order}-grams:\n")
        sequence = np.lexsort(grams.ids.T[::-1])
        for first in range(0, len(sequence), _BLOCK_ROWS):
            rows = sequence[first : first + _BLOCK_ROWS]
            texts = map(" ".join, words[grams.ids[rows]].tolist())
            values = zip(
                grams.log10[rows].tolist(), texts, grams.backoff[rows].tolist(), strict=True
            )
            out.writelines(
                f"{log10:.7g}\t{text}\t{backoff:.7g}\n" if backoff else f"{log10:.7g}\t{text}\n"
                for log10, text, backoff in values
            )
    out.write("\n\\end\\\n")


def _blocks(pieces: Iterator[str]) -> Iterator[str]:
    """Runs of whole lines, each ended by a line feed."""
    held = ""
    for piece in pieces:
        text = held + piece
        # A last CR is held back, since its LF may come with the next piece.
        cut = max(text.rfind("\n"), text.rfind("\r", 0, -1)) + 1
        held = text[cut:]
        if len(held) > MAX_LINE_CHARACTERS:
            raise LexchartError(
                f"a line is longer than the limit of {MAX_LINE_CHARACTERS:,} characters"
            )
        yield text[:cut].replace("\r\n", "\n").replace("\r", "\n")
    yield held.rstrip("\r") + "\n"


def _sections(blocks: Iterator[str]) -> Iterator[tuple[str, int, str]]:
    """Blocks cut at headings: the heading in force, the first line's number, and the text."""
    heading, line = "", 1
    for block in blocks:
        start = 0
        for match in _HEADING.finditer(block):
            if block[block.rfind("\n", 0, match.start()) + 1 : match.start()].strip(" \t"):
                continue
            yield heading, line, block[start : match.start()]
            line += block.count("\n", start, match.end())
            heading, start = match[1].lower(), match.end()
        yield heading, line, block[start:]
        line += block.count("\n", start)


class _Rows:
    """The rows of a block of n-grams. Only ASCII white space separates their fields."""

    def __init__(self, text: str, first_line: int, order: int) -> None:
        data = text.encode(errors="replace")
        codes = np.frombuffer(data, np.uint8)
        gap = (codes == ord(" ")) | (codes == ord("\t")) | (codes == ord("\n"))
        field_ends = np.flatnonzero(gap[1:] & ~gap[:-1])
        before_line_end = np.searchsorted(field_ends, np.flatnonzero(codes == ord("\n")))
        widths = np.diff(before_line_end, prepend=0)
        filled = np.flatnonzero(widths)
        fields = text.replace("\t", " ").replace("\n", " ").split(" ")
        self._fields = np.array(list(filter(None, fields)), dtype=object)
        self._lines = first_line + filled
        self._firsts = (before_line_end - widths)[filled]
        self._has_backoff = widths[filled] == order + 2
        self._order = order
        self.refuse(
            ~self._has_backoff & (widths[filled] != order + 1),
            f"a row here must be a log probability, {order} word(s) and perhaps a back-off",
        )

    def words(self) -> list[str]:
        words: list[str] = (
            self._fields[self._firsts[:, None] + np.arange(1, self._order + 1)].ravel().tolist()
        )
        return words

    def grams(self, numbers: dict[str, int]) -> Grams:
        words = self.words()
        try:
            ids = np.fromiter(map(numbers.__getitem__, words), np.int32, len(words))
        except KeyError as error:
            row = words.index(error.args[0]) // self._order
            raise self._error(
                row, f"{error.args[0][:80]!r} is not among the 1-grams; add it there"
            ) from None
        log10 = self._values(np.arange(len(self._firsts)), 0)
        # Rounding leaves some toolkits' certainties a little above zero.
        self.refuse(
            log10 > 0.01, "a log probability is above 0; ARPA holds log10 P, not P or a count"
        )
        backoff = np.zeros(len(log10), np.float32)
        backoff[self._has_backoff] = self._values(
            np.flatnonzero(self._has_backoff), self._order + 1
        )
        return Grams(ids.reshape(-1, self._order), np.minimum(log10, 0), backoff)

    def refuse(self, faulty: NDArray[np.bool_], cause: str) -> None:
        if faulty.any():
            raise self._error(int(faulty.argmax()), cause)

    def _values(self, rows: NDArray[np.intp], column: int) -> NDArray[np.float32]:
        fields = self._fields[self._firsts[rows] + column]
        try:
            values = fields.astype(np.float64)
        except ValueError:
            values = np.array([_number_or_nan(field) for field in fields])
        if not (sound := values < -NEVER).all():
            bad = int(sound.argmin())
            raise self._error(
                int(rows[bad]), f"expected a logarithm such as -1.25, not {fields[bad][:80]!r}"
            )
        return np.maximum(values, NEVER).astype(np.float32)

    def _error(self, row: int, cause: str) -> LexchartError:
        return LexchartError(cause, place=f"line {self._lines[row]}")


def _number_or_nan(field: str) -> float:
    try:
        return float(field)
    except ValueError:
        return np.nan


class _Reader:
    def __init__(self) -> None:
        self._declared: dict[int, int] = {}
        self._numbers: dict[str, int] = {}
        self._blocks: dict[int, list[Grams]] = {}

    def take(self, heading: str, line: int, text: str) -> bool:
        """Add a piece of a section, and say whether the model has ended."""
        if heading == "data\\":
            for order, count in _COUNT.findall(text):
                self._declared[int(order)] = int(count)
        elif heading.endswith("-grams:") and self._declared:
            self._add_rows(int(heading.removesuffix("-grams:")), line, normalize("NFC", text))
        return heading == "end\\" and bool(self._declared)

    def _add_rows(self, order: int, line: int, text: str) -> None:
        if not 1 <= order <= MAX_ORDER:
            raise LexchartError(
                f"the order must be from 1 to {MAX_ORDER}", place=f"line {line - 1}"
            )
        rows = _Rows(text, line, order)
        if order == 1:
            for word in rows.words():
                self._numbers.setdefault(word, len(self._numbers))
        self._blocks.setdefault(order, []).append(rows.grams(self._numbers))

    def listing(self) -> Listing:
        if not self._declared:
            raise LexchartError(
                "not an ARPA file: it has no \\data\\ line with counts such as 'ngram 1=100'"
            )
        for order in sorted({*self._declared, *self._blocks}):
            found = sum(len(block.ids) for block in self._blocks.get(order, ()))
            if found != (declared := self._declared.get(order, 0)):
                raise LexchartError(
                    f"it declares {declared:,} {order}-grams but holds {found:,}; if it is cut "
                    f"short, copy it again, and if it was edited, write 'ngram {order}={found}'"
                )
        if not self._numbers:
            raise LexchartError("the model has no words")
        highest = max(order for order, count in self._declared.items() if count)
        first, *higher = (self._join(order) for order in range(1, highest + 1))
        return Listing(list(self._numbers), [unigrams(first.log10, first.backoff), *higher])

    def _join(self, order: int) -> Grams:
        """Of rows that repeat, as they can once accents are composed, the first counts."""
        blocks = self._blocks.pop(order, None)
        if not blocks:
            return Grams(
                np.zeros((0, order), np.int32), np.zeros(0, np.float32), np.zeros(0, np.float32)
            )
        ids, log10, backoff = (np.concatenate(column) for column in zip(*blocks, strict=True))
        kept, _ = distinct_rows(ids)
        return Grams(ids[kept], log10[kept], backoff[kept])
