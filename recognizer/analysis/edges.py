"""The edges of a word's morph lattice: a span of letters, and a spelling change at its end.

Any span may be a morph as it is written. The classifier says which changes are worth trying at
each letter: one with any chance at all if it gives a known form, a likely one even if it does not.
"""

import numpy as np

from lattice.compiled import inner, prefetch
from lexicon.morphology.keys import ABSENT, SEED, Integers, bucket_of, find, key_of, mix
from lexicon.morphology.learned.classifier.lookup import class_distribution
from lexicon.morphology.learned.knowledge import REACH, LearnedTables
from recognizer.analysis.workspace import PAD, Workspace, letter

COMMON = 4  # from this count on, a morph has features of its own
POSSIBLE, UNLIKELY, LIKELY = 1e-4, 5e-4, 0.05  # the classifier's probability for a change

_BAND_FLOORS = (1, 2, 3, 5, 10, 30, 100, 1000)


@inner
def band(count: int) -> int:
    """A count on a rough logarithmic scale, from 0 to 8."""
    level = 0
    for floor in _BAND_FLOORS:
        level += count >= floor
    return level


@inner
def written_size(tables: LearnedTables, change: int) -> int:
    size: int = tables.change_offsets[2 * change + 1] - tables.change_offsets[2 * change]
    return size


@inner
def change_fits(work: Workspace, end: int, change: int) -> bool:
    """Whether the letters before `end` are the change's written side."""
    tables, size = work.tables, written_size(work.tables, change)
    if size > end:
        return False
    first = tables.change_offsets[2 * change]
    place = 0
    while place < size and tables.change_letters[first + place] == letter(work, end - size + place):
        place += 1
    return place == size


@inner
def describe(work: Workspace, edge: np.void, start: int, end: int, change: int) -> None:
    """Fill in an edge from the tables."""
    tables = work.tables
    kept = end - written_size(tables, change)
    first, stop = tables.change_offsets[2 * change + 1], tables.change_offsets[2 * change + 2]
    state = work.states[start * (work.length + 1) + kept]
    for place in range(first, stop):
        state = mix(state, tables.change_letters[place])
    key, size = key_of(state), kept - start + stop - first
    count = sure = in_place = classes = zipf = 0
    row = find(tables.forms, tables.form_directory, key)
    if row != ABSENT:
        form = tables.forms[row]
        count, sure, classes, zipf = form["count"], form["sure"], form["classes"], form["zipf"]
        begins, ends, own = int(form["first"]), int(form["last"]), work.own_morph_count
        for place in range(own):
            if work.own_morphs[place] == key:
                count, sure = count - 1, sure - 1
                begins -= place == 0
                ends -= place == own - 1
        in_place = ends if end == work.length else begins if start == 0 else count - begins - ends
    edge["start"], edge["end"], edge["change"] = start, end, change
    edge["key"], edge["size"], edge["classes"], edge["zipf"] = key, size, classes, zipf
    edge["count"], edge["in_place"] = count, in_place
    edge["standing"] = min(count, 3) + 4 * (classes > 0) + 8 * (zipf > 0) + 16 * (sure > 0)
    known = 4 if sure > 0 else 3 if count > 0 else 2 if classes else 1 if zipf else 0
    edge["kind"] = key if count >= COMMON else 8 * classes + known
    edge["shape"] = 64 * known + 8 * (band(count) // 2) + min(size, 7)


@inner
def sequence_standing(work: Workspace, key: int) -> int:
    """0 for an unknown sequence; else twice the band of its count, and one more if it is sure."""
    tables = work.tables
    row = find(tables.sequences, tables.sequence_directory, key)
    if row == ABSENT:
        return 0
    own = 0
    for place in range(work.own_sequence_count):
        own += work.own_sequences[place] == key
    sequence = tables.sequences[row]
    standing: int = 2 * band(sequence["count"] - own) + (sequence["sure"] > own)
    return standing


@inner
def load_word(work: Workspace, letters: Integers, capitals: int) -> None:
    """Hash the word's spans, send for their rows, and classify its letters meanwhile."""
    tables, length = work.tables, len(letters)
    work.length, work.capitals = length, capitals
    for place in range(length + PAD):
        work.letters[PAD + place] = letters[place] if place < length else 0
    for start in range(length):
        state = work.states[start * (length + 1) + start] = SEED
        for end in range(start + 1, length + 1):
            state = work.states[start * (length + 1) + end] = mix(state, letters[end - 1])
            prefetch(tables.form_directory, bucket_of(tables.form_directory, key_of(state)))
        window = work.letters[PAD + start - REACH : PAD + start + REACH + 1]
        # With no levels to descend, every letter gets the classes' overall shares.
        levels = tables.levels[: len(tables.levels) if work.use_classifier else 0]
        shares = work.shares[start * work.class_count : (start + 1) * work.class_count]
        class_distribution(tables.nodes, tables.counts, levels, window, shares, work.labels[start])
        for end in range(start + 1, length + 1):
            key = key_of(work.states[start * (length + 1) + end])
            prefetch(tables.forms, tables.form_directory[bucket_of(tables.form_directory, key)])
    describe(work, work.whole[0], 0, length, 0)
