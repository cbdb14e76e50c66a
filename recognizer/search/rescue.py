"""What happens when every hypothesis is inside a word and none can go on or end.

The input has stopped, or fallen silent, or brings a letter that no word allows. The word is then
finished with its rest missing; where nothing may be missing, it is declared spelled.
"""

import numpy as np

from lattice.compiled import Array, inner
from lexicon.networks.network import NO_LABEL, SPELLED
from recognizer.search.beam import begin, keep_best, propose, within_beam
from recognizer.search.chart import (
    ANY_ROOT,
    BOOSTED,
    INSIDE,
    LONGEST_WORD,
    MODEL,
    NONE,
    Chart,
    Record,
    hypothesis_at,
    next_key,
    trees_of,
)
from recognizer.search.complete import complete


@inner
def rescue(chart: Chart, first: int, last: int) -> tuple[int, int]:
    """New hypotheses for those in the range, with one between words if that can be done."""
    width, count = chart.width, chart.record_count
    found = first, last
    for attempt in range(LONGEST_WORD):
        begin(chart)
        chart.width = np.inf
        for number in range(found[0], found[1]):
            if hypothesis_at(chart, number).network != BOOSTED:
                _push_on(chart, hypothesis_at(chart, number), attempt > 0)
        complete(chart)
        ended = _favour_ended(chart)
        if not ended:
            _drop_leaves(chart)
        else:
            _carry_boosted(chart, first, last)
        found = keep_best(chart)
        if ended or found[0] == found[1]:
            break
    chart.width = width
    if chart.shortage:
        chart.record_count = count
    return found if found[0] < found[1] else (first, last)


@inner
def rescue_spans(chart: Chart, span: Record, spans: Array) -> None:
    """Rescue a span's hypotheses, for all of `spans` that share them."""
    old = span.first
    first, last = rescue(chart, old, span.last)
    for index in range(len(spans)):
        if spans[index].first == old:
            spans[index].first, spans[index].last = first, last


@inner
def _push_on(chart: Chart, source: Record, may_miss: bool) -> None:
    parameters = chart.parameters
    if not within_beam(chart, source.cost):
        return
    network, node, place = int(source.network), int(source.node), int(source.place)
    trees = trees_of(chart, network)
    if place != INSIDE:
        network, node = MODEL, ANY_ROOT
    elif may_miss:
        for index in range(trees.nodes[node].first_arc, trees.nodes[node + 1].first_arc):
            arc = trees.arcs[index]
            cost = (
                source.cost + parameters.costs.missing[arc.symbol] + parameters.lm_weight * arc.cost
            )
            if within_beam(chart, cost):
                where = (network, int(arc.target), INSIDE)
                new = propose(chart, source, cost, where, source.state, source.morph)
                if new != NONE:
                    chart.candidates[new].key = next_key(source.key, arc.symbol)
        return
    elif parameters.costs.least_missing == np.inf and _can_spell(chart):
        # The spelled route's second node is the one with no context.
        where = (MODEL, parameters.model.spelled_root + 1, INSIDE)
        cost = source.cost + parameters.lm_weight * parameters.model.spelled_cost
        propose(chart, source, cost, where, source.state, NO_LABEL)
    propose(chart, source, source.cost, (network, node, place), source.state, source.morph)


@inner
def _carry_boosted(chart: Chart, first: int, last: int) -> None:
    """A boosted phrase is not helped to its end, but it may still get there by itself."""
    for number in range(first, last):
        source = hypothesis_at(chart, number)
        if source.network == BOOSTED:
            where = (BOOSTED, int(source.node), int(source.place))
            propose(chart, source, source.cost, where, source.state, source.morph)


@inner
def _can_spell(chart: Chart) -> bool:
    model = chart.parameters.model
    is_on = chart.parameters.routes >> SPELLED & 1
    return bool(is_on and model.spelled_root + 2 < len(model.nodes))


@inner
def _drop_leaves(chart: Chart) -> None:
    """A hypothesis with no arc before it has passed its entries, and has nothing left to miss."""
    chart.best = np.inf
    for index in range(chart.candidate_count):
        candidate = chart.candidates[index]
        nodes = trees_of(chart, candidate.network).nodes
        if nodes[candidate.node].first_arc == nodes[candidate.node + 1].first_arc:
            candidate.cost = np.inf
        chart.best = min(chart.best, candidate.cost)


@inner
def _favour_ended(chart: Chart) -> bool:
    """If any word has ended, keep those candidates, and the ones that can spell on."""
    best = np.inf
    for index in range(chart.candidate_count):
        if chart.candidates[index].node == ANY_ROOT:
            best = min(best, chart.candidates[index].cost)
    if best == np.inf:
        return False
    for index in range(chart.candidate_count):
        candidate = chart.candidates[index]
        if candidate.node != ANY_ROOT:
            spells = (
                candidate.network == MODEL and candidate.node >= chart.parameters.model.spelled_root
            )
            candidate.cost = max(candidate.cost, best + 0.01) if spells else np.inf
    chart.best = best
    return True
