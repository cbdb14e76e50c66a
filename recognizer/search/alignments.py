"""Written input: the alignments of one reading are summed, as CTC defines its probability.

A hypothesis stands for all alignments of its symbols so far. Some share of them is still *running*
on its last token. Only those can repeat the token, and only the others can take it anew.
"""

import math

import numpy as np

from lattice.compiled import inner
from recognizer.search.beam import occupy, seat, set_cost, within_beam
from recognizer.search.chart import MODEL, NONE, Chart, Record
from recognizer.search.sums import added

_LEAST_SHARE = 1e-30  # not 0, so that a path whose rivals were all killed can still go on

Where = tuple[int, int, int]


@inner
def take_token(
    chart: Chart, source: Record, cost: float, where: Where, key: int, match: int
) -> int:
    """As `propose`, for a hypothesis that hears something by this match."""
    token, running = chart.parameters.costs.matches[match].token, 1.0
    if token >= chart.parameters.writing.columns:  # a letter within a word piece
        token, running = source.token, source.running
    elif token == source.token and source.running and chart.repeats[token] < np.inf:
        doubled = -math.log(max(1 - source.running, _LEAST_SHARE))
        index = _pool(chart, source, cost + doubled, where, key, token, running)
        if index != NONE:
            chart.candidates[index].match += doubled
        return index
    return _pool(chart, source, cost, where, key, token, running)


@inner
def take_none(chart: Chart, source: Record, where: Where, against: float) -> None:
    """Carry a hypothesis over the span's blank and its repeats, at a further cost of `against`."""
    cost, token, running = chart.skip, source.token, 0.0
    if chart.has_repeats and source.running and chart.repeats[token] < np.inf:
        repeat = chart.repeats[token] - (math.log(source.running) if source.running < 1 else 0.0)
        cost, running = added(repeat, cost)
    elif 0 <= chart.skipped < chart.parameters.writing.columns:
        token, running = chart.skipped, 1.0
    total = source.cost + cost + against
    index = _pool(chart, source, total, where, source.key, token, running)
    if index != NONE:
        new = chart.candidates[index]
        new.match += cost + against
        new.fresh = source.unended or new.cost < total


@inner
def _pool(
    chart: Chart, source: Record, cost: float, where: Where, key: int, token: int, running: float
) -> int:
    """Add to the candidate with the same past, or compete with one that has another."""
    if not within_beam(chart, cost):
        return NONE
    parameters, (network, node, _) = chart.parameters, where
    is_spelled = network == MODEL and node >= parameters.model.spelled_root
    spelling = key if is_spelled and parameters.writing.keeps_spellings else NONE
    index = seat(chart, where, source.state, source.morph, spelling)
    if index == NONE:
        return NONE
    held, total = chart.candidates[index], cost
    wins, least = cost < held.cost, min(cost, held.cost)
    if held.cost < np.inf and held.key == key and held.history == source.history:
        total, share = added(cost, held.cost)
        running, others = running * share, held.running * (1 - share)
        if held.token == token:
            running += others
        elif others > running:
            token, running = held.token, others
    elif not wins:
        return NONE
    if wins:
        occupy(chart, index, source, where, source.state, source.morph)
    held.token, held.running = token, running
    held.match += total - least
    set_cost(chart, index, total)
    return index if wins else NONE
