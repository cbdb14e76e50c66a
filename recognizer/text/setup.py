"""A model made ready for text: what all the streams of one segmenter share."""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from lexicon.model import Model
from lexicon.networks.letters.marks import ANY_MARK
from lexicon.networks.letters.tuning import read_tuning
from lexicon.networks.letters.typography import read_typography
from lexicon.networks.network import Network
from recognizer.engine.configuration import Configuration, network_of
from recognizer.ranking.morphology import fitted_for
from recognizer.settings import Pruning, Settings, Weights
from recognizer.text.chain import EVIDENCE, Chain, start_chain
from recognizer.text.characters import Characters
from recognizer.text.costs import SWAPPED_LETTERS, is_closed, text_costs
from recognizer.text.protect import compile_patterns
from recognizer.text.survey.surveyor import Terms
from recognizer.text.survey.tuned import REPAIR_BEAM, tuned
from recognizer.text.window import Window

WEIGHTS = Weights(lm_weight=1.0, confidence=(1.48, -0.37, 0.0, -0.19, 1.24, -0.1))
"""scripts/learn/text_confidence.py fits the last."""
WITH_TYPOS = Pruning(13.0, 60)
FOR_ALTERNATIVES = Pruning(24.0, 300)


class Options(NamedTuple):
    """All that `Segmenter` is told, but for its model."""

    typos: bool
    protect: tuple[str, ...]
    beam: float | None
    max_delay: int
    repair: bool
    dehyphenate: bool
    ranking: Settings


class Setup:
    def __init__(self, model: Model, options: Options) -> None:
        self.model, self.options = model, options
        self.typos = options.typos
        self.settings = replace(options.ranking, beam=options.beam, max_delay=options.max_delay)
        self.patterns = compile_patterns(options.protect)
        network = network_of(model, "letters")
        self.typography = model.view("letters", read_typography)
        self.characters = Characters(network, self.typography)
        self.costs = text_costs(network, self.typos)
        self.is_exact = not self.typos and not is_closed(network)
        self.terms = Terms(
            network,
            self.characters,
            tuned(options.repair, _mark_cost(network), self.typography),
            options.repair,
            options.dehyphenate,
            int(options.max_delay),
        )
        tuning = model.view("letters", read_tuning)
        self._weights = WEIGHTS._replace(blend=tuning.blend, built_cost=tuning.built_cost)
        pruning = WITH_TYPOS if self.typos else Pruning(tuning.beam, 40, word_share=0.35)
        pruning = pruning._replace(beam=pruning.beam + REPAIR_BEAM * options.repair)
        self.configuration = self._configure(pruning, keep_lattice=False)

    @cached_property
    def with_lattice(self) -> Configuration:
        return self._configure(FOR_ALTERNATIVES, keep_lattice=True)

    def new_chain(self, window: Window, position: int = 0) -> Chain:
        chain = Chain(
            window=window,
            evidence=EVIDENCE,
            table=self.characters.table,
            any_mark=self.characters.any_mark,
            line_end=self.characters.line_end,
            swap_cost=SWAPPED_LETTERS if self.typos else math.inf,
        )
        start_chain(chain, position)
        return chain

    def _configure(self, pruning: Pruning, keep_lattice: bool) -> Configuration:
        settings = (
            replace(self.settings, max_delay=None, keep_lattice=True)
            if keep_lattice
            else self.settings
        )
        return Configuration(
            self.model,
            "letters",
            self.costs,
            settings,
            weights=self._weights,
            pruning=pruning,
            fitted=fitted_for(self.model, "text"),
        )


def _mark_cost(network: Network) -> float:
    if ANY_MARK not in network.index:
        return 0.0
    return network.trees.root_cost + network.descend(0, [ANY_MARK])[1]
