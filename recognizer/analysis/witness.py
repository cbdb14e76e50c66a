"""What the analyzer can tell the ranking of a word that the search has built or spelled.

The search prices such a word by its morphs and their joins, or letter by letter. The word grammar,
the activation race and the classifier see all of its spelling, and so does its frequency in text.
"""

import threading
from functools import lru_cache

import numpy as np

from lexicon.model import Model
from lexicon.morphology.keys import code_points
from lexicon.morphology.learned.changes import align
from lexicon.morphology.learned.knowledge import SCORES, Knowledge
from lexicon.morphology.learned.rows import fold
from lexicon.morphology.morph import MAX_LETTERS
from recognizer.analysis.ranking import new_ranked, rank, rank_path
from recognizer.analysis.workspace import new_workspace

_CACHED_WORDS = 1 << 14


class Witness:
    """Threads may share one."""

    def __init__(self, model: Model) -> None:
        self._knowledge = model.view("analyzer", Knowledge)
        self._local = threading.local()
        self.evidence = lru_cache(_CACHED_WORDS)(self._evidence)

    def _evidence(self, text: str, morphs: tuple[str, ...]) -> dict[str, float]:
        """The scores of the analysis with these morphs, or with none, of the best one."""
        knowledge, word = self._knowledge, fold(text)
        if not 0 < len(word) <= MAX_LETTERS:
            return {}
        if not hasattr(self._local, "scratch"):
            weights = [knowledge.ranking[name] for name in SCORES]
            self._local.scratch = new_workspace(knowledge), new_ranked(weights)
        work, ranked = self._local.scratch
        if alignment := morphs and align(word, tuple(map(fold, morphs))):
            path = [n for end, change in alignment for n in (end, knowledge.numbers.get(change, 0))]
            rank_path(work, ranked, code_points(word), np.array(path, np.int32))
        else:
            rank(work, ranked, code_points(word), 0)
        _, layout, _, _, *scores = max(ranked.candidates[: ranked.count].tolist())
        zipf = work.whole["zipf"].item(0) / 10
        return dict(zip(SCORES, scores, strict=True)) | {
            "letters": len(word),
            "morphs": ranked.layouts.item(layout),
            "attested": zipf > 0,
            "zipf": zipf,
        }


witness_of = lru_cache(16)(Witness)
