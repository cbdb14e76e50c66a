"""Count the morphs of segmented words, and the sequences that they form.

The sequences are every pair of neighbours and every beginning of a word. The second kind lets a
stored complex word vouch for the words that are built on it.
"""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from lattice.compiled import inner, kernel
from lexicon.morphology.keys import Integers, Keys, Records, extend, form_keys, offsets_of

Words = Sequence[tuple[str, ...]]  # each as its morphs

# `sure` is the part of a count that comes from words known to be divided all the way down.
# `first` and `last` count the words that a form begins and ends. The last two fields come from
# outside the segmented words: a bit for each word class that a dictionary gives the form, and ten
# times the log10 of its frequency in a billion words of text.
FORM = np.dtype(
    [
        ("key", np.uint32),
        ("count", np.int32),
        ("sure", np.uint16),
        ("first", np.uint16),
        ("last", np.uint16),
        ("classes", np.uint8),
        ("zipf", np.uint8),
    ],
    align=True,
)
SEQUENCE = np.dtype([("key", np.uint32), ("count", np.uint16), ("sure", np.uint16)])
# A whole word that a dictionary lists, and how strongly: it grows with the log of its frequency.
LISTED = np.dtype([("key", np.uint32), ("support", np.float32)])


def count_morphs(words: Words, doubtful: Words = ()) -> tuple[Records, Records]:
    """FORM and SEQUENCE rows, sorted by key. A `doubtful` word's morphs may divide further."""
    keys = form_keys(list(chain(*words, *doubtful)))
    offsets = offsets_of([len(morphs) for morphs in chain(words, doubtful)])
    forms = _tally(
        FORM,
        count=keys,
        sure=keys[: offsets[len(words)]],
        first=keys[offsets[:-1]],
        last=keys[offsets[1:] - 1],
    )
    found = np.empty(2 * len(keys), np.uint32)
    sure = _list_all(keys, offsets[: len(words) + 1], found)
    size = _list_all(keys, offsets, found)
    return forms, _tally(SEQUENCE, count=found[:size], sure=found[:sure])


def _tally(dtype: np.dtype[np.void], **occurrences: Keys) -> Records:
    rows = np.zeros(len(distinct := np.unique(occurrences["count"])), dtype)
    rows["key"] = distinct
    for field, keys in occurrences.items():
        seen, counts = np.unique(keys, return_counts=True)
        rows[field][np.searchsorted(distinct, seen)] = counts.clip(max=np.iinfo(dtype[field]).max)
    return rows


def annotate(forms: Records, field: str, keys: Keys, values: Sequence[int] | Integers) -> Records:
    """`forms` with `field` set for these keys, in new rows where it has none."""
    merged = np.zeros(len(distinct := np.union1d(forms["key"], keys)), FORM)
    merged[np.searchsorted(distinct, forms["key"])] = forms
    merged["key"] = distinct
    merged[field][np.searchsorted(distinct, keys)] = values
    return merged


@inner
def list_sequences(morphs: Keys, out: Keys) -> int:
    """Write the keys of one word's sequences, fewer than two a morph; return their number."""
    beginning, size = int(morphs[0]), 0
    for place in range(1, len(morphs)):
        out[size] = beginning = extend(beginning, morphs[place])
        size += 1
        if place > 1:
            out[size] = extend(morphs[place - 1], morphs[place])
            size += 1
    return size


@kernel
def _list_all(keys: Keys, offsets: Integers, out: Keys) -> int:
    size = 0
    for word in range(len(offsets) - 1):
        size += list_sequences(keys[offsets[word] : offsets[word + 1]], out[size:])
    return size
