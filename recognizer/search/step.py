"""The order of work. For each vertex: queue its edges, commit what is settled, reach the next.

All decisions hang on the edges alone, never on how they were cut into chunks. A step that runs
short of memory undoes itself and is run again, so they do not hang on the arrays' sizes either.
"""

import numpy as np

from lattice.compiled import Array, inner, kernel
from lattice.edges import Edges
from lexicon.networks.network import NO_LABEL, NO_WORD
from lexicon.ngram.table import advance
from recognizer.search.beam import begin, keep_best, propose, widen_if_lost
from recognizer.search.chart import (
    AFTER_BOUNDARY,
    ANY_ROOT,
    BOOSTED,
    EDGES,
    HYPOTHESES,
    INSIDE,
    MODEL,
    NONE,
    RECORDS,
    TURN,
    Chart,
    edge_at,
    hypothesis_at,
    last_word,
    record_at,
)
from recognizer.search.commit import (
    agreed_word,
    commit,
    consult_ranking,
    first_word,
    kill_dissent,
    leader,
)
from recognizer.search.complete import complete, fetch_nodes, write_down
from recognizer.search.extend import cross
from recognizer.search.foresight import foresee
from recognizer.search.report import report_word
from recognizer.search.rescue import rescue, rescue_spans
from recognizer.search.rivals import drop_anchor, earliest_fork, report_endings
from recognizer.search.shapes import START
from recognizer.search.slot import handicap_of_ending, price_repeats
from recognizer.search.spans import bundle, first_fault, take_arriving

FEED, FINISH, PEEK, RESET = 0, 1, 2, 3
DONE, NO_PATH = -1, -2
QUIET = -3
"""A chunk was searched, and gave neither rows nor links. Python need look at nothing."""
_UNFINISHED_COST = 3.0
"""In the partial tail, a word that may have ended is worth more than the start of a longer one."""
_NARROWEST = 3.0  # the beam within even the least likely word piece
_TURN_EFFORT = 30_000  # a few milliseconds
LAST_VERTEX = np.iinfo(np.int64).max


@kernel
def run(chart: Chart, edges: Edges, mark: int, task: int) -> int:
    """Do `task`, unless `chart.shortage` stops it. Returns one of the above, or an edge's fault.

    Called with a shortage still noted, it goes on where it stopped. The tasks share one kernel
    because each kernel would compile, and load, its own copy of all.
    """
    if not chart.shortage or task == PEEK:
        chart.cursor = chart.row_count = chart.rivalry.link_count = 0
    chart.shortage = chart.effort = 0
    if task == RESET:
        _end_utterance(chart)
        chart.mark, chart.now, chart.horizon, chart.committed_end = 0, 0.0, 0.0, 0.0
        return DONE
    if task == PEEK:
        _report_tail(chart)
        return DONE
    if chart.cursor == 0:
        tokens, repeatable = len(chart.parameters.costs.skip), len(chart.repeats)
        fault = first_fault(edges, chart.mark, chart.furthest, tokens, repeatable)
        if fault != NONE:
            return fault
    while True:
        at_end = chart.cursor == len(edges)
        upto = edges[chart.cursor].start if not at_end else LAST_VERTEX if task == FINISH else mark
        if not at_end and chart.furthest == NONE:
            _start(chart, upto)
        if upto > chart.mark and not chart.shortage:
            _advance(chart, upto)
        if at_end or chart.shortage:
            break
        _admit(chart, edges)
    if task == FEED or chart.shortage:
        return DONE if chart.shortage or chart.row_count or chart.rivalry.link_count else QUIET
    outcome = _finish(chart)
    if not chart.shortage:
        _end_utterance(chart)
    return outcome


@inner
def _end_utterance(chart: Chart) -> None:
    chart.furthest = NONE
    chart.first = chart.last = chart.span_count = chart.arriving_count = chart.unsettled = 0
    chart.edge_floor = chart.waiting = chart.edge_count
    chart.record_floor = min(chart.record_count, chart.archived)


@inner
def _start(chart: Chart, vertex: int) -> None:
    chart.committed = chart.record_count - 1
    chart.committed_cost, chart.width, chart.deficit = 0.0, chart.parameters.beam, 0.0
    chart.in_piece, chart.leading_cost = False, 0.0
    drop_anchor(chart)
    chart.hypothesis_floor = chart.hypothesis_count
    begin(chart)
    seed = chart.spare[0]
    seed.trace, seed.match, seed.length, seed.key = chart.committed, 0.0, 0, 0
    seed.unrecorded, seed.history, seed.token, seed.running, seed.glued = NONE, 0, NONE, 0.0, False
    seed.began, seed.heard, seed.shape = chart.now, chart.now, START
    where = (MODEL, chart.parameters.first_root or ANY_ROOT, AFTER_BOUNDARY)
    propose(chart, seed, 0.0, where, chart.parameters.ngrams.start, NO_LABEL)
    complete(chart)
    chart.first, chart.last = keep_best(chart)
    if chart.shortage:
        chart.record_count = chart.cohort
    else:
        chart.vertex = chart.furthest = chart.mark = vertex


