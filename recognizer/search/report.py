"""Write words out for Python: the rows of a word's pieces, and then its own."""

import math

from lattice.compiled import inner
from lexicon.networks.network import NO_TARGET
from recognizer.search.chart import (
    EVIDENCE,
    PART,
    RIVAL,
    ROWS,
    USER,
    WORD,
    Chart,
    Record,
    record_at,
)


@inner
def report_word(chart: Chart, number: int, cost_before: float) -> None:
    """Add the rows of a word, all or none."""
    word, count = record_at(chart, number), chart.row_count
    alike, others = 0.0, 0.0
    last = word.cohort
    while last < chart.record_count and record_at(chart, last).cohort == word.cohort:
        other = record_at(chart, last)
        last += 1
        if other.kind != WORD or (is_unearned(other) and not is_unearned(word)):
            continue
        weight = math.exp(min(word.cost - other.cost, 50.0))
        if other.label == word.label or _is_variant(other, word):
            alike += weight
        else:
            others += weight
    _add_rows(chart, number, WORD, cost_before - word.cost)
    if chart.shortage:
        chart.row_count = count
    else:
        doubt = others / (alike + others)
        chart.rows[chart.row_count - 1].confidence = _confidence(chart, word, cost_before, doubt)


@inner
def report_rival(chart: Chart, number: int, cost_before: float) -> None:
    _add_rows(chart, number, RIVAL, cost_before - record_at(chart, number).cost)


@inner
def is_unearned(word: Record) -> bool:
    """Whether a word holds the bonus of a boosted phrase that has more words to come."""
    return bool(word.network == USER and word.target != NO_TARGET)


@inner
def _is_variant(one: Record, other: Record) -> bool:
    """The same word from another network, as far as the n-gram state can tell."""
    return bool(one.network != other.network and one.state == other.state)


@inner
def _confidence(chart: Chart, word: Record, cost_before: float, doubt: float) -> float:
    evidence = chart.evidence
    evidence[0] = 1.0
    evidence[1] = math.log(doubt + 0.001)
    evidence[2] = math.sqrt(max(word.match, 0.0) / max(word.length, 1))
    evidence[3] = word.cost - cost_before - word.match
    evidence[4] = math.log(max(word.length, 1))
    evidence[5] = max(word.behind, 0.0)
    odds = 0.0
    for index in range(EVIDENCE):
        odds += evidence[index] * chart.parameters.confidence[index]
    return 1 / (1 + math.exp(-odds))


@inner
def _add_rows(chart: Chart, number: int, kind: int, score: float) -> None:
    word, count = record_at(chart, number), 1
    piece = word.previous
    while piece != word.previous_word:
        piece = record_at(chart, piece).previous
        count += 1
    if chart.row_count + count > len(chart.rows):
        chart.shortage = ROWS
        return
    chart.row_count += count
    for index in range(count):
        record, row = record_at(chart, number), chart.rows[chart.row_count - 1 - index]
        row.kind = record.kind if index else kind
        row.route = record.route if record.kind == PART else word.route
        row.network, row.label = record.network, record.label
        row.start, row.end = record.start, record.end
        row.score, row.confidence, row.committed_at = score, 0.0, chart.now
        row.record, number = number, record.previous
