"""OpenFst's text form, and Kaldi's archives, which put a key line before each such automaton.

Weights are costs. Of a transducer the output side is read, since Kaldi's input side holds
transition ids. In k2's dialect, which ends each path with the label -1, weights are scores.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from lattice.errors import LexchartError
from lattice.graph import Graph
from lattice.limits import check_edge_count
from lattice.readers.base import (
    Draft,
    Found,
    Reading,
    at_line,
    in_utterance,
    real_number,
    whole_number,
)
from lattice.textfile import Line

KALDI_FRAME_SECONDS = 0.01
_ASSUMED_FRAME = (
    f"a frame is taken to last {KALDI_FRAME_SECONDS} s; give --frame-seconds "
    "(0.03 for most chain models)"
)
_SAMPLED_ROWS = 300  # enough to show how all arcs of an archive are laid out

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


class _Layout(NamedTuple):
    """How the arcs of a file are written."""

    width: int  # the fields before the weight
    column: int  # the label's
    numbered: bool
    is_k2: bool
    has_transitions: bool  # Kaldi's ids, on the input side


def read_fst(lines: Iterable[Line], reading: Reading) -> Iterator[Found]:
    automata, opening, size = _automata(lines), [], 0
    while size < _SAMPLED_ROWS and (automaton := next(automata, None)):
        opening.append(automaton)
        size += len(automaton[1])
    arcs = [row for _, rows in opening for _, row in rows if len(row) > 2 and row[0].isdecimal()]
    layout = _layout(arcs)
    if arcs and layout.numbered:
        reading.expect_numbers()
    if layout.is_k2 and not any(arc[-1].startswith("-") for arc in arcs if len(arc) > layout.width):
        reading.warn("k2's weights are read as scores; negate any that are costs (openfst=True)")
    for key, rows in chain(opening, automata):
        place = ", ".join(filter(None, (key and key[:80], f"line {rows[0][0]}" if rows else "")))
        try:
            yield Draft(_graph(rows, Graph(key or reading.name), layout, reading), place)
        except LexchartError as error:
            yield in_utterance(error, key)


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
            is_named = not row[0].isdecimal() and (after_blank or len(row) == 1)
            if is_named or (after_blank and len(row) == 1 and key_is_due):
                if rows or key:
                    yield key, rows
                key, rows, spaced, ended = line, [], False, False
            else:
                rows.append((number, row))
                spaced, ended = spaced or after_blank, ended or len(row) <= 2
                check_edge_count(len(rows))
        after_blank = not line
    yield key, rows


def _layout(arcs: list[_Fields]) -> _Layout:
    is_k2 = any(arc[2] == "-1" for arc in arcs) and all(
        arc[2].isdecimal() or arc[2] == "-1" for arc in arcs
    )
    width = 3 if (max(map(len, arcs)) < 5 if is_k2 else _is_acceptor(arcs)) else 4
    column = width - 1
    if all(arc[column] in ("0", "<eps>", "@0@") for arc in arcs if len(arc) > column):
        column = 2 if width == 4 and not any("," in arc[-1] for arc in arcs) else column
    numbered = is_k2 or all(arc[column].isdecimal() for arc in arcs if len(arc) > column)
    has_transitions = (
        any(len(arc) == 5 and "," in arc[4] for arc in arcs)
        and all(arc[2].isdecimal() for arc in arcs)
        and any(arc[2:3] != arc[3:4] for arc in arcs)
    )
    return _Layout(width, column, numbered, is_k2, has_transitions)


def _graph(rows: list[_Row], graph: Graph, layout: _Layout, reading: Reading) -> Graph:
    finals = [row for _, row in rows if len(row) <= 2]
    if rows and not finals:
        cause = "the lattice has no final state; is the file cut short?"
        raise at_line(LexchartError(cause), rows[0][0])
    for number, row in rows:
        try:
            if not row[0].isdecimal():
                raise LexchartError(f"{row[0][:40]!r} is not a state's number")
            if len(row) > 2:
                _add_arc(row, graph, layout, reading)
            elif len(finals) > 1 or _frames(row[1:]):
                graph.add_ending(whole_number(row[0]), *_scores(row[1:], graph, reading))
                _add_frames(_frames(row[1:]), graph, reading)
            elif _scores(row[1:], graph, reading)[0] > -math.inf:
                graph.end = whole_number(row[0])
            else:
                raise LexchartError("the only final state has an infinite cost")
        except LexchartError as error:
            raise at_line(error, number) from None
    graph.start = whole_number(rows[0][1][0]) if rows else None
    return graph


def _add_arc(row: _Fields, graph: Graph, layout: _Layout, reading: Reading) -> None:
    width, column, numbered, is_k2, has_transitions = layout
    if not width <= len(row) <= width + 1:
        raise LexchartError(f"expected {width} or {width + 1} fields, not {len(row)}")
    label = _SPECIAL.get(row[column], row[column])
    if numbered:
        label = "" if is_k2 and label == "-1" else reading.symbol(label)
    score, language = _scores(row[width:], graph, reading)
    graph.add(
        whole_number(row[0]), whole_number(row[1]), label, -score if is_k2 else score, language
    )
    if has_transitions or len(row) > width:
        _add_frames(row[2] != "0" if has_transitions else _frames(row[width:]), graph, reading)


def _frames(weight: _Fields) -> int:
    """The number of transition ids in a compact weight, ``graph,acoustic,id_id_...``."""
    has_ids = weight and weight[0].count(",") == 2 and not weight[0].endswith(",")
    return weight[0].count("_") + 1 if has_ids else 0


def _add_frames(frames: int, graph: Graph, reading: Reading) -> None:
    if frames:
        graph.set_length(frames * (reading.frame_seconds or KALDI_FRAME_SECONDS))
        if reading.frame_seconds is None:
            graph.guessed_times = _ASSUMED_FRAME


def _is_acceptor(arcs: list[_Fields]) -> bool:
    """Whether the arcs have one label. Four fields may be two labels, or a label and a weight.

    The arcs vote, so that a damaged one does not make labels of the others' weights.
    """
    sizes = Counter(map(len, arcs))
    one, two = sizes[3], sizes[5]
    for _, _, label, last in (arc for arc in arcs if len(arc) == 4):
        if last.isdecimal():
            one += not sizes[5] and not label.isdecimal()
        elif _WEIGHT.fullmatch(last) or _KALDI_WEIGHT.fullmatch(last):
            one += 1
        else:
            two += 1
    return one > two or not (sizes[4] or two)


def _scores(weight: _Fields, graph: Graph, reading: Reading) -> tuple[float, float]:
    """A weight's whole score, and the part of it that is Kaldi's graph cost."""
    if not weight:
        return 0.0, 0.0
    scale = reading.acoustic_scale or 1.0
    graph_cost, _, rest = weight[0].partition(",")
    if not rest:
        return -scale * real_number(graph_cost), 0.0
    language, acoustic = -real_number(graph_cost), -real_number(rest.partition(",")[0])
    if acoustic:
        graph.divided = True
    return language + scale * acoustic, language