@inner
def _admit(chart: Chart, edges: Array) -> None:
    """Take the chunk's edges that leave the vertex at the mark."""
    ring = chart.edges
    while chart.cursor < len(edges) and edges[chart.cursor].start == chart.mark:
        if chart.edge_count - chart.edge_floor == len(ring):
            chart.shortage = EDGES
            return
        ring[chart.edge_count & (len(ring) - 1)] = edges[chart.cursor]
        chart.furthest = max(chart.furthest, edges[chart.cursor].end)
        chart.edge_count += 1
        chart.cursor += 1


@inner
def _advance(chart: Chart, mark: int) -> None:
    """Do all that can be done, now that every edge that starts before `mark` is known.

    A vertex is reached only when the edges that leave it are known, since they help to prune.
    """
    while not chart.shortage:
        if chart.unsettled:
            _settle(chart)
        elif chart.waiting < chart.edge_count and not _can_arrive(chart, chart.mark):
            bundle(chart)
        elif _can_arrive(chart, mark - 1):
            if chart.effort > _TURN_EFFORT:
                chart.shortage = TURN
            else:
                _reach(chart)
                chart.effort += chart.candidate_count + chart.span_count + 10
        else:
            chart.mark = mark if mark != LAST_VERTEX else chart.mark
            return


@inner
def _can_arrive(chart: Chart, vertex: int) -> bool:
    """Whether spans wait to be crossed that end at or before `vertex`."""
    return bool(chart.arriving_count or (chart.span_count and chart.spans[0].end <= vertex))


@inner
def _cross_all(chart: Chart, limit: float) -> None:
    if chart.arriving_count == 0:
        take_arriving(chart)
    begin(chart)
    chart.limit = limit
    price_repeats(chart, True)
    for index in range(chart.arriving_count):
        cross(chart, chart.arriving[index])
    price_repeats(chart, False)


@inner
def _reach(chart: Chart) -> None:
    """Find the hypotheses at the nearest vertex that spans lead to."""
    if chart.arriving_count == 0:
        take_arriving(chart)
    is_side_path = chart.arriving_count == 1 and chart.span_count > 0
    chart.in_piece = is_side_path and chart.parameters.writing.is_on > 0
    width, chart.deficit = chart.width, chart.arriving[0].deficit if chart.in_piece else 0.0
    chart.width = max(width - chart.deficit, min(width, _NARROWEST))
    _cross_all(chart, _limit_of_rival(chart, width))
    if _is_dead_end(chart):
        for index in range(chart.arriving_count):
            if index == 0 or chart.arriving[index].first != chart.arriving[index - 1].first:
                # Spans that lead elsewhere may need the very hypotheses that are stuck here.
                rescue_spans(chart, chart.arriving[index], chart.arriving[: chart.arriving_count])
        if chart.shortage:
            chart.width = width
            return
        _cross_all(chart, np.inf)
    widen_if_lost(chart)
    write_down(chart)
    fetch_nodes(chart)
    chart.handicap = handicap_of_ending(chart)
    foresee(chart)
    complete(chart)
    first, last = keep_best(chart)
    if chart.shortage or chart.deficit:
        chart.width = width
    if chart.shortage:
        chart.record_count = chart.cohort
    else:
        chart.vertex, chart.first, chart.last = chart.arriving[0].end, first, last
        chart.arriving_count = 0
        chart.leading_cost = chart.leading_cost if chart.deficit else chart.best


@inner
def _limit_of_rival(chart: Chart, width: float) -> float:
    """A word piece that trails is held to the best piece's beam, narrowed by its deficit."""
    if not (chart.deficit and chart.parameters.writing.has_pieces):
        return np.inf
    return chart.leading_cost + width - chart.deficit


@inner
def _is_dead_end(chart: Chart) -> bool:
    """Written input must be readable along its best path; any other, along some path."""
    has_others = chart.deficit > 0 if chart.parameters.writing.is_on else chart.span_count > 0
    return bool(chart.candidate_count == chart.boosted_count and not has_others)


@inner
def _settle(chart: Chart) -> None:
    deadline = chart.horizon - chart.parameters.max_delay
    while not chart.shortage:
        word = agreed_word(chart)
        if word == NONE and chart.committed_end <= deadline and not chart.in_piece:
            word = _force(chart, deadline)
        if word == NONE:
            break
        commit(chart, word, NONE)
    if not chart.shortage:
        consult_ranking(chart, deadline)
    if not chart.shortage:
        _release(chart)
    chart.unsettled = chart.shortage


