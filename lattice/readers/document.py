"""A whole JSON document: a matrix, matrices by name, a confusion network, or a list of edges."""

import json
import re
from collections.abc import Iterator
from typing import Any

from lattice.errors import LexchartError
from lattice.matrix import as_matrix
from lattice.readers.base import Found, Frames, Reading
from lattice.readers.confusion import network_from_json
from lattice.readers.records import is_record, read_records

_FILLED = re.compile(r"\S")


def read_json(text: str, reading: Reading) -> Iterator[Found]:
    try:
        content = _values(text)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise LexchartError(f"not valid JSON: {error.msg}", place=place) from None
    except (ValueError, RecursionError):
        raise LexchartError("the JSON is nested too deeply, or a number is too long") from None
    if isinstance(content, dict) and "edges" in content and is_record(content):
        yield from read_records(iter([("the document", content)]), reading)
    elif isinstance(content, dict):
        yield from _named_matrices(content, reading)
    elif content and is_record(content[0]):
        yield from read_records(((f"item {i}", v) for i, v in enumerate(content, 1)), reading)
    elif content and _is_slot(content[0]):
        yield network_from_json(content, reading)
    else:
        yield Frames(reading.name, as_matrix(content))


def _values(text: str) -> Any:
    """The one value of a document, or the list of them in JSON Lines, such as a frame a line."""
    decoder, values, at = json.JSONDecoder(), [], 0
    while found := _FILLED.search(text, at):
        value, at = decoder.raw_decode(text, found.start())
        values.append(value)
    return values[0] if len(values) == 1 else values


def _is_slot(value: object) -> bool:
    match value:
        case dict() | [[str() | None, _], *_]:
            return True
    return False


def _named_matrices(content: dict[str, object], reading: Reading) -> Iterator[Found]:
    matrices = {
        key: value
        for key, value in content.items()
        if isinstance(value, list) and (not value or isinstance(value[0], list))
    }
    if not matrices:
        raise LexchartError(
            'the JSON holds no matrix, and no edge with "from", "to" and "symbol"; '
            "a token list goes after --tokens"
        )
    for key, rows in matrices.items():
        try:
            yield Frames(key if len(matrices) > 1 else reading.name, as_matrix(rows))
        except LexchartError as error:
            yield error.within("", key)
