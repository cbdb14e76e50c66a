"""A model made ready for text: what all the streams of one segmenter share."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from lexicon.model import Model
from lexicon.networks.letters.tuning import read_tuning
from recognizer.engine.configuration import Configuration, network_of
from recognizer.settings import Pruning, Settings, Weights
from recognizer.text.characters import Characters
from recognizer.text.costs import SWAPPED_LETTERS, is_closed, text_costs
from recognizer.text.protect import compile_patterns

WEIGHTS = Weights(lm_weight=1.0, confidence=(1.48, -0.37, 0.0, -0.19, 1.24, -0.1))
"""scripts/learn/text_confidence.py fits the last."""
WITH_TYPOS = Pruning(13.0, 60)
FOR_ALTERNATIVES = Pruning(24.0, 300)


class Setup:
    def __init__(
        self, model: Model, settings: Settings, typos: bool, protect: Iterable[str]
    ) -> None:
        self.model, self.settings, self.typos = model, settings, typos
        self.patterns = compile_patterns(protect)
        network = network_of(model, "letters")
        self.characters = Characters(network)
        self.costs = text_costs(network, typos)
        self.swap_cost = SWAPPED_LETTERS if typos else math.inf
        self.is_exact = not typos and not is_closed(network)
        tuning = model.view("letters", read_tuning)
        self._weights = WEIGHTS._replace(blend=tuning.blend, built_cost=tuning.built_cost)
        exact = Pruning(tuning.beam, max_active=40, word_share=0.35)
        self.configuration = self._configure(WITH_TYPOS if typos else exact, keep_lattice=False)

    @cached_property
    def with_lattice(self) -> Configuration:
        return self._configure(FOR_ALTERNATIVES, keep_lattice=True)

    def _configure(self, pruning: Pruning, keep_lattice: bool) -> Configuration:
        settings = (
            replace(self.settings, max_delay=None, keep_lattice=True)
            if keep_lattice
            else self.settings
        )
        return Configuration(
            self.model, "letters", self.costs, settings, weights=self._weights, pruning=pruning
        )
