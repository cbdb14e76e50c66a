"""The chart: everything that the search knows at one moment.

*Hypotheses* are the chart's active edges: a place in a tree, an n-gram state and a cost. *Records*
are its inactive ones: the words and morphs found, each pointing to the one before. A *span* is the
bundle of input edges between two vertices, with the hypotheses that wait to cross it.

Edges, hypotheses and records lie in rings. They are numbered for ever upward, and all below a
ring's floor is free. Costs are float64, which stays exact enough for centuries of signal.
"""

from typing import Any

import numpy as np

from lattice.compiled import Struct, array, inner, integer, real, struct
from lattice.edges import EDGE
from lexicon.networks.network import Trees
from lexicon.ngram.table import Automaton
from recognizer.search.links import Rivalry
from recognizer.search.shapes import Writing

Record = Any
"""One element of a record array. In a kernel it is a reference, and its fields are attributes."""

NONE = -1
ANY_ROOT = -1
"""The node of a hypothesis that may start any word, by any route."""

INSIDE, AFTER_WORD, AFTER_BOUNDARY = 0, 1, 2
MODEL, PROFILE, USER, BOOSTED = 0, 1, 2, 3
WORD, MORPH, SYMBOL, RIVAL, PART = 0, 1, 2, 3, 4
"""A PART is a word of the model that the next is glued to, as in "well" and "," of "well,"."""

LONGEST_WORD = 250
LONGEST_WRITTEN = 10_000
"""The most characters between two spaces of written input; a longer run is cut."""
TIERS = 16
BINS = 64

# What a step may run short of. It then undoes itself, and Python doubles the array.
EDGES, SPANS, HYPOTHESES, CANDIDATES, RECORDS, ROWS = 1, 2, 3, 4, 5, 6
TURN = 7
"""Short of time: Python passes a checkpoint, and goes on."""
VERDICT = 8
"""A held word is due, and the ranking must choose."""

HYPOTHESIS = np.dtype(
    [
        ("cost", np.float64),
        ("trace", np.int64),  # its latest record
        ("began", np.float64),  # when its word began
        ("heard", np.float64),  # when it last heard a symbol
        ("node", np.int32),
        ("state", np.int32),
        ("morph", np.int32),  # the last label in its word: it keeps homophonous stems apart
        ("key", np.uint32),  # a hash of its word's symbols
        ("match", np.float32),  # what its word has paid for edges and matching
        ("unrecorded", np.int32),  # the match by which it last heard, or NONE once that is recorded
        ("history", np.uint32),  # a hash of the entries that it has passed
        ("token", np.int32),  # the last one that it took
        ("running", np.float32),  # the share of its alignments in which that token may be repeated
        ("length", np.int16),  # the symbols that its word has heard
        ("network", np.int8),  # MODEL, PROFILE, USER or BOOSTED
        ("place", np.int8),  # INSIDE, AFTER_WORD or AFTER_BOUNDARY
        ("shape", np.int8),  # of the last character that it heard
        ("glued", np.bool_),  # its latest record is a WORD that must become a PART
        ("fresh", np.bool_),  # the entries at its node are yet to be passed
        ("unended", np.bool_),  # a word could have ended here but for the beam, and may yet
        ("stuck", np.bool_),  # it cannot afford the symbol that is sure to come next
    ],
    align=True,
)

RECORD = np.dtype(
    [
        ("cost", np.float64),
        ("previous", np.int64),
        ("previous_word", np.int64),
        ("cohort", np.int64),  # the first record made at the same vertex
        ("start", np.float64),
        ("end", np.float64),
        ("label", np.int32),  # of an entry; for a SYMBOL, the number of a match
        ("key", np.uint32),
        ("state", np.int32),
        ("target", np.int32),  # of a word's entry: the root at which the next word must start
        ("match", np.float32),
        ("behind", np.float32),  # how far it trailed the best hypothesis
        ("length", np.int16),
        ("kind", np.int8),  # WORD, PART, MORPH or SYMBOL
        ("route", np.int8),
        ("network", np.int8),  # USER for BOOSTED too: the two number their labels alike
    ],
    align=True,
)

SPAN = np.dtype(
    [
        ("end", np.int64),
        ("first_edge", np.int64),
        ("last_edge", np.int64),
        ("first", np.int64),  # its hypotheses, best first
        ("last", np.int64),
        ("deficit", np.float64),  # how far its edges, and those that led to it, trail their rivals
    ],
    align=True,
)

EVIDENCE = 6
"""The number of features that a word's confidence is judged from."""

ROW = np.dtype(
    [
        ("kind", np.int8),  # a WORD or a RIVAL follows its own pieces
        ("route", np.int8),
        ("network", np.int8),
        ("label", np.int32),
        ("start", np.float64),
        ("end", np.float64),
        ("score", np.float64),
        ("confidence", np.float64),
        ("committed_at", np.float64),
        ("record", np.int64),
    ],
    align=True,
)


MATCH = np.dtype([("token", np.int32), ("symbol", np.int32), ("cost", np.float32)], align=True)


class Costs(Struct):
    """What each token costs as each symbol. `recognizer.search.costs` makes them."""

    first = array(np.int32)  # by token: where its matches start
    matches = array(MATCH)  # within a token, cheapest first
    skip = array(np.float32)  # by token
    missing = array(np.float32)  # by symbol
    least = array(np.float32)  # by token: the least that it can cost
    between = array(np.float32)  # by token: the least that it can cost between two words
    least_missing = real()  # the boundary aside


