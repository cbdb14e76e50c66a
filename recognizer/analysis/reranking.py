"""Second thoughts on word hypotheses that compete for one span of a stream.

The search prices a built word by its morphs and their joins alone, and has not seen its spelling.
Here the spelling is known, so the word grammar, the activation race and the classifier can judge
it, and so can its frequency in text. The morphs are given, so there is nothing to search.
"""

import threading
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from lattice.compiled import kernel
from lexicon.model import Model
from lexicon.morphology.keys import Integers, code_points
from lexicon.morphology.learned.changes import align
from lexicon.morphology.learned.knowledge import Knowledge
from lexicon.morphology.learned.rows import fold
from lexicon.morphology.morph import MAX_LETTERS
from recognizer.analysis.arrival import activation_score, enter, run_race
from recognizer.analysis.edges import describe, load_word
from recognizer.analysis.evidence import boundaries_score, parse_path
from recognizer.analysis.workspace import Workspace, new_workspace

_CACHED_WORDS = 1 << 14

# What is known of a built word; a stored one has zeros. `attested` is 1 if running text has it.
EVIDENCE = (
    "built",
    "morphs",
    "attested",
    "zipf",
    "pcfg",
    "ungrammatical",
    "activation",
    "boundaries",
)


class Witness:
    """Gives a model's evidence on built words. Threads may share one."""

    def __init__(self, model: Model) -> None:
        self._knowledge = model.view("analyzer", Knowledge)
        self.weights = self._knowledge.reranking
        self._local = threading.local()
        self.evidence = lru_cache(_CACHED_WORDS)(self._evidence)

    def _evidence(self, text: str, morphs: tuple[str, ...]) -> dict[str, float]:
        """The values of EVIDENCE."""
        knowledge, values, word = self._knowledge, np.zeros(len(EVIDENCE)), fold(text)
        if not hasattr(self._local, "work"):
            self._local.work = new_workspace(knowledge)
        if 0 < len(word) <= MAX_LETTERS and morphs:
            whole = ((len(word), knowledge.changes[0]),)
            alignment = align(word, tuple(map(fold, morphs))) or whole
            path = [n for end, change in alignment for n in (end, knowledge.numbers.get(change, 0))]
            _judge(self._local.work, code_points(word), np.array(path, np.int32), values)
        return dict(zip(EVIDENCE, values.tolist(), strict=True))


witness_of = lru_cache(16)(Witness)


@kernel
def _judge(work: Workspace, letters: Integers, path: Integers, out: NDArray[np.float64]) -> None:
    load_word(work, letters, 0)
    depth, work.entry_count = len(path) // 2, 0
    for place in range(depth):
        edge = work.path[place + 1]
        describe(work, edge, work.path[place]["end"], path[2 * place], path[2 * place + 1])
        enter(work, edge)
    run_race(work, np.empty((0, 0), np.float32))
    readings, pcfg = parse_path(work, depth)
    zipf = work.whole[0]["zipf"] / 10
    out[0], out[1], out[2], out[3] = 1, depth, zipf > 0, zipf
    out[4], out[5] = pcfg, readings == 0
    out[6], out[7] = activation_score(work, depth), boundaries_score(work, depth)
