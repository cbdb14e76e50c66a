"""A language's morphs, joins and rules, as they are kept in a model's `morphology` part.

Opening the part reads nothing: a morph is unpacked when it is first asked for, and is found by
a sorted table of hashes. Affixes come first, so that they can be listed without the stems.
What only lemmas need is optional, since the first files of this format lack it.
"""

import math
import zlib
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Any

import msgpack
import numpy as np

from lattice.compiled import Array
from lexicon.model.parts import Part, in_range, require
from lexicon.morphology.morph import END, AttestedWord, Joins, ListedMorph
from lexicon.morphology.tables.guessing import Guesser
from lexicon.morphology.tables.joiner import Joiner
from lexicon.rules.transducer import Transducer

INFINITIVE = "Inf"
_LONGEST_ENDING = 8


class Index:
    """Morph numbers by string. Hashes can collide, so callers check what they get."""

    def __init__(self, arrays: Mapping[str, Array], name: str, morph_count: int) -> None:
        self._hashes, self._numbers = arrays[f"{name}.hashes"], arrays[f"{name}.numbers"]
        require(self._hashes.dtype == np.uint32 and self._numbers.dtype == np.int32, name)
        require(self._hashes.shape == self._numbers.shape == (len(self._hashes),), name)
        require(in_range(self._numbers, 0, morph_count), name)
        self._views = self._hashes.data, self._numbers.data

    @staticmethod
    def pack(pairs: Iterable[tuple[str, int]], name: str) -> dict[str, Array]:
        rows = np.array(sorted({(_hash(key), number) for key, number in pairs})).reshape(-1, 2)
        return {
            f"{name}.hashes": rows[:, 0].astype(np.uint32),
            f"{name}.numbers": rows[:, 1].astype(np.int32),
        }

    def find(self, key: str) -> list[int]:
        """The numbers under one key. For so little work, numpy's calls would cost too much."""
        (hashes, numbers), wanted = self._views, _hash(key)
        start = stop = bisect_left(hashes, wanted)
        while stop < len(hashes) and hashes[stop] == wanted:
            stop += 1
        return numbers[start:stop].tolist()

    def find_any(self, keys: Iterable[str]) -> list[int]:
        """The numbers under any of `keys`."""
        hashes = np.array([_hash(key) for key in keys], np.uint32)
        starts = self._hashes.searchsorted(hashes).tolist()
        ends = self._hashes.searchsorted(hashes, "right").tolist()
        spans = zip(starts, ends, strict=True)
        return [n for start, end in spans if start < end for n in self._numbers[start:end].tolist()]


def _hash(key: str) -> int:
    return zlib.crc32(key.encode("utf-8", "replace"))


class Packed:
    """Rows of plain values, each unpacked when it is asked for."""

    def __init__(self, arrays: Mapping[str, Array], name: str) -> None:
        packed, ends = arrays[f"{name}.packed"], arrays[f"{name}.ends"]
        require(packed.dtype == np.uint8 and ends.dtype == np.int32 and len(ends) > 0, name)
        self._packed, self._ends = packed.data, ends.data

    @staticmethod
    def pack(rows: Iterable[tuple[object, ...]], name: str) -> dict[str, Array]:
        packed = list(map(msgpack.Packer(use_single_float=True).pack, rows))
        return {
            f"{name}.packed": np.frombuffer(bytearray(b"".join(packed)), np.uint8),
            f"{name}.ends": np.cumsum([0, *map(len, packed)], dtype=np.int32),
        }

    def __len__(self) -> int:
        return len(self._ends) - 1

    def __getitem__(self, number: int) -> Any:
        packed = self._packed[self._ends[number] : self._ends[number + 1]]
        return msgpack.unpackb(packed, use_list=False)


