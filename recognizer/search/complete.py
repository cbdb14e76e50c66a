"""Pass the entries that candidates have reached: a morph ends and another starts, or a word ends.

This is where the n-gram model is asked, and where records are written. Every word that ends within
the beam is recorded, the losers too: they are the word lattice.
"""

from lattice.compiled import inlined, inner, prefetch
from lexicon.networks.network import BUILT, NO_LABEL, NO_TARGET, NO_WORD, SILENT_WORD, STORED
from lexicon.ngram.table import advance, expect
from recognizer.search.beam import MISSING_LAST, is_lost, may_end_word, propose, within_beam
from recognizer.search.chart import (
    AFTER_BOUNDARY,
    AFTER_WORD,
    ANY_ROOT,
    BOOSTED,
    INSIDE,
    MODEL,
    MORPH,
    NONE,
    PART,
    RECORDS,
    SYMBOL,
    USER,
    WORD,
    Chart,
    Record,
    last_word,
    next_key,
    record_at,
    trees_of,
)
from recognizer.search.extend import blended
from recognizer.search.foresight import leads_nowhere

_CONTEXT_GAIN = 2.5
"""A word this far outside the beam is still looked up, since its context may make it likely."""


@inner
def label_key(network: int, label: int) -> int:
    """What blocks a stored word. Other words are blocked by the hash of their symbols."""
    return ((network + 1) << 32) + label


@inner
def write_down(chart: Chart) -> None:
    """Record what each candidate has just heard, where the tokens are part of the answer."""
    chart.shapes = 0
    for index in range(chart.candidate_count if chart.parameters.writing.is_on else 0):
        candidate = chart.candidates[index]
        if not within_beam(chart, candidate.cost):
            continue
        if candidate.place == INSIDE:
            chart.shapes |= 1 << candidate.shape
        if candidate.glued:
            word, candidate.glued = record_at(chart, candidate.trace), False
            candidate.trace = _record(chart, candidate, PART, word.label, word.cost)
            if not chart.shortage:
                chart.records[candidate.trace & (len(chart.records) - 1)] = word
                part = record_at(chart, candidate.trace)
                part.kind, part.cohort = PART, chart.cohort
        _record_symbol(chart, candidate)


@inlined
def _record_symbol(chart: Chart, source: Record) -> None:
    if source.unrecorded != NONE:
        source.trace = _record(chart, source, SYMBOL, source.unrecorded, source.cost)
        source.unrecorded = NONE


@inner
def complete(chart: Chart) -> None:
    _fetch_ngrams(chart)
    chart.reopen = 0
    while chart.reopen < chart.candidate_count:
        candidate = chart.candidates[chart.reopen]
        chart.reopen += 1
        if candidate.fresh and within_beam(chart, candidate.cost):
            candidate.fresh = False
            _pass_entries(chart, candidate)


@inner
def fetch_nodes(chart: Chart) -> None:
    """The search waits for memory more than it computes, so ask for all of it at once.

    A candidate that turns out to have no entry within reach needs no completing.
    """
    may_miss = chart.parameters.costs.least_missing
    for index in range(chart.candidate_count):
        candidate = chart.candidates[index]
        if candidate.fresh and candidate.place == INSIDE and within_beam(chart, candidate.cost):
            trees = trees_of(chart, candidate.network)
            node = trees.nodes[candidate.node]
            prefetch(trees.arcs, node.first_arc)
            if node.first_entry < trees.nodes[candidate.node + 1].first_entry:
                prefetch(trees.entries, node.first_entry)
            elif not within_beam(chart, candidate.cost + may_miss):
                candidate.fresh = False


@inner
def _fetch_ngrams(chart: Chart) -> None:
    for index in range(chart.candidate_count):
        candidate = chart.candidates[index]
        if (
            candidate.fresh
            and candidate.place == INSIDE
            and within_beam(chart, candidate.cost + chart.handicap)
        ):
            trees = trees_of(chart, candidate.network)
            first = trees.nodes[candidate.node].first_entry
            for entry in range(first, min(first + 2, trees.nodes[candidate.node + 1].first_entry)):
                if trees.entries[entry].word >= 0:
                    expect(chart.parameters.ngrams, candidate.state, trees.entries[entry].word)


@inlined
def _pass_entries(chart: Chart, source: Record) -> None:
    trees, parameters = trees_of(chart, source.network), chart.parameters
    if source.node == ANY_ROOT:
        _pass_node(chart, source, 0, parameters.lm_weight * trees.root_cost, 0.0, source.key)
        return
    if source.node >= trees.spelled_root and not parameters.omits_symbols:
        _record_symbol(chart, source)
    count = chart.record_count
    _pass_node(chart, source, source.node, 0.0, 0.0, source.key)
    has_entries = trees.nodes[source.node].first_entry < trees.nodes[source.node + 1].first_entry
    source.unended = has_entries and not _has_ended(chart, count)
    if source.place != INSIDE or source.node >= trees.spelled_root:
        return
    cost = source.cost + chart.handicap + MISSING_LAST
    if within_beam(chart, cost + parameters.costs.least_missing):
        for index in range(
            trees.nodes[source.node].first_arc, trees.nodes[source.node + 1].first_arc
        ):
            arc = trees.arcs[index]
            missing, further = parameters.costs.missing[arc.symbol], parameters.lm_weight * arc.cost
            if arc.to_entry and within_beam(chart, cost + missing + further):
                key = next_key(source.key, arc.symbol)
                _pass_node(chart, source, arc.target, further, missing, key)


