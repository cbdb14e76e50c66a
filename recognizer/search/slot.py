"""Price the edges of one span once, for all the hypotheses that will cross it."""

import numpy as np

from lattice.compiled import inlined, inner
from lattice.edges import EMPTY, REPEAT
from lexicon.networks.network import BOUNDARY_SYMBOL, HIGH_SYMBOL
from recognizer.search.chart import NONE, TIERS, Chart, Record, edge_at
from recognizer.search.shapes import NO_SHAPE, SHAPES
from recognizer.search.spans import shape_on

_NEAR = 1.0


@inner
def price(chart: Chart, span: Record) -> None:
    """Work out the cost of hearing each symbol on `span`, and of hearing none."""
    for index in range(chart.offered_count):
        chart.offers[chart.offered[index]] = np.inf
    chart.offered_count, chart.has_repeats, chart.shape, chart.skipped = 0, False, NO_SHAPE, NONE
    chart.skip = chart.best_offer = np.inf
    edge = edge_at(chart, span.first_edge)
    chart.boundary, chart.start_time, chart.end_time = edge.boundary, edge.start_time, edge.end_time
    costs = chart.parameters.costs
    for number in range(span.first_edge, span.last_edge):
        edge = edge_at(chart, number)
        cost = -chart.parameters.edge_weight * edge.score
        if edge.symbol <= REPEAT:
            chart.has_repeats = True
            continue
        skip = cost if edge.symbol == EMPTY else cost + costs.skip[edge.symbol]
        if skip < chart.skip:
            chart.skip, chart.skipped = skip, edge.symbol
        if edge.symbol != EMPTY:
            chart.shape = max(chart.shape, shape_on(chart, edge))
            _offer(chart, edge.symbol, cost)
    _rank_offers(chart)


@inner
def price_repeats(chart: Chart, are_open: bool) -> None:
    """Note the repeats that lead into the vertex being reached, or forget them again."""
    for index in range(chart.arriving_count if chart.parameters.writing.is_on else 0):
        for number in range(chart.arriving[index].first_edge, chart.arriving[index].last_edge):
            edge = edge_at(chart, number)
            if edge.symbol <= REPEAT:
                cost = -chart.parameters.edge_weight * edge.score
                chart.repeats[REPEAT - edge.symbol] = cost if are_open else np.inf


@inlined
def _offer(chart: Chart, token: int, cost: float) -> None:
    costs, offers = chart.parameters.costs, chart.offers
    # Any hypothesis may skip, and nearly always one hears the best symbol or one like it. A symbol
    # that is a beam dearer than that is of no use.
    usual = min(chart.skip, cost + costs.least[token] + _NEAR, chart.best_offer + _NEAR)
    useless = usual + chart.width if chart.boundary == 0 else np.inf
    for index in range(costs.first[token], costs.first[token + 1]):
        symbol, offer = costs.matches[index].symbol, cost + costs.matches[index].cost
        if offer > useless:
            break
        if offer < offers[symbol]:
            if offers[symbol] == np.inf:
                chart.offered[chart.offered_count] = symbol
                chart.offered_count += 1
            offers[symbol], chart.offer_match[symbol] = offer, index
            if symbol != BOUNDARY_SYMBOL:
                chart.best_offer = min(chart.best_offer, offer)


@inner
def _rank_offers(chart: Chart) -> None:
    """Sort symbols into tiers, so a hypothesis near the beam's edge tries only the best."""
    tiers = chart.tiers
    for tier in range(TIERS):
        tiers[tier] = 0
    for index in range(chart.offered_count):
        symbol = chart.offered[index]
        if symbol != BOUNDARY_SYMBOL:
            tier = int(min(chart.offers[symbol] - chart.best_offer, TIERS - 1))
            tiers[tier] |= np.uint64(1) << np.uint64(min(symbol, HIGH_SYMBOL))
    for tier in range(1, TIERS):
        tiers[tier] |= tiers[tier - 1]


@inner
def handicap_of_ending(chart: Chart) -> float:
    """How much worse the waiting edges suit a word that has just ended than one that goes on.

    Most words that end are followed by a sound and no boundary. Knowing that a vertex early saves
    looking them up in the n-gram model, and leaves their places in the beam to others.
    """
    costs, least, ended = chart.parameters.costs, np.inf, np.inf
    for number in range(chart.waiting, chart.edge_count):
        edge = edge_at(chart, number)
        cost = -chart.parameters.edge_weight * edge.score
        if edge.symbol <= EMPTY:
            least, ended = min(least, cost), min(ended, cost)
        else:
            heard = cost + costs.least[edge.symbol]
            least = min(least, heard)
            ended = min(ended, cost + costs.between[edge.symbol], heard + _starting(chart, edge))
    return ended - least if least < np.inf and ended < np.inf else 0.0


@inlined
def _starting(chart: Chart, edge: Record) -> float:
    """What it costs to start a word on this edge, straight after the last."""
    parameters, shape = chart.parameters, shape_on(chart, edge)
    if edge.boundary == np.inf:
        return 0.0
    cost = float(parameters.costs.missing[BOUNDARY_SYMBOL] - min(edge.boundary, 0.0))
    if shape != NO_SHAPE:
        glued = np.inf
        for before in range(SHAPES):
            if chart.shapes >> before & 1:
                glued = min(glued, parameters.writing.glued[before * SHAPES + shape])
        cost = min(cost, parameters.lm_weight * glued)
    return cost
