"""lexchart's own edges, as JSON Lines or as msgpack values one after another.

A record is an edge (see `lattice.rows`), a ``{"mark": n}``, or a header that begins an utterance.
If the header lists the ``symbols``, the edges come in order of their first vertex and are passed on
as they arrive. Otherwise they come in any order, and make a lattice once all have come. A header or
a mark may carry a list of ``edges``, as the service's messages do.
"""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from lattice.compiled import Array
from lattice.edges import Alphabet
from lattice.errors import LexchartError
from lattice.graph import Graph
from lattice.labels import make_alphabet
from lattice.limits import MAX_MESSAGE_BYTES, MAX_TOKENS, check_vertex
from lattice.readers.base import Draft, EdgeChunks, Found, Reading, in_utterance
from lattice.rows import add_row, edge_array, edge_record, parse_row
from lattice.textfile import Line

# A value with its place in the file. None says that nothing more has arrived for now.
Record = tuple[str, Any] | None

_HEADER_KEYS = frozenset(("symbols", "name", "labels", "scores"))


def is_record(value: object) -> bool:
    match value:
        case [int(), int(), str() | None, *_] | {"from": _} | {"mark": int()}:
            return True
        case {"edges": list()}:
            return True
    return _is_header(value)


def json_records(batches: Iterable[list[Line]]) -> Iterator[Record]:
    for batch in batches:
        for number, line in batch:
            try:
                value = json.loads(line)
            except (ValueError, RecursionError) as error:
                cause = getattr(error, "msg", "it is nested too deeply, or a number is too long")
                value = LexchartError(f"not valid JSON: {cause}")  # it spoils one utterance only
            yield f"line {number}", value
        yield None


def msgpack_records(chunks: Iterable[bytes]) -> Iterator[Record]:
    import msgpack

    unpacker = msgpack.Unpacker(
        max_buffer_size=MAX_MESSAGE_BYTES, max_array_len=MAX_TOKENS, max_map_len=64
    )
    count = given = used = 0
    for chunk in chunks:
        given += len(chunk)
        try:
            unpacker.feed(chunk)
            for value in unpacker:
                count, used = count + 1, unpacker.tell()
                yield f"record {count}", value
        except (ValueError, TypeError, msgpack.UnpackException):
            raise LexchartError("not valid msgpack", place=f"record {count + 1}") from None
        if given - used > MAX_MESSAGE_BYTES:
            cause = f"larger than the limit of {MAX_MESSAGE_BYTES >> 20} MiB"
            raise LexchartError(cause, place=f"record {count + 1}")
        yield None
    if used < given:
        raise LexchartError("the msgpack data is cut short", place=f"record {count + 1}")


def read_records(records: Iterator[Record], reading: Reading) -> Iterator[Found]:
    utterances = _Utterances(_unfolded(records))
    while (header := utterances.next_header()) is not None:
        key = header["name"] if isinstance(header.get("name"), str) else None
        try:
            yield _utterance(header, utterances.body(), reading)
        except LexchartError as error:
            yield in_utterance(error, key if key != reading.name else None)


def _utterance(header: dict[str, Any], body: Iterator[Record], reading: Reading) -> Found:
    name, scores = header.get("name") or reading.name, header.get("scores", "log")
    labels, symbols = reading.labels or header.get("labels"), header.get("symbols")
    if not all(isinstance(text, str) for text in (name, scores, labels or "")):
        raise LexchartError("a header's name, scores and labels are strings")
    if symbols is None:
        graph = _collect(body, scores, reading.scaled_graph(name))
        return Draft(graph, name if name != reading.name else None, labels)
    if not isinstance(symbols, list) or not all(isinstance(s, str) for s in symbols):
        raise LexchartError("a header's symbols are a list of strings")
    alphabet = make_alphabet(symbols, labels)
    if alphabet.kind == "words":
        alphabet = Alphabet(tuple(symbols), "words")
    return EdgeChunks(name, alphabet, _chunks(body, alphabet, scores, reading.acoustic_scale or 1))


def _unfolded(records: Iterable[Record]) -> Iterator[Record]:
    """The records, with those that carry edges taken apart."""
    for record in records:
        match record:
            case (place, {"edges": list(edges), **rest}):
                if _is_header(rest):
                    yield place, rest
                yield from ((f"{place}, edge {n}", edge) for n, edge in enumerate(edges, 1))
                if "mark" in rest:
                    yield place, {"mark": rest["mark"]}
            case _:
                yield record


class _Utterances:
    """Cuts the records at each header, without reading ahead of what is asked for."""

    def __init__(self, records: Iterator[Record]) -> None:
        self._records = records
        self._held = next(filter(None, records), None)

    def next_header(self) -> dict[str, Any] | None:
        if self._held is None:
            for _ in self.body():  # what the caller left of the last utterance
                pass
        if self._held is None:
            return None
        if not _is_header(self._held[1]):
            return {}
        header, self._held = dict(self._held[1]), None
        return header

    def body(self) -> Iterator[Record]:
        if self._held is not None:
            first, self._held = self._held, None
            yield first
        for record in self._records:
            if record is not None and _is_header(record[1]):
                self._held = record
                return
            yield record


def _is_header(value: object) -> bool:
    return isinstance(value, dict) and "from" not in value and not _HEADER_KEYS.isdisjoint(value)


def _mark(value: object) -> int | None:
    """The vertex of a mark, or None for any other record."""
    match value:
        case LexchartError():
            raise value
        case {"mark": int(mark)}:
            check_vertex(mark)
            return mark
    return None


def _collect(records: Iterable[Record], scores: str, graph: Graph) -> Graph:
    for place, value in filter(None, records):
        try:
            if _mark(value) is None:
                add_row(graph, parse_row(value, scores))
        except LexchartError as error:
            raise error.within("", place) from None
    return graph


def _chunks(
    records: Iterable[Record], alphabet: Alphabet, scores: str, scale: float
) -> Iterator[tuple[Array, int]]:
    """Whole vertices at a time: an edge's first vertex is a mark for those before it."""
    complete: list[tuple[float, ...]] = []
    open_edges: list[tuple[float, ...]] = []
    mark = sent = end = 0
    for record in records:
        if record is None:
            if mark > sent:
                yield edge_array(complete), mark
                complete, sent = [], mark
            continue
        try:
            edge = None
            if (reached := _mark(record[1])) is None:
                row = parse_row(record[1], scores)
                row = row._replace(score=scale * row.score) if scale != 1 else row
                edge, reached, end = edge_record(row, alphabet), row.source, max(end, row.target)
                if reached < mark:
                    raise LexchartError(
                        f"the edge from vertex {reached} is behind the mark, {mark}; sort edges "
                        "by their first vertex, or list no symbols to have them read whole"
                    )
        except LexchartError as error:
            if complete:  # the words before the fault are not lost
                yield edge_array(complete), mark
            raise error.within("", record[0]) from None
        if reached > mark:
            complete += open_edges
            open_edges, mark = [], reached
        if edge:
            open_edges.append(edge)
    yield edge_array(complete + open_edges), max(mark, end)
