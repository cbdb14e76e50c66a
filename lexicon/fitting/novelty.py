"""How often a word is new, and what new words are like. Both are judged from the rarest words."""

import random
from typing import NamedTuple

import numpy as np

from lattice.labels import is_marker
from lexicon.ngram.listing import NEVER, Listing

_SAME_COUNT = 1.25  # after smoothing, a word seen twice is about 1.5 times as likely as the rarest
_LEAST_NEW, _MOST_NEW = 0.02, 0.6
"""A list that is cut off at some frequency hides its new words; English text has 1 to 2%."""
_HELD_OUT, _MOST_HELD_OUT = 5, 2000  # one in five of the rare words


class Novelty(NamedTuple):
    share: float
    """The probability of a new word, once the context has been given up."""
    once: float
    """The probability of a word that was seen once; 0 if the counts say nothing."""
    held_out: list[str]


def judge_novelty(listing: Listing) -> Novelty:
    """New words are as frequent as those seen once, which is what leaving each one out shows."""
    log10 = listing.orders[0].log10
    known = [n for n in np.flatnonzero(log10 > NEVER).tolist() if not is_marker(listing.words[n])]
    if not known:
        return Novelty(_LEAST_NEW, 0.0, [])
    shares = 10.0 ** log10[known].astype(np.float64)
    is_single = shares < _SAME_COUNT * shares.min()
    is_rare = is_single | (shares <= np.quantile(shares, 0.1))
    rare = sorted(listing.words[known[place]] for place in np.flatnonzero(is_rare))
    held_out = random.Random(0).sample(rare, min(len(rare) // _HELD_OUT, _MOST_HELD_OUT))
    if is_single.all():
        return Novelty(_LEAST_NEW, 0.0, held_out)
    share = np.clip(shares[is_single].sum(), _LEAST_NEW, _MOST_NEW)
    return Novelty(float(share), float(shares.min()), held_out)
