"""A caller's Python values as requests, cut to the size that the server takes."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from lattice.edges import EDGE, Alphabet
from lattice.errors import LexchartError
from lattice.matrix import as_matrix
from lattice.tokens import TokenList, Tokens
from recognizer.grammar import SentenceGrammar
from recognizer.service.protocols.framing import Message

_CHUNK_BYTES = 1 << 20
_ENVELOPE_BYTES = 100
_ROW = ["start", "end", "symbol", "score", "start_time", "end_time"]
_ROW_BYTES = 128


def plain_options(options: Mapping[str, Any]) -> Message:
    """The options of `open`, with lexchart's own token lists, alphabets and grammars as text."""
    plain = dict(options)
    if isinstance(tokens := plain.get("tokens"), TokenList):
        plain["tokens"] = tokens.symbols
    elif isinstance(tokens, Tokens):
        plain |= {"tokens": tokens.alphabet.symbols, "blank": tokens.blank}
    if isinstance(alphabet := plain.get("symbols"), Alphabet):
        plain |= {"symbols": alphabet.symbols, "labels": alphabet.kind, "certain": alphabet.certain}
    if isinstance(grammar := plain.get("grammar"), SentenceGrammar):
        threshold = plain.get("threshold")
        plain["threshold"] = grammar.threshold if threshold is None else threshold
        plain["grammar"] = grammar.text
    return plain


def input_requests(kind: str, chunk: Any, mark: int | None, max_bytes: int) -> Iterator[Message]:
    room = min(max_bytes, _CHUNK_BYTES) - _ENVELOPE_BYTES
    if kind == "ctc":
        matrix = as_matrix(chunk)
        for frames in _cut(matrix, room // (matrix[:1].nbytes or 1)):
            data = frames.astype(frames.dtype.newbyteorder("<"), copy=False).tobytes()
            yield {
                "type": "frames",
                "data": data,
                "shape": frames.shape,
                "dtype": frames.dtype.name,
            }
    elif kind == "edges":
        *pieces, last = _cut(_rows(chunk), room // _ROW_BYTES)
        yield from ({"type": "edges", "edges": rows} for rows in pieces)
        yield {"type": "edges", "edges": last, "mark": mark}
    elif kind == "text" and isinstance(chunk, str | bytes):
        yield from ({"type": "text", "text": text} for text in _cut(chunk, room // 4))
    elif kind == "pcm" and isinstance(chunk, bytes | bytearray | memoryview):
        yield from ({"type": "pcm", "data": data} for data in _cut(bytes(chunk), room))
    else:
        expected = "bytes" if kind == "pcm" else "a string or bytes"
        raise LexchartError(f"a {kind} stream takes {expected}, not {type(chunk).__name__}")


def _cut(whole: Any, size: int) -> list[Any]:
    size = max(1, size)
    return [whole[start : start + size] for start in range(0, len(whole) or 1, size)]


def _rows(edges: Any) -> list[Any]:
    """In order of their start, which matters once they are cut into several requests."""
    if isinstance(edges, np.ndarray) and edges.dtype == EDGE:
        if edges["boundary"].any():
            raise LexchartError("edges on the wire have no boundary odds; use a boundary symbol")
        return list(edges[_ROW].tolist())
    try:
        return sorted(edges, key=lambda row: row["from"] if isinstance(row, Mapping) else row[0])
    except (LookupError, TypeError):
        raise LexchartError("edges are rows or maps that start with from, to and symbol") from None
