"""AT&T text as a grammar: what `hfst-fst2txt`, `lt-print` and foma's `write att` write.

A row is an arc, `source target input output [weight]`, or a final state, `state [weight]`.
A row `--` starts another transducer, and the grammar is their union.
"""

import math
import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from lattice.errors import LexchartError
from lexicon.rules.automaton import build
from lexicon.rules.relation import ANY, EPSILON, SAME, Pair, Relation, weight_mark

Side = Literal["input", "output"]

_FIRST_ROW = re.compile(r"\s*\d+[\t ]\d+[\t ]")
_TAG = re.compile(r"<.+>|\+.+|\[.+\]")
_NAMED = {
    "@0@": EPSILON, "@_EPSILON_SYMBOL_@": EPSILON, "ε": EPSILON, "<eps>": EPSILON,
    "@_IDENTITY_SYMBOL_@": SAME, "@_UNKNOWN_SYMBOL_@": ANY,
}  # fmt: skip
_ESCAPES = {"@_SPACE_@": " ", "@_TAB_@": "\t", "@_COLON_@": ":"}
_START, _END = (-1, 0), (-1, 1)

_State = tuple[int, int]  # the number of a transducer, and a state in it


class _Arc(NamedTuple):
    source: _State
    target: _State
    pair: Pair = (EPSILON, EPSILON)
    weight: float = 0.0


def is_att(text: str) -> bool:
    return bool(_FIRST_ROW.match(text))


def read_att(text: str, source: str, surface: Side | None = None) -> Relation:
    """`surface` is the side that has the words. If it is not given, the other has more tags."""
    arcs = list(_arcs(text, source))
    symbols = {symbol for arc in arcs for symbol in arc.pair} - {EPSILON, SAME, ANY}
    if symbols and all(map(str.isdecimal, symbols)) and any(len(s) > 1 for s in symbols):
        raise LexchartError("its labels are numbers; print it with its symbol tables", source)
    tags = set(filter(_TAG.fullmatch, symbols))
    excess = sum((arc.pair[1] in tags) - (arc.pair[0] in tags) for arc in arcs)
    is_analyzer = excess > 0 if surface is None else surface == "input"

    moves: dict[_State, list[tuple[Pair | None, _State]]] = {}
    for number, (start, end, (read, written), weight) in enumerate(arcs):
        if weight:
            between, mark = (-2, number), weight_mark(weight)
            moves.setdefault(start, []).append(((mark, mark), between))
            start = between
        pair = (written, read) if is_analyzer else (read, written)
        moves.setdefault(start, []).append((pair if any(pair) else None, end))
    automaton = build(_START, lambda state: moves.get(state, ()), _END.__eq__)
    return Relation(automaton, frozenset(symbols))


def _arcs(text: str, source: str) -> Iterator[_Arc]:
    transducer, is_first = 0, True
    # Greek has the letter; only lt-print writes it for nothing, and never beside another name.
    named = _NAMED | ({"ε": "ε"} if re.search("@0@|@_EPSILON_SYMBOL_@|<eps>", text) else {})
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip() == "--":
            transducer, is_first = transducer + 1, True
        elif line.strip():
            cells = line.rstrip("\t").split("\t") if "\t" in line else line.split()
            try:
                arc = _arc(cells, transducer, named)
            except LexchartError as error:
                raise error.within(source, f"line {number}") from None
            yield from (_Arc(_START, arc.source), arc) if is_first else (arc,)
            is_first = False


def _arc(cells: list[str], transducer: int, named: dict[str, str]) -> _Arc:
    if len(cells) > 5 or not all(cells):
        raise LexchartError("expected `source target input output [weight]` or `state [weight]`")
    source = transducer, _state(cells[0])
    if len(cells) <= 2:
        return _Arc(source, _END, weight=_weight(cells[1:]))
    read, written = (_symbol(cell, named) for cell in (cells[2], cells[2:4][-1]))
    if (read == SAME) != (written == SAME):
        raise LexchartError("@_IDENTITY_SYMBOL_@ must stand on both sides")
    return _Arc(source, (transducer, _state(cells[1])), (read, written), _weight(cells[4:]))


def _state(cell: str) -> int:
    if not re.fullmatch(r" *[0-9]{1,12} *", cell):
        raise LexchartError(f"the state {cell[:40]!r} is not a number")
    return int(cell)


def _symbol(cell: str, named: dict[str, str]) -> str:
    if re.fullmatch(r"@E\..+\..+@", cell):
        raise LexchartError(f"the equality flag {cell} is not supported")
    cell = cell.strip(" ") or " "  # lt-print writes a space as itself
    for escape, character in _ESCAPES.items() if "@_" in cell else ():
        cell = cell.replace(escape, character)
    return named.get(cell, cell)


def _weight(cells: list[str]) -> float:
    try:
        weight = float(cells[0]) if cells else 0.0
    except ValueError:
        weight = math.nan
    if not abs(weight) < 1e30:
        raise LexchartError(f"the weight {cells[0][:40]!r} is not a number")
    return weight
