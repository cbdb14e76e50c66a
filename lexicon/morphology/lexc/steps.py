"""A transducer's arcs, laid out for reading one of its sides.

A step is an arc together with the arcs that must follow it, as in the tail of a stem. It is matched
against characters, so the input is never cut into symbols. Each step has a mask of what can be read
next if it is taken, also by way of arcs that read nothing, which spares a walk most dead ends.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lattice.compiled import Array, Struct, array, integer
from lexicon.morphology.keys import code_points
from lexicon.rules.flags import Flag, number_flags
from lexicon.rules.relation import ANY, MARK, SAME
from lexicon.rules.transducer import START, Transducer

PLAIN, FLAGGED, WILD, COPYING = range(4)
PADDING = "\0" * 3  # `long_key` may look this far past the end.
_LONGEST_CHAIN = 32

STEP = np.dtype(
    [
        (name, np.int32)
        for name in ("kind", "read", "read_length", "write", "write_length", "target", "flag")
    ]
)
FLAG = np.dtype([(name, np.int32) for name in Flag._fields])


class Steps(Struct):
    steps = array(STEP)  # `read` and `write` are offsets into `read` and `written`
    masks = array(np.uint64)
    first_steps = array(np.uint64)
    finals = array(np.bool_)
    flags = array(FLAG)
    read = array(np.int32)
    written = array(np.int32)
    known = array(np.int32)  # the characters that no wild card matches
    long_starts = integer()  # a mask of the characters with which long symbols begin
    feature_count = integer()


class Layout:
    """Step n begins with arc n. `read` and `write` are "upper" and "lower", either way round."""

    def __init__(self, transducer: Transducer, read: str, write: str) -> None:
        names, arcs = transducer.symbols, transducer.arcs
        flags = number_flags(names)
        flag_numbers = {name: number for number, name in enumerate(flags)}
        special = {ANY: WILD, SAME: COPYING} | dict.fromkeys(flags, FLAGGED)
        texts = ["" if name in flags else spelling(name) for name in names]
        characters = code_points("".join(texts) + PADDING)
        lengths = np.fromiter(map(len, texts), np.int64)
        starts = np.cumsum(lengths) - lengths
        self._read_lengths = lengths[arcs[read]]

        steps = np.zeros(len(arcs), STEP)
        steps["kind"] = np.array([special.get(name, PLAIN) for name in names])[arcs[read]]
        steps["flag"] = np.array([flag_numbers.get(name, 0) for name in names])[arcs[read]]
        self._members, self._first_members = _chains(transducer, steps["kind"] == PLAIN)
        steps["target"] = arcs["target"][self._members[self._first_members[1:] - 1]]
        spelled = {}
        for field, side in (("read", read), ("write", write)):
            symbols = arcs[side][self._members]
            spelled[field] = characters[_ranges(starts[symbols], lengths[symbols])]
            offsets = np.append(0, np.cumsum(lengths[symbols]))[self._first_members]
            steps[field], steps[f"{field}_length"] = offsets[:-1], np.diff(offsets)

        first_three = [characters[starts[arcs[read]] + offset] for offset in range(3)]
        keys = np.where(self._read_lengths < 3, first_three[0], long_key(*first_three))
        masks = _masks(transducer, keys, self._read_lengths == 0, steps["kind"] >= WILD)
        long_starts = first_three[0][self._read_lengths >= 3]
        self.steps = Steps(
            steps=steps,
            masks=masks,
            first_steps=transducer.first_arcs.astype(np.uint64),
            finals=transducer.finals,
            flags=np.array([tuple(flag) for flag in flags.values()], FLAG),
            read=spelled["read"],
            written=spelled["write"],
            known=code_points("".join(name for name in names if len(name) == 1) + "\0"),
            long_starts=np.bitwise_or.reduce(1 << (long_starts.astype(np.int64) & 63)),
            feature_count=len({flag.feature for flag in flags.values()}),
        )

    def arcs(self, step: int, position: int) -> Iterator[tuple[int, int]]:
        """The arcs of a step taken at a position, each with the position at which it reads."""
        for arc in self._members[
            self._first_members[step] : self._first_members[step + 1]
        ].tolist():
            yield arc, position
            position += int(self._read_lengths[arc])


def spelling(symbol: str) -> str:
    """The characters that a symbol other than a flag stands for."""
    return "" if symbol.startswith(MARK) else "?" if symbol in (ANY, SAME) else symbol


def long_key(first: Any, second: Any, third: Any) -> Any:
    """Tags all begin alike, so a symbol of three characters or more is keyed by three."""
    return first + 7 * second + 13 * third


def _chains(transducer: Transducer, plain: Array) -> tuple[Array, Array]:
    """Each arc, then those that must follow it; and where each such chain begins."""
    arcs, first_arcs = transducer.arcs, transducer.first_arcs
    is_corridor = (np.diff(first_arcs) == 1) & ~transducer.finals
    is_corridor[is_corridor] = plain[first_arcs[:-1][is_corridor]]
    sources = arcs["source"]
    owners, members = [np.arange(len(arcs))], [np.arange(len(arcs))]
    owner = member = np.flatnonzero(plain & (~is_corridor[sources] | (sources == START)))
    for _ in range(_LONGEST_CHAIN):
        targets = arcs["target"][member]
        owner, member = owner[is_corridor[targets]], first_arcs[targets[is_corridor[targets]]]
        owners.append(owner)
        members.append(member)
    owner = np.concatenate(owners)
    ends = np.cumsum(np.bincount(owner, minlength=len(arcs)))
    return np.concatenate(members)[np.argsort(owner, kind="stable")], np.append(0, ends)


def _ranges(starts: Array, lengths: Array) -> Array:
    """The indices from each start on, end to end."""
    indices: Array = np.repeat(starts - np.cumsum(lengths) + lengths, lengths)
    return indices + np.arange(len(indices))


def _masks(transducer: Transducer, keys: Array, silent: Array, wild: Array) -> Array:
    """Bit `key % 64` stands for a symbol. The end of the word has the key 0."""
    source, target = transducer.arcs["source"], transducer.arcs["target"]
    masks: Array = np.uint64(1) << (keys & 63).astype(np.uint64)
    masks[wild] = ~np.uint64(0)
    ahead = transducer.finals.astype(np.uint64)
    np.bitwise_or.at(ahead, source[~silent], masks[~silent])
    source, target = source[silent], target[silent]
    while (changing := ahead[target] & ~ahead[source] != 0).any():
        np.bitwise_or.at(ahead, source[changing], ahead[target[changing]])
    masks[silent] = ahead[target]
    return masks
