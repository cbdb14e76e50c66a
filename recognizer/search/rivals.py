"""Hand the ranking the paths that come close to the committed one, as `links`.

Words that end at one vertex in one n-gram state have the same future, and only the cheapest goes
on. Each of the others ends a *detour*: followed back, its words meet the cheapest one's at a fork.
A committed word that a close detour goes round is *held*, and so are all up to where that detour
joins. Any other word gets no link, and costs Python nothing.

If a held word falls due first, the search stops for a verdict. The ranking then also sees the words
ahead, and if it takes a detour that joins one of those, the search must commit that word.
"""

import numpy as np

from lattice.compiled import inner
from recognizer.search.chart import (
    NONE,
    ROWS,
    VERDICT,
    WORD,
    Chart,
    Record,
    hypothesis_at,
    last_word,
    record_at,
)
from recognizer.search.links import AHEAD, CLOSING, DUE, ENDING, HELD, LAST_TARGET, LOSER
from recognizer.search.report import report_rival, report_word

_MOST_KEPT = 1 << 17
"""Detours reach this many records back, which is a dozen words under the widest beams. Without a
limit, hours of noise after a word would all be kept."""


@inner
def drop_anchor(chart: Chart) -> None:
    """No committed word is held."""
    rivalry = chart.rivalry
    rivalry.anchor, rivalry.anchor_cost = chart.committed, chart.committed_cost
    rivalry.countdown, rivalry.alarm, rivalry.required = 0, np.inf, NONE


@inner
def earliest_fork(chart: Chart) -> int:
    """The records after this one must be kept."""
    if not chart.rivalry.margin:
        return int(chart.record_count)
    return int(max(chart.rivalry.anchor, chart.record_count - _MOST_KEPT))


@inner
def report_with_rivals(chart: Chart, number: int, ending: int) -> bool:
    """Add the rows and links of a word that is being committed, all or none. Is it held?

    `ending` is the candidate that ends the utterance, or NONE if that goes on.
    """
    rivalry, rows, links = chart.rivalry, chart.row_count, chart.rivalry.link_count
    if rivalry.margin:
        _link_losers(chart, number, 0.0)
        _link_detours(chart, links, number)
    has_rivals, first_row = rivalry.link_count > links, chart.row_count
    countdown = rivalry.context if has_rivals else max(rivalry.countdown - 1, 0)
    is_held = countdown > 0 or rivalry.required > number
    is_held = is_held or (rivalry.margin > 0 and _is_bypassed(chart, number, ending))
    report_word(chart, number, chart.committed_cost)
    if is_held or has_rivals or rivalry.anchor != chart.committed:
        link = _add_link(chart, HELD if is_held else CLOSING, first_row)
        word = record_at(chart, number)
        link.record, link.source, link.target = number, chart.committed, number
        link.cost, link.end = word.cost - chart.committed_cost, word.end
    if chart.shortage:
        chart.row_count, rivalry.link_count = rows, links
    else:
        rivalry.countdown = countdown
        for link in rivalry.links[links : rivalry.link_count]:
            rivalry.alarm = min(rivalry.alarm, link.end)
    return is_held


@inner
def report_endings(chart: Chart, best: int) -> None:
    """Link the close ways to end the utterance, all or none. The best one is committed."""
    rivalry, rows, links = chart.rivalry, chart.row_count, chart.rivalry.link_count
    for index in range(chart.candidate_count if rivalry.anchor != chart.committed else 0):
        if index != best and _fork_of_ending(chart, index, best) == NONE:
            continue
        ending = chart.candidates[index]
        last = last_word(chart, ending.trace)
        link = _add_link(chart, ENDING, chart.row_count)
        link.record, link.source, link.target = LAST_TARGET - index, last, LAST_TARGET
        link.cost, link.end = ending.cost - _cost_at(chart, last), np.inf
        link.slack = ending.cost - chart.candidates[best].cost
    _link_detours(chart, links, chart.committed)
    if chart.shortage:
        chart.row_count, rivalry.link_count = rows, links


@inner
def report_due(chart: Chart, last: int) -> None:
    """Link the words after the committed ones up to `last`, all or none, and ask for a verdict."""
    rivalry, rows, links = chart.rivalry, chart.row_count, chart.rivalry.link_count
    word = last
    while word != chart.committed:
        _link_losers(chart, word, 0.0)
        _link_word(chart, word, word, 0.0).kind = AHEAD
        word = record_at(chart, word).previous_word
    _link_detours(chart, links, last)
    _add_link(chart, DUE, chart.row_count).target = last
    if chart.shortage:
        chart.row_count, rivalry.link_count = rows, links
    else:
        chart.shortage = VERDICT


@inner
def _add_link(chart: Chart, kind: int, first_row: int) -> Record:
    """The last place is a spare, to write to when there is no room."""
    rivalry = chart.rivalry
    link = rivalry.links[rivalry.link_count]
    if rivalry.link_count + 1 == len(rivalry.links):
        chart.shortage = ROWS
    else:
        rivalry.link_count += 1
    link.kind, link.first_row, link.last_row, link.slack = kind, first_row, chart.row_count, 0.0
    link.now, link.deadline = chart.now, chart.horizon - chart.parameters.max_delay
    link.overdue = rivalry.overdue
    return link


