"""A pronunciation list to look words up in, and the joint model that is learned from it."""

import hashlib
import math
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lattice.fingerprint import fingerprint
from lexicon.installed import pocketsphinx_file
from lexicon.model.cache import cached
from lexicon.model.parts import Part, checking
from lexicon.networks.network import NO_LABEL, STORED, Network
from lexicon.pronunciation.graphones import Row
from lexicon.pronunciation.joint import JointModel, learn_joint_model
from lexicon.readers.pronunciations import Pronunciation, read_pronunciations

SHORT_LIST = 5000
"""Fewer entries are learned from in no time, and teach too little of a spelling like English's."""


class Guess(NamedTuple):
    """One way to say a word."""

    phones: tuple[str, ...]
    cost: float  # in nats, above that of the likeliest way
    listed: bool = False  # the model lists it, so nothing was guessed


class Dictionary:
    def __init__(
        self,
        name: str,
        size: int,
        look_up: Callable[[str], Sequence[Guess]],
        rows: Callable[[], Iterable[Row]],
        contents: Callable[[], Iterable[bytes | memoryview]],
    ) -> None:
        """`contents` tells this list from any other, and is quicker to read than its `rows`."""
        self.name, self._size = name, size
        self._look_up, self._rows, self._contents = look_up, rows, contents

    @classmethod
    def of_network(cls, name: str, network: Network) -> "Dictionary":
        return cls(
            name,
            len(network.labels),
            partial(_stored_ways, network),
            lambda: _stored_rows(network),
            lambda: [
                repr(network.symbols).encode(),
                *(a.data for a in network.part.arrays.values()),
            ],
        )

    @classmethod
    def of_list(cls, name: str, pronunciations: Sequence[Pronunciation]) -> "Dictionary":
        ways = defaultdict(list)
        for word, phones, probability in pronunciations:
            ways[word].append(Guess(phones, -math.log(probability), True))
        rows = [(word, phones) for word, phones, _ in pronunciations]
        return cls(
            name, len(ways), lambda w: ways.get(w, ()), lambda: rows, lambda: [repr(rows).encode()]
        )

    def listed(self, word: str) -> Sequence[Guess]:
        """The word's entries: in its own case if it has any, or else in another."""
        cases = dict.fromkeys((word, word.lower(), word.title(), word.upper()))
        return next(filter(None, map(self._look_up, cases)), ())

    def has_entry(self, word: str) -> bool:
        """Whether it is listed in just this case."""
        return bool(self._look_up(word))

    @cached_property
    def teacher(self) -> "Dictionary":
        """The list to guess from: this one, or CMUdict if this is a short extract of that."""
        if self._size >= SHORT_LIST:
            return self
        rows = list(self._rows())
        shared = sum(phones in [way.phones for way in cmudict().listed(w)] for w, phones in rows)
        return cmudict() if 2 * shared >= len(rows) else self

    @cached_property
    def joint(self) -> JointModel:
        if self._size < SHORT_LIST:
            return JointModel(self._learn())
        checksums = [zlib.crc32(block) for block in self._contents()]
        part = cached(
            Path(self.name).stem,
            "spelling-to-sound",
            fingerprint([Path(__file__)]),
            self._learn,
            variant="-" + hashlib.sha256(repr(checksums).encode()).hexdigest()[:12],
        )
        with checking(self.name, "its cached spelling-to-sound model"):
            return JointModel(part)

    def _learn(self) -> Part:
        return learn_joint_model(sorted({(word.lower(), phones) for word, phones in self._rows()}))


@cache
def cmudict() -> Dictionary:
    return Dictionary.of_list(
        "cmudict", read_pronunciations(pocketsphinx_file("cmudict-en-us.dict"))
    )


def _stored_ways(network: Network, word: str) -> list[Guess]:
    """Costs are rounded, so that equally likely ways keep one order on any machine."""
    return sorted(Guess(way.symbols, round(way.extra, 3), True) for way in network.stored(word))


def _stored_rows(network: Network) -> Iterable[Row]:
    entries, firsts = network.trees.entries, network.trees.nodes["first_entry"]
    nodes = np.repeat(np.arange(len(firsts) - 1), np.diff(firsts))
    whole = (entries["route"] == STORED) & (entries["label"] != NO_LABEL)
    for label, node in zip(entries["label"][whole].tolist(), nodes[whole].tolist(), strict=True):
        root, phones, _ = network.path(node)
        if root == 0:
            yield network.labels[label], phones
