"""All that the analyzer knows of a language, as it is learned and as its kernels read it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lattice.compiled import Struct, array
from lexicon.model.parts import Part, in_range, require
from lexicon.morphology.keys import Records, code_points, directory_of, fits, offsets_of
from lexicon.morphology.learned.changes import UNCHANGED, Change
from lexicon.morphology.learned.classifier.tree import COUNT, LEVEL, NODE, Tree, read_tree
from lexicon.morphology.learned.counts import FORM, LISTED, SEQUENCE
from lexicon.morphology.learned.pcfg.pcfg import read_pcfg

# The classifier sees this many letters on each side. A letter's class is INSIDE, or it is the
# last of a morph and its class is one more than the number of the change there.
REACH = 3
INSIDE = 0

# What the final ranking weighs. The search's score is that of the morph lattice.
SCORES = ("search", "pcfg", "ungrammatical", "activation", "boundaries", "listed")

# A weight takes one byte. Reading them is most of the search, and so they stay in the cache.
WEIGHT_STEP = 1 / 32


def quantised(weights: NDArray[np.float32]) -> NDArray[np.int8]:
    steps: NDArray[np.int8] = (weights / WEIGHT_STEP).round().clip(-127, 127).astype(np.int8)
    return steps


@dataclass
class Learned:
    forms: Records
    sequences: Records
    changes: list[Change]  # UNCHANGED first
    tree: Tree
    pcfg: Part
    weights: NDArray[np.int8]  # of the lattice's hashed features; a power of two of them
    ranking: dict[str, float]  # a weight for each of SCORES
    listed: Records

    def to_part(self) -> Part:
        meta = {
            "changes": [list(change) for change in self.changes],
            "ranking": self.ranking,
            "reranking": {},  # format 1 has it; see recognizer.ranking.morphology
        }
        arrays = {
            "forms": self.forms,
            "form_directory": directory_of(self.forms),
            "sequences": self.sequences,
            "sequence_directory": directory_of(self.sequences),
            "listed": self.listed,
            "listed_directory": directory_of(self.listed),
            "weights": self.weights,
        }
        return Part(meta | self.pcfg.meta, arrays | self.tree._asdict() | self.pcfg.arrays)


class LearnedTables(Struct):
    forms = array(FORM)
    form_directory = array(np.int32)
    sequences = array(SEQUENCE)
    sequence_directory = array(np.int32)
    listed = array(LISTED)
    listed_directory = array(np.int32)
    weights = array(np.int8)
    nodes = array(NODE)
    counts = array(COUNT)
    levels = array(LEVEL)
    # Change c has its written letters from offset 2c, and its underlying ones from 2c + 1.
    change_letters = array(np.int32)
    change_offsets = array(np.int32)


class Knowledge:
    """A model's analyzer part, checked."""

    def __init__(self, part: Part) -> None:
        self.changes = [Change(str(written), str(form)) for written, form in part.meta["changes"]]
        self.numbers = {change: number for number, change in enumerate(self.changes)}
        self.ranking = {name: float(part.meta["ranking"][name]) for name in SCORES}
        self.rare_morph = float(part.meta["ranking"].get("rare_morph", 0))
        self.pcfg, self.categories = read_pcfg(part)
        sides = [side for change in self.changes for side in change]
        names = ("forms", "form_directory", "sequences", "sequence_directory")
        self.tables = tables = LearnedTables(
            **{
                name: part.arrays[name]
                for name in (*names, "listed", "listed_directory", "weights")
            },
            **read_tree(part.arrays, len(self.changes) + 1)._asdict(),
            change_letters=code_points("".join(sides)),
            change_offsets=offsets_of([len(side) for side in sides]),
        )
        require(
            fits(tables.forms, tables.form_directory)
            and fits(tables.sequences, tables.sequence_directory)
            and fits(tables.listed, tables.listed_directory)
            and len(tables.levels) == 2 * REACH + 1
            and self.changes[0] == UNCHANGED,
            "the analyzer's tables do not fit each other",
        )
        require(
            len(tables.weights).bit_count() == 1
            and in_range(np.array([*self.ranking.values(), self.rare_morph]), -1e6, 1e6),
            "the analyzer's weights",
        )
