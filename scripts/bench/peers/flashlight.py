"""flashlight's LexiconDecoder: a tree of pronunciations, with KenLM for the trigrams."""

from typing import Any

import numpy as np
from flashlight.lib.text import decoder as flashlight
from flashlight.lib.text.decoder.kenlm import KenLM
from flashlight.lib.text.dictionary import Dictionary
from numpy.typing import NDArray

from scripts.bench.peers.inputs import BLANK, BOUNDARY, COLUMN_OF, arpa_file, dictionary

_COLUMNS = len(COLUMN_OF) + 1
_LM_WEIGHT = 2.0
_TOKENS_A_FRAME = 5  # trying all of them halves the speed and gains under a point


class Flashlight:
    name = "flashlight LexiconDecoder"

    def __init__(self) -> None:
        entries = dictionary()
        self.files = [arpa_file()]
        self._words = ["<unk>", *sorted({word for word, _ in entries})]
        numbers = Dictionary(self._words)
        self._trigrams = KenLM(str(self.files[0]), numbers)
        self._tree = flashlight.Trie(_COLUMNS, BOUNDARY)
        no_context = self._trigrams.start(True)
        for word, columns in entries:
            number = numbers.get_index(word)
            self._tree.insert(list(columns), number, self._trigrams.score(no_context, number)[1])
        self._tree.smear(flashlight.SmearingMode.MAX)
        self.prune()

    def prune(self, beam: float = 25, max_active: int = 50) -> None:
        options = flashlight.LexiconDecoderOptions(
            beam_size=max_active,
            beam_size_token=_TOKENS_A_FRAME,
            beam_threshold=beam,
            lm_weight=_LM_WEIGHT,
            word_score=0,
            unk_score=-np.inf,
            sil_score=0,
            log_add=False,
            criterion_type=flashlight.CriterionType.CTC,
        )
        self._decoder = flashlight.LexiconDecoder(
            options,
            self._tree,
            self._trigrams,
            sil_token_idx=BOUNDARY,
            blank_token_idx=BLANK,
            unk_token_idx=0,
            transitions=[],
            is_token_lm=False,
        )

    def prepare(self, folded: NDArray[np.float32]) -> Any:
        return np.ascontiguousarray(folded)

    def search(self, prepared: Any) -> None:
        self._decoder.decode_begin()
        self._decoder.decode_step(prepared.ctypes.data, *prepared.shape)
        self._decoder.decode_end()

    def best_text(self) -> str:
        numbers = self._decoder.get_best_hypothesis(0).words
        return " ".join(self._words[number] for number in numbers if number >= 0)
