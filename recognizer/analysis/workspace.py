"""The records and scratch arrays in which one thread analyses one word at a time."""

import numpy as np

from lattice.compiled import Struct, array, inner, integer, real, struct
from lexicon.morphology.keys import ABSENT
from lexicon.morphology.learned.knowledge import Knowledge, LearnedTables
from lexicon.morphology.learned.pcfg.chart import WordChart, new_chart
from lexicon.morphology.morph import MAX_LETTERS
from recognizer.analysis.race import ENTRY

BEAM = 8  # the most segmentations that a word can get
PAD = 8  # zeros on either side of the letters, so that no window needs a test
_MOST_ENTRIES = 512
_MOST_FEATURES = 64  # of one boundary, edge or join
_LONGEST_ACRONYM = 4

# An edge of the morph lattice, and the hypothesis that ends in it.
HYPOTHESIS = np.dtype(
    [
        ("start", np.int32),
        ("end", np.int32),
        ("change", np.int32),
        ("size", np.int32),  # letters in the underlying form
        ("key", np.int64),
        ("count", np.int32),
        ("in_place", np.int32),  # its count in this place: first, last or between
        ("standing", np.int32),  # which sources know the form, and how well
        ("classes", np.int32),
        ("zipf", np.int32),
        ("kind", np.int64),  # a common morph's key, or what rare morphs like it share
        ("shape", np.int32),
        ("back", np.int32),  # the hypothesis before; the fields from here on depend on it
        ("depth", np.int32),
        ("errors", np.int32),  # edges that are not the right ones, in training
        ("beginning", np.int64),  # the key of all its morphs, if a known word begins so
        ("remainder", np.int64),  # the same, without the first morph
        ("kind_before", np.int64),
        ("score", np.float64),
    ],
    align=True,
)


class Workspace(Struct):
    tables = struct(LearnedTables)
    chart = struct(WordChart)
    letters = array(np.int32)
    length = integer()
    capitals = integer()  # 1 if the word was written with a capital, 2 if with several
    whole = array(HYPOTHESIS)  # the word as one edge
    edge = array(HYPOTHESIS)  # the one in hand, and one for looking around
    shares = array(np.float32)  # P(class), a row for each letter
    class_count = integer()
    use_classifier = integer()
    states = array(np.int64)  # for each start, the hash of the letters up to each end
    beam = array(HYPOTHESIS)
    beam_sizes = array(np.int32)
    path = array(HYPOTHESIS)  # one segmentation; row 0 is the empty hypothesis
    entries = array(ENTRY)  # what is embedded in the word
    entry_count = integer()
    arrivals = array(np.int32)

    # In training, the word's own share is taken out of every count.
    labels = array(np.int32)  # each letter's right class, or ABSENT
    own_morphs = array(np.uint32)
    own_morph_count = integer()
    own_sequences = array(np.uint32)
    own_sequence_count = integer()
    draft = array(np.float32)  # weights that are being fitted, in place of those in the tables
    margin = real()  # added to each wrong edge
    trace = array(np.int32)  # the features being weighed, after any that are kept
    traced = integer()
    kept = integer()
    keep_trace = integer()


def new_workspace(knowledge: Knowledge) -> Workspace:
    vertices = MAX_LETTERS + 1
    return Workspace(
        tables=knowledge.tables,
        chart=new_chart(knowledge.pcfg),
        letters=np.zeros(MAX_LETTERS + 2 * PAD, np.int32),
        whole=np.zeros(1, HYPOTHESIS),
        edge=np.zeros(2, HYPOTHESIS),
        shares=np.empty(MAX_LETTERS * (len(knowledge.changes) + 1), np.float32),
        class_count=len(knowledge.changes) + 1,
        use_classifier=True,
        states=np.empty(vertices * vertices, np.int64),
        beam=np.zeros(vertices * BEAM, HYPOTHESIS),
        beam_sizes=np.zeros(vertices, np.int32),
        path=np.zeros(vertices, HYPOTHESIS),
        entries=np.zeros(_MOST_ENTRIES, ENTRY),
        arrivals=np.zeros(vertices, np.int32),
        labels=np.full(MAX_LETTERS, ABSENT, np.int32),
        own_morphs=np.zeros(MAX_LETTERS, np.uint32),
        own_sequences=np.zeros(2 * MAX_LETTERS, np.uint32),
        draft=np.zeros(0, np.float32),
        trace=np.zeros(_MOST_FEATURES, np.int32),
    )


def capitals_in(word: str) -> int:
    shouted = len(word) > _LONGEST_ACRONYM and word.isupper()
    return 0 if word.islower() or shouted else min(sum(map(str.isupper, word)), 2)


@inner
def letter(work: Workspace, place: int) -> int:
    code: int = work.letters[PAD + place]
    return code


@inner
def class_share(work: Workspace, place: int, label: int) -> float:
    share: float = work.shares[place * work.class_count + label]
    return share
