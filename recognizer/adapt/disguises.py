"""Find common words that a front end always says as something else, with no transcripts.

A front end that was trained on guessed pronunciations may say *now* as *no*, every time. The
decoder then never writes *now*, so its own words cannot teach it better. The language model can:
*now* is strangely rare, and many a *no* stands among the words that *now* would have round it.

If a `share` of a form's uses were really the missing word, their contexts would be likelier by

    the sum over those uses of ln(1 - share + share * odds)

where `odds` is P(context | missing word) / P(context | decoded word). How common either word is
does not come into it, since that differs from one subject to the next.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein

from lattice.compiled import kernel
from lexicon.ngram.table import NO_CONTEXT, NO_WORD, Automaton, Ngrams, advance
from recognizer.adapt.estimate import Spoken

# Set on LibriSpeech with hama. With less evidence, names and topics pass for disguised words.
_LEAST_EXPECTED, _MOST_SEEN = 20, 0.3
"""A word is missing if that many uses were expected, and at most this share of them was decoded."""
_FEWEST_CONTEXTS = 20  # different words before a form
_MOST_EDITS = 3
_LEAST_GAIN = 15.0  # nats
_MOST_ODDS = 4.0  # nats; one place must not decide, as the words round it may be wrong

_SHARES = np.linspace(0.1, 0.9, 9)
_REACH = 2  # words of context on each side

Numbers = NDArray[np.int64]
Heard = tuple[str, Spoken]
"""A decoded word, and the form in which it was heard."""


class Disguise(NamedTuple):
    word: str
    form: Spoken
    cost: float


def find_disguises(
    ngrams: Ngrams, utterances: Sequence[Sequence[Heard]], listed: Callable[[str], Sequence[Spoken]]
) -> Iterator[Disguise]:
    """At most one form for each missing word."""
    gap: list[Heard] = [("", ())] * _REACH
    heard = [pair for utterance in utterances for pair in (*gap, *utterance)] + gap
    numbers = np.array([ngrams.numbers.get(word, NO_WORD) for word, _ in heard], np.int64)
    forms, uses = _common_forms(heard, numbers), Counter(numbers.tolist())
    decoded = {form: _fits(ngrams, numbers, at, numbers[at]) for form, at in forms.items()}
    expected = (numbers != NO_WORD).sum() * np.exp(-ngrams.unigram_costs)
    for number in np.flatnonzero(expected >= _LEAST_EXPECTED).tolist():
        if uses[number] > _MOST_SEEN * expected[number]:
            continue
        word, found = ngrams.words[number], []
        for form, at in forms.items():
            if _is_near(form, listed(word)):
                fits = _fits(ngrams, numbers, at, np.full_like(at, number))
                gain, share = _best_share(fits - decoded[form])
                cost = math.log1p(uses[number] / (share * len(at)))
                found.append((gain, Disguise(word, form, cost)))
        if found and max(found)[0] >= _LEAST_GAIN:
            yield max(found)[1]


def _common_forms(heard: Sequence[Heard], numbers: Numbers) -> dict[Spoken, Numbers]:
    """The places of each form that follows many different words."""
    places: dict[Spoken, list[int]] = defaultdict(list)
    for place in np.flatnonzero(numbers != NO_WORD).tolist():
        places[heard[place][1]].append(place)
    return {
        form: np.array(at, np.int64)
        for form, at in places.items()
        if form and len({heard[place - 1][0] for place in at}) >= _FEWEST_CONTEXTS
    }


def _is_near(form: Spoken, ways: Sequence[Spoken]) -> bool:
    edits = min((Levenshtein.distance(way, form) for way in ways), default=0)
    return 0 < edits <= _MOST_EDITS


def _best_share(log_odds: NDArray[np.float64]) -> tuple[float, float]:
    """The most that the contexts can gain, and the share at which they do."""
    gains = np.log1p(np.outer(_SHARES, np.expm1(log_odds.clip(max=_MOST_ODDS)))).sum(axis=1)
    return float(gains.max()), float(_SHARES[gains.argmax()])


def _fits(ngrams: Ngrams, numbers: Numbers, places: Numbers, words: Numbers) -> NDArray[np.float64]:
    """ln P(context | word), for each of `words` put at its place."""
    fits = ngrams.unigram_costs[words].astype(np.float64)
    _pay(ngrams.automaton, numbers, places, words, fits)
    return fits


@kernel
def _pay(
    ngrams: Automaton, numbers: Numbers, places: Numbers, words: Numbers, fits: NDArray[np.float64]
) -> None:
    for index in range(len(places)):
        state, place = NO_CONTEXT, places[index]
        for other in range(place - _REACH, place + _REACH + 1):
            cost, state = advance(ngrams, state, words[index] if other == place else numbers[other])
            fits[index] -= cost
