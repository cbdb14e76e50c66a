"""Prune word ends by the next symbol, where the input leaves no doubt of it, as exact text does.

Most words that end would die on the very next edge, at the cost of a first arc. Seeing that a
vertex early saves their look-ups, their records and their places.
"""

import numpy as np

from lattice.compiled import count_bits, inner, prefetch
from lattice.edges import EMPTY
from lexicon.networks.network import BOUNDARY_SYMBOL, HIGH_SYMBOL, Trees
from recognizer.search.chart import INSIDE, MODEL, NONE, Chart, edge_at


@inner
def foresee(chart: Chart) -> None:
    """Raise the handicap of ending by what the next arc costs a new word, over one that goes on."""
    symbol = chart.next_symbol = _certain_symbol(chart)
    if symbol == NONE:
        return
    model, weight = chart.parameters.model, chart.parameters.lm_weight
    going_on = np.inf
    for index in range(chart.candidate_count):
        candidate = chart.candidates[index]
        if candidate.place == INSIDE and candidate.network == MODEL:
            cost = _arc_cost(model, candidate.node, symbol)
            cost = candidate.cost + weight * cost if cost < np.inf else cost
            candidate.stuck = cost >= going_on + chart.parameters.beam
            going_on = min(going_on, cost)
    if going_on == np.inf and edge_at(chart, chart.waiting).boundary == -np.inf:
        # No word may start and none can go on, so a rescue will need them.
        for index in range(chart.candidate_count):
            chart.candidates[index].stuck = False
    going_on += max(edge_at(chart, chart.waiting).boundary, 0.0)
    starting = model.root_cost + _arc_cost(model, 0, symbol)
    if model.spelled_root < len(model.nodes) - 1:
        starting = min(starting, model.spelled_cost + _arc_cost(model, model.spelled_root, symbol))
    starting = min(starting, chart.user.root_cost + _arc_cost(chart.user, 0, symbol))
    if going_on < np.inf and starting < np.inf:
        chart.handicap = max(chart.handicap + weight * starting - (going_on - chart.best), 0.0)
    else:
        chart.handicap = 0.0


@inner
def leads_nowhere(chart: Chart, trees: Trees, root: int) -> bool:
    """Whether a sub-lexicon has neither the symbol that is sure to come nor an empty entry."""
    if (
        chart.next_symbol == NONE
        or trees.nodes[root].first_entry < trees.nodes[root + 1].first_entry
    ):
        return False
    return not trees.nodes[root].symbols & np.uint64(1) << np.uint64(chart.next_symbol)


@inner
def _certain_symbol(chart: Chart) -> int:
    """The one symbol that every word of the model must hear next, or NONE."""
    costs = chart.parameters.costs
    if costs.least_missing < np.inf:
        return NONE
    if chart.span_count or chart.edge_count - chart.waiting != 1:
        return NONE
    token = edge_at(chart, chart.waiting).symbol
    if token <= EMPTY or costs.skip[token] < np.inf:
        return NONE
    if costs.first[token + 1] - costs.first[token] != 1:
        return NONE
    symbol = int(costs.matches[costs.first[token]].symbol)
    return symbol if BOUNDARY_SYMBOL < symbol < HIGH_SYMBOL else NONE


@inner
def _arc_cost(trees: Trees, node: int, symbol: int) -> float:
    branches, bit = trees.nodes[node].symbols, np.uint64(1) << np.uint64(symbol)
    if not branches & bit:
        return np.inf
    index = trees.nodes[node].first_arc + count_bits(branches & (bit - np.uint64(1)))
    prefetch(trees.nodes, trees.arcs[index].target)
    return float(trees.arcs[index].cost)
