"""The candidates for one vertex: merged as they are proposed, then pruned to a beam.

Two candidates with the same future are one, and the cheaper survives. Pruning keeps those within
`beam` of the best, and of them at most `max_active`, by a histogram of their costs. Those within a
boosted phrase are held to the others' beam, and have `max_active` places of their own.
"""

import numpy as np

from lattice.compiled import inlined, inner
from recognizer.search.chart import (
    ANY_ROOT,
    BINS,
    BOOSTED,
    CANDIDATES,
    HYPOTHESES,
    INSIDE,
    NONE,
    Chart,
    Record,
)

_SCATTER, _PRIME = np.uint64(0x2545F4914F6CDD1D), 7919

# In nats. Each was tightened on the development sets of speech for as long as no errors came.
_LEEWAY = 1.2
"""How much wider the beam opens than the histogram last let it be."""
AFTER_MISSING, MISSING_LAST = 3.0, 1.0
"""A symbol is missed only this far inside the beam: within a word, and at a morph's end."""


@inner
def begin(chart: Chart) -> None:
    chart.generation += len(chart.candidates)
    chart.candidate_count = chart.boosted_count = chart.reopen = 0
    chart.best = chart.limit = chart.word_limit = np.inf
    chart.cohort, chart.handicap, chart.next_symbol = chart.record_count, 0.0, NONE


@inlined
def propose(
    chart: Chart, source: Record, cost: float, where: tuple[int, int, int], state: int, morph: int
) -> int:
    """Add a copy of `source` at (network, node, place). Returns its index, or NONE if it loses."""
    index = seat(chart, where, state, morph, NONE) if cost < np.inf else NONE
    if index == NONE or chart.candidates[index].cost <= cost:
        return NONE
    occupy(chart, index, source, where, state, morph)
    set_cost(chart, index, cost)
    return index


@inlined
def seat(chart: Chart, where: tuple[int, int, int], state: int, morph: int, spelling: int) -> int:
    """The index of the candidate with this future, and with this key unless that is NONE.

    A new one has an infinite cost.
    """
    network, node, place = where
    buckets, candidates = chart.buckets, chart.candidates
    # Any mixture of them will do, since they are compared below.
    key = np.uint64((node << 4 | place << 2 | network) + (state << 28) + morph * _PRIME + spelling)
    bucket = int(np.int64((key * _SCATTER) >> np.uint64(36))) & (len(buckets) - 1)
    while buckets[bucket] >= chart.generation:
        index: int = buckets[bucket] - chart.generation
        held = candidates[index]
        same_node = held.node == node and held.network == network and held.place == place
        same_past = held.morph == morph and (spelling == NONE or held.key == spelling)
        if same_node and held.state == state and same_past:
            return index
        bucket = (bucket + 1) & (len(buckets) - 1)
    index = chart.candidate_count
    if index == len(candidates):
        chart.shortage = CANDIDATES
        return NONE
    buckets[bucket] = chart.generation + index
    chart.candidate_count += 1
    chart.boosted_count += network == BOOSTED
    candidates[index].cost = np.inf
    return index


@inlined
def occupy(
    chart: Chart, index: int, source: Record, where: tuple[int, int, int], state: int, morph: int
) -> None:
    chart.candidates[index] = source
    new = chart.candidates[index]
    new.network, new.node, new.place = where
    new.state, new.morph = state, morph
    new.unended, new.stuck = False, False


@inlined
def set_cost(chart: Chart, index: int, cost: float) -> None:
    """Lower a candidate's cost. Its entries must then be passed again."""
    candidate = chart.candidates[index]
    candidate.cost, candidate.fresh = cost, True
    chart.reopen = min(chart.reopen, index)
    if candidate.node == ANY_ROOT:
        chart.word_limit = min(chart.word_limit, cost + chart.parameters.word_beam)
    if cost < chart.best and candidate.network != BOOSTED:
        chart.best, chart.limit = cost, min(chart.limit, cost + chart.width)


@inner
def within_beam(chart: Chart, cost: float) -> bool:
    """Strict, so that an infinite cost is outside even an infinite beam."""
    return cost < chart.limit


