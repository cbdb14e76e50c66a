"""A model made ready for one kind of input: its network, the match costs and the weights."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache

import numpy as np

from lattice.errors import LexchartError
from lexicon.model import Model
from lexicon.morphology import has_morphology
from lexicon.networks.network import OTHER_SYMBOL, ROUTES, Network
from lexicon.networks.trees import ROOT, Entry, build_network
from lexicon.ngram.table import Ngrams
from recognizer.engine.plain_text import PlainText
from recognizer.engine.script import Script
from recognizer.profile import Variant
from recognizer.ranking.morphology import Fitted
from recognizer.ranking.plan import plan_ranking
from recognizer.search.chart import Costs, Parameters
from recognizer.search.search import NO_TREES
from recognizer.search.shapes import NOT_WRITTEN
from recognizer.settings import RESCORED_PRUNING, Pruning, Settings, Weights

_CACHED_LABELS = 4096
_WHAT_ADDS = {
    "phones": "build it with pronunciations: lexchart build takes --pronunciations",
    "letters": "build it from words or text: lexchart build takes --text",
}


def network_of(model: Model, kind: str) -> Network:
    """The network for ``"phones"`` or ``"letters"``."""
    if not model.has(kind):
        fix = _WHAT_ADDS[kind] + ", and this model as --morphology" * has_morphology(model)
        raise LexchartError(f"the input is {kind}, which this model cannot read; {fix}", model.name)
    return model.view(kind, Network)


def variant_network(network: Network, variants: Sequence[Variant]) -> Network | None:
    """A small tree of the variants whose words and symbols the model has."""
    entries = [
        Entry(spoken, word, listed.cost, word=listed.word, extra=cost)
        for word, spoken, cost in variants
        if network.index.keys() >= set(spoken)
        for listed in network.stored(word)[:1]
    ]
    return Network(build_network({ROOT: entries}, symbols=network.symbols)) if entries else None


class Configuration:
    """Never changed once made, and shared by all streams with the same input and settings."""

    def __init__(
        self,
        model: Model,
        kind: str,
        costs: Costs,
        settings: Settings,
        *,
        weights: Weights,
        pruning: Pruning,
        variants: Network | None = None,
        tokens: Sequence[str] = (),
        routes: Mapping[str, str] | None = None,
        network: Network | None = None,
        ngrams: Ngrams | None = None,
        script: Script | None = None,
        fitted: Fitted | None = None,
    ) -> None:
        """`routes` says how the model would come by each label of a word lattice.

        `network` and `ngrams` stand in for the model's own. With a `script`, the tokens that a
        word has heard are part of it. `fitted` weighs the morphology's part in the ranking.
        """
        self.routes = routes or {}
        self.model, self.kind, self.settings, self.variants = model, kind, settings, variants
        self.network = network or network_of(model, kind)
        # Labels by network. Few words make up most of any speech, so those are kept decoded.
        self.label_in = [
            lru_cache(_CACHED_LABELS)(network.labels.__getitem__)
            for network in (self.network, variants or self.network)
        ]
        self.script, self._tokens = script, tokens
        if ngrams is None:
            ngrams = model.view("ngram", Ngrams) if model.has("ngram") else Ngrams.none()
        self.ngrams = ngrams
        if self.network.highest_word >= len(self.ngrams.words):
            raise LexchartError("the file is damaged (words that its n-grams lack)", model.name)
        self.ranking = plan_ranking(model, fitted, settings)
        if settings.rescore is not None:
            pruning = Pruning._make(map(max, pruning, RESCORED_PRUNING))
        self.parameters = Parameters(
            model=script.trees if script else self.network.trees,
            variants=variants.trees if variants else NO_TREES,
            ngrams=self.ngrams.automaton,
            costs=costs,
            writing=script.writing if script else NOT_WRITTEN,
            edge_weight=weights.edge_weight,
            lm_weight=_chosen(settings.lm_weight, weights.lm_weight),
            word_cost=_chosen(settings.word_cost, weights.word_cost),
            built_cost=weights.built_cost,
            prior_cost=_cost_of(weights.blend),
            context_cost=_cost_of(1 - weights.blend),
            routes=sum(1 << ROUTES.index(route) for route in set(settings.routes)),
            beam=_chosen(settings.beam, pruning.beam),
            word_beam=pruning.word_share * _chosen(settings.beam, pruning.beam),
            max_active=int(_chosen(settings.max_active, pruning.max_active)),
            max_delay=_chosen(settings.max_delay, math.inf),
            start_lag=weights.start_lag,
            confidence=np.array(weights.confidence, np.float64),
        )

    @cached_property
    def plain_text(self) -> PlainText:
        script, variants = self.script, self.variants or self.network
        heard = script.as_heard() if script else None
        return PlainText(self.network, variants, heard, bool(script and script.has_two_cases))

    def spell(self, match: int) -> str:
        """What a spelled word heard by a match: the model's symbol, or a token that it lacks."""
        token, symbol, _ = self.parameters.costs.matches[match].item()
        if symbol != OTHER_SYMBOL:
            return str(self.network.symbols[symbol])
        return str(self._tokens[token]) if self._tokens else "\ufffd"


def _cost_of(share: float) -> float:
    return -math.log(share) if share > 0 else math.inf


def _chosen(setting: float | None, default: float) -> float:
    return float(default if setting is None else setting)