@inner
def _cost_at(chart: Chart, number: int) -> float:
    rivalry = chart.rivalry
    if number == chart.committed:
        return float(chart.committed_cost)
    return float(rivalry.anchor_cost if number == rivalry.anchor else record_at(chart, number).cost)


@inner
def _fork(chart: Chart, one: int, other: int) -> int:
    """The first word on just one of two paths; NONE if that is too early, or they don't compete."""
    earliest, routes, later = earliest_fork(chart), 0, NONE
    while one != other:
        later, other = max(one, other), min(one, other)
        if later <= earliest:
            return NONE
        word = record_at(chart, later)
        one, routes = word.previous_word, routes | 1 << word.route
    is_kept = one > earliest or one == earliest == chart.rivalry.anchor
    return later if is_kept and routes & chart.rivalry.routes else NONE


@inner
def _fork_of_loser(chart: Chart, number: int, winner: int, slack: float) -> int:
    """As `_fork`, if this record is a word that has lost narrowly to that one."""
    loser, word = record_at(chart, number), record_at(chart, winner)
    if loser.kind != WORD or loser.state != word.state or number == winner:
        return NONE
    if loser.target != word.target or (word.target >= 0 and loser.network != word.network):
        return NONE
    if slack + loser.cost - word.cost >= chart.rivalry.margin:
        return NONE
    return _fork(chart, number, winner)


@inner
def _fork_of_ending(chart: Chart, index: int, best: int) -> int:
    ending, winner = chart.candidates[index], chart.candidates[best]
    is_kept = min(ending.trace, winner.trace) > earliest_fork(chart)
    if not is_kept or ending.cost - winner.cost >= chart.rivalry.margin:
        return NONE
    return _fork(chart, last_word(chart, ending.trace), last_word(chart, winner.trace))


@inner
def _end_of_cohort(chart: Chart, number: int) -> int:
    cohort = record_at(chart, number).cohort
    while number < chart.record_count and record_at(chart, number).cohort == cohort:
        number += 1
    return number


@inner
def _link_losers(chart: Chart, winner: int, slack: float) -> None:
    word = record_at(chart, winner)
    if word.cohort <= earliest_fork(chart):
        return
    for number in range(word.cohort, _end_of_cohort(chart, winner)):
        if _fork_of_loser(chart, number, winner, slack) != NONE:
            _link_word(chart, number, winner, slack + record_at(chart, number).cost - word.cost)


@inner
def _link_word(chart: Chart, number: int, target: int, slack: float) -> Record:
    word, first_row = record_at(chart, number), chart.row_count
    before = _cost_at(chart, word.previous_word)
    report_rival(chart, number, before)
    link = _add_link(chart, LOSER, first_row)
    link.record, link.source, link.target = number, word.previous_word, target
    link.cost, link.end, link.slack = word.cost - before, word.end, slack
    return link


@inner
def _link_detours(chart: Chart, first: int, committed: int) -> None:
    """Follow the links from `first` on back to the committed path, the latest vertex first."""
    rivalry, done = chart.rivalry, LAST_TARGET
    while not chart.shortage:
        vertex, slack = NONE, np.inf
        for link in rivalry.links[first : rivalry.link_count]:
            if vertex < link.source < done or (link.source == vertex and link.slack < slack):
                vertex, slack = link.source, link.slack
        if vertex <= earliest_fork(chart):
            return
        while committed > vertex:
            committed = record_at(chart, committed).previous_word
        if committed != vertex:
            _link_losers(chart, vertex, slack)
            _link_word(chart, vertex, vertex, slack)
        done = vertex


@inner
def _is_bypassed(chart: Chart, number: int, ending: int) -> bool:
    """Whether a close detour forks before this word, and joins a likely path after it."""
    if ending != NONE:
        for index in range(chart.candidate_count):
            if NONE < _fork_of_ending(chart, index, ending) <= number:
                return True
        return _joins_trace(chart, number, chart.candidates[ending].trace)
    for index in range(chart.span_count):
        span, last = chart.spans[index], number
        if index and span.first == chart.spans[index - 1].first:
            continue
        limit = hypothesis_at(chart, span.first).cost + chart.rivalry.margin
        for place in range(span.first, span.last):
            hypothesis = hypothesis_at(chart, place)
            if hypothesis.cost < limit and hypothesis.trace != last:
                last = hypothesis.trace
                if _joins_trace(chart, number, last):
                    return True
    return False


@inner
def _joins_trace(chart: Chart, number: int, trace: int) -> bool:
    later, earliest = last_word(chart, trace), max(number, earliest_fork(chart))
    while later > number and record_at(chart, later).cohort > earliest:
        for other in range(record_at(chart, later).cohort, _end_of_cohort(chart, later)):
            if NONE < _fork_of_loser(chart, other, later, 0.0) <= number:
                return True
        later = record_at(chart, later).previous_word
    return False