@inner
def _force(chart: Chart, deadline: float) -> int:
    leading, index = leader(chart, deadline)
    if leading == NONE and index != NONE:
        rescue_spans(chart, chart.spans[index], chart.spans[: chart.span_count])
        leading, _ = leader(chart, deadline)
    return NONE if leading == NONE else kill_dissent(chart, leading, deadline)


@inner
def _release(chart: Chart) -> None:
    """Once a ring is half full, free what nobody needs. If that is little, ask for more."""
    edges, hypotheses, records = len(chart.edges), len(chart.hypotheses), len(chart.records)
    if (
        2 * (chart.edge_count - chart.edge_floor) > edges
        or 2 * (chart.hypothesis_count - chart.hypothesis_floor) > hypotheses
    ):
        chart.edge_floor, chart.hypothesis_floor = chart.waiting, chart.hypothesis_count
        for span in chart.spans[: chart.span_count]:
            chart.edge_floor = min(chart.edge_floor, span.first_edge)
            chart.hypothesis_floor = min(chart.hypothesis_floor, span.first)
        if 3 * (chart.edge_count - chart.edge_floor) > edges:
            chart.shortage = EDGES
        elif 3 * (chart.hypothesis_count - chart.hypothesis_floor) > hypotheses:
            chart.shortage = HYPOTHESES
    if 2 * (chart.record_count - chart.record_floor) > records:
        chart.record_floor = min(earliest_fork(chart), chart.archived, _oldest_cohort(chart))
        if 3 * (chart.record_count - chart.record_floor) > records:
            chart.shortage = RECORDS


@inner
def _oldest_cohort(chart: Chart) -> int:
    """Of the records that live hypotheses lead back to."""
    oldest, seen = chart.record_count, NONE
    for span in chart.spans[: chart.span_count]:
        for number in range(span.first if span.first != seen else span.last, span.last):
            hypothesis = hypothesis_at(chart, number)
            trace = hypothesis.trace if hypothesis.cost < np.inf else chart.committed
            while trace != chart.committed:
                oldest = min(oldest, record_at(chart, trace).cohort)
                trace = record_at(chart, trace).previous
        seen = span.first
    return oldest


@inner
def _best_ending(chart: Chart) -> int:
    """Copy the hypotheses that may end the utterance to the candidates, and find the best."""
    ngrams, best = chart.parameters.ngrams, NONE
    chart.candidate_count = 0
    for number in range(chart.first, chart.last):
        hypothesis = hypothesis_at(chart, number)
        if hypothesis.node == ANY_ROOT and hypothesis.cost < np.inf:
            chart.candidates[chart.candidate_count] = hypothesis
            ending = chart.candidates[chart.candidate_count]
            if ngrams.last_word != NO_WORD and not chart.parameters.writing.has_stops:
                cost, _ = advance(ngrams, ending.state, ngrams.last_word)
                ending.cost += chart.parameters.lm_weight * cost
            if best == NONE or ending.cost < chart.candidates[best].cost:
                best = chart.candidate_count
            chart.candidate_count += 1
    return best


@inner
def _finish(chart: Chart) -> int:
    if chart.furthest == NONE:
        chart.candidate_count = 0
        return DONE
    best = _best_ending(chart)
    if best == NONE:
        chart.first, chart.last = rescue(chart, chart.first, chart.last)
        best = _best_ending(chart)
    if chart.shortage:
        return DONE
    if best == NONE or chart.vertex != chart.furthest:
        return NO_PATH
    chart.now = max(chart.now, edge_at(chart, chart.edge_count - 1).end_time)
    trace = chart.candidates[best].trace
    while not chart.shortage and last_word(chart, trace) != chart.committed:
        commit(chart, first_word(chart, trace), best)
    if not chart.shortage:
        report_endings(chart, best)
    return DONE


@inner
def _report_tail(chart: Chart) -> None:
    """Write the words that the best hypothesis has beyond the committed ones, last word first.

    The vertex at the mark is reached on trial, and forgotten again.
    """
    count, trace, best = chart.record_count, chart.committed, np.inf
    if _can_arrive(chart, chart.mark):
        _cross_all(chart, np.inf)
        write_down(chart)
        complete(chart)
        for index in range(chart.candidate_count):
            candidate = chart.candidates[index]
            cost = candidate.cost + (_UNFINISHED_COST if candidate.place == INSIDE else 0.0)
            if cost < best and candidate.network != BOOSTED:
                trace, best = candidate.trace, cost
    else:
        leading, _ = leader(chart, -np.inf)
        leading = chart.first if chart.first < chart.last else leading
        trace = trace if leading == NONE else hypothesis_at(chart, leading).trace
    word = chart.committed if chart.shortage else last_word(chart, trace)
    while word != chart.committed:
        earlier = record_at(chart, word).previous_word
        is_first = earlier == chart.committed
        before = chart.committed_cost if is_first else record_at(chart, earlier).cost
        report_word(chart, word, before)
        word = earlier
    chart.record_count = count
