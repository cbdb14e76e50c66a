"""Read the binary trie in which PocketSphinx keeps an n-gram model.

The trie is reversed: its first level is the predicted word, and each level below adds one earlier
word. Below the unigrams, rows are packed bit by bit, and their values are indices into tables.
"""

import math
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from lattice.errors import LexchartError
from lexicon.ngram.listing import MAX_ORDER, NEVER, Grams, Listing, unigrams

MAGIC = b"Trie Language Model"
_BIN_BITS = 16
_TO_LOG10 = np.float32(math.log10(1.0001))
_UNIGRAM = np.dtype([("log", "<f4"), ("backoff", "<f4"), ("first_child", "<u4")])


def is_sphinx(path: str | PathLike[str]) -> bool:
    if not Path(path).is_file():
        return False
    with Path(path).open("rb") as file:
        return file.read(len(MAGIC)) == MAGIC


def read_sphinx(path: str | PathLike[str]) -> Listing:
    try:
        return _read(_Cursor(Path(path).read_bytes()))
    except LexchartError as error:
        raise error.within(path) from None


class _Cursor:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self._offset = 0

    def take(self, dtype: DTypeLike, count: int) -> NDArray[Any]:
        end = self._offset + np.dtype(dtype).itemsize * count
        if end > len(self._data):
            raise LexchartError("this Sphinx model is cut short; copy or download it again")
        values = np.frombuffer(self._data, dtype, count, self._offset)
        self._offset = end
        return values

    def number(self, dtype: DTypeLike) -> int:
        return int(self.take(dtype, 1)[0])

    def table(self) -> NDArray[np.float32]:
        return _log10(self.take("<f4", 1 << _BIN_BITS))


class _PackedRows:
    """Rows of ``width`` bits, with no regard for the edges of bytes."""

    def __init__(self, cursor: _Cursor, capacity: int, width: int) -> None:
        self._width = width
        self._bytes = cursor.take(np.uint8, ((capacity + 1) * width + 7) // 8 + 8)

    def field(self, rows: int, offset: int, bits: int) -> NDArray[np.uint32]:
        values = np.empty(rows, np.uint32)
        # Eight rows fill whole bytes, so every eighth row has the field at the same shift.
        for phase in range(min(8, rows)):
            byte, shift = divmod(phase * self._width + offset, 8)
            count = len(values[phase::8])
            windows = np.ndarray(count, "<u8", self._bytes.data, byte, (self._width,))
            values[phase::8] = (windows >> shift) & ((1 << bits) - 1)
        return values


def _read(cursor: _Cursor) -> Listing:
    if cursor.take(np.uint8, len(MAGIC)).tobytes() != MAGIC:
        raise LexchartError("not a Sphinx trie model (.lm.bin); give an ARPA file instead")
    order = cursor.number(np.uint8)
    _require(1 <= order <= MAX_ORDER, f"its order is {order}")
    sizes = [cursor.number("<u4") for _ in range(order)]
    if order > 1:
        cursor.number("<i4")  # the kind of quantisation, of which there is one
    tables = [cursor.table() for _ in range(2 * order - 3)]
    records = cursor.take(_UNIGRAM, sizes[0] + 1).view(_UNIGRAM)
    orders = [unigrams(_log10(records["log"][:-1]), _log10(records["backoff"][:-1]))]
    first_child = records["first_child"]
    word_bits = sizes[0].bit_length()
    for level in range(1, order):
        has_children = level < order - 1
        backoff_bits = _BIN_BITS if has_children else 0
        child_bits = sizes[level + 1].bit_length() if has_children else 0
        child_offset = word_bits + backoff_bits + _BIN_BITS
        rows = _PackedRows(cursor, sizes[level], child_offset + child_bits)
        count = int(first_child[-1])  # the header may overstate it
        _require(count <= sizes[level], f"it has more {level + 1}-grams than it declares")
        earlier = rows.field(count, 0, word_bits)
        _require(bool((earlier < sizes[0]).all()), "it names a word that it does not list")
        ids = _extend(orders[-1].ids, first_child, earlier)
        log10 = tables[2 * level - 2][rows.field(count, word_bits + backoff_bits, _BIN_BITS)]
        backoff = np.zeros(count, np.float32)
        if has_children:
            backoff = tables[2 * level - 1][rows.field(count, word_bits, _BIN_BITS)]
            first_child = rows.field(count + 1, child_offset, child_bits)
        orders.append(Grams(ids, log10, backoff))
    return Listing(_read_words(cursor, sizes[0]), orders)


def _extend(
    parents: NDArray[np.int32], first_child: NDArray[np.uint32], earlier: NDArray[np.uint32]
) -> NDArray[np.int32]:
    """Each parent's words once for each of its children, behind the child's earlier word."""
    children = first_child[1:].astype(np.int64) - first_child[:-1]
    _require(first_child[0] == 0 and bool((children >= 0).all()), "its rows are out of order")
    ids = np.empty((len(earlier), parents.shape[1] + 1), np.int32)
    ids[:, 0] = earlier
    for column in range(parents.shape[1]):
        ids[:, column + 1] = np.repeat(parents[:, column], children)
    return ids


def _read_words(cursor: _Cursor, count: int) -> list[str]:
    spellings = cursor.take(np.uint8, cursor.number("<u4")).tobytes()
    try:
        words = spellings.decode().split("\0")[:-1]
    except UnicodeDecodeError:
        raise LexchartError("its words are not in UTF-8; give an ARPA file instead") from None
    _require(len(words) == len(set(words)) == count, "its word list does not fit its unigrams")
    return words


def _log10(values: NDArray[Any]) -> NDArray[np.float32]:
    _require(bool((values < np.inf).all()), "a probability is not a number")
    log10: NDArray[np.float32] = np.maximum(values * _TO_LOG10, NEVER)
    return log10


def _require(condition: bool, fault: str) -> None:
    if not condition:
        raise LexchartError(f"this Sphinx model is damaged ({fault}); copy or download it again")