class Inventory:
    """The morphs by number, by form and by spelling; the joins; the two sets of rules."""

    def __init__(self, part: Part) -> None:
        self._part, self._morphs = part, Packed(part.arrays, "morphs")
        self._affix_count = int(part.meta["affix_count"])
        require(0 <= self._affix_count <= len(self), "affixes")
        self._forms = Index(part.arrays, "forms", len(self))
        self._irregulars = Index(part.arrays, "irregulars", len(self))
        self._spellings = Index(part.arrays, "spellings", len(self))
        self.longest_spelling = int(part.meta["longest_spelling"])
        self.word_classes: tuple[str, ...] = tuple(part.meta["word_classes"])
        self.everyday = float(part.meta.get("everyday", math.inf))
        """The frequency from which a stem's listed parts are trusted."""
        self.morph = lru_cache(maxsize=1 << 14)(self._unpack)
        self.find = lru_cache(maxsize=1 << 12)(self._find)

    def __len__(self) -> int:
        return len(self._morphs)

    def __iter__(self) -> Iterator[ListedMorph]:
        return map(self._unpack, range(len(self)))

    def _find(self, form: str) -> Sequence[ListedMorph]:
        """Every morph with this underlying form."""
        return [morph for morph in map(self.morph, self._forms.find(form)) if morph.form == form]

    def irregular_forms(self, stem: ListedMorph) -> list[ListedMorph]:
        found = map(self.morph, self._irregulars.find(stem.form))
        return [m for m in found if m.stem == stem.form and m.category == stem.category]

    def stems_at(self, word: str, start: int) -> list[ListedMorph]:
        """The stems that may have a spelling that stands in `word` at `start`."""
        last = min(len(word), start + self.longest_spelling)
        numbers = self._spellings.find_any(word[start:end] for end in range(start + 1, last + 1))
        return [self.morph(number) for number in dict.fromkeys(numbers)]

    def heads_of(self, word: str) -> list[ListedMorph]:
        """The stems and irregular forms that `word` may be, bare or inflected."""
        endings, numbers = self._endings, []
        for start in (0, *(len(form) for form in self.circumfixes if word.startswith(form))):
            for end in range(max(start + 1, len(word) - _LONGEST_ENDING), len(word) + 1):
                if word[end:] in endings:
                    numbers += self._spellings.find(word[start:end])
        return list(map(self.morph, numbers))

    def attested(self, form: str) -> list[AttestedWord]:
        return [row for row in self._attested("attested", form) if row.form == form]

    def attested_forms(self, lemma: str) -> list[AttestedWord]:
        return [row for row in self._attested("lemmas", lemma) if row.lemma == lemma]

    def bare_features(self, word_class: str) -> tuple[str, ...]:
        """The alternative features of an uninflected word."""
        return self._bare_features.get(word_class, ())

    @cached_property
    def affixes(self) -> dict[str, ListedMorph]:
        """By name."""
        return {affix.name: affix for affix in map(self._unpack, range(self._affix_count))}

    @cached_property
    def circumfixes(self) -> set[str]:
        """The forms of the prefixes that come with an inflection."""
        needed = {affix.needs for affix in self.affixes.values()}
        return {affix.form for affix in self.affixes.values() if affix.name in needed}

    @cached_property
    def links(self) -> set[str]:
        """What may stand between the members of a compound; none where those are written apart."""
        return {affix.form for affix in self.affixes.values() if affix.kind == "link"}

    @cached_property
    def infinitives(self) -> set[str]:
        """The classes whose lemma has an ending."""
        return {a.takes for a in self.affixes.values() if a.form and INFINITIVE in a.features}

    @cached_property
    def further_endings(self) -> dict[tuple[str, tuple[str, ...]], list[ListedMorph]]:
        """By word class and the features that they follow."""
        found: dict[tuple[str, tuple[str, ...]], list[ListedMorph]] = {}
        for after, form, category, lexical, features in self._part.meta.get("further_endings", ()):
            ending = ListedMorph(form, "inflection", category, END, lexical, (features,))
            found.setdefault((ending.takes, tuple(after.split("+"))), []).append(ending)
        return found

    @cached_property
    def guesser(self) -> Guesser:
        shapes = self._part.arrays.get("shapes")
        return Guesser({} if shapes is None else msgpack.unpackb(shapes.data, use_list=False))

    @cached_property
    def joins(self) -> Joins:
        return {END: {END: 0.0}, **self._part.meta["joins"]}

    @cached_property
    def spelling(self) -> Joiner:
        return self._joiner("spelling")

    @cached_property
    def sounds(self) -> Joiner | None:
        return self._joiner("sounds") if "sounds" in self._part.meta else None

    @cached_property
    def _bare_features(self) -> dict[str, tuple[str, ...]]:
        bare = [a for a in self.affixes.values() if a.kind == "inflection" and not a.form]
        return {affix.takes: affix.features for affix in bare}

    @cached_property
    def _endings(self) -> frozenset[str]:
        return frozenset(self._part.meta.get("endings", ()))

    @cached_property
    def _words(self) -> tuple[Packed, dict[str, Index]]:
        arrays = self._part.arrays
        rows = Packed(arrays, "words")
        return rows, {name: Index(arrays, name, len(rows)) for name in ("attested", "lemmas")}

    def _attested(self, index: str, key: str) -> list[AttestedWord]:
        if "words.packed" not in self._part.arrays:
            return []
        rows, indexes = self._words
        return [AttestedWord(*rows[number]) for number in indexes[index].find(key)]

    def _joiner(self, name: str) -> Joiner:
        prefix = f"{name}/"
        arrays = self._part.arrays
        own = {key.removeprefix(prefix): arrays[key] for key in arrays if key.startswith(prefix)}
        meta = self._part.meta[name]
        return Joiner(Transducer(Part(meta["rules"], own)), meta["initials"])

    def _unpack(self, number: int) -> ListedMorph:
        return ListedMorph(*self._morphs[number])
