"""Edges from plain values, as Python callers, JSON and msgpack give them.

A row is ``(from, to, symbol[, score[, start, end]])``, or a map with those keys. The symbol is a
string, or None for an empty edge. ``start`` and ``end`` are seconds. A map may give a
``probability`` in place of a score.
"""

import math
import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from numbers import Real
from operator import index
from typing import Any, NamedTuple

import numpy as np

from lattice.compiled import Array
from lattice.edges import BOUNDARY, EDGE, EMPTY, Alphabet, Lattice
from lattice.errors import LexchartError
from lattice.graph import Graph
from lattice.labels import BOUNDARY_NAMES, is_marker
from lattice.limits import MAX_SECONDS, check_vertex
from lattice.word_labels import is_word

_KEYS = ("from", "to", "symbol", "score", "start", "end")
# What others call a score or a time. To pass over these would be to decode another lattice.
_OTHER_NAMES = {
    3: {"cost", "weight", "prob", "logprob", "log_prob", "posterior", "confidence", "acoustic"},
    4: {"time", "begin", "duration", "start_time", "end_time"},
}
_KEY_HINTS = {
    3: 'give a natural logarithm as "score", or a "probability"',
    4: 'give "start" and "end", in seconds',
}
_SHAPE = "an edge is (from, to, symbol), then perhaps a score, then perhaps a start and an end time"
_SURROGATE = re.compile("[\ud800-\udfff]")  # JSON can write one, and UTF-8 cannot
_LOWEST_SCORE = -1e30  # fits a float32


class Row(NamedTuple):
    source: int
    target: int
    symbol: str | int
    score: float
    times: tuple[float, float] | None


def make_lattice(
    edges: Iterable[Any],
    *,
    scores: str = "log",
    labels: str | None = None,
    start: int | None = None,
    end: int | None = None,
    name: str = "",
) -> Lattice:
    """A lattice from rows in any order, with any numbering of the vertices.

    Args:
        edges: Rows of (from, to, label, score). A label of None is the empty symbol.
        scores: ``"log"`` for natural logarithms, or ``"prob"`` for 0 to 1.
        labels: ``"phones"``, ``"letters"``, ``"pieces"`` or ``"words"``; guessed if left out.
        start: The first vertex, if the edges do not show it.
        end: The last vertex, likewise.
        name: What errors and results call it.
    """
    graph = Graph(name, start, end)
    for number, edge in enumerate(edges, 1):
        try:
            add_row(graph, parse_row(edge, scores))
        except LexchartError as error:
            raise error.within("", f"edge {number}") from None
    return graph.lattice(labels)


def make_edges(edges: Iterable[Any], alphabet: Alphabet, *, scores: str = "log") -> Array:
    """One chunk of a stream from rows in any order. Each edge leads to a higher vertex number.

    Args:
        edges: Rows of (from, to, symbol, score). A symbol may also be an index, or None for none.
        alphabet: That of the stream.
        scores: ``"log"`` for natural logarithms, or ``"prob"`` for 0 to 1.
    """
    records = []
    for number, edge in enumerate(edges, 1):
        try:
            records.append(edge_record(parse_row(edge, scores), alphabet))
        except LexchartError as error:
            raise error.within("", f"edge {number}") from None
    return edge_array(records)


def add_row(graph: Graph, row: Row) -> None:
    if not isinstance(row.symbol, str):
        raise LexchartError(f"the symbol {row.symbol} is a number, and no symbols are listed")
    graph.add(row.source, row.target, row.symbol, row.score)
    if row.times:
        graph.set_span(*row.times)