@inner
def _has_ended(chart: Chart, since: int) -> bool:
    for number in range(since, chart.record_count):  # noqa: SIM110 (numba has no generators here)
        if record_at(chart, number).kind == WORD:
            return True
    return False


@inlined
def _pass_node(
    chart: Chart, source: Record, node: int, further: float, missing: float, key: int
) -> None:
    trees, parameters = trees_of(chart, source.network), chart.parameters
    for index in range(trees.nodes[node].first_entry, trees.nodes[node + 1].first_entry):
        entry = trees.entries[index]
        cost = source.cost + further + missing + parameters.lm_weight * entry.cost
        if not within_beam(chart, cost - _CONTEXT_GAIN + min(parameters.built_cost, 0.0)):
            break
        if not parameters.routes >> entry.route & 1:
            continue
        if not entry.ends_word:
            _end_morph(chart, source, entry, cost, missing, key)
        elif source.place == INSIDE and not _is_blocked(chart, source, entry, key):
            _end_word(chart, source, entry, cost, missing)
        elif source.place == INSIDE and source.network != BOOSTED and is_lost(chart):
            _leave_out(chart, source, cost + chart.parameters.beam / 2)


@inlined
def _end_morph(
    chart: Chart, source: Record, entry: Record, cost: float, missing: float, key: int
) -> None:
    if source.morph == NO_LABEL and entry.label != NO_LABEL:
        cost += chart.parameters.built_cost
    if not within_beam(chart, cost) or leads_nowhere(
        chart, trees_of(chart, source.network), entry.target
    ):
        return
    morph = source.morph if entry.label == NO_LABEL else entry.label
    where = (int(source.network), int(entry.target), int(source.place))
    index = propose(chart, source, cost, where, source.state, morph)
    if index != NONE:
        new = chart.candidates[index]
        new.match += missing
        new.key, new.history = key, next_key(new.history, entry.label + entry.target)
        if entry.label != NO_LABEL:
            new.trace = _record(chart, new, MORPH, entry.label, cost)


@inlined
def _end_word(chart: Chart, source: Record, entry: Record, cost: float, missing: float) -> None:
    gain = 0.0 if entry.word == NO_WORD else _CONTEXT_GAIN
    if not may_end_word(chart, cost + chart.parameters.word_cost - gain):
        return
    revision, state = _revise(chart, source.state, entry)
    cost += chart.parameters.lm_weight * revision + chart.parameters.word_cost
    if not may_end_word(chart, cost):
        return
    prefetch(chart.parameters.ngrams.states, state)
    number = _record(chart, source, WORD, entry.label, cost)
    if chart.shortage:
        return
    record = record_at(chart, number)
    record.state, record.route = state, entry.route if source.morph == NO_LABEL else BUILT
    record.match += missing
    record.target, record.key = entry.target, source.key
    where = (MODEL, ANY_ROOT, AFTER_WORD)
    if entry.target != NO_TARGET:
        where = (int(source.network), int(entry.target), AFTER_WORD)
    _begin_afresh(chart, propose(chart, source, cost, where, state, NO_LABEL), number, entry.label)


@inner
def _leave_out(chart: Chart, source: Record, cost: float) -> None:
    """Go on without a blocked word that has driven all its rivals out of the beam."""
    if within_beam(chart, cost):
        index = propose(
            chart, source, cost, (MODEL, ANY_ROOT, AFTER_BOUNDARY), source.state, NO_LABEL
        )
        _begin_afresh(chart, index, last_word(chart, source.trace), NO_LABEL)


@inlined
def _begin_afresh(chart: Chart, index: int, trace: int, label: int) -> None:
    if index != NONE:
        new = chart.candidates[index]
        new.history = next_key(next_key(new.history, label), new.key)
        new.trace, new.match, new.length, new.key, new.began = trace, 0.0, 0, 0, new.heard


@inlined
def _revise(chart: Chart, state: int, entry: Record) -> tuple[float, int]:
    """What context adds to the cost that an entry has paid already, and the next state."""
    if entry.word == SILENT_WORD:
        return 0.0, state
    ngrams = chart.parameters.ngrams
    revision, state = advance(ngrams, state, entry.word)
    if entry.word != NO_WORD:
        revision -= entry.prior
        if entry.word == ngrams.last_word:
            state = ngrams.start
    return blended(chart, revision), state


@inner
def _is_blocked(chart: Chart, source: Record, entry: Record, key: int) -> bool:
    if entry.route != STORED or source.morph != NO_LABEL:
        return _is_listed(chart, key)
    by_label = _is_listed(chart, label_key(source.network, entry.label))
    return by_label or bool(chart.parameters.writing.is_on and _is_listed(chart, key))


@inner
def _is_listed(chart: Chart, key: int) -> bool:
    low, high = 0, len(chart.blocked)
    while low < high:
        middle = (low + high) >> 1
        if chart.blocked[middle] == key:
            return True
        low, high = (middle + 1, high) if chart.blocked[middle] < key else (low, middle)
    return False


@inlined
def _record(chart: Chart, source: Record, kind: int, label: int, cost: float) -> int:
    number = chart.record_count
    if number - chart.record_floor == len(chart.records):
        chart.shortage = RECORDS
        return int(source.trace)
    chart.record_count += 1
    record = record_at(chart, number)
    record.kind, record.label, record.cost = kind, label, cost
    record.network = min(source.network, USER)
    record.previous, record.previous_word = source.trace, last_word(chart, source.trace)
    record.cohort, record.start, record.end = chart.cohort, source.began, source.heard
    record.match, record.length, record.behind = source.match, source.length, cost - chart.best
    return number
