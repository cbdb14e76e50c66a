"""Numeric keys for morphs and their sequences, and sorted tables in which kernels find them.

A form's key is a 32-bit hash of its letters, so a kernel can name a form that it has never seen,
and a table holds no strings. In a table of half a million, one absent key in 8,000 is mistaken for
a present one; the ranking treats a table as evidence and not as proof, so that does little harm.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from lattice.compiled import inner, kernel

Records = NDArray[np.void]
Keys = NDArray[np.uint32]
Integers = NDArray[np.int32]

ABSENT = -1
SEED = 0x1F83D9AB
_FIRST_FACTOR, _SECOND_FACTOR = np.uint64(0x2545F4914F6CDD1D), np.uint64(0x5851F42D4C957F2D)


@inner
def mix(state: int, value: int) -> int:
    """A 64-bit hash of `value` after all that `state` holds. Stored models depend on it."""
    # Unsigned, because the compiler takes it for granted that a signed product does not overflow.
    mixed = (np.uint64(state) * _FIRST_FACTOR + np.uint64(value)) * _SECOND_FACTOR
    return int(np.int64(mixed ^ (mixed >> np.uint64(29))))


@inner
def key_of(state: int) -> int:
    return (state >> 16) & 0xFFFFFFFF


@inner
def extend(sequence: int, form: int) -> int:
    """The key of a form, or of a sequence of forms, followed by one more."""
    return key_of(mix(sequence, form))


@inner
def bucket_of(directory: Integers, key: int) -> int:
    return (key * (len(directory) - 1)) >> 32


@inner
def find(rows: Records, directory: Integers, key: int) -> int:
    """The first row with this key, or ABSENT."""
    bucket = bucket_of(directory, key)
    for row in range(directory[bucket], directory[bucket + 1]):
        if rows[row]["key"] == key:
            return row
    return ABSENT


def directory_of(rows: Records) -> Integers:
    """For rows sorted by key: where each bucket starts, with about one row to a bucket."""
    buckets = max(len(rows), 1)
    sizes = np.bincount((rows["key"].astype(np.int64) * buckets) >> 32, minlength=buckets)
    return np.concatenate(([0], np.cumsum(sizes))).astype(np.int32)


def fits(rows: Records, directory: Integers) -> bool:
    """Whether `find` stays inside the two arrays."""
    return len(directory) > 1 and directory.min() >= 0 and directory.max() <= len(rows)


def code_points(text: str) -> Integers:
    return np.frombuffer(bytearray(text, "utf-32-le", "surrogatepass"), np.int32)


def offsets_of(sizes: Sequence[int]) -> Integers:
    """Where each of a row of pieces starts, and where the last one ends."""
    return np.cumsum([0, *sizes], dtype=np.int32)


def form_keys(forms: Sequence[str]) -> Keys:
    keys = np.empty(len(forms), np.uint32)
    _hash_forms(code_points("".join(forms)), offsets_of([len(form) for form in forms]), keys)
    return keys


@kernel
def _hash_forms(letters: Integers, offsets: Integers, keys: Keys) -> None:
    for form in range(len(keys)):
        state = SEED
        for place in range(offsets[form], offsets[form + 1]):
            state = mix(state, letters[place])
        keys[form] = key_of(state)
