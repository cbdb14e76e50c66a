"""The input as the chart holds it: edges are checked, bundled into spans, and queued by end."""

import math

import numpy as np

from lattice.compiled import Array, inner
from lattice.edges import REPEAT
from recognizer.search.chart import NONE, SPANS, Chart, Record, edge_at
from recognizer.search.shapes import NO_SHAPE

FAULTS = (
    "does not lead to a later vertex; edges must form no cycle, and be numbered forward",
    "starts behind the mark, or behind the edge before it; give edges in order of their start",
    "starts at a vertex that no edge leads to",
    "has a symbol that is not in the alphabet",
    "has a score, a time or a boundary that is NaN or out of range",
)
_HUGE = 1e30


@inner
def first_fault(edges: Array, mark: int, furthest: int, symbols: int, repeatable: int) -> int:
    """The first edge that cannot be used, times len(FAULTS), plus its fault; or NONE."""
    for index in range(len(edges)):
        edge, fault = edges[index], NONE
        timed = abs(edge.start_time) < _HUGE and abs(edge.end_time) < _HUGE
        if edge.end <= edge.start:
            fault = 0
        elif edge.start < mark:
            fault = 1
        elif edge.start > furthest and furthest != NONE:
            fault = 2
        elif not REPEAT - repeatable < edge.symbol < symbols:
            fault = 3
        elif not (edge.score < _HUGE and timed) or math.isnan(edge.boundary):
            fault = 4
        if fault != NONE:
            return index * len(FAULTS) + fault
        mark, furthest = edge.start, max(furthest, edge.end)
    return NONE


@inner
def shape_on(chart: Chart, edge: Record) -> int:
    writing = chart.parameters.writing
    return int(writing.shape[edge.symbol]) if writing.is_on and edge.symbol >= 0 else NO_SHAPE


@inner
def _take_span(chart: Chart) -> float:
    """Pass the waiting edges that agree in end, boundary and shape. Returns their best score."""
    first, shape, best = edge_at(chart, chart.waiting), NO_SHAPE, -np.inf
    while chart.waiting < chart.edge_count:
        edge = edge_at(chart, chart.waiting)
        own = shape_on(chart, edge)
        if edge.end != first.end or edge.boundary != first.boundary:
            break
        if own != shape and min(own, shape) != NO_SHAPE:
            break
        shape, best = max(shape, own), max(best, edge.score)
        chart.waiting += 1
    return best


@inner
def _before(one: Record, other: Record) -> bool:
    return bool(one.end < other.end or (one.end == other.end and one.first_edge < other.first_edge))


@inner
def bundle(chart: Chart) -> None:
    """Queue the waiting edges, which all leave one vertex, with the hypotheses there."""
    if chart.span_count + chart.edge_count - chart.waiting >= len(chart.spans):
        chart.shortage = SPANS
        return
    reached = edge_at(chart, chart.waiting).start == chart.vertex and chart.first < chart.last
    # Within a word piece, commits wait for its end.
    is_brief = chart.in_piece and chart.parameters.writing.has_pieces > 0
    top = -np.inf
    for number in range(chart.waiting, chart.edge_count):
        top = max(top, edge_at(chart, number).score)
    while reached and chart.waiting < chart.edge_count:
        first = edge_at(chart, chart.waiting)
        span = chart.spans[len(chart.spans) - 1]  # scratch space, beyond the heap
        span.end, span.first_edge, span.first, span.last = (
            first.end,
            chart.waiting,
            chart.first,
            chart.last,
        )
        best = _take_span(chart)
        span.last_edge = chart.waiting
        span.deficit = chart.deficit + chart.parameters.edge_weight * (top - best)
        if best > -np.inf:
            _push(chart, span)
        chart.now, chart.unsettled = max(chart.now, first.start_time), not is_brief
        chart.horizon = max(chart.horizon, first.end_time + chart.latency)
    chart.waiting = chart.edge_count
    chart.first = chart.last = chart.hypothesis_count  # the spans have them now


@inner
def _push(chart: Chart, span: Record) -> None:
    spans, place = chart.spans, chart.span_count
    chart.span_count += 1
    while place > 0 and _before(span, spans[(place - 1) >> 1]):
        spans[place] = spans[(place - 1) >> 1]
        place = (place - 1) >> 1
    spans[place] = span


@inner
def take_arriving(chart: Chart) -> None:
    """Move the spans into the nearest vertex from the queue to `arriving`."""
    spans, vertex = chart.spans, chart.spans[0].end
    while chart.span_count > 0 and spans[0].end == vertex:
        chart.arriving[chart.arriving_count] = spans[0]
        chart.arriving_count += 1
        chart.span_count -= 1
        last, place = spans[chart.span_count], 0
        while 2 * place + 1 < chart.span_count:
            child = 2 * place + 1
            if child + 1 < chart.span_count and _before(spans[child + 1], spans[child]):
                child += 1
            if not _before(spans[child], last):
                break
            spans[place] = spans[child]
            place = child
        spans[place] = last
