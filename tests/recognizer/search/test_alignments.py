"""Frames to edges to words, against a plain CTC decoder."""

import itertools
import math
import re
from collections import Counter

import numpy as np
import pytest

from lattice.ctc import CtcSlots
from lattice.pieces import speller_for
from lattice.tokens import fit_tokens
from lexicon.model import Model
from lexicon.networks.network import Network
from lexicon.networks.trees import ROOT, Entry, build_network
from lexicon.ngram.listing import Grams, Listing
from lexicon.ngram.table import build_table
from recognizer import Settings
from recognizer.engine.configuration import Configuration
from recognizer.engine.script import Script
from recognizer.search.chart import WORD
from recognizer.search.costs import letter_costs, pack_costs
from recognizer.search.search import Search
from recognizer.settings import Pruning, Weights
from tests.recognizer.search.plain_ctc import token_sequences
from tests.recognizer.search.plain_parser import BackOff

WORDS = ["<s>", "</s>", "a", "b", "aa", "ab", "ba", "abb", "baaa"]
WEIGHTS = Weights(lm_weight=0.6, word_cost=0.3)
ALPHABETS = {
    "letters": (["<blank>", " ", "a", "b"], 6),
    "pieces": (["<blank>", "▁a", "b", "▁ba", "aa"], 3),
}


@pytest.fixture(scope="module")
def listing():
    """Every 4-gram is listed, so no two readings of three words have the same future."""
    rng, orders = np.random.default_rng(0), []
    for length in range(1, 5):
        ids = np.array([*itertools.product(range(len(WORDS)), repeat=length)], np.int32)
        log10 = np.float32(-rng.uniform(0.3, 1.2, len(ids)))
        orders.append(Grams(ids, log10, np.zeros(len(ids), np.float32)))
    return Listing(WORDS, orders)


@pytest.fixture(scope="module")
def model(listing):
    entries = [Entry(word, word, 1.0, word=n) for n, word in enumerate(WORDS) if n > 1]
    return Model("tiny", {"letters": build_network({ROOT: entries}), "ngram": build_table(listing)})


def searched(model, tokens, probabilities):
    fitted = fit_tokens(tokens, len(tokens))
    with np.errstate(divide="ignore"):
        edges = CtcSlots(fitted).feed(np.log(np.float32(probabilities)), last=True)
    speller, network = speller_for(fitted.alphabet), model.view("letters", Network)
    alphabet = speller.alphabet if speller else fitted.alphabet
    costs = pack_costs(*letter_costs(alphabet, network.symbols, edits=False))
    script = Script(alphabet, len(tokens), network, costs, unknown_cost=0, is_closed=True)
    configuration = Configuration(
        model,
        "letters",
        costs,
        Settings(max_delay=None),
        weights=WEIGHTS,
        pruning=Pruning(math.inf, 10**6),
        script=script,
    )
    search = Search(configuration.parameters)
    rows = search.finish(speller.feed(edges, 0)[0] if speller else edges)
    cost = search.chart.candidates["cost"][: search.chart.candidate_count].min()
    return cost, [network.labels[label] for label in rows["label"][rows["kind"] == WORD]]


def plainly(listing, tokens, probabilities):
    texts, ngrams = Counter(), BackOff(listing)
    for sequence, mass in token_sequences(probabilities, 0).items():
        text = "".join(tokens[token] for token in sequence).replace("▁", " ")
        texts[re.sub(" +", " ", text).lstrip()] += mass

    def cost(text):
        ids = [0, *map(WORDS.index, text.split()), 1]
        language = sum(ngrams.cost(tuple(ids[:n][-3:]), ids[n]) for n in range(1, len(ids)))
        words = WEIGHTS.word_cost * len(text.split())
        return -math.log(texts[text]) + WEIGHTS.lm_weight * language + words

    return min((cost(text), text.split()) for text in texts if set(text.split()) <= set(WORDS))


@pytest.mark.parametrize("kind", ALPHABETS)
@pytest.mark.parametrize("seed", range(30))
def test_without_pruning_the_search_equals_a_plain_ctc_decoder(model, listing, kind, seed):
    (tokens, frames), rng = ALPHABETS[kind], np.random.default_rng(seed)
    shape = frames, len(tokens)
    weights = (0.02 + rng.random(shape) ** 2) * (rng.random(shape) < 0.75)
    weights[:, 0] = rng.uniform(0.02, 0.3, frames)
    probabilities = weights / weights.sum(axis=1, keepdims=True)

    cost, words = searched(model, tokens, probabilities)

    expected_cost, expected_words = plainly(listing, tokens, probabilities)
    assert cost == pytest.approx(expected_cost, abs=1e-3)
    assert words == expected_words
