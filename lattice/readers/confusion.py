"""Confusion networks: a row of slots, each with rival labels and their probabilities.

Four forms are read: SRILM's meshes, Kaldi's sausages, a line of ``label probability`` pairs for
each slot, and JSON.
"""

from collections.abc import Iterable, Iterator, Sequence
from numbers import Real
from typing import Any

from lattice.edges import Lattice
from lattice.errors import LexchartError
from lattice.graph import Graph
from lattice.readers.base import Reading, at_line, real_number, whole_number
from lattice.rows import log_score
from lattice.textfile import Line

Slot = Sequence[tuple[str, float]]

MESH_WORDS = ("name", "numaligns", "posterior", "align", "info", "reference", "hyps", "time")
_DELETIONS = ("*DELETE*", "@", "ε")


def read_mesh(lines: Iterable[Line], reading: Reading) -> Iterator[Lattice]:
    name, promised, several = reading.name, 0, False
    slots: dict[int, Slot] = {}

    def finish() -> Lattice:
        if len(slots) < promised:
            raise LexchartError(f"is cut short: it has {len(slots)} of {promised} slots")
        ordered = [slots[position] for position in sorted(slots)]
        return _network(ordered, name if several else reading.name, reading)

    for number, line in lines:
        word, *rest = line.split() or [""]
        try:
            if word not in MESH_WORDS or not rest:
                raise LexchartError(f"{line[:40]!r} is no line of an SRILM word mesh")
            if word == "name":
                if slots:
                    several = True
                    yield finish()
                name, slots = rest[0], {}
            elif word == "numaligns":
                promised = whole_number(rest[0])
            elif word == "align":
                slots[whole_number(rest[0])] = _shares(_pairs(rest[1:]))
        except LexchartError as error:
            raise at_line(error, number) from None
    yield finish()


def read_sausages(lines: Iterable[Line], reading: Reading) -> Iterator[Lattice]:
    """Kaldi's ``key [ id p id p ] [ id p ]``, an utterance to a line."""
    for number, line in lines:
        key, bracket, rest = line.partition("[")
        try:
            if bracket and not line.endswith("]"):
                raise LexchartError("is cut short: a slot has no closing bracket")
            slots = [
                [
                    ("" if label == "0" else reading.symbol(label), p)
                    for label, p in _pairs(slot.split())
                ]
                for slot in (part.strip(" \t[") for part in rest.split("]")[:-1])
            ]
            yield _network(slots, key.strip() or reading.name, reading)
        except LexchartError as error:
            raise at_line(error, number) from None


def read_slots(lines: Iterable[Line], reading: Reading) -> Iterator[Lattice]:
    slots = []
    for number, line in lines:
        try:
            slots.append(slot_of(line))
        except LexchartError as error:
            raise at_line(error, number) from None
    yield _network(slots, reading.name, reading)


def slot_of(line: str) -> Slot:
    """``a 0.7 b 0.3``, or ``a:0.7 b:0.3``."""
    words = line.split()
    if all(":" in word[1:] for word in words):
        words = [part for word in words for part in word.rsplit(":", 1)]
    return _pairs(words)


def network_from_json(content: list[Any], reading: Reading) -> Lattice:
    """Each slot is a map from label to probability, or a list of such pairs."""
    slots = []
    for number, slot in enumerate(content, 1):
        pairs = list(slot.items()) if isinstance(slot, dict) else slot
        if not pairs or not isinstance(pairs, list) or not all(map(_is_pair, pairs)):
            raise LexchartError("expected labels with probabilities", place=f"slot {number}")
        slots.append([(label or "", real_number(str(score))) for label, score in pairs])
    return _network(slots, reading.name, reading)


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


def _network(slots: Sequence[Slot], name: str, reading: Reading) -> Lattice:
    kind = "log" if any(score < 0 for slot in slots for _, score in slot) else "prob"
    graph = Graph()
    for position, slot in enumerate(slots):
        try:
            for label, score in slot:
                label = "" if label in _DELETIONS else label
                graph.add(position, position + 1, label, log_score(score, kind))
        except LexchartError as error:
            raise error.within("", f"slot {position + 1}") from None
    return graph.lattice(name, labels=reading.labels)