def edge_record(row: Row, alphabet: Alphabet) -> tuple[float, ...]:
    """The row in the order of `EDGE`'s fields."""
    if row.source >= row.target:
        raise LexchartError(
            f"the edge from {row.source} to {row.target} leads backwards or makes a cycle; "
            "in a stream, every edge leads to a higher vertex number"
        )
    symbol = row.symbol if isinstance(row.symbol, int) else _symbol_ids(alphabet).get(row.symbol)
    is_spoken = symbol is None and alphabet.kind == "words" and is_word(str(row.symbol))
    if symbol is None and is_marker(str(row.symbol)) and not is_spoken:
        symbol = EMPTY
    if symbol is None or not EMPTY <= symbol < len(alphabet.symbols):
        raise LexchartError(f"the symbol {row.symbol!r:.40} is not among those listed")
    score = max(row.score, _LOWEST_SCORE)
    return (row.source, row.target, *(row.times or (0.0, 0.0)), symbol, score, 0.0)


def edge_array(records: list[tuple[float, ...]]) -> Array:
    return np.array(sorted(records, key=lambda record: record[0]), EDGE)


def parse_row(edge: object, scores: str) -> Row:
    if isinstance(edge, Mapping):
        fields = [edge.get(key) for key in _KEYS]
        if "probability" in edge:
            fields[3], scores = edge["probability"], "prob"
        if "symbol" not in edge:
            raise LexchartError('an edge needs the keys "from", "to" and "symbol"')
        for place, names in _OTHER_NAMES.items():
            if fields[place] is None and (unread := names & edge.keys()):
                raise LexchartError(f'"{min(unread)}" is not read; {_KEY_HINTS[place]}')
    elif isinstance(edge, list | tuple) and len(edge) in (3, 4, 6):
        fields = [*edge, None, None, None][:6]
    else:
        raise LexchartError(_SHAPE)
    source, target, symbol, score, start, end = fields
    if not isinstance(symbol, str):
        symbol = "" if symbol is None else _whole(symbol, "a symbol is a string, an index or None")
    elif not symbol.isascii() and _SURROGATE.search(symbol):
        raise LexchartError(f"the symbol {symbol!a:.40} holds half of a surrogate pair")
    times = None if start is None and end is None else (_real(start), _real(end))
    if times and not 0 <= times[0] <= times[1] <= MAX_SECONDS:
        raise LexchartError(f"the times {times[0]} and {times[1]} are not a span of seconds")
    score = 0.0 if score is None else log_score(_real(score), scores)
    return Row(_vertex(source), _vertex(target), symbol, score, times)


def log_score(score: float, scores: str) -> float:
    """A score of the kind ``scores`` as a natural logarithm."""
    if math.isnan(score) or score > -_LOWEST_SCORE:
        raise LexchartError(f"the score is {score}".replace("nan", "NaN"))
    if scores == "log":
        return score
    if scores != "prob":
        raise LexchartError(f'scores are "log" or "prob", not {scores!r:.40}')
    if not 0 <= score <= 1.001:
        raise LexchartError(f"the score {score} is no probability; are the scores logarithms?")
    return math.log(min(score, 1.0)) if score else -math.inf


@lru_cache(maxsize=16)
def _symbol_ids(alphabet: Alphabet) -> dict[str, int]:
    ids = {symbol: i for i, symbol in enumerate(alphabet.symbols)}
    # Rows may name the boundary, and write ARPAbet, as they were before `make_alphabet`.
    others = dict.fromkeys(BOUNDARY_NAMES, ids[BOUNDARY]) if BOUNDARY in ids else {}
    if alphabet.kind == "phones":
        others |= {symbol.lower(): i for symbol, i in ids.items()}
    return others | ids


def _vertex(value: object) -> int:
    number = _whole(value, "a vertex is a whole number")
    check_vertex(number)
    return number


def _whole(value: Any, rule: str) -> int:
    try:
        return index(value)
    except TypeError:
        raise LexchartError(f"{rule}, not of type {type(value).__name__}") from None


def _real(value: object) -> float:
    if type(value) is float:
        return value
    if not isinstance(value, Real) or (isinstance(value, int) and value.bit_length() > 64):
        raise LexchartError("scores and times are numbers, and times come in pairs")
    return float(value)
