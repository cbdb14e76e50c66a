"""Confusion networks: a row of slots, each with rival labels and their probabilities.

Four forms are read: SRILM's meshes, Kaldi's sausages, a line of ``label probability`` pairs for
each slot, and JSON.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from numbers import Real
from typing import Any

from lattice.errors import LexchartError
from lattice.graph import Graph
from lattice.limits import MAX_SECONDS
from lattice.readers.archive import sections
from lattice.readers.base import (
    Draft,
    Found,
    Reading,
    at_line,
    in_utterance,
    real_number,
    whole_number,
)
from lattice.rows import log_score
from lattice.textfile import Line

Slot = Sequence[tuple[str, float]]
Span = tuple[float, float]

_SAMPLED_SAUSAGES = 20
MESH_WORDS = ("name", "numaligns", "posterior", "align", "info", "reference", "hyps", "time")
_DELETIONS = ("*DELETE*", "@", "ε")


def read_mesh(lines: Iterable[Line], reading: Reading) -> Iterator[Found]:
    for rows, is_alone in sections(lines, lambda line: line.startswith("name ")):
        named = not is_alone and rows[0][1].startswith("name ")
        key = rows[0][1].removeprefix("name ").strip() if named else None
        try:
            yield Draft(_mesh(rows, reading.scaled_graph(key or reading.name)), key)
        except LexchartError as error:
            yield in_utterance(error, key)


def _mesh(lines: Sequence[Line], graph: Graph) -> Graph:
    promised, slots, spans = 0, dict[int, Slot](), dict[tuple[int, str], Span]()
    for number, line in lines:
        word, *rest = line.split() or [""]
        try:
            if word not in MESH_WORDS or not rest:
                raise LexchartError(f"{line[:40]!r} is no line of an SRILM word mesh")
            if word == "numaligns":
                promised = whole_number(rest[0])
            elif word == "align":
                slots[whole_number(rest[0])] = _shares(_pairs(rest[1:]))
            elif word == "info" and len(rest) >= 4:
                start, length = map(real_number, rest[2:4])
                if start >= 0 and length >= 0 and start + length <= MAX_SECONDS:
                    spans[whole_number(rest[0]), rest[1]] = start, start + length
        except LexchartError as error:
            raise at_line(error, number) from None
    if len(slots) < promised:
        raise LexchartError(f"is cut short: it has {len(slots)} of {promised} slots")
    places = {position: place for place, position in enumerate(sorted(slots))}
    spans = {(places[at], label): span for (at, label), span in spans.items() if at in places}
    return _network([slots[position] for position in places], graph, spans)


def read_sausages(lines: Iterable[Line], reading: Reading) -> Iterator[Found]:
    """Kaldi's ``key [ id p id p ] [ id p ]``, an utterance to a line."""
    lines = iter(lines)
    opening = list(islice(lines, _SAMPLED_SAUSAGES))
    labels = [label for _, line in opening for slot in _slots(line) for label in slot[::2]]
    if numbered := bool(labels) and all(map(str.isdecimal, labels)):
        reading.expect_numbers()
    for number, line in chain(opening, lines):
        key = line.partition("[")[0].strip()
        try:
            if "[" in line and not line.endswith("]"):
                raise LexchartError("is cut short: a slot has no closing bracket")
            slots = list(map(_pairs, _slots(line)))
            if numbered:
                slots = [[(reading.symbol(label), p) for label, p in slot] for slot in slots]
            yield Draft(_network(slots, reading.scaled_graph(key or reading.name)), key)
        except LexchartError as error:
            yield in_utterance(at_line(error, number), key)


def _slots(line: str) -> list[list[str]]:
    """A bracket that closes a slot follows a number or a space, unlike that of ``[noise]``."""
    return [slot.split() for slot in re.findall(r"\[(.*?[\s\d])\]", line)]


def read_slots(lines: Iterable[Line], reading: Reading) -> Iterator[Found]:
    slots = []
    for number, line in lines:
        try:
            slots.append(slot_of(line))
        except LexchartError as error:
            raise at_line(error, number) from None
    yield Draft(_network(slots, reading.scaled_graph(reading.name)))


def slot_of(line: str) -> Slot:
    """``a 0.7 b 0.3``, or ``a:0.7 b:0.3``."""
    words = line.split()
    if all(":" in word[1:] for word in words):
        words = [part for word in words for part in word.rsplit(":", 1)]
    return _pairs(words)


def network_from_json(content: list[Any], reading: Reading) -> Draft:
    """Each slot is a map from label to probability, or a list of such pairs."""
    slots = []
    for number, slot in enumerate(content, 1):
        pairs = list(slot.items()) if isinstance(slot, dict) else slot
        if not pairs or not isinstance(pairs, list) or not all(map(_is_pair, pairs)):
            raise LexchartError("expected labels with probabilities", place=f"slot {number}")
        slots.append([(label or "", real_number(str(score))) for label, score in pairs])
    return Draft(_network(slots, reading.scaled_graph(reading.name)))


def _is_pair(pair: object) -> bool:
    match pair:
        case [str() | None, Real()]:
            return True
    return False


def _pairs(words: list[str]) -> Slot:
    if not words or len(words) % 2:
        raise LexchartError("a slot holds pairs of a label and its probability")
    return tuple(zip(words[::2], map(real_number, words[1::2]), strict=True))


def _shares(slot: Slot) -> Slot:
    """A mesh's posteriors add up to its total mass, which need not be 1."""
    total = sum(mass for _, mass in slot)
    return [(label, mass / total) for label, mass in slot] if total > 1 else slot


def _network(
    slots: Sequence[Slot], graph: Graph, spans: Mapping[tuple[int, str], Span] | None = None
) -> Graph:
    kind = "log" if any(score < 0 for slot in slots for _, score in slot) else "prob"
    for position, slot in enumerate(slots):
        try:
            for label, score in slot:
                label = "" if label in _DELETIONS else label
                graph.add(position, position + 1, label, log_score(score, kind))
                if spans and (position, label) in spans:
                    graph.set_span(*spans[position, label])
        except LexchartError as error:
            raise error.within("", f"slot {position + 1}") from None
    return graph
