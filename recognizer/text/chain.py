"""Characters become a chain of edges, whose times are their offsets.

Case and given spaces do not reach the search as symbols. They become each edge's `boundary`: the
log odds that a word starts there. A space that may be false is an empty edge before such odds.
In spaced text a by-pass takes an unknown word in one step. With typos, one hears two letters the
other way round.
"""

import numpy as np

from lattice.compiled import Array, Struct, array, inner, integer, kernel, real, struct
from lattice.edges import EDGE, EMPTY
from lexicon.networks.network import BOUNDARY_SYMBOL
from recognizer.search.chart import Record
from recognizer.text.characters import (
    ATTACHED,
    CHARACTER,
    DIGIT,
    FOREIGN,
    LOWER,
    MOST_TOKENS,
    NEWLINE,
    PROTECTED,
    SPACE,
    UPPER,
    WITHIN,
)
from recognizer.text.window import (
    BOUND,
    PRICED,
    PUT,
    Window,
    cell_at,
    is_among,
    is_blank,
    kind_at,
    one_of,
)

STRIDE = 8
"""Vertices for each character, which leaves room for those of a ligature or a by-pass."""
MOST_EDGES = MOST_TOKENS + 5
"""The most edges that one character gives."""

_NEVER = -25.0  # finite, since a word that reaches the longest length has to end somewhere
_NAME_LENGTH, _SPACED_LENGTH = 10, 14
_NUMERALS = one_of("IVX")
_FAR_BACK = -(1 << 40)


class Evidence(Struct):
    """The log odds of a boundary, where the bar stands."""

    camel = real()  # parse|Http
    after_acronym = real()  # HTTP|Response
    in_acronym = real()  # HT|TP
    in_numeral = real()  # XI|I
    after_capital = real()  # R|esponse
    in_name = real()  # Suk|hothai, some letters after a capital that does not start the line
    in_spaced_text = real()  # some letters after a given space


EVIDENCE = Evidence(
    camel=10.0,
    after_acronym=0.5,
    in_acronym=-1.5,
    in_numeral=-12.0,
    after_capital=-4.0,
    in_name=-1.5,
    in_spaced_text=-1.5,
)


class Chain(Struct):
    """Where one text has got to. Positions count characters from its start."""

    window = struct(Window)
    evidence = struct(Evidence)
    table = array(CHARACTER)
    edges = array(EDGE)  # room for those that are made at one time
    any_mark = integer()
    line_end = integer()
    swap_cost = real()  # of two letters the wrong way round
    position = integer()
    previous = integer()  # the kind of the last character that stands by itself
    code = integer()  # that character
    capitals = integer()  # how many in a row end there
    numerals = integer()  # how many of those may be Roman numerals
    line_start = integer()
    last_capital = integer()
    last_space = integer()


@inner
def start_chain(chain: Chain, position: int) -> None:
    chain.position = chain.line_start = position
    chain.previous = NEWLINE
    chain.code = chain.capitals = chain.numerals = 0
    chain.last_capital = chain.last_space = _FAR_BACK


@kernel
def extend_chain(chain: Chain, end: int, final: bool) -> int:
    """Write the edges of the characters before `end`, and count them.

    What a character is evidence of depends on the next, so the last one waits unless it is blank
    or `final`. A final line ends as any other does.
    """
    window, edges, made = chain.window, chain.edges, 0
    if not final and not is_blank(window, end - 1):
        end -= 1
    for at in range(chain.position, end):
        cell = cell_at(window, at)
        if cell.kind == FOREIGN and chain.previous == FOREIGN:
            cell.kind = WITHIN
        kind, following = cell.kind, kind_at(window, at + 1)
        boundary = _ruled(cell, _boundary(chain, cell, following))
        if cell.opens:
            made = _by_pass(chain, cell, boundary, edges, made)
        first = made
        made = _hear(chain, cell, boundary, edges, made)
        # With typos always, since the beam's width must not hang on where a chunk ends.
        if kind == NEWLINE and (at == end - 1 or chain.swap_cost < np.inf):
            made = _settle_line(chain, edges, made)
        if chain.swap_cost < np.inf and kind <= UPPER and following == LOWER and made == first + 1:
            made = _swap(chain, cell_at(window, at + 1).code, edges, made)
        _remember(chain, cell.code, kind)
    if final and chain.previous != NEWLINE:
        vertex = chain.position * STRIDE
        _put(edges[made], vertex, vertex + 1, chain.position, chain.line_end, np.inf)
        edges[made].end_time = chain.position
        start_chain(chain, chain.position)
        made += 1
    return made


@inner
def _ruled(cell: Record, boundary: float) -> float:
    """The odds of a boundary, once the survey and the user's words have had their say."""
    if cell.rule == BOUND and cell.kind != WITHIN and cell.kind != ATTACHED:
        return _NEVER
    if cell.rule == PRICED:
        return float(cell.odds)
    if cell.rule == PUT:
        return np.inf
    return min(boundary, 0.0) if cell.in_added and boundary < np.inf else boundary


