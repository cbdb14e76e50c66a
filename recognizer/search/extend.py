"""Carry hypotheses across a span: each hears one of its symbols, or skips it."""

import numpy as np

from lattice.compiled import count_bits, inlined, inner, prefetch
from lexicon.networks.network import (
    BOUNDARY_SYMBOL,
    HIGH_SYMBOL,
    NO_WORD,
    SPELLED,
    Trees,
)
from lexicon.ngram.table import advance
from recognizer.search.alignments import take_none, take_token
from recognizer.search.beam import AFTER_MISSING, propose, within_beam
from recognizer.search.chart import (
    AFTER_BOUNDARY,
    AFTER_WORD,
    ANY_ROOT,
    BOOSTED,
    INSIDE,
    LONGEST_WORD,
    LONGEST_WRITTEN,
    MODEL,
    NONE,
    PROFILE,
    TIERS,
    USER,
    Chart,
    Record,
    hypothesis_at,
    next_key,
    trees_of,
)
from recognizer.search.gluing import next_shape, open_word
from recognizer.search.shapes import NO_SHAPE, SHAPES
from recognizer.search.slot import price
from recognizer.search.sums import added

_ONE = np.uint64(1)
_SENTENCE_PAUSE = 0.15
"""After a pause of so many seconds, a sentence may have ended."""
_BROKEN_AFTER, _BROKEN_COST = 0.35, 3.0
"""A word that is unfinished after a pause of so many seconds pays this at each sign of it."""
_NEXT_ARC = 2.0
"""What the first arc of a spelled word is expected to cost."""


@inner
def blended(chart: Chart, revision: float) -> float:
    """What is left of the n-gram model's revision once the entry's own prior is mixed in."""
    parameters = chart.parameters
    if parameters.prior_cost == np.inf or not revision:
        return revision
    return added(revision + parameters.context_cost, parameters.prior_cost)[0]


@inner
def cross(chart: Chart, span: Record) -> None:
    price(chart, span)
    for number in range(span.first, span.last):
        hypothesis = hypothesis_at(chart, number)
        if hypothesis.place == INSIDE:
            _continue_word(chart, hypothesis)
        else:
            _start_word(chart, hypothesis)


@inlined
def _continue_word(chart: Chart, source: Record) -> None:
    against, writing = max(0.0, chart.boundary), chart.parameters.writing
    longest = LONGEST_WRITTEN if writing.is_on else LONGEST_WORD
    if source.length < longest and (chart.shape != NO_SHAPE or not writing.is_on):
        cost = source.cost + against
        if chart.shape != NO_SHAPE:
            shaped = writing.within[source.shape * SHAPES + chart.shape]
            if source.network == MODEL and source.node >= chart.parameters.model.spelled_root:
                shaped += writing.spelled[chart.shape]
            cost += chart.parameters.lm_weight * shaped
        _follow(chart, source, source.network, source.node, cost, against)
    if _in_pause(chart, source, _BROKEN_AFTER):
        against += _BROKEN_COST
    _stay(chart, source, INSIDE, against)


@inner
def _in_pause(chart: Chart, source: Record, seconds: float) -> bool:
    """An empty edge that takes no time is a front end's way to say that it hears silence."""
    is_silence = chart.offered_count == 0 and chart.start_time == chart.end_time
    return bool(is_silence and chart.end_time - source.heard > seconds)


@inner
def _end_sentence(chart: Chart, source: Record) -> None:
    ngrams = chart.parameters.ngrams
    if source.node == ANY_ROOT and ngrams.last_word != NO_WORD and source.state != ngrams.start:
        ending, _ = advance(ngrams, source.state, ngrams.last_word)
        cost = source.cost + chart.skip + chart.parameters.lm_weight * ending
        if within_beam(chart, cost):
            where = (MODEL, ANY_ROOT, int(source.place))
            propose(chart, source, cost, where, ngrams.start, source.morph)


@inlined
def _start_word(chart: Chart, source: Record) -> None:
    if chart.shape != NO_SHAPE:
        chart.spare[1] = source
        cost = source.cost + open_word(chart, chart.spare[1])
        unknown = chart.parameters.writing.unknown[source.shape * SHAPES + chart.shape]
        _enter_trees(chart, chart.spare[1], cost, 0.0, unknown)
    elif not chart.parameters.writing.is_on:
        match = max(0.0, -chart.boundary)
        if source.place == AFTER_WORD and chart.boundary < np.inf:
            match += chart.parameters.costs.missing[BOUNDARY_SYMBOL]
        _enter_trees(chart, source, source.cost + match, match, 0.0)
    if _in_pause(chart, source, _SENTENCE_PAUSE) and not chart.parameters.writing.has_stops:
        _end_sentence(chart, source)
    _stay(chart, source, source.place, 0.0)
    _hear_boundary(chart, source)


@inner
def _enter_trees(chart: Chart, source: Record, cost: float, match: float, unknown: float) -> None:
    """`unknown` is what a spelled word would pay beyond the model's price."""
    parameters, weight = chart.parameters, chart.parameters.lm_weight
    if source.node != ANY_ROOT:
        _follow(chart, source, source.network, source.node, cost, match)
    elif within_beam(chart, cost + chart.best_offer):
        for network in (MODEL, PROFILE, USER, BOOSTED):
            trees = trees_of(chart, network)
            if len(trees.arcs):
                _follow(chart, source, network, 0, cost + weight * trees.root_cost, match)
        model = parameters.model
        if parameters.routes >> SPELLED & 1 and model.spelled_root < len(model.nodes) - 1:
            _start_spelling(chart, source, cost + weight * (model.spelled_cost + unknown), match)


