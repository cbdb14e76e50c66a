"""OpenFst's text form, and Kaldi's archives, which put a key line before each such automaton.

Weights are costs. Of a transducer the output side is read, since Kaldi's input side holds
transition ids.
"""

import logging
import re
from collections.abc import Iterable, Iterator

from lattice.edges import Lattice
from lattice.errors import LexchartError
from lattice.graph import Graph
from lattice.limits import check_edge_count
from lattice.readers.base import Reading, at_line, real_number, whole_number
from lattice.textfile import Line

# Tuples of strings, unlike lists, cost the garbage collector nothing however many there are.
_Fields = tuple[str, ...]
_Row = tuple[int, _Fields]

_COST = r"[-+]?(?:[0-9.]+(?:e[-+]?[0-9]+)?|inf(?:inity)?|nan)"
_WEIGHT = re.compile(_COST, re.I)
_KALDI_WEIGHT = re.compile(rf"{_COST},{_COST}(?:,[0-9_]*)?", re.I)
_SEPARATOR = re.compile("[ \t]+")
_SPECIAL = {"@0@": "", "@_EPSILON_SYMBOL_@": "", "@_SPACE_@": " ", "ε": ""}


def _fields(line: str) -> _Fields:
    # foma splits on tabs only, so that a space can be a label.
    if "\t \t" in line:
        return tuple(line.split("\t"))
    return tuple(_SEPARATOR.split(line))


def is_arc(line: str) -> bool:
    row = _fields(line)
    return 3 <= len(row) <= 5 and row[0].isdecimal() and row[1].isdecimal()


def read_fst(lines: Iterable[Line], reading: Reading) -> Iterator[Lattice]:
    """A bad lattice in an archive is reported at the end, and does not cost the others."""
    faults = []
    for key, rows in _automata(lines):
        try:
            yield _lattice(rows, key or reading.name, reading)
        except LexchartError as error:
            place = ", ".join(filter(None, (key and key[:80], error.place)))
            faults.append((place, error.cause))
    if faults:
        place, cause = faults[0]
        more = f" (the first of {len(faults):,} bad lattices)" if len(faults) > 1 else ""
        raise LexchartError(cause + more, place=place)


def _automata(lines: Iterable[Line]) -> Iterator[tuple[str | None, list[_Row]]]:
    """``lines`` includes the blank ones, which tell a key that is a number from a final state."""
    key: str | None = None
    rows: list[_Row] = []
    after_blank = True
    spaced = ended = False  # a blank line came inside this automaton; it has a final state
    for number, line in lines:
        if line and not line.startswith("#"):
            row = _fields(line)
            key_is_due = (key.isdecimal() or (ended and not spaced)) if key else not rows
            if not row[0].isdecimal() or (after_blank and len(row) == 1 and key_is_due):
                if not (after_blank or len(row) == 1):
                    raise at_line(LexchartError(f"{row[0][:40]!r} is not a state's number"), number)
                if rows or key:
                    yield key, rows
                key, rows, spaced, ended = line, [], False, False
            else:
                rows.append((number, row))
                spaced, ended = spaced or after_blank, ended or len(row) <= 2
                check_edge_count(len(rows))
        after_blank = not line
    yield key, rows


def _lattice(rows: list[_Row], name: str, reading: Reading) -> Lattice:
    arcs = [row for _, row in rows if len(row) > 2]
    width = 3 if _is_acceptor(arcs) else 4
    column = width - 1
    if all(arc[column] in ("0", "<eps>", "@0@") for arc in arcs if len(arc) > column):
        column = 2 if width == 4 and not any("," in arc[-1] for arc in arcs) else column
    numbered = all(arc[column].isdecimal() for arc in arcs if len(arc) > column)
    if arcs and numbered and reading.symbols is None:
        logging.getLogger("lexchart").warning(
            "%s: the labels are numbers; give their symbol table with --tokens", name
        )
    graph, finals = Graph(), {}
    for number, row in rows:
        try:
            if len(row) <= 2:
                finals[whole_number(row[0])] = _score(row[1:], reading)
                continue
            if not width <= len(row) <= width + 1:
                raise LexchartError(f"expected {width} or {width + 1} fields, not {len(row)}")
            label = _SPECIAL.get(row[column], row[column])
            if numbered:
                label = "" if label == "0" else reading.symbol(label)
            graph.add(
                whole_number(row[0]), whole_number(row[1]), label, _score(row[width:], reading)
            )
        except LexchartError as error:
            raise at_line(error, number) from None
    place = f"line {rows[0][0]}" if rows else None
    if arcs and not finals:
        raise LexchartError("the lattice has no final state; is the file cut short?", place=place)
    try:
        start = whole_number(rows[0][1][0]) if rows else None
        return graph.lattice(name, start, finals, reading.labels)
    except LexchartError as error:
        raise error.within("", place) from None


def _is_acceptor(arcs: list[_Fields]) -> bool:
    """Whether the arcs have one label. Four fields may be two labels, or a label and a weight."""
    sizes = set(map(len, arcs))
    if sizes != {4}:
        return 5 not in sizes
    if all(_KALDI_WEIGHT.fullmatch(arc[3]) for arc in arcs):
        return True
    return all(_WEIGHT.fullmatch(arc[3]) for arc in arcs) and not all(
        arc[2].isdecimal() and arc[3].isdecimal() for arc in arcs
    )


def _score(weight: _Fields, reading: Reading) -> float:
    if not weight:
        return 0.0
    scale = 1.0 if reading.acoustic_scale is None else reading.acoustic_scale
    graph_cost, _, rest = weight[0].partition(",")
    if not rest:
        return -scale * real_number(graph_cost)
    return -real_number(graph_cost) - scale * real_number(rest.partition(",")[0])