class Parameters(Struct):
    """What a search consults and never changes. Streams with equal settings share one."""

    model = struct(Trees)
    variants = struct(Trees)
    first_root = integer()  # above 0, a sentence grammar: the utterance starts at this root alone
    ngrams = struct(Automaton)
    costs = struct(Costs)
    writing = struct(Writing)
    edge_weight = real()
    lm_weight = real()
    word_cost = real()
    built_cost = real()  # charged once, at a built word's first morph
    prior_cost = real()  # -ln of the blend, the share of an entry's own prior in its probability
    context_cost = real()  # -ln of the n-gram model's share
    omits_symbols = integer()  # whether spelled words go without records of what they heard
    routes = integer()  # a bit for each route that is on
    beam = real()
    word_beam = real()  # among hypotheses between words, which all have the same roots to try
    max_active = integer()
    max_delay = real()
    start_lag = real()  # a word starts this long before its first symbol, if the last is over
    confidence = array(np.float64)  # a weight for each piece of evidence


class Chart(Struct):
    parameters = struct(Parameters)
    user = struct(Trees)
    boosted = struct(Trees)
    blocked = array(np.int64)  # sorted keys
    latency = real()  # the most signal that may pass before the next edge comes
    shortage = integer()
    effort = integer()  # candidates and spans handled since Python last had control

    # The input.
    cursor = integer()  # in the chunk being read
    mark = integer()
    furthest = integer()  # the highest vertex that an edge leads to; NONE before the first
    edges = array(EDGE)
    edge_floor = integer()
    waiting = integer()  # edges from here on belong to no span yet
    edge_count = integer()
    spans = array(SPAN)  # a heap, by end vertex
    span_count = integer()
    arriving = array(SPAN)  # the spans into the vertex being reached
    arriving_count = integer()

    # The span being crossed.
    offers = array(np.float64)  # by symbol: the cost of hearing it here
    offered = array(np.int32)
    offered_count = integer()
    tiers = array(np.uint64)  # tier n: the symbols that cost at most n + 1 more than the best
    offer_match = array(np.int32)  # by symbol: the match that makes the offer
    repeats = array(np.float64)  # by token: the cost of repeating it into the vertex being reached
    has_repeats = integer()
    shape = integer()  # of the span's tokens
    skipped = integer()  # the token that `skip` passes over, or NONE
    best_offer = real()
    skip = real()
    boundary = real()
    start_time = real()
    end_time = real()

    # The vertex being reached.
    candidates = array(HYPOTHESIS)
    candidate_count = integer()
    boosted_count = integer()  # those of them that are within a boosted phrase
    spare = array(HYPOTHESIS)  # room for altered copies
    buckets = array(np.int64)  # a candidate's index plus `generation`; lower values are stale
    generation = integer()
    reopen = integer()  # the first candidate that may be fresh
    best = real()
    width = real()  # the beam, narrowed to what the histogram has lately let through
    in_piece = integer()  # whether it lies within a word piece that has rivals
    deficit = real()  # how far that piece trails them, and so how much narrower its beam is
    leading_cost = real()  # of the best hypothesis at the last vertex with no deficit
    limit = real()
    word_limit = real()
    next_symbol = integer()  # the one that is sure to come next, or NONE
    handicap = real()  # what the next edges will cost a word that ends here
    shapes = integer()  # a bit for each shape that a candidate has last heard
    bins = array(np.int64)

    # The vertices reached.
    vertex = integer()
    first = integer()  # the hypotheses at that vertex
    last = integer()
    hypotheses = array(HYPOTHESIS)
    hypothesis_floor = integer()
    hypothesis_count = integer()
    records = array(RECORD)
    record_floor = integer()
    cohort = integer()
    record_count = integer()
    archived = integer()  # records from here on are kept until Python has copied them

    # The output.
    unsettled = integer()
    now = real()
    horizon = real()  # the time by which the chart is sure to be asked again
    committed = integer()  # the record of the last committed word
    committed_cost = real()
    committed_end = real()
    rows = array(ROW)
    row_count = integer()
    rivalry = struct(Rivalry)
    evidence = array(np.float64)  # for the word last given out


@inner
def edge_at(chart: Chart, number: int) -> Record:
    return chart.edges[number & (len(chart.edges) - 1)]


@inner
def hypothesis_at(chart: Chart, number: int) -> Record:
    return chart.hypotheses[number & (len(chart.hypotheses) - 1)]


@inner
def record_at(chart: Chart, number: int) -> Record:
    return chart.records[number & (len(chart.records) - 1)]


@inner
def trees_of(chart: Chart, network: int) -> Trees:
    if network == MODEL:
        return chart.parameters.model
    if network == PROFILE:
        return chart.parameters.variants
    return chart.user if network == USER else chart.boosted


@inner
def last_word(chart: Chart, trace: int) -> int:
    """The latest word at or before a record."""
    if trace == chart.committed or record_at(chart, trace).kind == WORD:
        return trace
    return int(record_at(chart, trace).previous_word)


@inner
def next_key(key: int, symbol: int) -> int:
    """The hash of a word's symbols, taken one symbol further."""
    return (key * 0x01000193 + symbol + 1) & 0xFFFFFFFF
