"""The text of a search's rows, with no Python work for an ordinary word.

Most words are a label of the model, or just what was heard. The few others are left as gaps, which
the read-out fills. So this is a short cut, and must give what the read-out would.
"""

from collections.abc import Callable, Sequence
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from lattice.compiled import Array, Struct, array, direct, inner, integer, kernel, struct
from lexicon.model.parts import Strings
from lexicon.morphology.interface import PIECE
from lexicon.networks.network import SPELLED, STORED, Network
from recognizer.search.chart import MODEL, PART, ROW, SYMBOL, USER, WORD

_Bytes = NDArray[np.uint8]
_SPACE, _PIECE = ord(" "), ord(PIECE)
_GAP = 0xFF  # which no UTF-8 holds
_BYTES_A_ROW = 32
_DIGITS = 12  # of a row's number
_FAILED = -1


class _Strings(Struct):
    text = array(np.uint8)
    ends = array(np.int32)


class _Spellings(Struct):
    model = struct(_Strings)
    variants = struct(_Strings)
    heard = struct(_Strings)  # by match; empty for one that the read-out must see
    is_written = integer()
    keeps_case = integer()  # then a word is what was heard, however it is listed


def _strings(arrays: dict[str, Array], name: str) -> _Strings:
    return _Strings(text=arrays[f"{name}.text"], ends=arrays[f"{name}.ends"])


class PlainText:
    def __init__(
        self, network: Network, variants: Network, heard: Sequence[str] | None, keeps_case: bool
    ) -> None:
        """`heard` is None unless the input is written."""
        self._spellings = _Spellings(
            model=_strings(network.part.arrays, "labels"),
            variants=_strings(variants.part.arrays, "labels"),
            heard=_strings(Strings.pack(heard or (), "heard"), "heard"),
            is_written=heard is not None,
            keeps_case=keeps_case,
        )
        self._write = direct(_write, self._spellings, np.zeros(0, ROW), np.zeros(0, np.uint8))

    def __call__(self, rows: Array, read: Callable[[Array], str]) -> str:
        """`read` gives the text of the rows of one word."""
        out = np.empty(_BYTES_A_ROW * len(rows), np.uint8)
        first, *others = (
            out.data[: self._write(self._spellings, rows, out)].tobytes().split(b"\xff")
        )
        text = [first.decode(errors="replace")]
        for rest in others:
            start, end = int(rest[:_DIGITS]), int(rest[_DIGITS : 2 * _DIGITS])
            text += read(rows[start:end]), rest[2 * _DIGITS :].decode(errors="replace")
        return "".join(text)


@kernel
def _write(spellings: _Spellings, rows: Annotated[Array, ROW], out: _Bytes) -> int:
    """Write the words with spaces between, and return their size. A gap is followed by its rows."""
    size = first = 0
    for last in range(len(rows)):
        if rows[last].kind != WORD:
            continue
        room = out[: _BYTES_A_ROW * (last + 1) - 1]
        if spellings.is_written:
            end = _write_heard(spellings, rows[first : last + 1], room, size)
        else:
            end = _write_label(spellings, rows[last], room, size) if first == last else _FAILED
        if end == _FAILED:
            out[size] = _GAP
            end = _write_number(last + 1, out, _write_number(first, out, size + 1))
        out[end] = _SPACE
        size, first = end + 1, last + 1
    return max(size - 1, 0)


@inner
def _write_number(number: int, out: _Bytes, size: int) -> int:
    for place in range(size + _DIGITS - 1, size - 1, -1):
        out[place], number = ord("0") + number % 10, number // 10
    return size + _DIGITS


@inner
def _copy(strings: _Strings, index: int, out: _Bytes, size: int) -> int:
    first, last = strings.ends[index], strings.ends[index + 1]
    if not 0 <= first < last <= len(strings.text) or size + last - first > len(out):
        return _FAILED
    for place in range(first, last):
        if strings.text[place] in (_PIECE, _GAP):
            return _FAILED
        out[size + place - first] = strings.text[place]
    return int(size + last - first)


@inner
def _write_label(spellings: _Spellings, row: Any, out: _Bytes, size: int) -> int:
    if row.route != STORED or row.network == USER or row.label < 0:
        return _FAILED
    labels = spellings.model if row.network == MODEL else spellings.variants
    return _copy(labels, row.label, out, size)


@inner
def _write_heard(spellings: _Spellings, rows: Array, out: _Bytes, size: int) -> int:
    part = size
    for index in range(len(rows)):
        row = rows[index]
        if row.kind == SYMBOL:
            size = _copy(spellings.heard, row.label, out, size)
        elif row.kind in (WORD, PART):
            is_as_heard = spellings.keeps_case or row.route == SPELLED
            if row.network == USER or not (
                is_as_heard or _is_label(spellings, row, out[part:size])
            ):
                return _FAILED
            part = size
        if size == _FAILED:
            return _FAILED
    return size


@inner
def _is_label(spellings: _Spellings, row: Any, heard: _Bytes) -> bool:
    if row.route != STORED or row.network != MODEL or row.label < 0:
        return False
    first, last = spellings.model.ends[row.label], spellings.model.ends[row.label + 1]
    is_same = last - first == len(heard) and 0 <= first <= last <= len(spellings.model.text)
    for place in range(len(heard) if is_same else 0):
        is_same &= spellings.model.text[first + place] == heard[place]
    return bool(is_same)
