"""Make words final: when all live hypotheses agree on one, or when it is `max_delay` old.

The live hypotheses are those that wait on a span. One is killed by giving it an infinite cost.
"""

import numpy as np

from lattice.compiled import inner
from recognizer.search.chart import (
    AFTER_WORD,
    BOOSTED,
    INSIDE,
    NONE,
    Chart,
    Record,
    edge_at,
    hypothesis_at,
    last_word,
    record_at,
)
from recognizer.search.report import is_unearned
from recognizer.search.rivals import drop_anchor, report_due, report_with_rivals

_SHORTEST_PAUSE = 0.25
"""However small `max_delay` is, a word may rest this long between two of its symbols."""
_RIPE = 0.15
"""The share of `max_delay` for which a word must be over before the ranking may build on it."""


@inner
def first_word(chart: Chart, trace: int) -> int:
    """The earliest word on a trace that is not committed yet, or NONE."""
    first, word = NONE, last_word(chart, trace)
    while word != chart.committed:
        first, word = word, record_at(chart, word).previous_word
    return first


@inner
def commit(chart: Chart, number: int, ending: int) -> None:
    """`ending` is the candidate that ends the utterance, or NONE if that goes on."""
    is_held = report_with_rivals(chart, number, ending)
    if not chart.shortage:
        word = record_at(chart, number)
        chart.committed, chart.committed_cost, chart.committed_end = number, word.cost, word.end
        if not is_held:
            drop_anchor(chart)


@inner
def _may_grow(chart: Chart, hypothesis: Record, word: int) -> bool:
    """A written word is not over until a space follows it."""
    is_open = chart.parameters.writing.is_on and hypothesis.place == AFTER_WORD
    return bool(is_open and last_word(chart, hypothesis.trace) == word)


@inner
def _toward_required(chart: Chart) -> int:
    """Kill all who lack the word that the ranking requires. Returns the next on the way to it."""
    required = chart.rivalry.required
    for span in chart.spans[: chart.span_count]:
        for number in range(span.first, span.last):
            hypothesis = hypothesis_at(chart, number)
            word = last_word(chart, hypothesis.trace) if hypothesis.cost < np.inf else NONE
            while word > required:
                word = record_at(chart, word).previous_word
            if word != required:
                hypothesis.cost = np.inf
    return first_word(chart, required)


@inner
def agreed_word(chart: Chart) -> int:
    if chart.rivalry.required > chart.committed:
        return _toward_required(chart)
    agreed = NONE
    for index in range(chart.span_count):
        span = chart.spans[index]
        # The last hypotheses are the likeliest to dissent, being the newest and the worst.
        for number in range(span.last - 1, span.first - 1, -1):
            hypothesis = hypothesis_at(chart, number)
            if hypothesis.cost < np.inf:
                word = first_word(chart, hypothesis.trace)
                if word == NONE or (agreed != NONE and word != agreed):
                    return NONE
                if _may_grow(chart, hypothesis, word):
                    return NONE
                agreed = word
    return agreed


@inner
def _has_stalled(chart: Chart, hypothesis: Record, deadline: float) -> bool:
    """Whether it has left a word or a boosted phrase unfinished for too long."""
    unfinished = hypothesis.place == INSIDE or hypothesis.network == BOOSTED
    return bool(unfinished and hypothesis.heard <= min(deadline, chart.now - _SHORTEST_PAUSE))


@inner
def leader(chart: Chart, deadline: float) -> tuple[int, int]:
    """The best live hypothesis that has not stalled, or NONE; and the best one's span."""
    best, best_cost, best_span, best_span_cost = NONE, np.inf, NONE, np.inf
    for index in range(chart.span_count):
        span, ahead = chart.spans[index], np.inf
        for number in range(span.first_edge, span.last_edge):
            ahead = min(ahead, -chart.parameters.edge_weight * edge_at(chart, number).score)
        must_end = edge_at(chart, span.first_edge).boundary == np.inf
        for number in range(span.first, span.last):
            hypothesis = hypothesis_at(chart, number)
            cost = hypothesis.cost + ahead if hypothesis.network != BOOSTED else np.inf
            if cost < best_span_cost:
                best_span, best_span_cost = index, cost
            if must_end and hypothesis.place == INSIDE:
                continue
            if cost < best_cost and not _has_stalled(chart, hypothesis, deadline):
                best, best_cost = number, cost
    return best, best_span


@inner
def consult_ranking(chart: Chart, deadline: float) -> None:
    """If a held word is due, show the ranking the leader's words, and stop for its verdict."""
    if chart.rivalry.alarm > deadline:
        chart.rivalry.overdue = deadline
        return
    leading, _ = leader(chart, deadline)
    last = chart.committed
    if leading != NONE and not chart.in_piece:
        last = last_word(chart, hypothesis_at(chart, leading).trace)
    ripe = chart.now - _RIPE * chart.parameters.max_delay
    while last != chart.committed and record_at(chart, last).end >= ripe:
        last = record_at(chart, last).previous_word
    report_due(chart, last)


@inner
def _due_word(chart: Chart, hypothesis: Record, deadline: float) -> int:
    word = first_word(chart, hypothesis.trace)
    if word != NONE and _may_grow(chart, hypothesis, word):
        deadline = min(deadline, chart.now - _SHORTEST_PAUSE)
    return word if word != NONE and record_at(chart, word).end <= deadline else NONE


@inner
def _graft(chart: Chart, hypothesis: Record, due: int) -> None:
    """Let a phrase that outlasts `max_delay` go on from the due word, if it began with the same."""
    own = first_word(chart, hypothesis.trace)
    if own == NONE or not is_unearned(record_at(chart, own)):
        return
    word, other = record_at(chart, own), record_at(chart, due)
    if word.end != other.end or word.state != other.state:
        return
    trace = hypothesis.trace
    hypothesis.trace = due if trace == own else trace
    while trace != own:
        later = record_at(chart, trace)
        trace = later.previous
        later.previous = due if trace == own else trace
        later.previous_word = due if later.previous_word == own else later.previous_word


@inner
def kill_dissent(chart: Chart, leading: int, deadline: float) -> int:
    """Kill all who differ from the leader on what ended by the deadline. Returns that word."""
    due = _due_word(chart, hypothesis_at(chart, leading), deadline)
    for index in range(chart.span_count):
        for number in range(chart.spans[index].first, chart.spans[index].last):
            other = hypothesis_at(chart, number)
            if other.cost == np.inf:
                continue
            if other.network == BOOSTED and due != NONE:
                _graft(chart, other, due)
            if _has_stalled(chart, other, deadline) or _due_word(chart, other, deadline) != due:
                other.cost = np.inf
    return due