@inner
def _start_spelling(chart: Chart, source: Record, cost: float, match: float) -> None:
    parameters = chart.parameters
    if parameters.costs.least_missing == np.inf:
        # In exact text this route is always alive. It forgets its context now, not at the word's
        # end, so that its hypotheses merge whatever words came before them.
        if not within_beam(chart, cost + _NEXT_ARC):
            return
        chart.spare[0] = source
        source = chart.spare[0]
        backoff, source.state = advance(parameters.ngrams, source.state, NO_WORD)
        cost += parameters.lm_weight * blended(chart, backoff)
    _follow(chart, source, MODEL, parameters.model.spelled_root, cost, match)


@inlined
def _where(source: Record, place: int) -> tuple[int, int, int]:
    return int(source.network), int(source.node), place


@inlined
def _stay(chart: Chart, source: Record, place: int, against: float) -> None:
    """Cross the span and hear nothing."""
    if chart.parameters.writing.is_on:
        if chart.has_repeats or chart.skip < np.inf:
            take_none(chart, source, _where(source, place), against)
    else:
        _pass_by(chart, source, place, chart.skip + against)


@inlined
def _hear_boundary(chart: Chart, source: Record) -> None:
    offer = chart.offers[BOUNDARY_SYMBOL]
    if not chart.parameters.writing.is_on:
        _pass_by(chart, source, AFTER_BOUNDARY, offer)
    elif offer < np.inf:
        where, match = _where(source, AFTER_BOUNDARY), chart.offer_match[BOUNDARY_SYMBOL]
        index = take_token(chart, source, source.cost + offer, where, source.key, match)
        if index != NONE:
            chart.candidates[index].match += offer
            chart.candidates[index].fresh = False


@inlined
def _pass_by(chart: Chart, source: Record, place: int, match: float) -> None:
    if within_beam(chart, source.cost + match):
        where = _where(source, place)
        index = propose(chart, source, source.cost + match, where, source.state, source.morph)
        if index != NONE:
            chart.candidates[index].match += match
            chart.candidates[index].fresh = source.unended


@inner
def _follow(
    chart: Chart, source: Record, network: int, node: int, cost: float, match: float
) -> None:
    """Hear a symbol at `node`, or one step below it with the symbol between them missing."""
    if not within_beam(chart, cost + chart.best_offer):
        return
    trees, costs = trees_of(chart, network), chart.parameters.costs
    _hear(chart, source, network, node, cost, match, source.key)
    if node >= trees.spelled_root:
        return
    if not within_beam(chart, cost + costs.least_missing + chart.best_offer + AFTER_MISSING):
        return
    for index in range(trees.nodes[node].first_arc, trees.nodes[node + 1].first_arc):
        arc = trees.arcs[index]
        missing = costs.missing[arc.symbol]
        below = cost + missing + chart.parameters.lm_weight * arc.cost
        if within_beam(chart, below + chart.best_offer + AFTER_MISSING):
            key = next_key(source.key, arc.symbol)
            _hear(chart, source, network, arc.target, below, match + missing, key)


@inlined
def _hear(
    chart: Chart, source: Record, network: int, node: int, cost: float, match: float, key: int
) -> None:
    trees = trees_of(chart, network)
    branches = trees.nodes[node].symbols
    wanted = branches & chart.tiers[int(min(chart.limit - cost - chart.best_offer, TIERS - 1))]
    high = 0
    while wanted:
        lower = (wanted - _ONE) & ~wanted
        index = trees.nodes[node].first_arc + count_bits(branches & lower)
        if count_bits(lower) < HIGH_SYMBOL or high == chart.offered_count - 1:
            wanted &= wanted - _ONE
        if count_bits(lower) == HIGH_SYMBOL:
            # Rare symbols share this bit, so each one on offer is looked up in turn.
            index = _find_arc(trees, index, trees.nodes[node + 1].first_arc, chart.offered[high])
            high += 1
            if index == NONE:
                continue
        arc = trees.arcs[index]
        offer = chart.offers[arc.symbol]
        total = cost + offer + chart.parameters.lm_weight * arc.cost
        if within_beam(chart, total):
            where = (network, int(arc.target), INSIDE)
            longer, heard_by = next_key(key, arc.symbol), chart.offer_match[arc.symbol]
            if chart.shape == NO_SHAPE:
                index = propose(chart, source, total, where, source.state, source.morph)
            else:
                index = take_token(chart, source, total, where, longer, heard_by)
            if index != NONE:
                prefetch(trees.nodes, arc.target)
                new = chart.candidates[index]
                if new.length == 0:
                    early = chart.start_time - chart.parameters.start_lag
                    new.began = max(early, min(source.heard, chart.start_time))
                new.heard, new.key, new.unrecorded = chart.end_time, longer, heard_by
                new.shape = next_shape(source.shape, chart.shape)
                new.length += 1
                new.match += match + offer


@inner
def _find_arc(trees: Trees, first: int, last: int, symbol: int) -> int:
    while first < last:
        middle = (first + last) >> 1
        if trees.arcs[middle].symbol == symbol:
            return middle
        if trees.arcs[middle].symbol < symbol:
            first = middle + 1
        else:
            last = middle
    return NONE