@inner
def may_end_word(chart: Chart, cost: float) -> bool:
    return cost + chart.handicap < chart.limit and cost < chart.word_limit


@inner
def widen_if_lost(chart: Chart) -> None:
    """If the best candidate got here by skipping a clear sound, it may be in a dead end.

    It must be able to end its word at any price, or it would skip all that follows.
    """
    if chart.parameters.writing.is_on and chart.parameters.costs.least_missing == np.inf:
        return  # it can have passed over blanks and repeats only
    for index in range(chart.candidate_count):
        candidate = chart.candidates[index]
        if candidate.cost == chart.best and candidate.heard < chart.end_time:
            if candidate.place == INSIDE and chart.skip < np.inf:
                chart.limit += max(chart.skip, 0.0)
            return


@inner
def is_lost(chart: Chart) -> bool:
    """Whether the beam has been widened for a dead end, here or by a rescue."""
    return bool(chart.width == np.inf or chart.limit > chart.best + chart.width)


@inner
def _histogram_cut(chart: Chart, best: float, width: float, boosted: bool) -> float:
    """The cost below which at most `max_active` candidates of one kind lie, to the nearest bin."""
    candidates, bins = chart.candidates, chart.bins
    spread = min(width, 2.0 * BINS)
    for index in range(BINS):
        bins[index] = 0
    for index in range(chart.candidate_count):
        candidate = candidates[index]
        if candidate.cost < best + spread and (candidate.network == BOOSTED) == boosted:
            bins[min(int((candidate.cost - best) * (BINS / spread)), BINS - 1)] += 1
    count = 0
    for index in range(BINS):
        count += bins[index]
        if count > chart.parameters.max_active:
            return best + max(index, 1) * (spread / BINS)
    return chart.limit


@inner
def keep_best(chart: Chart) -> tuple[int, int]:
    """Move the survivors into the ring of hypotheses, the best one first. Returns their range."""
    first = chart.hypothesis_count
    room = min(chart.candidate_count, chart.parameters.max_active + chart.boosted_count)
    if first + room + 1 - chart.hypothesis_floor > len(chart.hypotheses):
        chart.shortage = HYPOTHESES
    if not chart.shortage and chart.best < np.inf:
        _keep_plain(chart)
    if not chart.shortage and chart.boosted_count:
        _keep_boosted(chart)
    return first, chart.hypothesis_count


@inlined
def _keep_plain(chart: Chart) -> None:
    ring, first = chart.hypotheses, chart.hypothesis_count
    count, most = chart.candidate_count - chart.boosted_count, chart.parameters.max_active
    cut = chart.limit if count <= most else _histogram_cut(chart, chart.best, chart.width, False)
    last, has_best = first + 1, False
    for index in range(chart.candidate_count):
        candidate = chart.candidates[index]
        if candidate.network == BOOSTED:
            continue
        if candidate.cost == chart.best and not has_best:
            ring[first & (len(ring) - 1)], has_best = candidate, True
        elif candidate.cost < cut and not candidate.stuck and last < first + most:
            if candidate.node == ANY_ROOT and candidate.cost >= chart.word_limit:
                continue
            ring[last & (len(ring) - 1)] = candidate
            last += 1
    chart.width = min(chart.parameters.beam, cut - chart.best + _LEEWAY)
    chart.hypothesis_count = last


@inner
def _keep_boosted(chart: Chart) -> None:
    ring, most = chart.hypotheses, chart.parameters.max_active
    cut, best, end = chart.limit, np.inf, chart.hypothesis_count + most
    if chart.boosted_count > most:
        for index in range(chart.candidate_count):
            if chart.candidates[index].network == BOOSTED:
                best = min(best, chart.candidates[index].cost)
        if best < cut:
            cut = _histogram_cut(chart, best, cut - best, True)
    for index in range(chart.candidate_count):
        candidate = chart.candidates[index]
        if candidate.network == BOOSTED and candidate.cost < cut and chart.hypothesis_count < end:
            ring[chart.hypothesis_count & (len(ring) - 1)] = candidate
            chart.hypothesis_count += 1
