"""The words that a morphology lists, as sequences of morphs, each with its stem's frequency.

Segmented word lists are mostly rare words, and teach that *panicked* may be *panick* + *ed*. For
everyday words the dictionary knows better, so the ranking is told when an analysis is a listed
stem, bare or with one inflection.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain

import numpy as np

from lattice.compiled import kernel
from lexicon.morphology.keys import Integers, Keys, Records, extend, form_keys, offsets_of
from lexicon.morphology.learned.counts import LISTED
from lexicon.morphology.morph import ListedMorph

# A word that has left its root this far behind is no longer felt to contain it: happy and hap.
_RARE_ROOT = 2e-6
_OUTGROWN = 30
_EVERYDAY = 1e-6  # rarer stems get no support
_INFLECTED = 1 / 3  # the share of a stem's frequency that each ending is taken to have


def _frequencies(morphs: Sequence[ListedMorph]) -> dict[str, float]:
    frequency: dict[str, float] = defaultdict(float)
    for morph in morphs:
        if morph.is_stem:
            frequency[morph.form] += morph.frequency
    return frequency


def divisions(
    morphs: Sequence[ListedMorph], open_classes: Sequence[str]
) -> dict[str, tuple[str, ...]]:
    """The morphs of each listed stem or irregular form, as far as they are still felt."""
    stems = [morph for morph in morphs if morph.is_stem]
    frequency = _frequencies(morphs)
    whole = {s.form for s in stems if s.kind == "irregular" or s.category not in open_classes}
    parts = {stem.form: stem.parts for stem in stems if stem.parts and stem.form not in whole}
    fused: dict[tuple[str, ...], str] = {}
    for form, pair in parts.items():
        root = frequency.get(max(pair, key=len), 0.0)
        if len(pair) == 2 and root < _RARE_ROOT < frequency[form] > _OUTGROWN * root:
            fused[pair] = form

    def divide(form: str) -> tuple[str, ...]:
        found: list[str] = []
        for part in parts.get(form, (form,)):
            found.append(part)
            if (pair := tuple(found[-2:])) in fused:
                found[-2:] = [fused[pair]]
        return tuple(found)

    return {form: divide(form) for form in frequency}


def list_words(morphs: Sequence[ListedMorph], open_classes: Sequence[str]) -> Records:
    """LISTED rows, sorted by key."""
    endings = [morph for morph in morphs if morph.kind == "inflection" and morph.form]
    blocked = {(m.stem, tags) for m in morphs if m.kind == "irregular" for tags in m.features}
    makes: dict[str, list[str]] = defaultdict(list)
    for suffix in morphs:
        if suffix.kind == "suffix":
            makes[suffix.form].append(suffix.gives)
    divided, frequency = divisions(morphs, open_classes), _frequencies(morphs)
    words: dict[tuple[str, ...], float] = defaultdict(float)
    for stem in morphs:
        if not (stem.is_stem and stem.frequency > _EVERYDAY):
            continue
        parts = divided[stem.form]
        # A division holds only for a class that its suffix makes: to panic is not to be like Pan.
        if stem.category not in makes.get(parts[-1], [stem.category] if parts[-1][1:] else []):
            parts = (stem.form,)
        # The counts are all against a fused part, so it lends its own frequency: un + happy.
        fused = set(parts).difference(stem.parts, [stem.form])
        share = stem.frequency + sum(frequency[part] for part in fused)
        words[parts] += share
        # Two letters and an ending are more often a word of their own: as, was, bed.
        if stem.kind == "stem" and len(stem.form) > 2:
            regular = {
                ending.form
                for ending in endings
                if ending.takes == stem.category
                and blocked.isdisjoint((stem.form, tags) for tags in ending.features)
            }
            for ending in sorted(regular):
                words[*parts, ending] += _INFLECTED * share
    rows = np.zeros(len(words), LISTED)
    keys = np.zeros(len(words), np.uint32)
    _hash_words(form_keys(list(chain(*words))), offsets_of([len(word) for word in words]), keys)
    rows["key"] = keys
    rows["support"] = [math.log10(100 * share / _EVERYDAY) for share in words.values()]
    return rows[np.argsort(keys, kind="stable")]


@kernel
def _hash_words(morphs: Keys, offsets: Integers, keys: Keys) -> None:
    for word in range(len(keys)):
        keys[word] = morphs[offsets[word]]
        for place in range(offsets[word] + 1, offsets[word + 1]):
            keys[word] = extend(keys[word], morphs[place])
