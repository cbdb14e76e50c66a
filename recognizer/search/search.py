"""The Python side of the chart: it owns the arrays, and grows the one that a step runs short of."""

from collections.abc import Callable
from functools import cache

import numpy as np

from lattice.compiled import Array, Struct, direct, kernel
from lattice.edges import EDGE, Edges
from lattice.edges import NO_EDGES as NO_EDGES
from lattice.errors import LexchartError
from lattice.turns import checkpoint
from lexicon.networks.network import ARC, ENTRY, NODE, Trees
from recognizer.search import chart as layout
from recognizer.search.chart import BOOSTED, NONE, Chart, Parameters
from recognizer.search.links import new_rivalry
from recognizer.search.spans import FAULTS, first_fault
from recognizer.search.step import DONE, FEED, FINISH, LAST_VERTEX, NO_PATH, PEEK, QUIET, RESET, run

NO_TREES = Trees(
    nodes=np.zeros(2, NODE), arcs=np.zeros(0, ARC), entries=np.zeros(0, ENTRY), spelled_root=1
)
NO_ROWS = np.zeros(0, layout.ROW)
"""What a chunk gives if nothing at all has happened."""
NO_KEYS = np.zeros(0, np.int64)
_GROWN = {
    layout.EDGES: ["edges"],
    layout.SPANS: ["spans", "arriving"],
    layout.HYPOTHESES: ["hypotheses"],
    layout.CANDIDATES: ["candidates", "buckets"],
    layout.RECORDS: ["records"],
    layout.ROWS: ["rows"],
    layout.TURN: [],
}


class NoPathError(LexchartError):
    """The edges are sound, but no words can be read from them."""


@cache
def _compiled_run() -> Callable[[Chart, Array, int, int], int]:
    return direct(run, Chart(), NO_EDGES, 0, 0)


class Search:
    """Edges in, rows of words out. The rows are a view that lasts until the next call."""

    def __init__(self, parameters: Parameters, latency: float = 0.0) -> None:
        symbols = len(parameters.costs.missing)
        self.chart = Chart(
            parameters=parameters,
            user=NO_TREES,
            boosted=NO_TREES,
            blocked=NO_KEYS,
            latency=latency,
            edges=np.zeros(256, EDGE),
            spans=np.zeros(32, layout.SPAN),
            arriving=np.zeros(32, layout.SPAN),
            offers=np.full(symbols, np.inf),
            offered=np.zeros(symbols, np.int32),
            offer_match=np.zeros(symbols, np.int32),
            repeats=np.full(parameters.writing.columns, np.inf),
            tiers=np.zeros(layout.TIERS, np.uint64),
            candidates=np.zeros(256, layout.HYPOTHESIS),
            spare=np.zeros(2, layout.HYPOTHESIS),
            buckets=np.zeros(1024, np.int64),
            bins=np.zeros(layout.BINS, np.int64),
            hypotheses=np.zeros(256, layout.HYPOTHESIS),
            records=np.zeros(1024, layout.RECORD),
            archived=LAST_VERTEX,
            rows=np.zeros(64, layout.ROW),
            rivalry=new_rivalry(),
            evidence=np.zeros(layout.EVIDENCE),
            furthest=NONE,
        )
        self._run = _compiled_run()
        self.consult: Callable[[Array], None] = lambda rows: None
        """Whoever sets `chart.rivalry` is given the rows so far, when a verdict is needed."""

    @property
    def nbytes(self) -> int:
        """The memory of its own arrays."""
        held = (*self.chart._held.values(), self.chart.rivalry.links)
        return sum(each.nbytes for each in held if isinstance(each, np.ndarray))

    def reset(self) -> None:
        """Make ready for an input whose vertices and times start afresh."""
        self._run(self.chart, NO_EDGES, 0, RESET)

    def feed(self, edges: Array, mark: int) -> Array:
        """`edges` must be a contiguous array of EDGE. A faulty chunk changes nothing."""
        outcome = self._run(self.chart, edges, mark, FEED)
        return NO_ROWS if outcome == QUIET else self._go_on(outcome, FEED, edges, mark)

    def finish(self, edges: Array = NO_EDGES) -> Array:
        """End the utterance after `edges`. The next edge, if one comes, starts another."""
        return self._do(FINISH, edges, 0)

    def tail(self) -> Array:
        """The rows of the words that are not final yet, last word first."""
        return self._do(PEEK, NO_EDGES, 0)

    def live(self) -> list[int]:
        """Where the hypotheses that may still be extended lie in their ring."""
        chart = self.chart
        ranges = {
            (chart.first, chart.last),
            *chart.spans[["first", "last"]][: chart.span_count].tolist(),
            *chart.arriving[["first", "last"]][: chart.arriving_count].tolist(),
        }
        places = (n % len(chart.hypotheses) for first, last in ranges for n in range(first, last))
        return [place for place in places if chart.hypotheses["cost"][place] < np.inf]

    def silence(self) -> float:
        live = self.chart.hypotheses[self.live()]
        live = live[live["network"] != BOOSTED]
        return max(0.0, self.chart.now - live["heard"][live["cost"].argmin()]) if len(live) else 0.0

    def _do(self, task: int, edges: Array, mark: int) -> Array:
        return self._go_on(self._run(self.chart, edges, mark, task), task, edges, mark)

    def _go_on(self, outcome: int, task: int, edges: Array, mark: int) -> Array:
        chart = self.chart
        while outcome == DONE and chart.shortage:
            if chart.shortage == layout.VERDICT:
                self.consult(chart.rows[: chart.row_count])
                chart.row_count = chart.rivalry.link_count = 0
            else:
                self._grow()
            outcome = self._run(chart, edges, mark, task)
        if outcome == NO_PATH:
            raise NoPathError("no path of edges that the model allows leads to the last vertex")
        if outcome not in (DONE, QUIET):
            raise _refusal(edges, outcome)
        return chart.rows[: chart.row_count]

    def _grow(self) -> None:
        chart = self.chart
        grown: list[tuple[Struct, str]] = [(chart, name) for name in _GROWN[chart.shortage]]
        if chart.shortage == layout.ROWS:
            grown.append((chart.rivalry, "links"))
        checkpoint(self.nbytes + sum(getattr(*place).nbytes for place in grown))
        for owner, name in grown:
            setattr(owner, name, _doubled(getattr(owner, name)))


def check_edges(edges: Array, mark: int, symbols: int) -> None:
    """Refuse what a search would refuse, for edges that are reworked on their way to one."""
    if (fault := _first_fault(edges, mark, symbols)) != NONE:
        raise _refusal(edges, fault)


@kernel
def _first_fault(edges: Edges, mark: int, symbols: int) -> int:
    return first_fault(edges, mark, LAST_VERTEX, symbols, 0)


def _refusal(edges: Array, fault: int) -> LexchartError:
    index, kind = divmod(fault, len(FAULTS))
    start, end = edges[index]["start"], edges[index]["end"]
    return LexchartError(f"the edge from vertex {start} to {end} {FAULTS[kind]}")


def _doubled(records: Array) -> Array:
    """Twice over, so that a ring finds each number in place under the wider mask."""
    return np.tile(records.view(np.uint8), 2).view(records.dtype)
