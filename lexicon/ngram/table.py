"""A back-off n-gram model of any order, as an automaton in flat arrays.

A *state* is a context that matters: one that can be extended, or that has a back-off weight. Each
state owns a small hash table of the words listed after it, and one probe gives both a word's cost
and the next state. A 64-bit summary of those words saves most probes that would fail.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from lattice.compiled import Array, Struct, array, inlined, inner, integer, kernel, prefetch
from lexicon.model.parts import Part, Strings, in_range, require
from lexicon.ngram.listing import Listing

NO_WORD = -1
"""A word that the model does not know. It forgets what went before."""
NO_CONTEXT = 0
"""The state with no history. Its table is indexed directly by word."""

STATE = np.dtype(
    [
        ("summary", np.uint64),
        ("first", np.int32),
        ("size", np.int32),
        ("shorter", np.int32),  # the state to back off to, which has a lower number
        ("backoff", np.float32),
    ],
    align=True,
)
GRAM = np.dtype([("word", np.int32), ("cost", np.float32), ("state", np.int32)], align=True)
_IMPOSSIBLE = 99 * math.log(10)


class Automaton(Struct):
    states = array(STATE)
    grams = array(GRAM)
    start = integer()  # the state at the start of an utterance
    last_word = integer()  # the word that ends one, or NO_WORD


@inner
def _scatter(word: int) -> int:
    return (word * 0x9E3779B1) & 0xFFFFFFFF


@inner
def _summary_bit(word: int) -> np.uint64:
    return np.uint64(1) << np.uint64(_scatter(word) >> 26)


@inner
def _place(ngrams: Automaton, state: int, word: int) -> int:
    """Where `word` is in the table of `state`, or the free place where it would go."""
    first, size = ngrams.states[state].first, ngrams.states[state].size
    place: int = (_scatter(word) * size) >> 32
    for _ in range(size):
        found = ngrams.grams[first + place].word
        if found == word or found == NO_WORD:  # noqa: SIM109 (numba would build a tuple)
            break
        place = place + 1 if place + 1 < size else 0
    return int(first + place)


@inlined
def advance(ngrams: Automaton, state: int, word: int) -> tuple[float, int]:
    """-ln P(word | state), and the next state. For NO_WORD, just the cost of backing off."""
    cost = 0.0
    while state != NO_CONTEXT:
        context = ngrams.states[state]
        if word != NO_WORD and context.summary & _summary_bit(word):
            gram = ngrams.grams[_place(ngrams, state, word)]
            if gram.word == word:
                return cost + gram.cost, gram.state
        cost += context.backoff
        state = context.shorter
    if word == NO_WORD:
        return cost, NO_CONTEXT
    return cost + ngrams.grams[word].cost, ngrams.grams[word].state


@inner
def expect(ngrams: Automaton, state: int, word: int) -> None:
    """Start to fetch what `advance` will read, so that several look-ups wait for memory at once."""
    while state != NO_CONTEXT:
        context = ngrams.states[state]
        if context.summary & _summary_bit(word):
            prefetch(ngrams.grams, context.first + ((_scatter(word) * context.size) >> 32))
        state = context.shorter
    prefetch(ngrams.grams, word)


@kernel
def _advance(ngrams: Automaton, state: int, word: int) -> tuple[float, int]:
    return advance(ngrams, state, word)


@kernel
def _enter(ngrams: Automaton, contexts: NDArray[np.int32], grams: Annotated[Array, GRAM]) -> None:
    """Add n-grams, after all shorter ones. One that is no state leads where its suffix does."""
    for row in range(len(grams)):
        gram, context = grams[row], ngrams.states[contexts[row]]
        suffix_cost, suffix_state = advance(ngrams, context.shorter, gram.word)
        if math.isnan(gram.cost):
            gram.cost = context.backoff + suffix_cost
        if gram.state == NO_CONTEXT:
            gram.state = suffix_state
        else:
            ngrams.states[gram.state].shorter = suffix_state
        ngrams.grams[_place(ngrams, contexts[row], gram.word)] = gram
        context.summary |= _summary_bit(gram.word)


def _distinct(keys: Array) -> tuple[Array, Array]:
    """As `np.unique` with its inverse, in half the memory. It sorts `keys` in place."""
    order = keys.argsort().astype(np.int32)
    keys.sort()
    is_new = np.append(np.ones(min(len(keys), 1), np.bool_), keys[1:] != keys[:-1])
    found = np.empty_like(order)
    found[order] = np.cumsum(is_new, dtype=np.int32) - 1
    return keys[is_new], found


def _levels(listing: Listing) -> list[tuple[Array, Array, Array]]:
    """For each order: its n-grams' rows in the order below, the n-grams, and their back-offs.

    A pruned model may list an n-gram without its context. That is added, with a NaN for a cost.
    """
    size = len(listing.words)
    rows = [np.zeros(len(order.ids), np.int32) for order in listing.orders]
    levels = []
    for level, order in enumerate(listing.orders):
        longer = range(level, len(rows))
        words = np.concatenate([listing.orders[k].ids[:, level] for k in longer])
        if level:
            keys, found = _distinct(np.concatenate(rows[level:]) * np.int64(size) + words)
        else:
            keys, found = np.arange(size), words
        rows[level:] = np.split(found, np.cumsum([len(rows[k]) for k in longer])[:-1])
        grams, backoffs = np.zeros(len(keys), GRAM), np.zeros(len(keys), np.float32)
        grams["word"], grams["cost"] = keys % max(size, 1), np.nan
        grams["cost"][rows[level]] = np.minimum(-math.log(10) * order.log10, _IMPOSSIBLE)
        if level + 1 < len(rows):
            backoffs[rows[level]] = np.minimum(-math.log(10) * order.backoff, _IMPOSSIBLE)
        levels.append(((keys // max(size, 1)).astype(np.int32), grams, backoffs))
    return levels


def _states(levels: Sequence[tuple[Array, Array, Array]]) -> Array:
    """Also numbers the n-grams that are states."""
    sizes, weights = [np.array([len(levels[0][1])])], [np.zeros(1, np.float32)]
    for (_, grams, backoffs), (contexts, _, _) in pairwise(levels):
        followers = np.bincount(contexts, minlength=len(grams))
        is_state = (followers > 0) | (backoffs != 0)
        grams["state"][is_state] = sum(map(len, sizes)) + np.arange(is_state.sum())
        sizes.append(followers[is_state] * 3 // 2)
        weights.append(backoffs[is_state])
    states = np.zeros(sum(map(len, sizes)), STATE)
    states["size"], states["backoff"] = np.concatenate(sizes), np.concatenate(weights)
    states["first"] = np.cumsum(states["size"]) - states["size"]
    return states


def build_table(listing: Listing) -> Part:
    words, levels = listing.words, _levels(listing)
    del listing  # which frees it, unless the caller keeps it
    states = _states(levels)
    table = np.zeros(states["size"].sum(), GRAM)
    table["word"] = NO_WORD
    table[: len(words)] = levels[0][1]
    ngrams = Automaton(states=states, grams=table)
    for (_, shorter, _), (contexts, grams, _) in pairwise(levels):
        _enter(ngrams, shorter["state"][contexts], grams)
    number = {word: index for index, word in enumerate(words)}
    meta = {
        "order": len(levels),
        "start": int(table["state"][number["<s>"]]) if "<s>" in number else NO_CONTEXT,
        "last_word": number.get("</s>", NO_WORD),
    }
    return Part(meta, {"states": states, "grams": table, **Strings.pack(words, "words")})


class Ngrams:
    """An n-gram model opened and checked."""

    def __init__(self, part: Part) -> None:
        self.words = Strings(part.arrays, "words")
        states, grams = part.arrays["states"], part.arrays["grams"]
        self.automaton = Automaton(
            states=states, grams=grams, start=part.meta["start"], last_word=part.meta["last_word"]
        )
        require(0 <= self.automaton.start < len(states), "the first n-gram state")
        require(NO_WORD <= self.automaton.last_word < len(self.words) <= len(grams), "its words")
        require(in_range(grams["state"], 0, len(states)), "an n-gram's state")
        require(np.isfinite(grams["cost"].sum() + states["backoff"].sum()), "an n-gram's cost")
        shorter, first, size = states["shorter"][1:], states["first"], states["size"]
        require(((shorter >= 0) & (shorter <= np.arange(len(shorter)))).all(), "a back-off")
        require(((first >= 0) & (size >= 0) & (size <= len(grams) - first)).all(), "a table")
        require(not states["summary"][size == 0].any(), "a table's summary")

    @classmethod
    def none(cls) -> "Ngrams":
        """The model of no words, for a network that brings its own costs."""
        arrays = {"states": np.zeros(1, STATE), "grams": np.zeros(0, GRAM)}
        meta = {"start": NO_CONTEXT, "last_word": NO_WORD}
        return cls(Part(meta, arrays | Strings.pack([], "words")))

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.words)}

    @property
    def unigram_costs(self) -> Array:
        return self.automaton.grams["cost"][: len(self.words)]

    def cost(self, word: str, history: Sequence[str] = ()) -> float:
        """-ln P(word | history), for a word that the model lists."""
        state = NO_CONTEXT
        for earlier in history:
            _, state = _advance(self.automaton, state, self.numbers.get(earlier, NO_WORD))
        return _advance(self.automaton, state, self.numbers[word])[0]