@inner
def _boundary(chain: Chain, cell: Record, following: int) -> float:
    evidence, previous, kind = chain.evidence, chain.previous, cell.kind
    if kind == WITHIN or kind == ATTACHED:  # noqa: SIM109 (numba would build a tuple)
        return 0.0
    if SPACE <= kind <= PROTECTED or SPACE <= previous <= PROTECTED:
        return np.inf
    if kind == DIGIT and previous == DIGIT:
        return _NEVER
    if kind == UPPER and previous == UPPER:
        if cell.code == chain.code == ord("I") and chain.numerals == chain.capitals:
            return evidence.in_numeral
        return evidence.after_acronym if following == LOWER else evidence.in_acronym
    if kind == UPPER and previous <= DIGIT:
        is_mac = chain.code == ord("c") and chain.position - chain.last_capital == 2
        return 0.0 if is_mac else evidence.camel
    if kind != LOWER or previous > UPPER:
        return 0.0
    if previous == UPPER:
        is_word = chain.capitals > 1 or chain.code == ord("I") or chain.code == ord("A")
        return 0.0 if is_word else evidence.after_capital
    odds = evidence.in_spaced_text if chain.position - chain.last_space < _SPACED_LENGTH else 0.0
    if chain.position - chain.last_capital < _NAME_LENGTH and chain.last_capital > chain.line_start:
        odds += evidence.in_name
    return odds


@inner
def _by_pass(chain: Chain, cell: Record, boundary: float, edges: Array, made: int) -> int:
    """To the search, the word is a mark that it does not know."""
    for which in range(len(cell.reach)):
        if cell.reach[which]:
            start, end = chain.position, chain.position + cell.reach[which]
            _put(edges[made], start * STRIDE, end * STRIDE, start, chain.any_mark, boundary)
            edges[made].end_time, edges[made].score = end, -cell.cost[which]
            made += 1
    return made


@inner
def _hear(chain: Chain, cell: Record, boundary: float, edges: Array, made: int) -> int:
    character, vertex, kind = chain.table[cell.code], chain.position * STRIDE, cell.kind
    is_passed = (kind == SPACE and cell.rule == PRICED) or (kind == ATTACHED and cell.erased)
    if kind == WITHIN or kind == PROTECTED or is_passed:  # noqa: SIM109
        token = chain.any_mark if kind == PROTECTED else EMPTY
        _put(edges[made], vertex, vertex + STRIDE, chain.position, token, boundary)
        return made + 1
    for step in range(character.count):
        token = character.tokens[step]
        end = vertex + (step + 1 if step + 1 < character.count else STRIDE)
        _put(edges[made + step], vertex + step, end, chain.position, token, boundary)
        boundary = _NEVER
    return int(made + character.count)


@inner
def _settle_line(chain: Chain, edges: Array, made: int) -> int:
    """Two more edges within a line's end, so that the search commits it without the next line."""
    vertex, position = chain.position * STRIDE, chain.position
    edges[made - 1].end = vertex + 1
    _put(edges[made], vertex + 1, vertex + 2, position, BOUNDARY_SYMBOL, np.inf)
    _put(edges[made + 1], vertex + 2, vertex + STRIDE, position, EMPTY, 0.0)
    return made + 2


@inner
def _swap(chain: Chain, next_code: int, edges: Array, made: int) -> int:
    """A by-pass round the edge just made and the next one."""
    own, other = edges[made - 1], chain.table[next_code].tokens[0]
    if other == own.symbol:
        return made
    middle = own.start + STRIDE - 1
    _put(edges[made], own.start, middle, chain.position, other, own.boundary)
    _put(edges[made + 1], middle, own.end + STRIDE, chain.position + 1, own.symbol, _NEVER)
    edges[made].score = -chain.swap_cost
    return made + 2


@inner
def _put(edge: Array, start: int, end: int, position: int, token: int, boundary: float) -> None:
    edge["start"], edge["end"] = start, end
    edge["start_time"], edge["end_time"] = position, position + 1
    edge["symbol"], edge["score"], edge["boundary"] = token, 0.0, boundary


@inner
def _remember(chain: Chain, code: int, kind: int) -> None:
    if kind == UPPER:
        chain.last_capital = chain.position
    elif kind == SPACE and chain.previous != NEWLINE:
        chain.last_space, chain.last_capital = chain.position, _FAR_BACK
    elif kind == NEWLINE:
        chain.line_start, chain.last_space = chain.position + 1, _FAR_BACK
    if kind != WITHIN and kind != ATTACHED:
        if code != ord("&"):  # AT&T is one acronym
            chain.capitals = chain.capitals + 1 if kind == UPPER else 0
        chain.numerals = chain.numerals + 1 if is_among(code, _NUMERALS) else 0
        chain.previous, chain.code = kind, code
    chain.position += 1
